import { groupBy } from '../../catalog/names.ts';
import { onBothSides, type SideName, type Sides } from '../../catalog/rules.ts';
import { BlockWriter, LINE_START, yieldToEventLoop } from '../../engines/lines.ts';
import { newFile } from '../../engines/scratch.ts';
import { groupingOf, Judge } from '../rows/judge.ts';
import type { Files } from '../rows/partitions.ts';
import type { Brief, RulingLog } from '../rows/rulings.ts';
import { RowComparer } from './comparer.ts';
import { PairCounts } from './counts.ts';
import { NO_ROW, type Partition } from './partition.ts';
import { HEADER_BYTES } from './rows.ts';

const GROUPS_BETWEEN_YIELDS = 10_000;
/** Judging takes many times the size of a key's rows. More than this are set aside, to be judged one key at a time. */
const LARGEST_GROUP_BYTES = 2 ** 20;
const SECOND_SEED = 1;

/** Rules as `rows/judge.ts` would, on bytes and integers. Whatever it is not sure of, it hands to that judge. */
export class BulkJudge {
  readonly comparer: RowComparer;
  /** The positions of the columns on which rows must agree to pair, and of all. */
  readonly grouping: number[];
  readonly everyColumn: number[];
  private readonly isGrouping: boolean[];
  private readonly counts: PairCounts;
  private readonly reference: Judge;
  private aside?: Sides<BlockWriter>;

  constructor(
    private readonly brief: Brief,
    private readonly log: RulingLog,
  ) {
    this.comparer = new RowComparer(brief.columns);
    this.everyColumn = [...brief.columns.keys()];
    const grouping = new Set(groupingOf(brief));
    this.grouping = this.everyColumn.filter((at) => grouping.has(at));
    this.isGrouping = this.everyColumn.map((at) => grouping.has(at));
    this.counts = new PairCounts(brief, this.comparer, log);
    this.reference = new Judge(brief, log);
  }

  /** The rows' hashes are those of the `grouping`. */
  async judge(partition: Partition): Promise<void> {
    const { firsts } = partition;
    for (let from = 0; from < firsts.length; from += GROUPS_BETWEEN_YIELDS) {
      if (from > 0) await yieldToEventLoop(this.brief.signal);
      this.judgeChains(partition, from, Math.min(firsts.length, from + GROUPS_BETWEEN_YIELDS));
    }
  }

  /** For a part of one key's rows, whose hashes are those of every column. Those that have no equal are set aside. */
  cancel(partition: Partition): void {
    for (const first of partition.firsts)
      for (const row of this.withoutEquals(partition, partition.chainFrom(first)))
        this.setAside(partition.sideOf(row), partition.row(row));
  }

  setAside(side: SideName, row: Buffer): void {
    this.aside ??= onBothSides(() => new BlockWriter(newFile(this.brief.folder)));
    this.aside[side].write(LINE_START);
    this.aside[side].writeBytes(row.subarray(HEADER_BYTES));
  }

  /** Completes the log, and returns the files of the lines that were set aside for the reference. */
  finish(): Files {
    this.counts.finish();
    return onBothSides((side) => (this.aside ? [this.aside[side].flush()] : []));
  }

  private judgeChains(partition: Partition, from: number, to: number): void {
    const { firsts, next, martRows } = partition;
    for (let at = from; at < to; at++) {
      const first = firsts[at] as number;
      const second = next[first] as number;
      if (second === NO_ROW) this.leaveUnpaired(partition, first);
      else if (first < martRows && second >= martRows && next[second] === NO_ROW) this.pair(partition, first, second);
      // Among millions of keys some share a hash, and a second one parts those.
      else
        for (const rows of this.byHash(partition, partition.chainFrom(first), this.grouping))
          this.judgeSeveral(partition, rows);
    }
  }

  private judgeSeveral(partition: Partition, rows: number[]): void {
    const left =
      rows.length <= 2
        ? rows
        : this.byHash(partition, rows, this.everyColumn).flatMap((alike) => this.withoutEquals(partition, alike));
    const { source, target } = bySide(partition, left);
    const bytes = left.reduce((sum, row) => sum + partition.size(row), 0);
    if (source.length === 0 || target.length === 0) for (const row of left) this.leaveUnpaired(partition, row);
    else if (left.length === 2) this.pair(partition, source[0] as number, target[0] as number);
    else if (bytes <= LARGEST_GROUP_BYTES) this.refer(partition, left);
    else for (const row of left) this.setAside(partition.sideOf(row), partition.row(row));
  }

  private pair(partition: Partition, mart: number, lake: number): void {
    if (partition.size(mart) + partition.size(lake) > LARGEST_GROUP_BYTES) {
      this.setAside('source', partition.row(mart));
      this.setAside('target', partition.row(lake));
      return;
    }
    const cells = this.comparer.compare(partition, mart, lake);
    if (cells === 0) return;
    const { unequal } = this.comparer;
    for (let cell = 0; cell < cells; cell++) {
      if (!this.isGrouping[unequal[cell] as number]) continue;
      this.leaveUnpaired(partition, mart);
      this.leaveUnpaired(partition, lake);
      return;
    }
    if (!this.counts.add(partition.bytes, cells))
      this.reference.judgeKey({ source: [partition.line(mart)], target: [partition.line(lake)] });
  }

  private refer(partition: Partition, rows: number[]): void {
    const sides = bySide(partition, rows);
    this.reference.judgeLines(onBothSides((side) => sides[side].map((row) => partition.line(row))));
  }

  private leaveUnpaired(partition: Partition, row: number): void {
    this.log.unpaired(partition.sideOf(row), partition.line(row));
  }

  /** The rows are likely all equal. They cancel one for one, if they are. */
  private withoutEquals(partition: Partition, rows: number[]): number[] {
    const { source, target } = bySide(partition, rows);
    // Equal values may be spelled differently, and which of them are left must not depend on their order.
    const more = source.length > target.length ? source : target;
    if (source.length !== target.length) more.sort((a, b) => partition.order(a, b));
    while (source.length > 0 && target.length > 0) {
      if (this.comparer.compare(partition, source.at(-1) as number, target.at(-1) as number) > 0) break;
      source.pop();
      target.pop();
    }
    return [...source, ...target];
  }

  private byHash(partition: Partition, rows: number[], positions: number[]): number[][] {
    const hashOf = (row: number): number =>
      this.comparer.hash(
        partition.sideOf(row),
        partition.bytes,
        partition.start(row),
        partition.end(row),
        positions,
        SECOND_SEED,
      );
    return [...groupBy(rows, hashOf).values()];
  }
}

function bySide(partition: Partition, rows: number[]): Sides<number[]> {
  return onBothSides((side) => rows.filter((row) => partition.sideOf(row) === side));
}
