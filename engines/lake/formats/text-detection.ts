import { looseName } from '../../../catalog/names.ts';
import type { Sentence } from '../../../catalog/sentence.ts';
import { expandedBytes } from '../compression.ts';
import { writerOf } from '../csv-writers.ts';
import { baseName, contentOf, type StoredFile } from '../storage/storage.ts';
import type { FileFormat } from './format.ts';
import { COMPRESSION_ENDING, csv, jsonl } from './text.ts';

/* Text has no magic bytes, and notes are text too. So a file's name and its content must both speak for rows. */

const START_BYTES = 64 * 1024;
/** What follows a dot in `FlumeData.1709287200` or `unload.csv0000_part_00` is no extension. */
const EXTENSION = /\.[a-z]+\d?$/i;
const TEXT_EXTENSION = /\.(txt|dat|psv|tbl)$/i;
const USUAL_NAME = /^(\d|(data|part|export|extract|dump|out|output|rows|results?|unload)(?![a-z]))/i;
const DESCRIPTION = /^(\w*[_.-])?(schema|metadata|config|ddl|notes?|summary|stats)([_.-]?v?\d{0,3})$/i;
/** Separators, line breaks and the terminal's escape are left out. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what it looks for
const BINARY = /[\0\x0e-\x1a]/g;
const BYTE_ORDER_MARK = /^(\xff\xfe|\xfe\xff)/;
const JSON_START = /^(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*("[^\n]*?"\s*:|\})/;

/** The name without the endings of its compression and of JSON or plain text. */
export function textStem(name: string): string {
  return name
    .replace(COMPRESSION_ENDING, '')
    .replace(/\.json$/i, '')
    .replace(TEXT_EXTENSION, '');
}

function isTablesOwn(name: string, folder: string | undefined): boolean {
  return name === folder || looseName(textStem(baseName(name))) === looseName(baseName(folder ?? ''));
}

/** Such as `schema.json` among the files of a table. */
export function describesTable(name: string, folder: string | undefined): boolean {
  const file = baseName(name);
  return DESCRIPTION.test(textStem(file)) && !isTablesOwn(name, folder);
}

/** Writers number their files. */
function isNamedAsRows(name: string, folder: string | undefined): boolean {
  const file = baseName(name).replace(COMPRESSION_ENDING, '');
  if (describesTable(name, folder) || EXTENSION.test(file.replace(TEXT_EXTENSION, ''))) return false;
  if (writerOf(name)) return true;
  return USUAL_NAME.test(file) || isTablesOwn(name, folder) || (/\d/.test(file) && !TEXT_EXTENSION.test(file));
}

/** As Latin-1, and expanded. */
async function startOf(file: StoredFile, said: Sentence): Promise<string> {
  let start = '';
  for await (const bytes of expandedBytes(file, said)) {
    start += bytes.toString('latin1', 0, START_BYTES);
    if (start.length >= START_BYTES) break;
  }
  return start;
}

/** A value may hold a control character, but compressed or encoded data has one in every twenty bytes. */
function isBinary(start: string): boolean {
  const controls = start.match(BINARY)?.length ?? 0;
  return !BYTE_ORDER_MARK.test(start) && (start.startsWith('\0') || (controls > 1 && controls * 40 > start.length));
}

/** The format of a file whose extension names none. Undefined unless it is plainly rows of text. */
export async function textFormatOf(
  file: StoredFile,
  name: string,
  folder: string | undefined,
  said: Sentence,
): Promise<FileFormat | undefined> {
  if (!isNamedAsRows(name, folder)) return undefined;
  const start = await startOf(file, said);
  if (isBinary(start)) return undefined;
  // A row of delimited text may have a document as its first cell.
  const [firstLine = '', nextLine] = start.trimStart().split('\n', 2);
  const goesOn = firstLine.includes('\x01') || (nextLine !== undefined && !/[{}[\],]\s*$/.test(firstLine));
  return JSON_START.test(start) && !goesOn ? jsonl : csv;
}

/** JSON objects, or lines that all have as many of one separator. One line of prose may have a comma too. */
export async function looksLikeRows(file: StoredFile, said: Sentence): Promise<boolean> {
  const start = await startOf(file, said);
  if (isBinary(start)) return false;
  const all = start.split(/\r?\n/).filter(Boolean);
  const lines = start.length < START_BYTES ? all : all.slice(0, -1);
  if (JSON_START.test(start)) return lines.every((line) => /\}\s*$/.test(line));
  return [',', ';', '\t', '|', '\x01'].some((separator) => {
    const cells = lines.map((line) => line.replace(/"[^"]*"/g, '').split(separator));
    const [first = []] = cells;
    const isProse = cells.length === 1 && separator !== '\x01' && !/^\d+$/.test(first[0] ?? '');
    return first.length > 1 && !isProse && cells.every(({ length }) => length === first.length);
  });
}

/** A row may start with ORC or PAR1. A file in those formats has binary data, and does not end a line. */
export async function isPlainText(file: StoredFile): Promise<boolean> {
  const last = await contentOf(file, { start: file.bytes - 1, end: file.bytes });
  if (last.toString() !== '\n') return false;
  return (await contentOf(file, { start: 0, end: 1024 })).toString('latin1').match(BINARY) === null;
}

/** Settings and schemas are one JSON document, while rows are several objects in a row. */
export async function holdsSeveralObjects(file: StoredFile, said: Sentence): Promise<boolean> {
  const start = await startOf(file, said);
  return JSON_START.test(start) && /\}\s*\{/.test(start.replace(/"([^"\\]|\\.)*("|$)/g, ''));
}
