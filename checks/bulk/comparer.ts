import { onBothSides, type SideName, type Sides } from '../../catalog/rules.ts';
import { damagedRow, NEWLINE } from '../../engines/lines.ts';
import type { ComparedColumn } from '../comparison.ts';
import { CellReader } from './cell-reader.ts';
import type { Partition } from './partition.ts';
import { HEADER_BYTES, TAB } from './rows.ts';
import type { BulkValue } from './value.ts';

/** Texts that the rule has read, for all columns of one side. */
const MOST_REMEMBERED = 100_000;

const endsCell = (byte: number): boolean => byte <= NEWLINE && byte >= TAB;

function cellEnd(bytes: Buffer, start: number): number {
  let end = start;
  while (!endsCell(bytes[end] as number)) end++;
  return end;
}

/** The number of bytes with which two cells start alike. `b` lies after `a`. */
function commonLength(bytes: Buffer, words: DataView, a: number, b: number): number {
  let length = 0;
  // Four bytes at a time. `stops` has a bit in each that differs, and in the first that is a newline's or lower.
  for (const most = bytes.length - b - 4; length <= most; length += 4) {
    const word = words.getInt32(a + length, true);
    const stops = (word ^ words.getInt32(b + length, true)) | ((word - 0x0b0b0b0b) & ~word & 0x80808080);
    if (stops === 0) continue;
    length += (31 - Math.clz32(stops & -stops)) >> 3;
    break;
  }
  while (bytes[a + length] === bytes[b + length] && !endsCell(bytes[a + length] as number)) length++;
  return length;
}

function isSameRow(words: DataView, a: number, b: number, length: number): boolean {
  for (let at = 0; at < length - 4; at += 4)
    if (words.getInt32(a + at, true) !== words.getInt32(b + at, true)) return false;
  return words.getInt32(a + length - 4, true) === words.getInt32(b + length - 4, true);
}

/** Hashes and compares rows by their canonical values. What `compare` finds stays in the fields until the next call. */
export class RowComparer {
  /** The positions of the columns whose values differ. */
  readonly unequal: Int32Array;
  /** By position, the values of those columns. */
  readonly values: Sides<BulkValue[]>;
  /** By position, where each cell starts, and then where one more would. */
  readonly starts: Sides<Int32Array>;
  readonly readers: Sides<CellReader[]>;
  private readonly provable: boolean[];
  private readonly isAllProvable: boolean;

  constructor(columns: ComparedColumn[]) {
    const remembered = MOST_REMEMBERED / Math.max(10, columns.length);
    this.readers = onBothSides((side) => columns.map(({ rule }) => new CellReader(rule, side, remembered)));
    this.provable = columns.map(({ rule }) => rule.provable);
    this.isAllProvable = !this.provable.includes(false);
    this.unequal = new Int32Array(columns.length);
    this.values = onBothSides(() => []);
    this.starts = onBothSides(() => new Int32Array(columns.length + 1));
  }

  /** Of the values at these positions, which ascend. */
  hash(side: SideName, bytes: Buffer, start: number, end: number, positions: number[], seed: number): number {
    const readers = side === 'source' ? this.readers.source : this.readers.target;
    let hash = seed;
    let from = start + HEADER_BYTES;
    for (let at = 0, wanted = 0; wanted < positions.length; at++) {
      if (from >= end) throw damagedRow();
      const to = cellEnd(bytes, from);
      if (at === positions[wanted]) {
        hash = (readers[at] as CellReader).read(bytes, from, to).hash(hash);
        wanted++;
      }
      from = to + 1;
    }
    return hash;
  }

  /** Returns the number of columns whose values differ. */
  compare(partition: Partition, mart: number, lake: number): number {
    const { provable, starts, readers, values } = this;
    const { bytes, words } = partition;
    const martEnd = partition.end(mart);
    const lakeEnd = partition.end(lake);
    let martCell = partition.start(mart);
    let lakeCell = partition.start(lake);
    const length = martEnd - martCell;
    if (this.isAllProvable && length === lakeEnd - lakeCell && isSameRow(words, martCell, lakeCell, length)) return 0;

    martCell += HEADER_BYTES;
    lakeCell += HEADER_BYTES;
    let count = 0;
    for (let at = 0; at < provable.length; at++) {
      if (martCell >= martEnd || lakeCell >= lakeEnd) throw damagedRow();
      starts.source[at] = martCell;
      starts.target[at] = lakeCell;
      const common = commonLength(bytes, words, martCell, lakeCell);
      let martTo = martCell + common;
      let lakeTo = lakeCell + common;
      if (bytes[martTo] !== bytes[lakeTo] || !provable[at]) {
        martTo = cellEnd(bytes, martTo);
        lakeTo = cellEnd(bytes, lakeTo);
        const martValue = (readers.source[at] as CellReader).read(bytes, martCell, martTo);
        const lakeValue = (readers.target[at] as CellReader).read(bytes, lakeCell, lakeTo);
        if (!martValue.equals(lakeValue)) {
          values.source[at] = martValue;
          values.target[at] = lakeValue;
          this.unequal[count++] = at;
        }
      }
      martCell = martTo + 1;
      lakeCell = lakeTo + 1;
    }
    if (provable.length > 0 && (martCell !== martEnd || lakeCell !== lakeEnd)) throw damagedRow();
    starts.source[provable.length] = martCell;
    starts.target[provable.length] = lakeCell;
    return count;
  }
}
