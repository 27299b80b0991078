import { rmSync } from 'node:fs';
import { onBothSides, SIDES, type SideName, type Sides } from '../../catalog/rules.ts';
import { yieldToEventLoop } from '../../engines/lines.ts';
import type { Files } from '../rows/partitions.ts';
import { type Brief, type LogData, RulingLog } from '../rows/rulings.ts';
import { BulkJudge } from './judge.ts';
import { Partition } from './partition.ts';
import { requireLineStart, requireUnicode, rowEnd } from './rows.ts';
import { bytesOfExtents, type Extents, readExtents, Spill, type Written } from './spill.ts';

/** The rows of one partition, wherever they were spilled. */
export type Spilled = Sides<Extents[]>;

export interface ClerkReport extends LogData {
  /** The rows of keys that have very many unequal ones, or very large ones. */
  aside: Files;
}

/** How a partition's rows are dealt with: in memory, or where one hash has too many rows for that. */
interface Visitor {
  small(partition: Partition): Promise<void> | void;
  indivisible(spilled: Spilled): Promise<void>;
}

type Hasher = (side: SideName, rows: Buffer) => (start: number, end: number) => number;

export const PARTITIONS = 512;
const FEWEST_PARTS = 16;
const FIRST_SEED = 0;

/** One thread's share of the work. It first spills lines by their keys, and then judges whole partitions. */
export class Clerk {
  private readonly log: RulingLog;
  private readonly judge: BulkJudge;
  private spills: Partial<Sides<Spill>> = {};
  private room: Buffer = Buffer.alloc(0);

  constructor(
    private readonly brief: Brief,
    private readonly mostBytes = 32 * 2 ** 20,
  ) {
    this.log = new RulingLog(brief);
    this.judge = new BulkJudge(brief, this.log);
  }

  /** For all of a slice's lines, if they are few. Nothing is spilled. */
  judgeLines(lines: Sides<Buffer[]>): Promise<void> {
    const bytes = Buffer.concat([...lines.source, ...lines.target]);
    const martBytes = lines.source.reduce((sum, block) => sum + block.length, 0);
    for (const side of SIDES) {
      const own = side === 'source' ? bytes.subarray(0, martBytes) : bytes.subarray(martBytes);
      const hashOf = this.keyHasher(side, own);
      for (let start = 0, end = 0; start < own.length; start = end) {
        end = rowEnd(own, start);
        own.writeInt32LE(hashOf(start, end), start);
      }
    }
    return this.judge.judge(new Partition(bytes, martBytes));
  }

  /** The lines are overwritten. */
  spill(side: SideName, lines: Buffer): void {
    this.spills[side] ??= new Spill(this.brief.folder, PARTITIONS, FIRST_SEED);
    this.spills[side].add(lines, this.keyHasher(side, lines));
  }

  finishSpilling(): Sides<Written> {
    const written = onBothSides((side) => this.spills[side]?.finish() ?? { rows: 0, partitions: [] });
    this.close();
    return written;
  }

  async judgePartitions(partitions: Spilled[]): Promise<void> {
    const visitor: Visitor = {
      small: (partition) => this.judge.judge(partition),
      indivisible: (crowded) => this.cancelWithinKey(crowded),
    };
    for (const spilled of partitions) await this.visit(spilled, FIRST_SEED + 1, visitor);
  }

  /** It is to be called once, at the end. */
  report(): ClerkReport {
    const aside = this.judge.finish();
    return { ...this.log.data(), aside };
  }

  close(): void {
    for (const spill of Object.values(this.spills)) spill.close();
    this.spills = {};
  }

  private keyHasher(side: SideName, lines: Buffer): (start: number, end: number) => number {
    const { comparer, grouping } = this.judge;
    requireUnicode(lines);
    return (start, end) => {
      requireLineStart(lines, start);
      return comparer.hash(side, lines, start, end, grouping, FIRST_SEED);
    };
  }

  /** Equal rows meet in one partition if all their values are hashed. */
  private async cancelWithinKey(crowded: Spilled): Promise<void> {
    const { judge } = this;
    const hasher: Hasher = (side, rows) => (start, end) =>
      judge.comparer.hash(side, rows, start, end, judge.everyColumn, FIRST_SEED);
    const visitor: Visitor = {
      small: (partition) => judge.cancel(partition),
      // These are copies of one row, which the reference only counts.
      indivisible: (copies) =>
        this.eachExtent(copies, (side, rows) => {
          for (let start = 0, end = 0; start < rows.length; start = end) {
            end = rowEnd(rows, start);
            judge.setAside(side, rows.subarray(start, end));
          }
        }),
    };
    await this.divide(crowded, FIRST_SEED, visitor, hasher);
  }

  private async visit(spilled: Spilled, seed: number, visitor: Visitor): Promise<void> {
    if (sizeOf(spilled) > this.mostBytes) return this.divide(spilled, seed, visitor);
    await visitor.small(this.load(spilled));
    await yieldToEventLoop(this.brief.signal);
  }

  private async divide(spilled: Spilled, seed: number, visitor: Visitor, hasher?: Hasher): Promise<void> {
    const bytes = sizeOf(spilled);
    const count = Math.min(PARTITIONS, Math.max(FEWEST_PARTS, Math.ceil((4 * bytes) / this.mostBytes)));
    const spills = onBothSides(() => new Spill(this.brief.folder, count, seed));
    let parts: Sides<Extents[]>;
    try {
      await this.eachExtent(spilled, (side, rows) => spills[side].add(rows, hasher?.(side, rows)));
      parts = onBothSides((side) => spills[side].finish().partitions);
    } finally {
      for (const side of SIDES) spills[side].close();
    }
    for (let at = 0; at < count; at++) {
      const part = onBothSides((side) => parts[side].slice(at, at + 1));
      // Nearly everything in one part means one hash, which no seed divides.
      if (sizeOf(part) > Math.max(this.mostBytes, 0.9 * bytes)) await visitor.indivisible(part);
      else await this.visit(part, seed + 1, visitor);
    }
    for (const side of SIDES) rmSync((parts[side][0] as Extents).file);
  }

  private async eachExtent(spilled: Spilled, visit: (side: SideName, rows: Buffer) => void): Promise<void> {
    for (const side of SIDES) {
      for (const rows of readExtents(spilled[side], (length) => this.roomFor(length))) {
        visit(side, rows);
        await yieldToEventLoop(this.brief.signal);
      }
    }
  }

  private load(spilled: Spilled): Partition {
    const bytes = this.roomFor(sizeOf(spilled));
    let filled = 0;
    const next = (length: number): Buffer => bytes.subarray(filled, filled + length);
    for (const rows of readExtents([...spilled.source, ...spilled.target], next)) filled += rows.length;
    return new Partition(bytes, bytesOfExtents(spilled.source));
  }

  /** Used again and again, since fresh memory costs more than reading into it. */
  private roomFor(length: number): Buffer {
    if (this.room.length < length) this.room = Buffer.allocUnsafeSlow(Math.ceil(length * 1.25));
    return this.room.subarray(0, length);
  }
}

function sizeOf({ source, target }: Spilled): number {
  return bytesOfExtents([...source, ...target]);
}
