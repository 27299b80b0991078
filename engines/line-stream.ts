import { Readable } from 'node:stream';

export const CHUNK_BYTES = 256 * 1024;
const CHUNKS_AHEAD = 8;
const NAP_MS = 2;

/** Rows as bytes in the format of `lines.ts`, cut anywhere. It returns the number of rows that the engine sent. */
export type LineStream = AsyncGenerator<Buffer, number>;

export interface Faucet {
  pause(): void;
  resume(): void;
}

/** Gathers the bytes that a driver hands over into chunks, and holds the driver back while they are unread. */
export class RowCollector {
  private chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  private length = 0;
  private isNapping = false;
  private hasEnded = false;
  private readonly chunks: Readable;

  constructor(private readonly faucet: Faucet) {
    this.chunks = new Readable({ objectMode: true, highWaterMark: CHUNKS_AHEAD, read: () => faucet.resume() });
  }

  /** The bytes are copied, since drivers reuse their buffers. */
  add(row: Buffer): void {
    if (this.length + row.length > this.chunk.length) this.flush(Math.max(CHUNK_BYTES, row.length));
    this.chunk.set(row, this.length);
    this.length += row.length;
  }

  /** Lets the socket fill for a moment. Waking for every small packet costs both processes more than the rows do. */
  nap(): void {
    if (this.isNapping || this.hasEnded) return;
    this.isNapping = true;
    this.faucet.pause();
    setTimeout(() => {
      this.isNapping = false;
      if (this.chunks.readableLength < CHUNKS_AHEAD) this.faucet.resume();
    }, NAP_MS);
  }

  /** `statement` settles with the number of rows. `abandon` must stop it, and is called if the reader leaves early. */
  async *stream(statement: Promise<number>, abandon: () => void): LineStream {
    const ended = statement.finally(() => {
      this.hasEnded = true;
      this.flush(0);
      this.chunks.push(null);
      this.faucet.resume();
    });
    ended.catch(() => undefined);
    try {
      yield* this.chunks;
      return await ended;
    } finally {
      if (!this.hasEnded) abandon();
    }
  }

  private flush(nextSize: number): void {
    if (this.length > 0 && !this.chunks.push(this.chunk.subarray(0, this.length))) this.faucet.pause();
    this.chunk = Buffer.allocUnsafe(nextSize);
    this.length = 0;
  }
}
