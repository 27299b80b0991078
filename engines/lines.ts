import { isUtf8 } from 'node:buffer';
import { appendFileSync, closeSync, openSync, readSync, statSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { LIMITS } from '../catalog/limits.ts';
import { say } from '../catalog/sentence.ts';
import type { Row } from './engine.ts';
import { Unverifiable } from './errors.ts';

/*
 * Rows travel as lines in PostgreSQL's COPY text format: cells between tabs, \N for NULL, and backslash escapes.
 * The first cell is a constant, so that no line is empty and a table without columns still has rows. With its tab it is
 * as long as the header of a row from PostgreSQL, whose place it takes.
 */
export const FIRST_CELL = '====';
export const LINE_START = `${FIRST_CELL}\t`;
export const NEWLINE = 0x0a;

export const UNESCAPED: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

export function unescapeCell(cell: string): string | null {
  if (!cell.includes('\\')) return cell;
  return cell === '\\N' ? null : cell.replace(/\\(.)/gs, (_, mark: string) => UNESCAPED[mark] ?? mark);
}

/** The cells of a line, still escaped. */
export function splitLine(line: string, width: number): string[] {
  if (width === 0 && line === LINE_START) return [];
  const cells = line.split('\t');
  if (cells.shift() !== FIRST_CELL || cells.length !== width) throw damagedRow();
  return cells;
}

export function parseLine(line: string, width: number): Row {
  return splitLine(line, width).map(unescapeCell);
}

const ESCAPED: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n' };

/** For an engine whose driver gives cells. */
export function formatLines(rows: Row[]): Buffer {
  const cell = (text: string | null): string => text?.replace(/[\\\t\n]/g, (mark) => ESCAPED[mark] ?? mark) ?? '\\N';
  const lines = rows.map((row) => `${LINE_START}${row.map(cell).join('\t')}\n`).join('');
  // Encoding would turn half a surrogate pair into a replacement character.
  if (/\p{Surrogate}/u.test(lines)) throw notUnicode();
  return Buffer.from(lines);
}

export function damagedRow(): Unverifiable {
  return new Unverifiable('A row arrived damaged.');
}

export function scratchCutShort(): Unverifiable {
  return new Unverifiable('The rows on the scratch disk were cut short.');
}

export function notUnicode(): Unverifiable {
  return new Unverifiable('A text value is not valid Unicode.');
}

export function rowTooLarge(): Unverifiable {
  return new Unverifiable(
    say`A row is larger than the limit of ${LIMITS.rowBytes / 2 ** 20} MiB. \`ignore\` the large column, or compare a digest of it with \`expression\`.`,
  );
}

export function sizeOf(files: readonly string[]): number {
  return files.reduce((bytes, file) => bytes + statSync(file).size, 0);
}

const BLOCK_BYTES = 256 * 1024;

/** Yields the files' content in blocks of whole lines. */
function* blocksOf(files: readonly string[]): Generator<Buffer, undefined> {
  for (const file of files) {
    const descriptor = openSync(file, 'r');
    try {
      for (let position = 0, size = BLOCK_BYTES; ; ) {
        const block = Buffer.allocUnsafe(size);
        const length = readSync(descriptor, block, 0, size, position);
        if (length === 0) break;
        const end = block.lastIndexOf(NEWLINE, length - 1) + 1;
        if (end === 0 && length < size) throw scratchCutShort();
        if (end === 0 && size >= LIMITS.rowBytes) throw rowTooLarge();
        size = end === 0 ? size * 2 : BLOCK_BYTES;
        position += end;
        if (end > 0) yield block.subarray(0, end);
      }
    } finally {
      closeSync(descriptor);
    }
  }
}

/** Lets timers and other tables run between blocks of work, and stops the work when it is cancelled. */
export async function yieldToEventLoop(signal: AbortSignal): Promise<void> {
  await setImmediate();
  signal.throwIfAborted();
}

export async function eachLine(
  files: readonly string[],
  signal: AbortSignal,
  visit: (line: string) => void,
): Promise<void> {
  for (const block of blocksOf(files)) {
    for (const line of linesIn(block)) visit(line);
    await yieldToEventLoop(signal);
  }
}

export function linesIn(block: Buffer): string[] {
  // Decoding would turn two different faults into the same replacement character.
  if (!isUtf8(block)) throw notUnicode();
  return block.toString('utf8', 0, block.length - 1).split('\n');
}

/** Appends to a file in blocks. It holds no descriptor, so a thousand can be in use at once. */
export class BlockWriter {
  private readonly block: Buffer;
  private length = 0;

  constructor(
    readonly file: string,
    blockBytes = 64 * 1024,
  ) {
    this.block = Buffer.allocUnsafe(blockBytes);
  }

  write(data: string, encoding: 'utf8' | 'latin1' = 'utf8'): void {
    const most = data.length * 3;
    if (this.length + most > this.block.length) this.flush();
    if (most > this.block.length) appendFileSync(this.file, data, encoding);
    else this.length += this.block.write(data, this.length, encoding);
  }

  writeBytes(data: Buffer): void {
    if (this.length + data.length > this.block.length) this.flush();
    if (data.length > this.block.length) appendFileSync(this.file, data);
    else this.length += data.copy(this.block, this.length);
  }

  /** The file exists from here on. */
  flush(): string {
    appendFileSync(this.file, this.block.subarray(0, this.length), { mode: 0o600 });
    this.length = 0;
    return this.file;
  }
}
