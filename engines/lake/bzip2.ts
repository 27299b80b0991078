/// <reference path="./unbzip2-stream.d.ts" />
import { setImmediate } from 'node:timers/promises';
import bitIterator from 'unbzip2-stream/lib/bit_iterator.js';
import bzip2 from 'unbzip2-stream/lib/bzip2.js';

const LARGEST_BLOCK = 900_000;
/** The decoder cannot wait for input, so it is given more than any compressed block has. */
const READ_AHEAD = 2 * LARGEST_BLOCK;
const PIECE_BYTES = 64 * 1024;

/** One block at a time. The package's own stream expands the last megabyte at once, which may give a gigabyte. */
export async function* expandBzip2(bytes: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const waiting: Buffer[] = [];
  const work = new Int32Array(LARGEST_BLOCK);
  let received = 0;
  let bits: ReturnType<typeof bitIterator> | undefined;
  /** Null between two streams. */
  let checksum: number | null = null;

  async function* expandUntil(bytesLeft: number): AsyncGenerator<Buffer> {
    bits ??= bitIterator(() => waiting.shift());
    while (received - bits.bytesRead > bytesLeft) {
      if (checksum === null) bzip2.header(bits);
      const pieces: Buffer[] = [];
      let piece = Buffer.allocUnsafe(PIECE_BYTES);
      let length = 0;
      const put = (byte: number): void => {
        piece[length++] = byte;
        if (length < PIECE_BYTES) return;
        pieces.push(piece);
        piece = Buffer.allocUnsafe(PIECE_BYTES);
        length = 0;
      };
      checksum = bzip2.decompress(bits, put, work, LARGEST_BLOCK, checksum ?? 0);
      yield* [...pieces, piece.subarray(0, length)];
      await setImmediate();
    }
  }

  for await (const chunk of bytes) {
    waiting.push(chunk);
    received += chunk.length;
    yield* expandUntil(READ_AHEAD);
  }
  yield* expandUntil(0);
  if (checksum !== null) throw new Error('The last stream has no end.');
}
