import { isUtf8 } from 'node:buffer';
import { open } from 'node:fs/promises';
import { literal } from '../duckdb/dialect.ts';
import type { PinRequest } from '../engine.ts';
import { pathLiteral } from '../lake/part.ts';
import type { LineStream } from '../line-stream.ts';
import { damagedRow, LINE_START, NEWLINE, notUnicode, UNESCAPED } from '../lines.ts';
import { RowReader } from '../row-reader.ts';
import { newFile } from '../scratch.ts';
import type { Reading } from './transport.ts';

/** A reading's rows on the scratch disk. */
export interface Spool {
  file: string;
  rows: number;
  /** What follows FROM. Its columns are named by `cellName`, and hold each value's text. */
  relation: string;
}

const TAB = 0x09;
const RETURN = 0x0d;

export const cellName = (at: number): string => `cell${at}`;

export async function spoolRows(reading: Reading, { folder, signal, sampleRows }: PinRequest): Promise<Spool> {
  const width = reading.columns.length;
  const file = newFile(folder);
  const reader = new RowReader(asLineStream(reading.rows()));
  const output = await open(file, 'wx', 0o600);
  let rows = 0;
  let longest = 0;
  try {
    while (rows < (sampleRows ?? Infinity)) {
      const block = await reader.next();
      signal.throwIfAborted();
      if (!block) break;
      const lines = measureLines(block, width);
      rows += lines.count;
      longest = Math.max(longest, lines.longest);
      await output.appendFile(withoutReturns(block));
    }
  } finally {
    await output.close();
    await reader.close();
  }
  return { file, rows, relation: scanOf(file, width, longest) };
}

async function* asLineStream(chunks: AsyncIterable<Buffer>): LineStream {
  yield* chunks;
  return 0;
}

/** DuckDB's reader forgives some damage, such as an empty cell too many, so the lines are checked here. */
function measureLines(block: Buffer, width: number): { count: number; longest: number } {
  if (!isUtf8(block)) throw notUnicode();
  let count = 0;
  let longest = 0;
  for (let start = 0; start < block.length; count++) {
    const end = block.indexOf(NEWLINE, start);
    let tabs = 0;
    for (let at = start; at < end; at++) if (block[at] === TAB) tabs++;
    if (tabs !== width || block.toString('latin1', start, start + LINE_START.length) !== LINE_START) throw damagedRow();
    longest = Math.max(longest, end - start);
    start = end + 1;
  }
  return { count, longest };
}

/** DuckDB would end a line at a carriage return. */
function withoutReturns(block: Buffer): Buffer {
  return block.includes(RETURN) ? Buffer.from(block.toString('latin1').replaceAll('\r', '\\r'), 'latin1') : block;
}

function scanOf(file: string, width: number, longest: number): string {
  const cells = Array.from({ length: width }, (_, at) => cellName(at));
  const types = ['first', ...cells].map((name) => `${literal(name)}: 'VARCHAR'`);
  // Escaping its carriage returns may have doubled a line.
  const lineBytes = Math.max(2 ** 21, 2 * longest + 2);
  return `(SELECT ${cells.map((name) => `${unescaped(name)} AS ${name}`).join(', ')}
    FROM read_csv(${pathLiteral(file)}, columns = {${types.join(', ')}}, auto_detect = false, header = false,
      delim = '\t', new_line = '\\n', quote = '', escape = '', nullstr = '\\N', compression = 'none',
      hive_partitioning = false, max_line_size = ${lineBytes}, buffer_size = ${2 * lineBytes}))`;
}

/** The text is cut at each escaped backslash, so that what follows one is not taken for an escape. */
function unescaped(sql: string): string {
  const piece = Object.entries(UNESCAPED).reduce(
    (text, [mark, character]) => `replace(${text}, '\\${mark}', chr(${character.charCodeAt(0)}))`,
    'piece',
  );
  const pieces = `list_transform(string_split(${sql}, '\\\\'), lambda piece: ${piece})`;
  return `CASE WHEN contains(${sql}, '\\') THEN array_to_string(${pieces}, '\\') ELSE ${sql} END`;
}
