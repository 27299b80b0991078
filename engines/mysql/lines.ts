import type { Rendering } from '../engine.ts';
import { Unverifiable } from '../errors.ts';
import { LINE_START, NEWLINE } from '../lines.ts';
import { printable } from './dialect.ts';

/* Joining and escaping cells costs the server twice as much as reading them. So it sends them apart, and that is done here. */

/** A byte that UTF-8 never has. */
const OVERFLOWED = 0xff;
const ALWAYS_SHORT = new Set(['integer', 'decimal', 'date', 'time', 'timestamp']);

/** SQL for a row's cells. MySQL turns a text beyond `max_allowed_packet` into NULL, which must not pass for one. */
export function selectList(values: Rendering[]): string {
  const cells = values.map((rendering) =>
    ALWAYS_SHORT.has(rendering.value.column.type.kind)
      ? printable(rendering)
      : `IF(${rendering.value.sql} <=> NULL, NULL, IFNULL(CAST(${printable(rendering)} AS BINARY), x'${OVERFLOWED.toString(16)}'))`,
  );
  return cells.join(', ') || "''";
}

/** A row of the text protocol: each cell's length, then its bytes. */
export interface RowPacket {
  buffer: Buffer;
  offset: number;
  end: number;
}

/** A first byte below this is a cell's length. The next three say that the length takes 2, 3 or 8 bytes. */
const NULL_CELL = 0xfb;
const LENGTH_BYTES = [0, 2, 3, 8];
const TAB = 0x09;
const BACKSLASH = 0x5c;
const LETTERS = { tab: 0x74, newline: 0x6e, null: 0x4e };

let line = Buffer.alloc(0);

/** The row as a line of `lines.ts`. The next call overwrites it. */
export function toLine({ buffer, offset, end }: RowPacket): Buffer {
  // A NULL grows most: from one byte to three, with its tab.
  const most = LINE_START.length + (end - offset) * 3;
  if (line.length < most) line = Buffer.alloc(most, LINE_START);
  const output = line;
  let length = LINE_START.length;
  for (let at = offset; at < end; ) {
    let size = buffer[at++] as number;
    if (size === NULL_CELL) {
      output[length++] = BACKSLASH;
      output[length++] = LETTERS.null;
      size = 0;
    } else if (size > NULL_CELL) {
      const bytes = LENGTH_BYTES[size - NULL_CELL] as number;
      size = buffer.readUIntLE(at, Math.min(bytes, 6));
      at += bytes;
    }
    if (size === 1 && buffer[at] === OVERFLOWED) throw cellOverflowed();
    for (const cellEnd = at + size; at < cellEnd; at++) {
      const byte = buffer[at] as number;
      if (byte > NEWLINE ? byte !== BACKSLASH : byte < TAB) output[length++] = byte;
      else {
        output[length++] = BACKSLASH;
        output[length++] = byte === TAB ? LETTERS.tab : byte === NEWLINE ? LETTERS.newline : byte;
      }
    }
    output[length++] = at < end ? TAB : NEWLINE;
  }
  return output.subarray(0, length);
}

function cellOverflowed(): Unverifiable {
  return new Unverifiable("A value's text is larger than the server's `max_allowed_packet`. Raise that setting.");
}
