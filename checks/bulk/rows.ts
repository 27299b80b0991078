import { isUtf8 } from 'node:buffer';
import { damagedRow, FIRST_CELL, LINE_START, NEWLINE, notUnicode } from '../../engines/lines.ts';

/* A row is a line of `engines/lines.ts` in which a hash has taken the place of the first cell. */

export const TAB = 0x09;
export const HEADER_BYTES = LINE_START.length;
const FIRST_BYTES = Buffer.from(FIRST_CELL).readInt32LE();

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

export function wordsOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
