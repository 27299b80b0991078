import { groupBy } from '../../catalog/names.ts';
import type { SideName } from '../../catalog/rules.ts';
import type { Row } from '../../engines/engine.ts';
import type { ComparedColumn } from '../comparison.ts';
import type { Cell } from './judge.ts';

/** For a column of the lake, the other columns whose values it was seen to hold. */
export type Borrowed = Record<string, string[]>;

export const SHORTEST_TELLING = 3;
const SHORTEST_PIECE = 4;
const SHORTEST_NUMBER = 5;
const MOST_REMEMBERED = 50_000;
const LONGEST_REMEMBERED = 200;
/** Of each column, so many changed cells are held against other spellings and other rows. */
const MOST_STUDIED = 2000;

/** Short numbers and codes turn up in two columns by chance. */
const isRare = (text: string): boolean => text.length >= 7 || (text.length >= SHORTEST_TELLING && /\p{L}/u.test(text));

/** What is left of a value in another letter case, padding or type: a date as a timestamp, a number with more decimals. */
function gistOf(text: string | null | undefined): string | undefined {
  if (!text || text.length > LONGEST_REMEMBERED || (text.length < SHORTEST_NUMBER && !isRare(text))) return undefined;
  return text
    .trim()
    .toLowerCase()
    .replace(/^(\d{4}-\d\d-\d\d)[ t]00:00:00.*$/, '$1')
    .replace(/^(-?\d+)(?:\.0*|(\.\d*[1-9])0*)$/, '$1$2');
}

type Gists = Map<ComparedColumn, string[]>;

function keep(all: Gists, column: ComparedColumn, gist: string): void {
  const gists = all.get(column) ?? [];
  if (gists.length < MOST_STUDIED) gists.push(gist);
  all.set(column, gists);
}

/** The columns in which each value of some mart rows stands. */
class Homes {
  private readonly byGist = new Map<string, ComparedColumn[]>();

  constructor(private readonly columns: ComparedColumn[]) {}

  get isEmpty(): boolean {
    return this.byGist.size === 0;
  }

  add(row: Row): void {
    if (this.byGist.size >= MOST_REMEMBERED) return;
    for (const [at, column] of this.columns.entries()) {
      const text = row[at];
      if (!text || text.length > LONGEST_REMEMBERED) continue;
      // A stray delimiter leaves only a piece of a value.
      for (const piece of new Set([text, ...text.split(/[,;|\t]/)])) this.addGist(gistOf(piece), column);
    }
  }

  /** None, if the value is at home in the column itself. */
  lendersTo(column: ComparedColumn, gist: string): ComparedColumn[] {
    const homes = this.byGist.get(gist) ?? [];
    return homes.includes(column) ? [] : homes;
  }

  private addGist(gist: string | undefined, column: ComparedColumn): void {
    if (gist === undefined) return;
    const homes = this.byGist.get(gist) ?? [];
    if (!homes.includes(column)) this.byGist.set(gist, [...homes, column]);
  }
}

/** Notices where a load has shifted or mixed up columns, since a personal value may then stand in a harmless one. */
export class Borrowing {
  private readonly found = new Map<string, Set<string>>();
  private readonly missing: Homes;
  private readonly changed: Homes;
  /** The gists of each column's first changed cells in the lake. */
  private readonly studied: Gists = new Map();
  /** Those of its first extra rows. */
  private readonly extra: Gists = new Map();

  constructor(private readonly columns: ComparedColumn[]) {
    this.missing = new Homes(columns);
    this.changed = new Homes(columns);
  }

  addChanged(mart: Row, cells: Cell[]): void {
    let isStudied = false;
    for (const { column, texts } of cells) {
      const lake = texts.target;
      if (lake === null || lake.length < SHORTEST_TELLING) continue;
      for (let at = mart.indexOf(lake); at >= 0; at = mart.indexOf(lake, at + 1))
        if (isRare(lake)) this.note(column, this.columns[at] as ComparedColumn);
      for (const other of cells) if (cameFrom(lake, other)) this.note(column, other.column);
      if (this.study(column, lake, mart)) isStudied = true;
    }
    if (isStudied) this.changed.add(mart);
  }

  /** Whether a changed number or time of this length would still be held against other spellings and other rows. */
  studies(column: ComparedColumn, length: number): boolean {
    return length >= SHORTEST_NUMBER && this.studied.get(column)?.length !== MOST_STUDIED;
  }

  /** A row whose key was shifted too, or that has none, is missing and extra. The missing rows come first. */
  addStray(side: SideName, row: Row): void {
    if (side === 'source') this.missing.add(row);
    if (side === 'source' || this.missing.isEmpty) return;
    for (const [at, column] of this.columns.entries()) {
      const text = row[at] ?? '';
      const gist = gistOf(text);
      if (gist === undefined) continue;
      keep(this.extra, column, gist);
      if (isRare(text)) for (const lender of this.missing.lendersTo(column, gist)) this.note(column, lender);
    }
  }

  merge(other: Borrowed = {}): void {
    for (const [name, lenders] of Object.entries(other))
      for (const lender of lenders) this.note({ name }, { name: lender });
  }

  data(): Borrowed {
    this.noteFrequent(this.studied, this.changed);
    this.noteFrequent(this.extra, this.missing);
    return Object.fromEntries([...this.found].map(([name, lenders]) => [name, [...lenders]]));
  }

  /** Looks for the value in its own row under other spellings, and keeps it. Returns whether it did. */
  private study(column: ComparedColumn, lake: string, mart: Row): boolean {
    const gist = this.studied.get(column)?.length === MOST_STUDIED ? undefined : gistOf(lake);
    if (gist === undefined) return false;
    keep(this.studied, column, gist);
    if (!isRare(lake)) return true;
    const homes = this.columns.filter((_, at) => gistOf(mart[at]) === gist);
    if (!homes.includes(column)) for (const home of homes) this.note(column, home);
    return true;
  }

  /** One value may stand in another row, or a short number in another column, by chance. Half of them do not. */
  private noteFrequent(inLake: Gists, inMart: Homes): void {
    for (const [column, gists] of inLake) {
      const lenders = gists.flatMap((gist) => inMart.lendersTo(column, gist));
      for (const [name, times] of groupBy(lenders, (lender) => lender.name))
        if (times.length * 2 >= gists.length) this.note(column, { name });
    }
  }

  private note({ name }: { name: string }, lender: { name: string }): void {
    if (name !== lender.name) this.found.set(name, (this.found.get(name) ?? new Set<string>()).add(lender.name));
  }
}

/** Whether the text is what another cell of the row has lost. A stray delimiter leaves only a piece of it. */
function cameFrom(text: string, { column, texts: { source } }: Cell): boolean {
  if (source === text) return true;
  if (source === null || column.rule.domain !== 'text') return false;
  const piece = text.trim().toLowerCase();
  const lost = source.toLowerCase();
  return Math.min(piece.length, lost.length) >= SHORTEST_PIECE && (lost.includes(piece) || piece.includes(lost));
}
