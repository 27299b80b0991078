import { pipeline } from 'node:stream/promises';
import { CsvError, parse } from 'csv-parse';
import { jsonAsText, parseExactJson } from '../../catalog/exact-json.ts';
import { LIMITS } from '../../catalog/limits.ts';
import { looseName } from '../../catalog/names.ts';
import { type Sentence, say, words } from '../../catalog/sentence.ts';
import { plural } from '../../cutover/wording.ts';
import type { PinRequest, Row } from '../engine.ts';
import { Unverifiable } from '../errors.ts';
import { rowTooLarge } from '../lines.ts';
import { CSV_SYNTAX, findLayout } from './csv-layout.ts';
import { textOf } from './decoding.ts';
import type { DataFile } from './listing.ts';
import { fileSentence } from './path-sentence.ts';

export type TextRequest = Pick<PinRequest, 'expectedColumns' | 'csv' | 'signal'>;

export interface TextShape {
  names: string[];
  notes: Sentence[];
}

/** Receives each row, and whether the file's separator hints at decimal commas. Returning false ends the reading. */
export type RowVisitor = (row: Row, hintsAtCommas: boolean) => boolean;

type Text = AsyncGenerator<string>;

/** Enough of the text to find its header in. */
const START_CHARACTERS = 256 * 1024;

export async function readRecords(file: DataFile, request: TextRequest, visit: RowVisitor): Promise<TextShape> {
  const ofEncoding: Sentence[] = [];
  const text = textOf(file, request.csv?.encoding, ofEncoding);
  const read = file.format === 'jsonl' ? readJsonLines : readCsv;
  const { names, notes } = await read(file, text, request, visit);
  return { names, notes: [...notes, ...ofEncoding] };
}

async function readCsv(file: DataFile, text: Text, request: TextRequest, visit: RowVisitor): Promise<TextShape> {
  let start = '';
  for await (const piece of textOf(file, request.csv?.encoding)) {
    start += piece;
    if (start.length >= START_CHARACTERS) break;
  }
  const expected = request.expectedColumns.map((column) => column.name);
  const { delimiter, skipped, names, note } = findLayout(file, start, expected, request.csv ?? {});
  // A spreadsheet saves a blank row as separators alone, and so does a database a row of NULLs.
  const mayBeAllNull = request.expectedColumns.every((column) => column.nullable !== false);
  let number = 0;
  let blanks = 0;
  const enough = new AbortController();

  const accept = (record: string[], raw: string): void => {
    if (++number <= skipped) return;
    const row = withNulls(record, raw, delimiter);
    if (!row) throw new Unverifiable(say`Row ${number} of ${fileSentence(file)} has text after a closing quote.`);
    const isBlank = row.length === 1 && names.length > 1 ? !row[0]?.trim() : row.every((cell) => cell === null);
    if (isBlank && !(mayBeAllNull && row.length >= names.length)) {
      blanks++;
      return;
    }
    if (row.length < names.length || row.slice(names.length).some((cell) => cell)) {
      throw new Unverifiable(
        say`Row ${number} of ${fileSentence(file)} has ${plural(row.length, 'cell')}, but there are ${plural(names.length, 'column')}.`,
      );
    }
    if (!visit(row.slice(0, names.length), delimiter === ';')) enough.abort();
  };
  try {
    const parser = parse({ ...CSV_SYNTAX, delimiter, raw: true, max_record_size: LIMITS.rowBytes });
    parser.on('data', ({ record, raw }: { record: string[]; raw: string }) => {
      try {
        if (!enough.signal.aborted) accept(record, raw);
      } catch (error) {
        parser.destroy(error as Error);
      }
    });
    await pipeline(text, parser, { signal: AbortSignal.any([request.signal, enough.signal]) });
  } catch (error) {
    request.signal.throwIfAborted();
    if (error instanceof CsvError && error.code === 'CSV_MAX_RECORD_SIZE') throw rowTooLarge();
    if (error instanceof CsvError)
      throw new Unverifiable(say`Row ${number + 1} of ${fileSentence(file)} has a quote that is never closed.`);
    if (!enough.signal.aborted) throw error;
  }
  const notes = [note, blanks > 0 ? say`${fileSentence(file)}: ${plural(blanks, 'blank row')} skipped.` : undefined];
  return { names, notes: notes.filter((one) => one !== undefined) };
}

/** An unquoted empty cell is NULL. The parser's own way to tell, a callback for each cell, is ten times slower. */
function withNulls(record: string[], raw: string, delimiter: string): Row | undefined {
  if (!raw.includes('"')) return record.map((cell) => cell || null);
  const row: Row = [];
  let position = 0;
  for (const cell of record) {
    const quoted = raw[position] === '"';
    const written = quoted ? `"${cell.replaceAll('"', '""')}"` : cell;
    if (!raw.startsWith(written, position)) return undefined;
    position += written.length + delimiter.length;
    row.push(quoted ? cell : cell || null);
  }
  return row;
}

async function readJsonLines(file: DataFile, text: Text, request: TextRequest, visit: RowVisitor): Promise<TextShape> {
  const positions = new Map<string, number>();
  let rest = '';
  let number = 0;
  const lowerCased = new Set<string>();
  // A key that the partner does not know may be a value.
  const named = (key: string): Sentence =>
    request.expectedColumns.some(({ name }) => looseName(name) === looseName(key))
      ? say`the key ${words(key)}`
      : say`a key`;
  const addColumn = (name: string): void => {
    // SQL takes both spellings for one column, and would see the values of only one.
    if (lowerCased.has(name.toLowerCase()))
      throw new Unverifiable(
        say`Line ${number} of ${fileSentence(file)} has ${named(name)} in a second spelling, which differs only in case.`,
      );
    lowerCased.add(name.toLowerCase());
    positions.set(name, positions.size);
  };
  const accept = (line: string): boolean => {
    number++;
    if (line.trim() === '') return true;
    const repeated: string[] = [];
    const object = parseExactJson(line, (key) => repeated.push(key));
    if (!(object instanceof Map))
      throw new Unverifiable(say`Line ${number} of ${fileSentence(file)} is not a JSON object.`);
    // Readers differ in which of the two values they take.
    if (repeated[0] !== undefined)
      throw new Unverifiable(
        say`Line ${number} of ${fileSentence(file)} has ${named(repeated[0])} twice, with different values.`,
      );
    for (const name of object.keys()) if (!positions.has(name)) addColumn(name);
    if (positions.size > LIMITS.columns)
      throw new Unverifiable(say`${fileSentence(file)} has more than the limit of ${LIMITS.columns} columns.`);
    return visit(
      [...positions.keys()].map((name) => jsonAsText(object.get(name) ?? null)),
      false,
    );
  };
  for await (const piece of text) {
    request.signal.throwIfAborted();
    if (rest.length > LIMITS.rowBytes) throw rowTooLarge();
    const lines = piece.split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop() as string;
    if (!lines.every(accept)) return { names: [...positions.keys()], notes: [] };
  }
  accept(rest);
  return {
    names: positions.size > 0 ? [...positions.keys()] : request.expectedColumns.map(({ name }) => name),
    notes: [],
  };
}
