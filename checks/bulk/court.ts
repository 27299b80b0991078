import { onBothSides, SIDES, type SideName, type Sides } from '../../catalog/rules.ts';
import type { Progress } from '../progress.ts';
import { PARTITION_BYTES } from '../rows/partitions.ts';
import type { Brief, LogData } from '../rows/rulings.ts';
import { judgeByReference } from '../rows/verdicts.ts';
import { Clerk, type ClerkReport, PARTITIONS } from './clerk.ts';
import { type HiredClerk, hireClerks } from './threads.ts';

const BATCH_BYTES = 2 ** 20;
const BATCHES_PER_CLERK = 4;
/** A clerk is idle between two requests. */
const PARTITIONS_AT_ONCE = 8;

interface Batch {
  bytes: Buffer<ArrayBuffer>;
  length: number;
}

/** Takes the lines of both sides in any order, and has them judged: a few right here, and many by several clerks. */
export class Court {
  /** The lines so far, while they are few. */
  private readonly held: Sides<Buffer[]> = { source: [], target: [] };
  private heldBytes = 0;
  private clerks: HiredClerk[] = [];
  private readonly batches: Partial<Sides<Batch>> = {};
  /** The batches that the clerks are spilling, the oldest first. */
  private readonly lent: Promise<ArrayBuffer>[] = [];
  private turn = 0;
  private isClosed = false;

  constructor(private readonly brief: Brief) {}

  /** Whole lines. It waits while the clerks are behind, and one side's calls must not overlap. */
  async add(side: SideName, lines: Buffer): Promise<void> {
    // When one side fails, the other may still deliver a block.
    if (this.isClosed) return;
    this.held[side].push(lines);
    this.heldBytes += lines.length;
    if (this.heldBytes <= PARTITION_BYTES) return;
    if (this.clerks.length === 0) this.clerks = hireClerks(this.brief);
    await this.handOver(side);
  }

  async judge(progress?: Progress): Promise<LogData[]> {
    if (this.heldBytes === 0) return [];
    const reports = await (this.clerks.length === 0 ? this.judgeHere() : this.judgeByClerks(progress));
    // The clerks' memory is free again before the reference takes its own.
    await this.close();
    const aside = onBothSides((side) => reports.flatMap((report) => report.aside[side]));
    return aside.source.length > 0 ? [...reports, await judgeByReference(this.brief, aside)] : reports;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all(this.clerks.splice(0).map((clerk) => clerk.dismiss()));
  }

  private async judgeHere(): Promise<ClerkReport[]> {
    const clerk = new Clerk(this.brief);
    await clerk.judgeLines(this.held);
    return [clerk.report()];
  }

  private async judgeByClerks(progress?: Progress): Promise<ClerkReport[]> {
    const { clerks } = this;
    for (const side of SIDES) {
      await this.handOver(side);
      this.send(side);
    }
    await Promise.all(this.lent.splice(0));
    const spills = await Promise.all(clerks.map((clerk) => clerk.finishSpilling()));
    const rows = Math.max(...SIDES.map((side) => spills.reduce((sum, spill) => sum + spill[side].rows, 0)));
    const partitions = Array.from({ length: PARTITIONS }, (_, at) =>
      onBothSides((side) => spills.flatMap((spill) => spill[side].partitions[at] ?? [])),
    );
    progress?.begin('judging', rows);
    return Promise.all(
      clerks.map(async (clerk, first) => {
        const own = partitions.filter((_, at) => at % clerks.length === first);
        for (let at = 0; at < own.length; at += PARTITIONS_AT_ONCE) {
          const some = own.slice(at, at + PARTITIONS_AT_ONCE);
          await clerk.judgePartitions(some);
          progress?.add((rows * some.length) / PARTITIONS);
        }
        return clerk.report();
      }),
    );
  }

  private async handOver(side: SideName): Promise<void> {
    for (const lines of this.held[side].splice(0)) {
      const open = this.batches[side];
      if (open && open.length + lines.length > open.bytes.length) this.send(side);
      const batch = this.batches[side] ?? (await this.newBatch(lines.length));
      this.batches[side] = batch;
      batch.length += lines.copy(batch.bytes, batch.length);
    }
  }

  /** Batches are used again, since fresh memory costs more than filling it. */
  private async newBatch(leastBytes: number): Promise<Batch> {
    const isLarge = leastBytes > BATCH_BYTES;
    const mostLent = this.clerks.length * (isLarge ? 1 : BATCHES_PER_CLERK);
    let returned: ArrayBuffer | undefined;
    while (this.lent.length > 0 && this.lent.length >= mostLent) returned = await this.lent.shift();
    const size = Math.max(BATCH_BYTES, leastBytes);
    return { bytes: Buffer.from(returned?.byteLength === size ? returned : new ArrayBuffer(size)), length: 0 };
  }

  private send(side: SideName): void {
    const batch = this.batches[side];
    if (!batch || this.isClosed) return;
    this.batches[side] = undefined;
    const clerk = this.clerks[this.turn++ % this.clerks.length] as HiredClerk;
    const spilling = clerk.spill(side, batch.bytes.buffer, batch.length);
    // A failure waits for its turn to be awaited.
    spilling.catch(() => undefined);
    this.lent.push(spilling);
  }
}
