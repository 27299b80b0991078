import { onBothSides, otherSide, SIDES, type SideName, type Sides } from '../../catalog/rules.ts';
import { NEWLINE } from '../../engines/lines.ts';
import type { RowReader } from '../../engines/row-reader.ts';
import type { ComparedColumn } from '../comparison.ts';

const LONGEST_STRIDE = 2048;
const MOST_WAITING_BYTES = 4 * 2 ** 20;
const BYTES_PER_ENTRY = 64;

type Forward = (lines: Buffer) => Promise<void>;

/**
 * Reads both sides to their end, and forwards the lines that need judging. Where identical lines are proof of
 * equality, those that come near each other cancel, one for one.
 */
export async function cancelAndForward(
  readers: Sides<RowReader>,
  columns: ComparedColumn[],
  forward: (side: SideName, lines: Buffer) => Promise<void>,
): Promise<void> {
  const cursors = onBothSides((side) => new Cursor(readers[side], (lines) => forward(side, lines)));
  try {
    await Promise.all(SIDES.map((side) => cursors[side].refill()));
    if (columns.every(({ rule }) => rule.provable)) await cancelInOrder(cursors);
    await Promise.all(SIDES.map((side) => cursors[side].drain()));
  } finally {
    await Promise.allSettled(SIDES.map((side) => readers[side].close()));
  }
}

class Cursor {
  block: Buffer | undefined;
  position = 0;
  /** Lines that were passed over, and may still meet their twin. Latin-1 keeps the bytes as they are. */
  readonly waiting = new Map<string, number>();

  constructor(
    private readonly reader: RowReader,
    private readonly forward: Forward,
  ) {}

  async refill(): Promise<void> {
    this.block = await this.reader.next();
    this.position = 0;
  }

  takeLine(block: Buffer): string {
    const start = this.position;
    this.position = block.indexOf(NEWLINE, start) + 1;
    return block.toString('latin1', start, this.position);
  }

  async stopWaiting(): Promise<void> {
    for (const [line, count] of this.waiting)
      for (let left = count; left > 0; left--) await this.forward(Buffer.from(line, 'latin1'));
    this.waiting.clear();
  }

  async drain(): Promise<void> {
    await this.stopWaiting();
    for (; this.block; await this.refill()) await this.forward(this.block.subarray(this.position));
  }
}

/** The number of bytes in the whole lines with which both start. */
function commonLines(a: Buffer, atA: number, b: Buffer, atB: number): number {
  const most = Math.min(a.length - atA, b.length - atB);
  let same = 0;
  for (let stride = 64; same < most; stride = Math.min(stride * 4, LONGEST_STRIDE)) {
    const end = Math.min(most, same + stride);
    if (a.compare(b, atB + same, atB + end, atA + same, atA + end) !== 0) break;
    same = end;
  }
  while (same < most && a[atA + same] === b[atB + same]) same++;
  while (same > 0 && a[atA + same - 1] !== NEWLINE) same--;
  return same;
}

/**
 * A lake is mostly an export of its mart, so the two often hold long runs of the same lines in the same order.
 * Those cancel at the speed of a memory comparison, with no hash at all. Where the orders part for good, it gives up.
 */
async function cancelInOrder(cursors: Sides<Cursor>): Promise<void> {
  const { source, target } = cursors;
  let turn: SideName = 'source';
  let waitingBytes = 0;
  let cancelledBytes = 0;
  for (;;) {
    if (source.position === source.block?.length) await source.refill();
    if (target.position === target.block?.length) await target.refill();
    if (!source.block || !target.block) return;
    const common = commonLines(source.block, source.position, target.block, target.position);
    source.position += common;
    target.position += common;
    cancelledBytes += common;
    if (common > 0) continue;

    const own = cursors[turn];
    const other = cursors[otherSide(turn)];
    const line = own.takeLine(own.block as Buffer);
    const twins = other.waiting.get(line);
    if (twins === undefined) {
      own.waiting.set(line, (own.waiting.get(line) ?? 0) + 1);
      waitingBytes += line.length + BYTES_PER_ENTRY;
      turn = otherSide(turn);
    } else {
      // The other side is ahead, so this one keeps its turn.
      if (twins > 1) other.waiting.set(line, twins - 1);
      else other.waiting.delete(line);
      waitingBytes -= line.length + BYTES_PER_ENTRY;
      cancelledBytes += line.length;
    }
    if (waitingBytes < MOST_WAITING_BYTES) continue;
    if (cancelledBytes < MOST_WAITING_BYTES / 2) return;
    for (const side of SIDES) await cursors[side].stopWaiting();
    waitingBytes = 0;
    cancelledBytes = 0;
  }
}
