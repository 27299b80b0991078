import type { Rendering } from '../engine.ts';
import { LINE_START, NEWLINE } from '../lines.ts';
import { mysqlDialect } from './dialect.ts';

/* Escaping costs the server more than the rest of a row. So it marks cells with bytes that UTF-8 never has, and they are escaped here. */
const [SEPARATOR, NULL] = [0xff, 0xfe];
const [TAB, BACKSLASH] = [0x09, 0x5c];
const ESCAPES = new Uint8Array(256);
for (const [byte, letter] of [
  [TAB, 't'],
  [NEWLINE, 'n'],
  [BACKSLASH, '\\'],
  [NULL, 'N'],
] as const)
  ESCAPES[byte] = letter.charCodeAt(0);

/** SQL for one row's marked cells. It is NULL when it exceeds `max_allowed_packet`, never cut short. */
export function markedRow(values: Rendering[]): string {
  const cells = values.map(
    (rendering) => `IF(${rendering.value.sql} <=> NULL, x'fe', CAST(${mysqlDialect.text(rendering)} AS BINARY))`,
  );
  return `CONCAT(${[`_binary'${LINE_START}'`, ...cells].join(", x'ff', ")})`;
}

let line = Buffer.allocUnsafe(64 * 1024);

/** The row as a line of `lines.ts`. The next call overwrites it. */
export function toLine(row: Buffer): Buffer {
  if (line.length <= row.length * 2) line = Buffer.allocUnsafe(row.length * 2 + 1);
  const output = line;
  let length = 0;
  for (let at = 0; at < row.length; at++) {
    const byte = row[at] as number;
    const letter = ESCAPES[byte];
    if (letter) output[length++] = BACKSLASH;
    output[length++] = letter || (byte === SEPARATOR ? TAB : byte);
  }
  output[length] = NEWLINE;
  return output.subarray(0, length + 1);
}
