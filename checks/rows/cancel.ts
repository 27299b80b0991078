import { onBothSides, otherSide, SIDES, type SideName } from '../../catalog/rules.ts';
import { BlockWriter, blocksOf, breathe, NEWLINE } from '../../engines/lines.ts';
import { newFile } from '../../engines/scratch.ts';
import type { Workspace } from '../comparison.ts';
import { bytesIn, eachPartition, type Files, PARTITION_BYTES, removeFiles } from './partitions.ts';

/** Removes, one for one, lines that are the same on both sides, and returns the rest. Some such pairs may remain. */
export async function cancelIdentical(files: Files, workspace: Workspace): Promise<Files> {
  const rest = await cancelInOrder(files, workspace);
  if (bytesIn(rest) <= PARTITION_BYTES) return rest;
  const writers = onBothSides(() => new BlockWriter(newFile(workspace.folder)));
  await eachPartition(rest, {
    ...workspace,
    keyOf: (line) => line,
    visit: (lines) => {
      for (const [line, { source, target }] of lines) {
        for (let left = Math.abs(source - target); left > 0; left--)
          writers[source > target ? 'source' : 'target'].write(`${line}\n`);
      }
    },
  });
  removeFiles(rest);
  return onBothSides((side) => [writers[side].flush()]);
}

const LONGEST_STRIDE = 2048;
const MOST_WAITING_BYTES = 8 * 2 ** 20;
const BYTES_PER_ENTRY = 64;

class Cursor {
  block: Buffer | undefined = Buffer.alloc(0);
  position = 0;
  /** Lines that were passed over, and may still meet their twin. Latin-1 keeps the bytes as they are. */
  readonly waiting = new Map<string, number>();
  private readonly blocks: Generator<Buffer, undefined>;

  constructor(
    files: string[],
    readonly rest: BlockWriter,
  ) {
    this.blocks = blocksOf(files);
  }

  /** Whether a new block was needed. */
  refill(): boolean {
    if (this.position < (this.block?.length ?? 1)) return false;
    this.block = this.blocks.next().value;
    this.position = 0;
    return true;
  }

  takeLine(block: Buffer): string {
    const start = this.position;
    this.position = block.indexOf(NEWLINE, start) + 1;
    return block.toString('latin1', start, this.position);
  }

  stopWaiting(): void {
    for (const [line, count] of this.waiting) for (let left = count; left > 0; left--) this.rest.write(line, 'latin1');
    this.waiting.clear();
  }

  close(): void {
    this.blocks.return(undefined);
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
async function cancelInOrder(files: Files, { folder, signal }: Workspace): Promise<Files> {
  const cursors = onBothSides((side) => new Cursor(files[side], new BlockWriter(newFile(folder))));
  const { source, target } = cursors;
  let turn: SideName = 'source';
  let [waitingBytes, cancelledBytes] = [0, 0];
  try {
    for (;;) {
      if ([source.refill(), target.refill()].includes(true)) await breathe(signal);
      if (!source.block || !target.block) break;
      const common = commonLines(source.block, source.position, target.block, target.position);
      source.position += common;
      target.position += common;
      cancelledBytes += common;
      if (common > 0) continue;

      const [own, other] = [cursors[turn], cursors[otherSide(turn)]];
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
      if (cancelledBytes < MOST_WAITING_BYTES) break;
      for (const side of SIDES) cursors[side].stopWaiting();
      [waitingBytes, cancelledBytes] = [0, 0];
    }
    for (const cursor of [source, target]) {
      cursor.stopWaiting();
      for (; cursor.block; cursor.refill()) {
        cursor.rest.writeBytes(cursor.block.subarray(cursor.position));
        cursor.position = cursor.block.length;
        await breathe(signal);
      }
    }
    return onBothSides((side) => [cursors[side].rest.flush()]);
  } finally {
    source.close();
    target.close();
  }
}
