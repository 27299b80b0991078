import { bareName } from '../../catalog/names.ts';
import type { CsvOptions } from '../../catalog/rules.ts';
import { type Sentence, say } from '../../catalog/sentence.ts';
import type { ExpectedColumn } from '../../catalog/table.ts';
import { Unverifiable } from '../errors.ts';
import { HIVE_DELIMITER } from './csv-dialect.ts';
import {
  bestHeader,
  cellsOf,
  hasNameAboveNames,
  isEvidentHeader,
  type Line,
  namesIn,
  rowsBelow,
  strangersIn,
  titlesNote,
} from './csv-header.ts';
import {
  filled,
  holdsOnly,
  IS_A_DATE,
  IS_A_VALUE,
  isNamedAsSheet,
  isValue,
  likelyDelimiters,
  type Reading,
  read,
  readingOfWidth,
} from './csv-readings.ts';
import type { CsvSyntax } from './csv-splitter.ts';
import { type FileOptions, optionsFor, writerOf } from './csv-writers.ts';
import type { Stretch } from './decoding.ts';
import type { DataFile } from './listing.ts';
import { fileSentence } from './path-sentence.ts';
import type { Header } from './text-request.ts';

export interface CsvLayout {
  syntax: CsvSyntax;
  /** Records before the first row of data, the header among them. */
  skipped: number;
  names: string[];
  /** The cells of a row, where they are fewer than the names. The other columns are NULL. */
  width?: number;
  header?: Header;
  note?: Sentence;
}

/** What is known of a file before its layout is. */
interface Start {
  file: DataFile;
  options: FileOptions;
  skip: number;
  /** The likeliest first. */
  readings: Reading[];
  widest: Reading;
}

/** Finds the separator and the header. `expected` are the partner's columns; empty when there is no partner. */
export function findLayout(file: DataFile, sample: Stretch, expected: ExpectedColumn[], own: CsvOptions): CsvLayout {
  const options = optionsFor(file.name, own);
  const declared = /^sep=(.)\r?\n/i.exec(sample.text)?.[1];
  const skip = options.skip_rows ?? Number(declared !== undefined);
  const given = options.delimiter ?? declared;
  const readings = (given ? [given] : likelyDelimiters(file, sample, options)).map((one) =>
    read(sample, one, options, skip),
  );
  const widest = readings.reduce((best, reading) => (reading.width > best.width ? reading : best));
  const start = { file, options, skip, readings, widest };
  if (options.columns) return withColumns(start, options.columns);
  // Hive and the databases write no header, and like Spark they leave empty files.
  const isUnload = !isNamedAsSheet(file) || widest.syntax.dialect.name !== 'standard';
  if ((isUnload || writerOf(file.name)) && sample.text === '') return { syntax: widest.syntax, skipped: 0, names: [] };

  const names = expected.map(({ name }) => name);
  const line =
    options.header === false ? undefined : bestHeader(readings, names, options.skip_rows !== undefined, isUnload);
  const named = line && withNamedHeader(start, line, expected);
  if (named) return named;
  if (widest.start === widest.records.length && options.header !== false) {
    throw new Unverifiable(
      say`${fileSentence(file)} is empty: it has not even a header. If it has none, set \`csv.header: false\`.`,
    );
  }
  if (options.header === true) return withDeclaredHeader(start, expected);
  return expected.length === 0 ? withoutPartner(start) : byPosition(start, names);
}

function withHeader(file: DataFile, line: Line, expected: string[], mayBeData: boolean): CsvLayout {
  const names = namesIn(file, line, expected);
  return {
    syntax: line.reading.syntax,
    skipped: line.index + 1,
    names,
    header: { cells: names, mayBeData },
    note: titlesNote(file, line, names.length),
  };
}

/** Hive and Sqoop write no header, though a file of such a name may come from elsewhere. */
function isWrittenBare({ name }: DataFile): boolean {
  const writer = writerOf(name);
  return writer === 'Hive' || writer === 'Sqoop';
}

function isHivesOwn(file: DataFile, { syntax }: Reading): boolean {
  return isWrittenBare(file) && syntax.delimiter === HIVE_DELIMITER;
}

/** Undefined if the line is a row of data, some of whose values happen to be names. */
function withNamedHeader({ file, options }: Start, line: Line, expected: ExpectedColumn[]): CsvLayout | undefined {
  const names = expected.map(({ name }) => name);
  const cells = cellsOf(line);
  const strangers = strangersIn(line, names);
  const found = new Set(cells.map(bareName));
  const isPartial = strangers.length > 0 && expected.some((one) => !one.isComputed && !found.has(bareName(one.name)));
  const hasValue = isPartial && (strangers.some(isValue) || (!options.header && hasNameAboveNames(line)));
  const isEvident = isEvidentHeader(line);
  if (hasValue && !isEvident && cells.length === names.length) {
    if (options.header) throw noHeader(file);
    return undefined;
  }
  if (!options.header && isWrittenBare(file) && (!isEvident || isHivesOwn(file, line.reading)))
    throw new Unverifiable(
      say`The first row of ${fileSentence(file)} names columns, but files of such a name have no header. Set \`csv.header\`.`,
    );
  return withHeader(file, line, names, hasValue || (isPartial && !isEvident && !options.header));
}

function withDeclaredHeader({ file, widest }: Start, expected: ExpectedColumn[]): CsvLayout {
  const line = { reading: widest, index: widest.start };
  const names = expected.map(({ name }) => name);
  const strangers = strangersIn(line, names);
  const layout = withHeader(file, line, names, strangers.some(isValue));
  const needsNames = expected.some(({ isComputed, isIgnored }) => !isComputed && !isIgnored);
  if (needsNames && strangers.length === cellsOf(line).length) throw noHeader(file);
  return layout;
}

function noHeader(file: DataFile): Unverifiable {
  return new Unverifiable(
    say`\`csv.header\` is true, but the first row of ${fileSentence(file)} does not name the expected columns. If it is a header, name them with \`csv.columns\` or \`target\`.`,
  );
}

function withoutPartner({ file, options, skip, readings, widest }: Start): CsvLayout {
  const reading = readingOfWidth(file, readings, widest.width) ?? widest;
  const { syntax, records, start, width } = reading;
  const fullest = records.findIndex((record) => record.length === width && filled(record) * 2 > width);
  const line = { reading, index: Math.max(start, fullest) };
  const isDate = (cell: string): boolean => IS_A_DATE.test(cell);
  const isEvident = isEvidentHeader(line);
  const isData =
    options.header === false ||
    cellsOf(line).some(
      (cell, at) => IS_A_VALUE.test(cell) || (isDate(cell) && holdsOnly(rowsBelow(line), at, isDate)),
    ) ||
    (hasNameAboveNames(line) && (!isEvident || writerOf(file.name) !== undefined)) ||
    isHivesOwn(file, reading) ||
    (!isEvident && (isWrittenBare(file) || (syntax.dialect.name === 'hive' && !isNamedAsSheet(file))));
  if (isData) return { syntax, skipped: skip, names: Array.from({ length: width }, (_, at) => `column${at + 1}`) };

  const layout = withHeader(file, line, [], false);
  if (isEvident) return layout;
  const doubt = say`The header of ${fileSentence(file)} is a guess: it may be a row of data, which is then left out. Set \`csv.header\`.`;
  return { ...layout, note: layout.note ? say`${layout.note} ${doubt}` : doubt };
}

function byPosition(known: Start, expected: string[]): CsvLayout {
  const { file, options, skip, readings, widest } = known;
  const isOnlyReading =
    expected.length > 1 || readings.length === 1 || widest.width === 1 || options.dialect === 'hive';
  const older = options.dialect === 'hive' || options.header === false ? olderHive(known, expected.length) : undefined;
  const fitting = older ?? (isOnlyReading ? readingOfWidth(file, readings, expected.length) : undefined);
  const reading = fitting ?? widest;
  const { syntax, records, start } = reading;
  const hasDigits = (record: string[] | undefined): boolean => /\d/.test(record?.join() ?? '');
  const mayHaveHeader = options.header === undefined && !isHivesOwn(file, reading);
  const looksLikeHeader = mayHaveHeader && !hasDigits(records[start]) && hasDigits(records[start + 1]);
  if ((!fitting && start < records.length) || looksLikeHeader) {
    throw new Unverifiable(
      say`No row of ${fileSentence(file)} names the expected columns, and its first row is not plainly ${expected.length} cells of data. Set \`csv.delimiter\`, \`csv.skip_rows\`, \`csv.header\` or \`csv.columns\`, and map other names with \`target\`.`,
    );
  }
  const note =
    options.header === false
      ? undefined
      : say`${fileSentence(file)} has no header, so its columns were paired by position.`;
  return { syntax, skipped: skip, names: expected.slice(0, older?.width), note };
}

/** Hive does not rewrite its files when a column is added. The separator must be beyond doubt. */
function olderHive({ readings, widest }: Start, columns: number): Reading | undefined {
  const [first] = readings;
  const isCertain = readings.length === 1 || first === widest;
  return isCertain && first?.syntax.dialect.name === 'hive' && first.width > 0 && first.width < columns
    ? first
    : undefined;
}

/** The options name the columns. A header, if they say that there is one, is passed over. */
function withColumns(known: Start, columns: string[]): CsvLayout {
  const { file, options, skip, readings } = known;
  const fits = (names: string[]): boolean => readings.some(({ width }) => width === names.length);
  // DMS leaves the operation out of the files of its full load.
  const mayLackFirst = /^op$/i.test(columns[0] ?? '') && /(^|\/)LOAD[\dA-F]{8}\./.test(file.name);
  const names = mayLackFirst && !fits(columns) && fits(columns.slice(1)) ? columns.slice(1) : columns;
  const reading = readingOfWidth(file, readings, names.length) ?? (readings[0] as Reading);
  const layout = { syntax: reading.syntax, skipped: skip, names, width: olderHive(known, names.length)?.width };
  if (!options.header) return layout;
  const line = { reading, index: reading.start };
  const header = { cells: cellsOf(line), mayBeData: strangersIn(line, names).some(isValue) };
  return { ...layout, skipped: line.index + 1, header };
}
