import type { SideName } from '../../catalog/rules.ts';
import { lineAt, rowEnd, wordsOf } from './rows.ts';
import { mix } from './value.ts';

export const NO_ROW = -1;

/** Rows of both sides in memory, chained by their hashes. A row is known by its number, and the mart's come first. */
export class Partition {
  readonly martRows: number;
  readonly rows: number;
  /** The same bytes, to be read four at a time. */
  readonly words: DataView;
  /** The first row with each hash. */
  readonly firsts: number[] = [];
  /** For each row, the next one with its hash. */
  readonly next: Int32Array;
  private readonly starts: number[] = [];

  constructor(
    readonly bytes: Buffer,
    martBytes: number,
  ) {
    this.words = wordsOf(bytes);
    this.martRows = this.findRows(0, martBytes);
    this.rows = this.findRows(martBytes, bytes.length);
    this.starts.push(bytes.length);
    this.next = new Int32Array(this.rows).fill(NO_ROW);
    this.chain();
  }

  sideOf(row: number): SideName {
    return row < this.martRows ? 'source' : 'target';
  }

  start(row: number): number {
    return this.starts[row] as number;
  }

  end(row: number): number {
    return this.starts[row + 1] as number;
  }

  size(row: number): number {
    return this.end(row) - this.start(row);
  }

  row(row: number): Buffer {
    return this.bytes.subarray(this.start(row), this.end(row));
  }

  /** By their bytes. */
  order(a: number, b: number): number {
    return this.bytes.compare(this.bytes, this.start(b), this.end(b), this.start(a), this.end(a));
  }

  line(row: number): string {
    return lineAt(this.bytes, this.start(row), this.end(row));
  }

  chainFrom(first: number): number[] {
    const rows: number[] = [];
    for (let row = first; row !== NO_ROW; row = this.next[row] as number) rows.push(row);
    return rows;
  }

  private findRows(from: number, to: number): number {
    for (let start = from; start < to; start = rowEnd(this.bytes, start)) this.starts.push(start);
    return this.starts.length;
  }

  /** An open hash table, in which each slot has a hash and the last row that was seen with it. */
  private chain(): void {
    const mask = 2 ** Math.ceil(Math.log2(this.rows * 1.5 + 1)) - 1;
    const hashes = new Int32Array(mask + 1);
    const lasts = new Int32Array(mask + 1).fill(NO_ROW);
    for (let row = 0; row < this.rows; row++) {
      const hash = this.words.getInt32(this.start(row), true);
      // Mixed again, since the rows of one partition were chosen by their hash.
      let slot = mix(hash, -1) & mask;
      while (lasts[slot] !== NO_ROW && hashes[slot] !== hash) slot = (slot + 1) & mask;
      const last = lasts[slot] as number;
      if (last === NO_ROW) this.firsts.push(row);
      else this.next[last] = row;
      hashes[slot] = hash;
      lasts[slot] = row;
    }
  }
}
