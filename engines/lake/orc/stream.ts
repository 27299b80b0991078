import { inflateRawSync } from 'node:zlib';
import lz4 from 'lz4js';
import { unsnappy, unzstd } from '../copies/codecs.ts';
import type { ReadBytes } from '../copies/source.ts';
import type { Postscript } from './messages.ts';

const PLAIN_PIECE = 256 * 1024;
const HEADER_BYTES = 3;

function unlz4(bytes: Buffer, most: number): Buffer {
  const plain = Buffer.allocUnsafe(most);
  const length = lz4.decompressBlock(bytes, plain, 0, bytes.length, 0);
  if (!(length <= most)) throw new RangeError('larger than a block');
  return plain.subarray(0, length);
}

/** By ORC's numbers. 0 is none, 3 is LZO, and 6 is Brotli. */
export const CODECS: Record<number, (bytes: Buffer, most: number) => Buffer> = {
  1: (bytes, most) => inflateRawSync(bytes, { maxOutputLength: most, chunkSize: Math.max(64, most) }),
  2: unsnappy,
  4: unlz4,
  5: unzstd,
};

/** A stretch of a file, as plain bytes. Only one compressed block of it is held at a time. */
export class Stream {
  private piece: Buffer = Buffer.alloc(0);
  private at = 0;

  constructor(
    private readonly read: ReadBytes,
    private position: number,
    private readonly end: number,
    private readonly postscript: Postscript,
  ) {}

  byte(): number {
    while (this.at === this.piece.length) this.advance();
    return this.piece[this.at++] as number;
  }

  take(count: number): Buffer {
    const pieces: Buffer[] = [];
    let left = count;
    while (left > this.piece.length - this.at) {
      pieces.push(this.piece.subarray(this.at));
      left -= this.piece.length - this.at;
      this.advance();
    }
    const last = this.piece.subarray(this.at, this.at + left);
    this.at += left;
    return pieces.length > 0 ? Buffer.concat([...pieces, last]) : last;
  }

  all(): Buffer {
    const pieces: Buffer[] = [];
    while (this.position < this.end) pieces.push(this.nextPiece());
    return Buffer.concat(pieces);
  }

  /** Seven bits to a byte, of any length. A signed one has its sign in the lowest bit. */
  varint(isSigned: boolean): bigint {
    // Most fit the 49 bits that a number gathers quickly.
    let low = 0;
    let byte = 128;
    for (let weight = 1; byte > 127 && weight < 2 ** 49; weight *= 128) {
      byte = this.byte();
      low += (byte & 127) * weight;
    }
    if (byte < 128) return BigInt(!isSigned ? low : low % 2 === 0 ? low / 2 : -(low + 1) / 2);
    let value = BigInt(low);
    for (let shift = 49n; byte > 127; shift += 7n) {
      if (shift > 256n) throw new RangeError('an endless number');
      byte = this.byte();
      value |= BigInt(byte & 127) << shift;
    }
    return isSigned ? (value >> 1n) ^ -(value & 1n) : value;
  }

  private advance(): void {
    this.piece = this.nextPiece();
    this.at = 0;
  }

  private nextPiece(): Buffer {
    const decompress = CODECS[this.postscript.compression];
    if (!decompress) return this.stored(Math.max(1, Math.min(PLAIN_PIECE, this.end - this.position)));
    // A block's header is its doubled length, plus 1 if it was left as it is.
    const header = this.stored(HEADER_BYTES).readUIntLE(0, HEADER_BYTES);
    const block = this.stored(header >> 1);
    return header & 1 ? block : decompress(block, this.postscript.blockSize || PLAIN_PIECE);
  }

  private stored(count: number): Buffer {
    const start = this.position;
    this.position += count;
    if (this.position > this.end) throw new RangeError('cut short');
    return this.read(start, this.position);
  }
}
