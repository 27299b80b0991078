import { onBothSides, SIDES, type SideName, type Sides } from '../../catalog/rules.ts';
import type { Absorbed } from '../../cutover/results.ts';
import type { ChangeMarks, Row, Snapshot } from '../../engines/engine.ts';
import {
  type ComparedColumn,
  type Comparison,
  narrowed,
  onBothAtOnce,
  type Side,
  unstableSnapshot,
} from '../comparison.ts';
import { type Buckets, isPlainInteger, rangeBuckets, rangeWidth } from '../rows/buckets.ts';
import type { Memory, Product, Segment } from './memory.ts';

const SEGMENTS = 200;
/** Keys may grow this far beyond their first range before the table is divided anew. */
const MOST_SEGMENTS = 4096;

/** A table without an integer in its key is one segment. */
const UNDIVIDED: Buckets = { of: () => '(0 + 0)', holding: (segments) => (segments.length > 0 ? '1 = 1' : '1 = 0') };

type Marks = Map<Segment, { mark: string; rows: number }>;

/**
 * Divides a table into segments, and asks each engine which have changed. Rows pair only within a segment, so one
 * that was equal and is unchanged on both sides is still equal.
 */
export class Segments {
  /** What this comparison leaves for the next. */
  readonly next: Required<Omit<Memory, 'watermark' | 'buckets'>> & Memory;
  /** Segments whose verdict is taken over. */
  readonly settled: Segment[];
  /** Once the rows are compared, the segments in which the two sides do not hold the very same values. */
  unalike?: Segment[];
  /** For each side, the segments from which anything was computed afresh. */
  private readonly read = onBothSides(() => new Set<Segment>());

  private constructor(
    private readonly comparison: Comparison,
    readonly column: ComparedColumn | undefined,
    readonly width: bigint,
    private readonly marks: Sides<Marks | undefined>,
    before: Memory,
    /** Until it resolves, nothing is settled and a side's marks may be absent. It is to be awaited before the snapshots end. */
    readonly marked: Promise<unknown>,
  ) {
    marked.catch(() => undefined);
    const isUnchanged = (segment: Segment, side: SideName, mark: string): boolean =>
      marks[side]?.get(segment)?.mark === mark;
    const clean = Object.entries(before.clean ?? {}).filter(([segment, was]) =>
      SIDES.every((side) => isUnchanged(segment, side, was.marks[side])),
    );
    const products = onBothSides((side) =>
      Object.fromEntries(
        Object.entries(before.products?.[side] ?? {}).filter(([segment, was]) => isUnchanged(segment, side, was.mark)),
      ),
    );
    this.next = {
      basis: before.basis,
      buckets: before.buckets,
      width: String(width),
      clean: Object.fromEntries(clean),
      products,
    };
    this.settled = clean.map(([segment]) => segment);
  }

  /** Undefined when neither engine can tell what has changed. */
  static async open(comparison: Comparison, before: Memory): Promise<Segments | undefined> {
    const { key, columns, sides } = comparison;
    const column = (key.length > 0 ? key : columns).find(isPlainInteger);
    const width =
      column && before.width === undefined ? await rangeWidth(comparison, column, SEGMENTS) : BigInt(before.width ?? 1);
    const buckets = column ? rangeBuckets(column, width) : UNDIVIDED;
    const named = (marks: ChangeMarks | undefined): Marks | undefined =>
      marks && new Map([...marks].map(([name, mark]) => [String(name), mark]));
    const isFresh =
      Object.keys({ ...before.clean, ...before.products?.source, ...before.products?.target }).length === 0;
    const marks: Sides<Marks | undefined> = { source: undefined, target: undefined };
    const late: Promise<void>[] = [];
    const mark = async (name: SideName, snapshot: Snapshot): Promise<void> => {
      marks[name] = named(await snapshot.changeMarks?.(buckets.of(name, sides[name]), sides[name].rows, MOST_SEGMENTS));
    };
    await onBothAtOnce(async (name) => {
      const { snapshot, rows } = sides[name];
      // With nothing to reuse, the marks serve only the next cycle, so the reading need not wait for them.
      const twin = isFresh && rows.ranges !== undefined ? await snapshot.twin?.() : undefined;
      if (!twin) return mark(name, snapshot);
      late.push(mark(name, twin).finally(() => twin.release()));
      late.at(-1)?.catch(() => undefined);
    }).catch(async (error: unknown) => {
      await Promise.allSettled(late);
      throw error;
    });
    const hasOutgrown = SIDES.some((name) => !marks[name] && Object.keys(before.products?.[name] ?? {}).length > 0);
    if (hasOutgrown) return Segments.open(comparison, { basis: before.basis });
    return marks.source || marks.target || late.length > 0
      ? new Segments(
          comparison,
          column,
          width,
          marks,
          before,
          Promise.allSettled(late).then(() => Promise.all(late)),
        )
      : undefined;
  }

  /** SQL for a row's segment. */
  sql(name: SideName): string {
    return this.buckets.of(name, this.comparison.sides[name]);
  }

  ofRow(row: Row): Segment {
    const value = this.column ? row[this.comparison.columns.indexOf(this.column)] : '0';
    return String(typeof value === 'string' ? BigInt(value) / this.width : null);
  }

  /** The segments whose rows must be compared; undefined for all. */
  get unsettled(): Segment[] | undefined {
    if (this.settled.length === 0) return undefined;
    return [...new Set(SIDES.flatMap((side) => [...(this.marks[side]?.keys() ?? [])]))].filter(
      (segment) => !this.next.clean[segment],
    );
  }

  /** One side, cut down to some segments. */
  side(name: SideName, segments: Segment[] | undefined): Side {
    const side = this.comparison.sides[name];
    return segments
      ? narrowed(
          side,
          this.buckets.holding(
            segments.map((segment) => (segment === 'null' ? null : segment)),
            name,
            side,
          ),
        )
      : side;
  }

  /** Undefined where the side's engine gave no marks. */
  rowsIn(name: SideName, segments: Iterable<Segment> | undefined): number | undefined {
    const marks = this.marks[name];
    return marks && [...(segments ?? marks.keys())].reduce((sum, segment) => sum + (marks.get(segment)?.rows ?? 0), 0);
  }

  noteRead(name: SideName, segments: Segment[] | undefined): void {
    for (const segment of segments ?? this.marks[name]?.keys() ?? []) this.read[name].add(segment);
  }

  rowsReused(name: SideName): number {
    return (this.rowsIn(name, undefined) ?? 0) - (this.rowsIn(name, this.read[name]) ?? 0);
  }

  /** Notes that all segments but the differing ones have been found equal. */
  settleAllBut(differing: Set<Segment>, absorbed: Map<Segment, Record<string, Absorbed> | undefined>): void {
    const tolerated = this.settled.filter((segment) => this.next.clean[segment]?.absorbed);
    this.unalike = [...new Set([...differing, ...absorbed.keys(), ...tolerated])];
    for (const [segment, source] of this.marks.source ?? []) {
      const target = this.marks.target?.get(segment);
      if (target && !differing.has(segment))
        this.next.clean[segment] ??= {
          marks: { source: source.mark, target: target.mark },
          absorbed: absorbed.get(segment),
        };
    }
  }

  /** A product of each segment of one side, among `wanted` if given. Only those that have changed are computed. */
  async products<T>(
    product: Product,
    name: SideName,
    wanted: Segment[] | undefined,
    compute: (side: Side) => Promise<Map<Segment, T>>,
  ): Promise<Map<Segment, T>> {
    await this.marked;
    const marks = this.marks[name];
    const kept = this.next.products[name];
    if (!marks) return wanted?.length === 0 ? new Map() : compute(this.side(name, wanted));
    const present = wanted?.filter((segment) => marks.has(segment)) ?? [...marks.keys()];
    const stale = present.filter((segment) => kept[segment]?.[product] === undefined);
    const fresh =
      stale.length > 0
        ? await compute(this.side(name, stale.length < marks.size ? stale : undefined))
        : new Map<Segment, T>();
    if (fresh.size !== stale.length || stale.some((segment) => !fresh.has(segment))) throw unstableSnapshot();
    this.noteRead(name, stale);
    for (const [segment, value] of fresh)
      kept[segment] = { ...kept[segment], mark: marks.get(segment)?.mark ?? '', [product]: value };
    return new Map(present.map((segment) => [segment, kept[segment]?.[product] as T]));
  }

  private get buckets(): Buckets {
    return this.column ? rangeBuckets(this.column, this.width) : UNDIVIDED;
  }
}
