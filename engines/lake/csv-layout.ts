import { bareName, groupBy, looseName } from '../../catalog/names.ts';
import type { CsvOptions } from '../../catalog/rules.ts';
import { outside, type Sentence, say, words } from '../../catalog/sentence.ts';
import { Unverifiable } from '../errors.ts';
import { cellText, dialectOf, HIVE_DELIMITER, InvalidBytes } from './csv-dialect.ts';
import { type CsvSyntax, recordsIn, syntaxOf } from './csv-splitter.ts';
import type { Stretch } from './decoding.ts';
import type { DataFile } from './listing.ts';
import { fileSentence } from './path-sentence.ts';

export interface CsvLayout {
  syntax: CsvSyntax;
  /** Records before the first row of data, the header among them. */
  skipped: number;
  names: string[];
  note?: Sentence;
}

export const DELIMITERS = [',', ';', '\t', '|', HIVE_DELIMITER];
const RECORDS_LOOKED_AT = 40;
/** A number, an e-mail address, or the nine and more digits of a phone, a card or an id. */
const IS_A_VALUE = /^-?\d+([.,]\d+)?$|^[^@\s]+@[^@\s]+\.\w+$|^[+(]*(\d[ ().-]{0,2}){9,}$/;
const IS_A_DATE = /^\d+[-/.]\d+[-/.]\d+/;

const filled = (record: string[]): number => record.filter((cell) => cell.trim() !== '').length;

interface Reading {
  syntax: CsvSyntax;
  records: string[][];
  /** The first record that is not blank, and not skipped by the options. */
  start: number;
  /** The most common number of cells. */
  width: number;
}

function read({ text, isWhole }: Stretch, delimiter: string, options: CsvOptions, skip: number): Reading {
  const syntax = syntaxOf(text, delimiter, dialectOf(options, delimiter));
  const textOf = (cell: string): string => {
    try {
      return cellText(cell, syntax.dialect);
    } catch (error) {
      // The row is refused when it is read.
      if (error instanceof InvalidBytes) return cell;
      throw error;
    }
  };
  const most = skip + RECORDS_LOOKED_AT;
  const complete = recordsIn(text, syntax, isWhole, most);
  // Of a row that is longer than the sample, the start must do.
  const found = complete.length > skip ? complete : recordsIn(text, syntax, true, most);
  const records = found
    .filter(({ fault }) => fault !== 'has a quote that is never closed' || found.length === 1)
    .map(({ cells }) => cells.map(textOf));
  const start = records.findIndex((record, index) => index >= skip && filled(record) > 0);
  const widths = records
    .slice(skip)
    .filter(filled)
    .map((record) => record.length);
  const votes = (width: number): number => widths.filter((other) => other === width).length;
  const [width = 0] = [...new Set(widths)].sort((a, b) => votes(b) - votes(a) || b - a);
  return { syntax, records, start: start < 0 ? records.length : start, width };
}

/** Finds the separator and the header. `expected` are the partner's column names; empty when there is no partner. */
export function findLayout(file: DataFile, sample: Stretch, expected: string[], options: CsvOptions): CsvLayout {
  const declared = /^sep=(.)\r?\n/i.exec(sample.text)?.[1];
  const skip = options.skip_rows ?? Number(declared !== undefined);
  const given = options.delimiter ?? declared;
  const readings = (given ? [given] : likelyDelimiters(file, sample, options)).map((one) =>
    read(sample, one, options, skip),
  );
  const widest = readings.reduce((best, reading) => (reading.width > best.width ? reading : best));
  if (options.columns) return withColumns(file, readings, options.columns, options, skip);
  // Hive and the databases write no header, and leave empty files.
  const isUnload = !/\.[ct]sv(\.\w+)?$/i.test(file.name) || widest.syntax.dialect.name !== 'standard';
  if (isUnload && sample.text === '') return { syntax: widest.syntax, skipped: 0, names: [] };

  const named =
    options.header === false ? undefined : bestHeader(readings, expected, options.skip_rows !== undefined, isUnload);
  if (named) return respelled(withHeader(file, named.reading, named.index, expected), expected);
  const { records, start, width } = widest;
  if (start === records.length && options.header !== false) {
    throw new Unverifiable(
      say`${fileSentence(file)} is empty: it has not even a header. If it has none, set \`csv.header: false\`.`,
    );
  }
  if (options.header === true) return withHeader(file, widest, start, expected);
  if (expected.length === 0) {
    const index = Math.max(
      start,
      records.findIndex((record) => record.length === width && filled(record) * 2 > width),
    );
    const looksLikeData = records[index]?.some((cell) => IS_A_VALUE.test(cell));
    if (options.header !== false && !looksLikeData) return withGuessedHeader(file, widest, index);
    return {
      syntax: widest.syntax,
      skipped: skip,
      names: Array.from({ length: width }, (_, at) => `column${at + 1}`),
    };
  }
  const fitting = readings.find(
    (reading) => reading.width === expected.length && (reading.width > 1 || given || widest.width === 1),
  );
  const hasDigits = (record: string[] | undefined): boolean => /\d/.test(record?.join() ?? '');
  const looksLikeHeader = options.header === undefined && !hasDigits(records[start]) && hasDigits(records[start + 1]);
  if ((!fitting && start < records.length) || looksLikeHeader) {
    throw new Unverifiable(
      say`No row of ${fileSentence(file)} names the expected columns, and its first row is not plainly ${expected.length} cells of data. Set \`csv.delimiter\`, \`csv.skip_rows\`, \`csv.header\` or \`csv.columns\`, and map other names with \`target\`.`,
    );
  }
  const note =
    options.header === false
      ? undefined
      : say`${fileSentence(file)} has no header, so its columns were paired by position.`;
  return { syntax: (fitting ?? widest).syntax, skipped: skip, names: expected, note };
}

/** Of two that fit, the first counts. Hive's separator is seldom there by chance, while its text may hold any other. */
function likelyDelimiters({ format }: DataFile, { text }: Stretch, { dialect }: CsvOptions): string[] {
  const firstLine = text.split('\n', 1)[0] ?? '';
  if (dialect === 'hive' || firstLine.includes(HIVE_DELIMITER)) return [...new Set([HIVE_DELIMITER, ...DELIMITERS])];
  const usual = format === 'tsv' || dialect === 'postgres' || dialect === 'mysql' ? '\t' : ',';
  return [...new Set([usual, ...DELIMITERS])];
}

/** The options name the columns. A header, if they say that there is one, is passed over. */
function withColumns(
  file: DataFile,
  readings: Reading[],
  columns: string[],
  { header }: CsvOptions,
  skip: number,
): CsvLayout {
  const fitting = (names: string[]): Reading | undefined => readings.find(({ width }) => width === names.length);
  // DMS leaves the operation out of the files of its full load.
  const mayLackFirst = /^op$/i.test(columns[0] ?? '') && /(^|\/)LOAD[\dA-F]{8}\./.test(file.name);
  const names = mayLackFirst && !fitting(columns) && fitting(columns.slice(1)) ? columns.slice(1) : columns;
  const { syntax, start } = fitting(names) ?? (readings[0] as Reading);
  return { syntax, skipped: header ? start + 1 : skip, names };
}

/** Only a name above a column of numbers, dates or the like shows that a row is a header. */
function withGuessedHeader(file: DataFile, reading: Reading, index: number): CsvLayout {
  const layout = withHeader(file, reading, index, []);
  const [header = [], ...rows] = reading.records.slice(index);
  const isValue = (cell: string): boolean => IS_A_VALUE.test(cell) || IS_A_DATE.test(cell);
  const isEvident = header.some((name, at) => {
    const cells = rows.flatMap((row) => row[at] || []);
    return name.trim() !== '' && !isValue(name) && cells.length > 0 && cells.every(isValue);
  });
  if (isEvident) return layout;
  const doubt = say`The header of ${fileSentence(file)} is a guess: it may be a row of data, which is then left out. Set \`csv.header\`.`;
  return { ...layout, note: layout.note ? say`${layout.note} ${doubt}` : doubt };
}

/** Gives a header cell its partner's spelling where punctuation alone kept them apart. */
function respelled(layout: CsvLayout, expected: string[]): CsvLayout {
  const theirs = groupBy(expected, bareName);
  const ours = groupBy(layout.names, bareName);
  const names = layout.names.map((name) => {
    const [partner = name, ...rivals] = theirs.get(bareName(name)) ?? [];
    const isOnlyReading = rivals.length === 0 && ours.get(bareName(name))?.length === 1;
    return isOnlyReading && looseName(partner) !== looseName(name) ? partner : name;
  });
  return { ...layout, names };
}

function bestHeader(
  readings: Reading[],
  expected: string[],
  onlyFirst: boolean,
  isUnload: boolean,
): { reading: Reading; index: number } | undefined {
  const wanted = new Set(expected.map(bareName));
  let best: { reading: Reading; index: number; matches: number } | undefined;
  for (const reading of readings) {
    const { records, start } = reading;
    let fullestAbove = 0;
    for (const [index, record] of [...records.entries()].slice(start, onlyFirst ? start + 1 : undefined)) {
      const matches = new Set(record.map(bareName).filter((name) => wanted.has(name))).size;
      // Rows above a header are dropped, so they must not look like data.
      const belowTitle = matches * 2 >= filled(record) && (fullestAbove < filled(record) || matches === wanted.size);
      // Where a header is not usual, a value that happens to be a column's name does not make one.
      const isPlausible = isUnload ? index === start && matches * 2 > record.length : index === start || belowTitle;
      if (matches > (best?.matches ?? 0) && isPlausible) best = { reading, index, matches };
      fullestAbove = Math.max(fullestAbove, filled(record));
    }
  }
  return best;
}

function withHeader(file: DataFile, { syntax, records, start }: Reading, index: number, expected: string[]): CsvLayout {
  const cells = (records[index] ?? []).map((cell) => cell.trim());
  const names = cells
    .slice(0, cells.findLastIndex((cell) => cell !== '') + 1)
    .map((cell, at) => cell || `column${at + 1}`);
  if (names.some((name) => name.includes('\0')))
    throw new Unverifiable(
      say`The header of ${fileSentence(file)} holds zero bytes. Name its encoding with \`csv.encoding\`.`,
    );
  const twice = names.find((name, at) => names.findIndex((other) => other.toLowerCase() === name.toLowerCase()) < at);
  if (twice !== undefined) {
    // What was taken for a header may be a row of data.
    const isExpected = expected.some((name) => looseName(name) === looseName(twice));
    const column = isExpected ? words(twice) : outside(twice, say`of cell ${names.indexOf(twice) + 1}`);
    throw new Unverifiable(say`The header of ${fileSentence(file)} names the column ${column} twice.`);
  }
  const above = records.slice(start, index).filter(filled);
  if (above.some((record) => filled(record) >= names.length)) {
    throw new Unverifiable(
      say`${fileSentence(file)} has full rows above its header. If they are not data, set \`csv.skip_rows: ${index}\`.`,
    );
  }
  const note =
    above.length > 0
      ? say`${fileSentence(file)}: ${above.length} title ${above.length > 1 ? 'rows' : 'row'} above the header skipped.`
      : undefined;
  return { syntax, skipped: index + 1, names, note };
}
