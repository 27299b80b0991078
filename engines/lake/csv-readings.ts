import type { CsvOptions } from '../../catalog/rules.ts';
import { say } from '../../catalog/sentence.ts';
import { Unverifiable } from '../errors.ts';
import { cellText, dialectOf, HIVE_DELIMITER, InvalidBytes } from './csv-dialect.ts';
import { type CsvSyntax, recordsIn, syntaxOf } from './csv-splitter.ts';
import { type FileOptions, writerOf } from './csv-writers.ts';
import type { Stretch } from './decoding.ts';
import type { DataFile } from './listing.ts';
import { fileSentence } from './path-sentence.ts';

/* The start of a file as each separator splits it, and which of them fits. */

export const DELIMITERS = [',', ';', '\t', '|', HIVE_DELIMITER];
const RECORDS_LOOKED_AT = 40;

/** A number, an e-mail address, or the nine and more digits of a phone, a card or an id. */
export const IS_A_VALUE = /^-?\d+([.,]\d+)?$|^[^@\s]+@[^@\s]+\.\w+$|^[+(]*(\d[ ().-]{0,2}){9,}$/;
export const IS_A_DATE = /^\d+[-/.]\d+[-/.]\d+/;
const IS_A_UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const IS_NULL = /^(|\\N|null)$/i;

export const isValue = (cell: string): boolean => IS_A_VALUE.test(cell) || IS_A_DATE.test(cell) || IS_A_UUID.test(cell);
export const isNull = (cell: string): boolean => IS_NULL.test(cell.trim());
export const filled = (record: string[]): number => record.filter((cell) => cell.trim() !== '').length;
export const isNamedAsSheet = ({ name }: DataFile): boolean => /\.[ct]sv(\.\w+)?$/i.test(name);

/** Whether a column has cells, and all are of one kind. */
export function holdsOnly(rows: string[][], at: number, isOfKind: (cell: string) => boolean): boolean {
  const cells = rows.map((row) => row[at] ?? '').filter((cell) => !isNull(cell));
  return cells.length > 0 && cells.every((cell) => isOfKind(cell.trim()));
}

export interface Reading {
  syntax: CsvSyntax;
  records: string[][];
  /** The first record that is not blank, and not skipped by the options. */
  start: number;
  /** The most common number of cells. */
  width: number;
  /** The share of the records that have so many. */
  regularity: number;
}

export function read({ text, isWhole }: Stretch, delimiter: string, options: FileOptions, skip: number): Reading {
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
  const kept = found.filter(({ fault }) => fault !== 'has a quote that is never closed' || found.length === 1);
  const records = kept.map(({ cells }) => cells.map(textOf));
  const start = records.findIndex((record, index) => index >= skip && filled(record) > 0);
  const widths = records
    .slice(skip)
    .filter(filled)
    .map((record) => record.length);
  const votes = (width: number): number => widths.filter((other) => other === width).length;
  const [width = 0] = [...new Set(widths)].sort((a, b) => votes(b) - votes(a) || b - a);
  const faults = kept.slice(skip).filter(({ fault }) => fault).length;
  const regularity = (votes(width) - faults) / (widths.length || 1);
  return { syntax, records, start: start < 0 ? records.length : start, width, regularity };
}

/** The usual one first. Hive's separator is seldom there by chance, while its text may hold any other. */
export function likelyDelimiters(file: DataFile, { text }: Stretch, { dialect }: CsvOptions): string[] {
  const hasHives = text.split('\n', 1)[0]?.includes(HIVE_DELIMITER);
  if (hasHives && !isNamedAsSheet(file)) return [HIVE_DELIMITER];
  if (hasHives || (dialect ?? writerOf(file.name)?.toLowerCase()) === 'hive')
    return [...new Set([HIVE_DELIMITER, ...DELIMITERS])];
  const usual = file.format === 'tsv' || dialect === 'postgres' || dialect === 'mysql' ? '\t' : ',';
  return [...new Set([usual, ...DELIMITERS])];
}

/** The first row is left out where there are others, since it may be a header. */
function columnsOfValues({ records, start, width }: Reading): number {
  const rows = records.slice(Math.min(start + 1, records.length - 1)).filter((row) => row.length === width);
  // A date may go on with a time, but not with further cells.
  const isOneValue = (cell: string): boolean => isValue(cell) && !/[;|\t]|,.*\D/.test(cell);
  return Array.from({ length: width }, (_, at) => holdsOnly(rows, at, isOneValue)).filter(Boolean).length;
}

/**
 * The reading with so many cells, where no header shows the separator. It throws if another fits as well, since a
 * wrong one would put parts of a value into other columns, where they are not masked.
 */
export function readingOfWidth(file: DataFile, readings: Reading[], width: number): Reading | undefined {
  const fitting = readings.filter((reading) => reading.width === width);
  const [first] = fitting;
  // Text seldom holds a tab or \001, so where one is expected and fits, it counts.
  const isExpected = first === readings[0] && first?.syntax.delimiter !== ',';
  if (!first || width <= 1 || isExpected) return first;

  const byFit = (a: Reading, b: Reading): number =>
    columnsOfValues(b) - columnsOfValues(a) || b.regularity - a.regularity;
  const [best = first, second] = fitting.sort(byFit);
  const findsValues = (other: Reading): boolean =>
    other.width > 1 && other.regularity >= best.regularity && columnsOfValues(other) > 0;
  if ((second && byFit(best, second) === 0) || (columnsOfValues(best) === 0 && readings.some(findsValues)))
    throw new Unverifiable(say`More than one separator fits ${fileSentence(file)}. Set \`csv.delimiter\`.`);
  return best;
}
