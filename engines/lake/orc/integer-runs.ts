import { asBuffer } from '../copies/codecs.ts';
import type { Stream } from './stream.ts';

const LONGEST_RUN = 512;
/** The widths in bits that a header's five bits stand for. */
const WIDTHS = [...Array.from({ length: 24 }, (_, code) => code + 1), 26, 28, 30, 32, 40, 48, 56, 64];
const widthOf = (code: number): number => WIDTHS[code & 31] as number;

/** 64-bit integers in either version of ORC's run-length encoding. Sums wrap round, as they did for the writer. */
export class IntegerRuns {
  private values = new BigInt64Array(0);
  /** The same memory as low and high halves, which are far quicker to work on. */
  private halves = new Int32Array(0);
  private filled = 0;
  private taken = 0;

  constructor(
    private readonly stream: Stream,
    private readonly isSigned: boolean,
    private readonly version: 1 | 2,
  ) {}

  /** Eight bytes for each, little-endian. They last until the next call. */
  bytes(count: number): Buffer {
    this.decode(count);
    return asBuffer(this.values.subarray(0, count));
  }

  numbers(count: number): Float64Array {
    this.decode(count);
    const { halves } = this;
    const numbers = new Float64Array(count);
    for (let at = 0; at < count; at++) {
      const high = halves[2 * at + 1] as number;
      if (Math.abs(high) >= 2 ** 20) throw new RangeError('too large');
      numbers[at] = high * 2 ** 32 + ((halves[2 * at] as number) >>> 0);
    }
    return numbers;
  }

  /** Leaves at least `count` values at the start. */
  private decode(count: number): void {
    this.values.copyWithin(0, this.taken, this.filled);
    this.filled -= this.taken;
    this.taken = count;
    while (this.filled < count) {
      // It grows with what the stream really holds, since a damaged count may be huge.
      if (this.filled + 2 * LONGEST_RUN > this.values.length) this.grow();
      this.filled += this.version === 1 ? this.firstVersionRun() : this.secondVersionRun();
    }
  }

  private grow(): void {
    const larger = new BigInt64Array(2 * (this.values.length + LONGEST_RUN));
    larger.set(this.values);
    this.values = larger;
    this.halves = new Int32Array(larger.buffer);
  }

  /* Each kind of run writes from `filled` on, and gives its length. */

  private firstVersionRun(): number {
    const { stream, values, filled } = this;
    const header = stream.byte();
    if (header > 127) {
      for (let at = 0; at < 256 - header; at++) values[filled + at] = stream.varint(this.isSigned);
      return 256 - header;
    }
    const step = BigInt.asIntN(8, BigInt(stream.byte()));
    return this.steadyRun(stream.varint(this.isSigned), step, header + 3);
  }

  private secondVersionRun(): number {
    const header = this.stream.byte();
    const kind = header >> 6;
    if (kind === 0) return this.repeatRun(((header >> 3) & 7) + 1, (header & 7) + 3);
    const code = (header >> 1) & 31;
    const length = ((header & 1) << 8) + this.stream.byte() + 1;
    if (kind === 2) return this.patchedRun(widthOf(code), length);
    if (kind === 3) return this.deltaRun(code === 0 ? 0 : widthOf(code), length);
    this.unpack(this.filled, length, widthOf(code), this.isSigned);
    return length;
  }

  private repeatRun(bytes: number, length: number): number {
    const { values, filled } = this;
    this.unpack(filled, 1, bytes * 8, this.isSigned);
    values.fill(values[filled] as bigint, filled, filled + length);
    return length;
  }

  private steadyRun(first: bigint, step: bigint, length: number): number {
    const { values, filled } = this;
    values[filled] = first;
    for (let at = filled + 1; at < filled + length; at++) values[at] = (values[at - 1] as bigint) + step;
    return length;
  }

  /** The first step gives the direction of all the others, which are stored without a sign. */
  private deltaRun(width: number, length: number): number {
    const { stream, values, filled } = this;
    const first = stream.varint(this.isSigned);
    const step = stream.varint(true);
    if (width === 0) return this.steadyRun(first, step, length);
    this.steadyRun(first, step, 2);
    this.unpack(filled + 2, Math.max(0, length - 2), width, false);
    const direction = step < 0n ? -1n : 1n;
    for (let at = filled + 2; at < filled + length; at++)
      values[at] = (values[at - 1] as bigint) + direction * (values[at] as bigint);
    return length;
  }

  /** Distances from the least value, with a list of the high bits of the few that are wide. */
  private patchedRun(width: number, length: number): number {
    const { stream, values, filled } = this;
    const [third, fourth] = [stream.byte(), stream.byte()];
    const [baseBits, patchWidth] = [((third >> 5) + 1) * 8, widthOf(third)];
    const [gapWidth, patches] = [(fourth >> 5) + 1, fourth & 31];

    // The base's highest bit is its sign.
    const written = BigInt(`0x${stream.take(baseBits / 8).toString('hex')}`);
    const size = BigInt.asUintN(baseBits - 1, written);
    const base = size === written ? size : -size;
    this.unpack(filled, length, width, false);

    const entryWidth = WIDTHS.find((bits) => bits >= gapWidth + patchWidth);
    if (!entryWidth) throw new RangeError('a patch of more than 64 bits');
    this.unpack(filled + length, patches, entryWidth, false);
    let place = filled;
    for (const entry of values.subarray(filled + length, filled + length + patches)) {
      place += Number(BigInt.asUintN(64, entry) >> BigInt(patchWidth));
      if (place >= filled + length) throw new RangeError('a patch beyond its run');
      values[place] = (values[place] as bigint) | (BigInt.asUintN(patchWidth, entry) << BigInt(width));
    }
    for (let at = filled; at < filled + length; at++) values[at] = (values[at] as bigint) + base;
    return length;
  }

  /** Values of one width, from the highest bit on. A signed one has its sign in the lowest bit. */
  private unpack(start: number, count: number, width: number, isSigned: boolean): void {
    const { halves } = this;
    const bytes = this.stream.take(Math.ceil((count * width) / 8));
    const highWidth = Math.max(0, width - 32);
    for (let at = start, bit = 0; at < start + count; at++, bit += width) {
      const high = bitsAt(bytes, bit, highWidth);
      const low = bitsAt(bytes, bit + highWidth, width - highWidth);
      const sign = -(low & 1);
      halves[2 * at] = isSigned ? ((low >>> 1) | (high << 31)) ^ sign : low;
      halves[2 * at + 1] = isSigned ? (high >>> 1) ^ sign : high;
    }
  }
}

/** Up to 32 bits. */
function bitsAt(bytes: Buffer, first: number, count: number): number {
  let value = 0;
  for (let bit = first; bit < first + count; ) {
    const inByte = 8 - (bit & 7);
    const some = Math.min(inByte, first + count - bit);
    value = (value << some) | (((bytes[bit >> 3] as number) >> (inByte - some)) & ((1 << some) - 1));
    bit += some;
  }
  return value;
}
