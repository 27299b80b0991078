import { LIMITS } from '../../catalog/limits.ts';
import { groupBy } from '../../catalog/names.ts';
import { onBothSides, SIDES, type SideName, type Sides } from '../../catalog/rules.ts';
import { say } from '../../catalog/sentence.ts';
import { count } from '../../cutover/wording.ts';
import type { Row } from '../../engines/engine.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { parseLine, unescapeCell, yieldToEventLoop } from '../../engines/lines.ts';
import type { ComparedColumn, Comparison } from '../comparison.ts';
import { compareNumbers } from '../values/numbers.ts';
import type { Value } from '../values/rule.ts';
import { isWithin } from '../values/tolerance.ts';
import { matchClose, matchNearest } from './matching.ts';
import { countLine, eachPartition, type Files, type LineCounts } from './partitions.ts';

/** A cell whose values are not the same, as text and in canonical form. */
export interface Cell {
  column: ComparedColumn;
  texts: Sides<string | null>;
  values: Sides<Value>;
}

export interface Rulings {
  /** Two rows that pair, with their cells that differ and those that only a tolerance accepts. One list is not empty. */
  paired(mart: Row, differing: Cell[], tolerated: Cell[]): void;
  /** A line of one side that pairs with none. */
  unpaired(side: SideName, line: string): void;
}

/** What a judge needs of a comparison. */
export type JudgedTable = Pick<Comparison, 'columns' | 'key' | 'folder' | 'signal'>;

interface Entry {
  line: string;
  count: number;
}

interface Parsed extends Entry {
  values: Value[];
}

const GROUPS_BETWEEN_YIELDS = 5000;

/** The positions of the columns on which rows must agree to pair: the key, or else all that have no tolerance. */
export function groupingOf({ columns, key }: Pick<Comparison, 'columns' | 'key'>): number[] {
  return (key.length > 0 ? key : columns.filter(({ rule }) => !rule.tolerance)).map((one) => columns.indexOf(one));
}

/**
 * Decides, by the rules of docs/equality.md, which rows are equal, changed, missing or extra. It is the reference:
 * what `checks/bulk` rules, this judge would rule too.
 */
export class Judge {
  private readonly columns: ComparedColumn[];
  private readonly hasKey: boolean;
  /** Positions of the columns that have no tolerance, and of those that have one. */
  private readonly exact: number[];
  private readonly tolerant: number[];
  private readonly grouping: number[];
  private readonly cellsToGroup: number;
  private readonly provable: boolean;

  constructor(
    private readonly comparison: JudgedTable,
    private readonly rulings: Rulings,
  ) {
    const { columns, key } = comparison;
    this.columns = columns;
    this.hasKey = key.length > 0;
    this.exact = [...columns.keys()].filter((at) => !columns[at]?.rule.tolerance);
    this.tolerant = [...columns.keys()].filter((at) => columns[at]?.rule.tolerance);
    this.grouping = groupingOf(comparison);
    this.cellsToGroup = Math.max(0, ...this.grouping) + 2;
    this.provable = columns.every(({ rule }) => rule.provable);
  }

  run(files: Files): Promise<void> {
    return eachPartition(files, {
      ...this.comparison,
      keyOf: (line, side) => this.groupOf(line, side),
      visit: (lines) => this.judgePartition(lines),
      onGrowth: requireFewRows,
    });
  }

  /** Judges lines that are known to share a key. */
  judgeKey(lines: Sides<string[]>): void {
    this.judgeGroup(onBothSides((side) => lines[side].map((line) => ({ line, count: 1 }))));
  }

  /** Judges a few lines, among which are all that share a key with one of them. */
  judgeLines(lines: Sides<string[]>): void {
    const counts: LineCounts = new Map();
    for (const side of SIDES) for (const line of lines[side]) countLine(counts, line, side);
    for (const group of this.groupsOf(counts)) this.judgeGroup(group);
  }

  private read(at: number, side: SideName, row: Row): Value {
    return (this.columns[at] as ComparedColumn).rule.read[side](row[at] ?? null);
  }

  /** This runs twice for every row in doubt, so it cuts the line no further than it must. */
  private groupOf(line: string, side: SideName): string {
    const cells = line.split('\t', this.cellsToGroup);
    const values = this.grouping.map((at) =>
      (this.columns[at] as ComparedColumn).rule.read[side](unescapeCell(cells[at + 1] ?? '')),
    );
    return values.length === 1 && values[0] !== null ? `=${values[0]}` : JSON.stringify(values);
  }

  private groupsOf(lines: LineCounts): Iterable<Sides<Entry[]>> {
    const groups = new Map<string, Sides<Entry[]>>();
    for (const [line, counts] of lines) {
      const cancelled = this.provable ? Math.min(counts.source, counts.target) : 0;
      for (const side of SIDES) {
        if (counts[side] === cancelled) continue;
        const id = this.groupOf(line, side);
        const group = groups.get(id) ?? { source: [], target: [] };
        groups.set(id, group);
        group[side].push({ line, count: counts[side] - cancelled });
      }
    }
    return groups.values();
  }

  private async judgePartition(lines: LineCounts): Promise<void> {
    let judged = 0;
    for (const group of this.groupsOf(lines)) {
      this.judgeGroup(group);
      if (++judged % GROUPS_BETWEEN_YIELDS === 0) await yieldToEventLoop(this.comparison.signal);
    }
  }

  private judgeGroup({ source, target }: Sides<Entry[]>): void {
    const mart = source[0];
    const lake = target[0];
    if (this.hasKey && source.length === 1 && target.length === 1 && mart?.count === 1 && lake?.count === 1) {
      this.pair(mart, lake);
      return;
    }
    const left = mart && lake ? this.pairSeveral(source, target) : { source, target };
    for (const side of SIDES) {
      for (const { line, count: copies } of left[side])
        for (let copy = 0; copy < copies; copy++) this.rulings.unpaired(side, line);
    }
  }

  /** Returns the rows that found no partner. */
  private pairSeveral(source: Entry[], target: Entry[]): Sides<Entry[]> {
    const left = this.cancelEqual({ source, target });
    if (left.source.length === 0 || left.target.length === 0) return left;
    requireFewRows([...left.source, ...left.target].reduce((sum, entry) => sum + entry.count, 0));
    const singly = (entries: Parsed[]): Parsed[] =>
      entries.flatMap((entry) => Array<Parsed>(entry.count).fill({ ...entry, count: 1 }));
    const far = this.pairClose({ source: singly(left.source), target: singly(left.target) });
    if (!this.hasKey) return far;
    const distance = (a: Parsed, b: Parsed): number => a.values.filter((value, at) => value !== b.values[at]).length;
    const nearest = matchNearest(far.source, far.target, distance);
    for (const [mart, lake] of nearest.pairs) this.pair(mart, lake);
    return nearest;
  }

  /** The result is in an order that does not depend on how the rows arrived, so every path pairs them alike. */
  private cancelEqual(entries: Sides<Entry[]>): Sides<Parsed[]> {
    const left: Sides<Parsed[]> = { source: [], target: [] };
    const parsed = SIDES.flatMap((side) =>
      entries[side].map((entry) => {
        const row = parseLine(entry.line, this.columns.length);
        return { ...entry, side, values: row.map((_, at) => this.read(at, side, row)) };
      }),
    );
    const alike = groupBy(parsed, ({ values }) => JSON.stringify(values));
    for (const id of [...alike.keys()].sort()) {
      const members = alike.get(id) ?? [];
      const surplus = members.reduce((sum, { side, count: copies }) => sum + (side === 'source' ? copies : -copies), 0);
      const kept = members.find(({ side }) => side === (surplus > 0 ? 'source' : 'target'));
      if (kept && surplus !== 0) left[kept.side].push({ ...kept, count: Math.abs(surplus) });
    }
    return left;
  }

  private pairClose(rows: Sides<Parsed[]>): Sides<Parsed[]> {
    if (this.tolerant.length === 0) return rows;
    const exactPart = ({ values }: Parsed): string => JSON.stringify(this.exact.map((at) => values[at]));
    const isClose = (a: Parsed, b: Parsed): boolean =>
      this.tolerant.every((at) =>
        isWithin(this.columns[at]?.rule.tolerance, a.values[at] ?? null, b.values[at] ?? null),
      );
    const order = (a: Parsed, b: Parsed): number =>
      this.tolerant.reduce((sign, at) => sign || compareNumbers(a.values[at] ?? '?', b.values[at] ?? '?'), 0);
    const marts = groupBy(rows.source, exactPart);
    const lakes = groupBy(rows.target, exactPart);
    const matchings = [...new Set([...marts.keys(), ...lakes.keys()])].map((id) =>
      matchClose(marts.get(id) ?? [], lakes.get(id) ?? [], isClose, order),
    );
    for (const [mart, lake] of matchings.flatMap(({ pairs }) => pairs)) this.pair(mart, lake);
    return { source: matchings.flatMap(({ source }) => source), target: matchings.flatMap(({ target }) => target) };
  }

  private pair(martEntry: Entry, lakeEntry: Entry): void {
    const mart = parseLine(martEntry.line, this.columns.length);
    const lake = parseLine(lakeEntry.line, this.columns.length);
    const differing: Cell[] = [];
    const tolerated: Cell[] = [];
    for (const [at, column] of this.columns.entries()) {
      if (mart[at] === lake[at] && column.rule.provable) continue;
      const values = { source: this.read(at, 'source', mart), target: this.read(at, 'target', lake) };
      if (values.source === values.target) continue;
      const cell = { column, texts: { source: mart[at] ?? null, target: lake[at] ?? null }, values };
      (isWithin(column.rule.tolerance, values.source, values.target) ? tolerated : differing).push(cell);
    }
    if (differing.length + tolerated.length > 0) this.rulings.paired(mart, differing, tolerated);
  }
}

/** Two rows are judged whatever their size. */
function requireFewRows(rows: number, characters = 0): void {
  if (rows <= 2 || (rows <= LIMITS.differingRowsPerKey && characters <= LIMITS.differingBytesPerKey)) return;
  const limit =
    rows > LIMITS.differingRowsPerKey
      ? say`${count(LIMITS.differingRowsPerKey)} unequal rows share`
      : say`${LIMITS.differingBytesPerKey / 2 ** 20} MiB of unequal rows share`;
  throw new Unverifiable(say`More than the limit of ${limit} one key. Set a \`key\` that tells rows apart.`);
}
