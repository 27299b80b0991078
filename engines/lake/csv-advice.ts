import { say, words } from '../../catalog/sentence.ts';
import type { CsvOptions, ExpectedColumn } from '../../catalog/table.ts';
import { NeedsOption, Unverifiable } from '../errors.ts';
import { cellValue, dialectOf, isQuoted, optionText } from './csv-dialect.ts';
import { type CsvLayout, findLayout } from './csv-layout.ts';
import { DELIMITERS } from './csv-readings.ts';
import { type Candidate, couldWrite, type Excerpt, isNamedCsv } from './csv-rivals.ts';
import { type CsvRecord, recordsIn, syntaxOf } from './csv-splitter.ts';
import { optionsFor, writerOf } from './csv-writers.ts';
import type { Stretch } from './decoding.ts';
import type { DataFile } from './listing.ts';

/** A file that could not be read, and what is known of it. */
export interface Failure {
  error: Unverifiable;
  file: DataFile;
  expected: ExpectedColumn[];
  options: CsvOptions;
  start: Stretch;
  /** From the row before the one that failed. Absent if no row was reached. */
  around?: Stretch;
  excerpt: Excerpt;
}

interface Trial {
  candidate: Candidate;
  delimiter: string;
  /** How many of the file's habits it explains: a marker that occurs, and a column that is always quoted. */
  evidence: number;
}

const MOST_RECORDS = 2000;
const IS_A_TIME = /^\d{4}-\d\d-\d\d[ T]\d\d:/;

/** The same error, with the option under which the file can be read, if there is one. */
export function withAdvice(failure: Failure): Unverifiable {
  const { error, around, excerpt } = failure;
  const ofChanges = around ? undefined : changeLogOption(failure);
  if (ofChanges)
    return new NeedsOption(say`${error.sentence} Its rows start with an operation, as DMS's do.`, ofChanges);

  const [best] = excerpt
    .candidates(rowsNear(failure))
    .flatMap((candidate) => trial(candidate, failure) ?? [])
    .map((one) => ({ ...one, isOverruled: excerpt.overrules(one.candidate, one.delimiter) }))
    .sort((a, b) => Number(a.isOverruled) - Number(b.isOverruled) || b.evidence - a.evidence);
  if (!best) return error;
  const option = optionText(best.candidate.added);
  return best.isOverruled
    ? new Unverifiable(say`${error.sentence} It is not written as declared, but fits \`${words(option)}\`.`)
    : new NeedsOption(say`${error.sentence} It fits another dialect.`, option);
}

/** Split by each separator in turn, since it may not be known yet. */
function rowsNear({ start, around = start, options }: Failure): CsvRecord[] {
  const dialect = dialectOf({ dialect: 'escaped' }, undefined);
  return (options.delimiter ? [options.delimiter] : DELIMITERS).flatMap((delimiter) =>
    recordsIn(around.text, { delimiter, dialect }, around.isWhole, MOST_RECORDS),
  );
}

function trial(candidate: Candidate, { file, expected, options, start, around }: Failure): Trial | undefined {
  let layout: CsvLayout;
  try {
    layout = findLayout(file, start, expected, candidate.options);
  } catch (error) {
    if (error instanceof Unverifiable) return undefined;
    throw error;
  }
  const { syntax, skipped } = layout;
  const width = layout.width ?? layout.names.length;
  const { dialect, delimiter } = syntax;
  const rowsOf = ({ text, isWhole }: Stretch): CsvRecord[] => recordsIn(text, syntax, isWhole, MOST_RECORDS);
  const failing = around && rowsOf(around);
  // To Hive or a database a blank line is a row, which no option should drop.
  const skipsBlanks = dialectOf(optionsFor(file.name, options), delimiter).name === 'standard';
  const all = [...rowsOf(start).slice(skipped), ...(failing ?? [])];
  const rows = all.filter(({ text }) => !skipsBlanks || text.trim() !== '');
  if ((failing ?? rows).length === 0 || !rows.every((row) => couldWrite(row, width, syntax))) return undefined;

  const cells = rows.flatMap((row) => row.cells);
  // In a file that does quote, one quote that is not closed is damage.
  const hasEscapes = dialect.escape !== undefined && cells.some((cell) => cell.includes('\\'));
  const quotesCells = cells.some((cell) => /^".*"$/s.test(cell));
  if (!dialect.quote && quotesCells && !hasEscapes && isNamedCsv(file.name)) return undefined;

  const columns = Array.from({ length: width }, (_, at) => rows.map((row) => row.cells[at] as string));
  const isEnclosed = (column: string[]): boolean =>
    column.some((cell) => isQuoted(cell, dialect)) &&
    column.every((cell) => isQuoted(cell, dialect) || cellValue(cell, dialect) === null);
  // Words are values as often as markers. The comparison will tell.
  const hasMarker = dialect.nullMarker.includes('\\') && cells.includes(dialect.nullMarker);
  // A writer that quotes empty text leaves a cell empty only for NULL.
  const quotesEmptyText = writerOf(file.name) === 'Spark' || cells.includes('""');
  if (hasMarker && quotesEmptyText && cells.includes('')) return { candidate, delimiter, evidence: 0 };
  return { candidate, delimiter, evidence: Number(hasMarker) + Number(columns.some(isEnclosed)) };
}

/** DMS puts I, U or D before each row of a file without a header, and on request the time of the change. */
function changeLogOption({ start, expected: partners, options }: Failure): string | undefined {
  const expected = partners.map(({ name }) => name);
  if (options.columns || options.header || expected.length === 0) return undefined;
  for (const delimiter of options.delimiter ? [options.delimiter] : DELIMITERS) {
    const syntax = syntaxOf(start.text, delimiter, dialectOf(options, delimiter));
    const rows = recordsIn(start.text, syntax, start.isWhole).slice(options.skip_rows);
    const hasTime = rows.every(({ cells }) => cells.length === expected.length + 2 && IS_A_TIME.test(cells[1] ?? ''));
    const columns = ['Op', ...(hasTime ? ['dms_timestamp'] : []), ...expected];
    const fits = rows.every(({ cells }) => cells.length === columns.length && /^[IUD]$/.test(cells[0] ?? ''));
    if (rows.length === 0 || !fits || expected.some((name) => /^(op|dms_timestamp)$/i.test(name))) continue;
    const option = optionText({ columns });
    // Otherwise a deleted row would count as one that is there.
    return rows.some(({ cells }) => cells[0] === 'D') ? `{ ${option}, deleted_when: "Op = 'D'" }` : option;
  }
  return undefined;
}
