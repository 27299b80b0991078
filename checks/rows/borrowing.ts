import type { SideName } from '../../catalog/rules.ts';
import type { Row } from '../../engines/engine.ts';
import type { ComparedColumn } from '../comparison.ts';
import type { Cell } from './judge.ts';

/** For a column of the lake, the other columns whose values it was seen to hold. */
export type Borrowed = Record<string, string[]>;

const SHORTEST_TELLING = 3;
const SHORTEST_PIECE = 4;
const MOST_REMEMBERED = 50_000;
const LONGEST_REMEMBERED = 200;

/** Short numbers and codes turn up in two columns by chance. */
const isRare = (text: string): boolean => text.length >= 7 || (text.length >= SHORTEST_TELLING && /\p{L}/u.test(text));

/** Notices where a load has shifted or mixed up columns, since a personal value may then stand in a harmless one. */
export class Borrowing {
  private readonly found = new Map<string, Set<string>>();
  /** The columns in which each text of the missing rows stands. */
  private readonly missing = new Map<string, ComparedColumn[]>();

  constructor(private readonly columns: ComparedColumn[]) {}

  addChanged(mart: Row, cells: Cell[]): void {
    for (const { column, texts } of cells) {
      const lake = texts.target;
      if (lake === null || lake.length < SHORTEST_TELLING) continue;
      for (let at = mart.indexOf(lake); at >= 0; at = mart.indexOf(lake, at + 1))
        if (isRare(lake)) this.note(column, this.columns[at] as ComparedColumn);
      for (const other of cells) if (cameFrom(lake, other)) this.note(column, other.column);
    }
  }

  /** A row whose key was shifted too, or that has none, is missing and extra. The missing rows come first. */
  addStray(side: SideName, row: Row): void {
    const isWanted = side === 'source' ? this.missing.size < MOST_REMEMBERED : this.missing.size > 0;
    for (const [at, column] of isWanted ? this.columns.entries() : []) {
      const text = row[at];
      if (!text || text.length > LONGEST_REMEMBERED || !isRare(text)) continue;
      const homes = this.missing.get(text) ?? [];
      if (homes.includes(column)) continue;
      if (side === 'source') this.missing.set(text, [...homes, column]);
      else for (const home of homes) this.note(column, home);
    }
  }

  merge(other: Borrowed = {}): void {
    for (const [name, lenders] of Object.entries(other))
      for (const lender of lenders) this.note({ name }, { name: lender });
  }

  data(): Borrowed {
    return Object.fromEntries([...this.found].map(([name, lenders]) => [name, [...lenders]]));
  }

  private note({ name }: { name: string }, lender: { name: string }): void {
    if (name !== lender.name) this.found.set(name, (this.found.get(name) ?? new Set<string>()).add(lender.name));
  }
}

/** Whether the text is what another cell of the row has lost. A stray delimiter leaves only a piece of it. */
function cameFrom(text: string, { column, texts: { source } }: Cell): boolean {
  if (source === text) return true;
  if (source === null || column.rule.domain !== 'text') return false;
  const piece = text.trim();
  return Math.min(piece.length, source.length) >= SHORTEST_PIECE && (source.includes(piece) || piece.includes(source));
}
