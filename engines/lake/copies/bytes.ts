/** Below this, a loop copies faster than a call to native code. */
const SHORT = 48;

/** Bytes that grow at their end. Numbers are little-endian, as in Parquet. */
export class Bytes {
  length = 0;
  private buffer = Buffer.allocUnsafeSlow(256);
  private view = new DataView(this.buffer.buffer);

  get content(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  addByte(byte: number): void {
    const at = this.extend(1);
    this.buffer[at] = byte;
  }

  addInt32(value: number): void {
    if (value !== (value | 0)) throw new RangeError('wider than 32 bits');
    const at = this.extend(4);
    this.view.setInt32(at, value, true);
  }

  addInt64(value: bigint): void {
    const at = this.extend(8);
    this.view.setBigInt64(at, value, true);
  }

  addVarint(value: number): void {
    for (; value > 127; value >>>= 7) this.addByte((value & 127) | 128);
    this.addByte(value);
  }

  add(source: Uint8Array, start = 0, end = source.length): void {
    let at = this.extend(end - start);
    const { buffer } = this;
    if (end - start > SHORT) buffer.set(source.subarray(start, end), at);
    else for (let from = start; from < end; from++) buffer[at++] = source[from] as number;
  }

  /** A string or binary value, after its length. */
  addSized(source: Uint8Array, start = 0, end = source.length): void {
    this.addInt32(end - start);
    this.add(source, start, end);
  }

  /** Gives the place of the new bytes. It may replace the buffer. */
  private extend(count: number): number {
    const at = this.length;
    this.length += count;
    if (this.length > this.buffer.length) {
      const larger = Buffer.allocUnsafeSlow(Math.max(this.length, this.buffer.length * 2));
      this.buffer.copy(larger, 0, 0, at);
      this.buffer = larger;
      this.view = new DataView(larger.buffer);
    }
    return at;
  }
}
