import type { Cause } from '../../cutover/results.ts';
import { unescapeCell } from '../../engines/lines.ts';
import { type Exactness, exactnessTest } from '../causes/lines.ts';
import type { CauseTally } from '../causes/tally.ts';
import type { ComparedColumn } from '../comparison.ts';
import { type Segment, segmentOf } from '../reuse/segments.ts';
import { SHORTEST_TELLING } from '../rows/borrowing.ts';
import type { Brief, RulingLog } from '../rows/rulings.ts';
import { type CauseTest, causeTest, IN_DOUBT } from './causes.ts';
import type { CellReader } from './cell-reader.ts';
import type { RowComparer } from './comparer.ts';
import { Distance, type Fixed, Sum } from './fixed.ts';
import { type ToleranceTest, toleranceTest } from './tolerances.ts';
import { type BulkValue, NUMBER, sameBytes } from './value.ts';

/** The changed cells of one column that share a cause. It notes in `whole` what advice on them must be tested on. */
class Tally extends Sum {
  constructor(
    readonly whole: CauseTally,
    private readonly exactnessOf?: (mart: number, lake: number) => Exactness,
  ) {
    super();
  }

  addCell(distance: Distance, mart: Fixed, lake: Fixed): void {
    const { whole, exactnessOf } = this;
    this.add(distance);
    if (whole.holdsShifts) whole.addShift(mart.whole, lake.whole - mart.whole);
    else whole.distances.add(distance.toNumber(), mart.toNumber());
    if (exactnessOf) whole.addExactness(exactnessOf(mart.toNearestDouble(), lake.toNearestDouble()));
  }
}

/** What a tolerance let through, where the lake has more and where it has less. */
interface Absorbed {
  more: Sum;
  less: Sum;
}

/** A segment's name, or its number where that is quicker to have. */
type SegmentId = Segment | number;

interface ColumnCounts {
  column: ComparedColumn;
  tolerates?: ToleranceTest;
  /** Set once the column's patterns are known. */
  explains?: CauseTest;
  absorbed: Map<SegmentId, Absorbed>;
  tallies: Map<Cause | undefined, Tally>;
  /** Of the cell in the row at hand. It has no tally if it is tolerated. */
  distance: Distance;
  tally?: Tally;
}

/** Adds up the pairs of rows whose differences need only be counted: tolerated ones, and more of a known kind. */
export class PairCounts {
  private readonly columns: ColumnCounts[];
  private readonly differingSegments = new Set<SegmentId>();
  private readonly segmentWidth: number;
  private changedRows = 0;

  constructor(
    private readonly brief: Brief,
    private readonly comparer: RowComparer,
    private readonly log: RulingLog,
  ) {
    this.segmentWidth = Number(brief.segmenting?.width);
    this.columns = brief.columns.map((column) => ({
      column,
      tolerates: column.rule.tolerance && toleranceTest(column.rule.tolerance),
      absorbed: new Map(),
      tallies: new Map(),
      distance: new Distance(),
    }));
  }

  /** Counts the pair that was compared last, in which so many values differ. If it returns false, it has counted nothing. */
  add(bytes: Buffer, cells: number): boolean {
    const { unequal, values } = this.comparer;
    for (let cell = 0; cell < cells; cell++) if (!this.place(bytes, unequal[cell] as number)) return false;

    const segment = this.segmentOfRow(bytes);
    let isChanged = false;
    for (let cell = 0; cell < cells; cell++) {
      const at = unequal[cell] as number;
      const { tally, distance, absorbed } = this.columns[at] as ColumnCounts;
      if (tally) tally.addCell(distance, values.source[at] as BulkValue, values.target[at] as BulkValue);
      else sumFor(absorbed, segment, distance).add(distance);
      isChanged ||= tally !== undefined;
    }
    if (isChanged) {
      this.changedRows++;
      this.differingSegments.add(segment);
    }
    return true;
  }

  /** Adds the counts to the log. It is to be called once. */
  finish(): void {
    const { log } = this;
    log.differences.addCountedRows(this.changedRows);
    for (const segment of this.differingSegments) log.differingSegments.add(String(segment));
    for (const { column, absorbed, tallies } of this.columns) {
      for (const [segment, sums] of absorbed) {
        const more = sums.more.toDecimal();
        const less = sums.less.toDecimal();
        const cells = sums.more.count + sums.less.count;
        log.absorptionIn(String(segment)).add(column.name, cells, more.minus(less), more.plus(less));
      }
      for (const tally of tallies.values()) tally.whole.addCounted(tally.count, tally.toDecimal());
    }
  }

  /** Finds where the cell at this position is to be counted, if that is certain. */
  private place(bytes: Buffer, at: number): boolean {
    const counts = this.columns[at] as ColumnCounts;
    const { column, distance, tolerates, tallies } = counts;
    const mart = this.comparer.values.source[at] as BulkValue;
    const lake = this.comparer.values.target[at] as BulkValue;
    if (mart.kind !== NUMBER || lake.kind !== NUMBER) return false;
    distance.measure(mart, lake);
    counts.tally = undefined;
    const isTolerated = tolerates ? tolerates(distance, mart) : false;
    if (isTolerated !== false) return isTolerated === true;

    const { log } = this;
    const fits = counts.explains || !log.needsNoKeys ? undefined : log.differences.fitsOf(column);
    if (fits) counts.explains = causeTest(column, fits) ?? (() => IN_DOUBT);
    const cause = counts.explains ? counts.explains(mart, lake, distance) : IN_DOUBT;
    if (cause === IN_DOUBT || this.mayBeBorrowed(bytes, at)) return false;
    if (!tallies.has(cause) && log.differences.onlyCounts({ kind: 'changed', cause, column: column.name }))
      tallies.set(cause, this.newTally(column, cause));
    counts.tally = tallies.get(cause);
    return counts.tally !== undefined;
  }

  private newTally(column: ComparedColumn, cause: Cause | undefined): Tally {
    const { differences } = this.log;
    const fit = differences.fitsOf(column)?.find((own) => own.cause === cause);
    return new Tally(
      differences.tallyOf(column, cause),
      fit?.cause === 'scaled' ? exactnessTest(column, fit.line) : undefined,
    );
  }

  /** Whether the lake's cell may have come from another column, which the masker must hear of. */
  private mayBeBorrowed(bytes: Buffer, at: number): boolean {
    const { source, target } = this.comparer.starts;
    const start = target[at] as number;
    const length = (target[at + 1] as number) - start - 1;
    if (length < SHORTEST_TELLING) return false;
    if (this.log.differences.borrowing.studies((this.columns[at] as ColumnCounts).column, length)) return true;
    for (let other = 0; other < this.columns.length; other++) {
      const from = source[other] as number;
      if ((source[other + 1] as number) - from - 1 === length && sameBytes(bytes, from, bytes, start, length))
        return true;
    }
    return false;
  }

  private segmentOfRow(bytes: Buffer): SegmentId {
    const { segmenting } = this.brief;
    if (!segmenting) return 0;
    const { starts, readers } = this.comparer;
    const start = starts.source[segmenting.at] as number;
    const end = (starts.source[segmenting.at + 1] as number) - 1;
    const value = (readers.source[segmenting.at] as CellReader).read(bytes, start, end);
    if (value.kind === NUMBER) return Math.trunc(value.whole / this.segmentWidth);
    return segmentOf(unescapeCell(bytes.toString('utf8', start, end)), segmenting.width);
  }
}

function sumFor(bySegment: Map<SegmentId, Absorbed>, segment: SegmentId, { isLakeLess }: Distance): Sum {
  let sums = bySegment.get(segment);
  if (!sums) {
    sums = { more: new Sum(), less: new Sum() };
    bySegment.set(segment, sums);
  }
  return isLakeLess ? sums.less : sums.more;
}
