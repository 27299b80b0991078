/** A place in Avro's binary encoding. Whole numbers have seven bits to a byte, and their sign in the lowest bit. */
export class Cursor {
  at = 0;

  constructor(readonly bytes: Buffer) {}

  /** Moves on, and gives the place that it has left. */
  skip(count: number): number {
    const start = this.at;
    this.at += count;
    if (this.at > this.bytes.length) throw new RangeError('cut short');
    return start;
  }

  byte(): number {
    return this.bytes[this.skip(1)] as number;
  }

  int(): number {
    const value = this.short();
    if (value === undefined) throw new RangeError('too large');
    return value;
  }

  length(): number {
    const value = this.int();
    if (value < 0) throw new RangeError('a negative length');
    return value;
  }

  long(): bigint {
    const start = this.at;
    const short = this.short();
    if (short !== undefined) return BigInt(short);
    this.at = start;
    let value = 0n;
    for (let shift = 0n, byte = 128; byte > 127; shift += 7n) {
      if (shift > 63n) throw new RangeError('too large');
      byte = this.byte();
      value |= BigInt(byte & 127) << shift;
    }
    if (value >> 64n) throw new RangeError('too large');
    return (value >> 1n) ^ -(value & 1n);
  }

  /** Undefined beyond the 49 bits that a number gathers quickly. */
  private short(): number | undefined {
    let value = 0;
    for (let weight = 1; weight < 2 ** 49; weight *= 128) {
      const byte = this.byte();
      value += (byte & 127) * weight;
      if (byte < 128) return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
    }
    return undefined;
  }
}
