import type { Stream } from './stream.ts';

/** Bytes, stored as runs of one value and runs of different ones. */
export class ByteRuns {
  private left = 0;
  /** Undefined in a run of different values. */
  private repeated?: number;

  constructor(private readonly stream: Stream) {}

  next(): number {
    if (this.left === 0) {
      const header = this.stream.byte();
      this.left = header < 128 ? header + 3 : 256 - header;
      this.repeated = header < 128 ? this.stream.byte() : undefined;
    }
    this.left--;
    return this.repeated ?? this.stream.byte();
  }
}

/** Flags, eight to a byte from its highest bit. */
export class BitRuns {
  private readonly bytes: ByteRuns;
  private byte = 0;
  private left = 0;

  constructor(stream: Stream) {
    this.bytes = new ByteRuns(stream);
  }

  next(): number {
    if (this.left === 0) {
      this.byte = this.bytes.next();
      this.left = 8;
    }
    return (this.byte >> --this.left) & 1;
  }
}
