import { isUtf8 } from 'node:buffer';
import { onBothSides, type SideName, type Sides } from '../../catalog/rules.ts';
import { damagedRow, FIRST_CELL, LINE_START, NEWLINE, notUnicode } from '../../engines/lines.ts';
import type { ComparedColumn } from '../comparison.ts';
import { CellReader } from './cell-reader.ts';
import type { BulkValue } from './value.ts';

/* A row is a line of `engines/lines.ts` in which a hash has taken the place of the first cell. */

const TAB = 0x09;
export const HEADER_BYTES = LINE_START.length;
const FIRST_BYTES = Buffer.from(FIRST_CELL).readInt32LE();
/** Texts that the rule has read, for all columns of one side. */
const MOST_REMEMBERED = 100_000;

/** Just past the row that starts here. The hash may hold a newline's byte, so the search starts after it. */
export function rowEnd(bytes: Buffer, start: number): number {
  const end = bytes.indexOf(NEWLINE, start + HEADER_BYTES) + 1;
  if (end === 0) throw damagedRow();
  return end;
}

export function lineAt(bytes: Buffer, start: number, end: number): string {
  return LINE_START + bytes.toString('utf8', start + HEADER_BYTES, end - 1);
}

/** To be called on lines as they came, since a hash is no UTF-8. */
export function requireUnicode(lines: Buffer): void {
  if (!isUtf8(lines)) throw notUnicode();
}

export function requireLineStart(bytes: Buffer, start: number): void {
  if (bytes[start + FIRST_CELL.length] !== TAB || bytes.readInt32LE(start) !== FIRST_BYTES) throw damagedRow();
}

const endsCell = (byte: number): boolean => byte <= NEWLINE && byte >= TAB;

function cellEnd(bytes: Buffer, start: number): number {
  let end = start;
  while (!endsCell(bytes[end] as number)) end++;
  return end;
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

  constructor(columns: ComparedColumn[]) {
    const remembered = MOST_REMEMBERED / Math.max(10, columns.length);
    this.readers = onBothSides((side) => columns.map(({ rule }) => new CellReader(rule, side, remembered)));
    this.provable = columns.map(({ rule }) => rule.provable);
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
  compare(bytes: Buffer, mart: number, martEnd: number, lake: number, lakeEnd: number): number {
    const { provable, starts, readers, values } = this;
    let martCell = mart + HEADER_BYTES;
    let lakeCell = lake + HEADER_BYTES;
    let count = 0;
    for (let at = 0; at < provable.length; at++) {
      if (martCell >= martEnd || lakeCell >= lakeEnd) throw damagedRow();
      starts.source[at] = martCell;
      starts.target[at] = lakeCell;
      let martTo = martCell;
      let lakeTo = lakeCell;
      let byte = bytes[martTo] as number;
      while (byte === bytes[lakeTo] && !endsCell(byte)) {
        byte = bytes[++martTo] as number;
        lakeTo++;
      }
      if (byte !== bytes[lakeTo] || !provable[at]) {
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
