import { closeSync, openSync, readSync, writeFileSync } from 'node:fs';
import { scratchCutShort } from '../../engines/lines.ts';
import { newFile } from '../../engines/scratch.ts';
import { rowEnd, wordsOf } from './rows.ts';
import { mix } from './value.ts';

/** Stretches of one file that hold whole rows. */
export interface Extents {
  file: string;
  offsets: number[];
  lengths: number[];
}

/** What a spill has written. */
export interface Written {
  rows: number;
  partitions: Extents[];
}

const EXTENT_BYTES = 32 * 1024;

/** Divides one side's rows by their hashes. All partitions share one file, so the disk is written in order. */
export class Spill {
  private readonly descriptor: number;
  private readonly extents: Extents[];
  /** The next extent of each partition, side by side. */
  private readonly pending: Buffer;
  private readonly pendingView: DataView;
  private readonly filled: Int32Array;
  private fileBytes = 0;
  private rows = 0;

  /** Another `seed` divides the rows of one partition further. */
  constructor(
    folder: string,
    private readonly partitions: number,
    private readonly seed: number,
  ) {
    const file = newFile(folder);
    this.descriptor = openSync(file, 'wx', 0o600);
    this.extents = Array.from({ length: partitions }, () => ({ file, offsets: [], lengths: [] }));
    this.pending = Buffer.allocUnsafeSlow(partitions * EXTENT_BYTES);
    this.pendingView = wordsOf(this.pending);
    this.filled = new Int32Array(partitions);
  }

  /** `hashOf` gives each row its hash. Without it, they keep theirs. */
  add(rows: Buffer, hashOf?: (start: number, end: number) => number): void {
    const view = wordsOf(rows);
    for (let start = 0; start < rows.length; ) {
      const end = rowEnd(rows, start);
      if (hashOf) view.setInt32(start, hashOf(start, end), true);
      const partition = (mix(view.getInt32(start, true), this.seed) >>> 1) % this.partitions;
      if ((this.filled[partition] as number) + end - start > EXTENT_BYTES) this.flush(partition);
      if (end - start > EXTENT_BYTES) this.write(partition, rows.subarray(start, end));
      else this.append(partition, view, start, end);
      start = end;
      this.rows++;
    }
  }

  finish(): Written {
    for (let partition = 0; partition < this.partitions; partition++) this.flush(partition);
    return { rows: this.rows, partitions: this.extents };
  }

  close(): void {
    closeSync(this.descriptor);
  }

  /** For a row, this loop is quicker than a call to `Buffer.copy`. */
  private append(partition: number, rows: DataView, start: number, end: number): void {
    const { pendingView, filled } = this;
    const shift = partition * EXTENT_BYTES + (filled[partition] as number) - start;
    for (let at = start; at < end - 4; at += 4) pendingView.setInt32(at + shift, rows.getInt32(at, true), true);
    pendingView.setInt32(end - 4 + shift, rows.getInt32(end - 4, true), true);
    filled[partition] = (filled[partition] as number) + end - start;
  }

  private flush(partition: number): void {
    const start = partition * EXTENT_BYTES;
    const length = this.filled[partition] as number;
    if (length > 0) this.write(partition, this.pending.subarray(start, start + length));
    this.filled[partition] = 0;
  }

  private write(partition: number, rows: Buffer): void {
    const { offsets, lengths } = this.extents[partition] as Extents;
    writeFileSync(this.descriptor, rows);
    offsets.push(this.fileBytes);
    lengths.push(rows.length);
    this.fileBytes += rows.length;
  }
}

export function bytesOfExtents(all: Extents[]): number {
  return all.flatMap(({ lengths }) => lengths).reduce((sum, length) => sum + length, 0);
}

/** Reads each extent into the room that `roomFor` gives, and yields that. */
export function* readExtents(all: Extents[], roomFor: (length: number) => Buffer): Generator<Buffer, undefined> {
  for (const { file, offsets, lengths } of all) {
    const descriptor = openSync(file, 'r');
    try {
      for (const [at, offset] of offsets.entries()) {
        const room = roomFor(lengths[at] as number);
        if (readSync(descriptor, room, 0, room.length, offset) !== room.length) throw scratchCutShort();
        yield room;
      }
    } finally {
      closeSync(descriptor);
    }
  }
}
