import type { CsvOptions } from '../../catalog/table.ts';
import type { RivalDialect } from '../rivals.ts';
import {
  type CsvDialect,
  cellValue,
  dialectOf,
  doublesQuotes,
  HIVE_DELIMITER,
  InvalidBytes,
  isQuoted,
  optionText,
} from './csv-dialect.ts';
import { type CsvRecord, type CsvSyntax, recordAt, syntaxOf } from './csv-splitter.ts';
import { type Writer, writerOf } from './csv-writers.ts';

/* A file does not say which dialect it is in. This finds those that could have written it. */

/** The simplest first. Each is laid over the entry's own options. */
const SYNTAXES: CsvOptions[] = [
  {},
  { escape: '\\' },
  { dialect: 'escaped' },
  { dialect: 'postgres' },
  { dialect: 'mysql' },
  { dialect: 'escaped', quote: '"' },
  { dialect: 'mysql', quote: '"' },
  { dialect: 'escaped', quote: "'" },
  { dialect: 'standard' },
  { quote: 'none' },
  { quote: '"' },
  { quote: "'" },
];

/** Those of Hive and the databases, of Snowflake, of Sqoop, and of writers that quote every cell. */
const MARKERS = new Set(['\\N', '\\\\N', 'null', 'NULL', '"\\N"', '"\\\\N"', '"null"', '"NULL"']);
const LONGEST_MARKER = 6;

/** What each dialect's writers put after an escape, beside the escape, the quote and the separator. */
const WRITTEN: Record<CsvDialect['name'], RegExp> = {
  standard: /[\r\n]/,
  escaped: /[\r\n"']/,
  hive: /[\r\nnr\p{Cc}]/u,
  mysql: /[\r\n0]/,
  postgres: /[bfnrtvx0-3]/,
};

const RECORDS_OF_A_KIND = 5;
const MOST_CHARACTERS = 8 * 2 ** 20;

export interface Candidate {
  /** What it adds to the entry's options. */
  added: CsvOptions;
  options: CsvOptions;
}

interface Kept {
  record: CsvRecord;
  syntax: CsvSyntax;
  writer?: Writer;
}

/** That ending is a sign that quotes are syntax. */
export function isNamedCsv(name: string): boolean {
  return /\.csv(\.\w+)?$/i.test(name);
}

/** The few records of a table on which dialects may disagree: some for each escape, each marker and each use of quotes. */
export class Excerpt {
  private readonly kept: Kept[] = [];
  private readonly kinds = new Map<string, number>();
  private characters = 0;
  private isNamedBySpark = false;
  private isNamedCsv = false;

  /** Of the file that is being read. */
  private writer?: Writer;

  constructor(private readonly options: CsvOptions = {}) {}

  addFile(name: string): void {
    this.writer = writerOf(name);
    this.isNamedBySpark ||= this.writer === 'Spark';
    // Hive can be told to add the ending, and still does not quote.
    this.isNamedCsv ||= isNamedCsv(name) && !writerOf(name.replace(/\.csv/i, ''));
  }

  add(record: CsvRecord, syntax: CsvSyntax): void {
    const { cells, text } = record;
    let isWanted = this.counts('any');
    for (const cell of cells) {
      if (cell.length <= LONGEST_MARKER && (cell === '' || MARKERS.has(cell))) isWanted = this.counts(cell) || isWanted;
      if (cell[0] === '"' || cell[0] === "'")
        isWanted = this.counts(cell.includes('""', 1) ? 'doubled' : cell[0]) || isWanted;
    }
    for (let at = text.indexOf('\\'); at >= 0; at = text.indexOf('\\', at + 2))
      isWanted = this.counts(`escape ${Math.min(text.charCodeAt(at + 1), 0x80)}`) || isWanted;
    if (!isWanted || this.characters > MOST_CHARACTERS) return;
    this.characters += text.length;
    this.kept.push({ record, syntax, writer: this.writer });
  }

  private counts(kind: string): boolean {
    const seen = this.kinds.get(kind) ?? 0;
    if (seen < RECORDS_OF_A_KIND) this.kinds.set(kind, seen + 1);
    return seen < RECORDS_OF_A_KIND;
  }

  /** Those that could have written the excerpt, with the fewest options first. `further` rows suggest more. */
  candidates(further: CsvRecord[] = []): Candidate[] {
    const cells = [...this.kept.map(({ record }) => record), ...further].flatMap((record) => record.cells);
    const seen = [...new Set(cells.filter((cell) => MARKERS.has(cell)))];
    // An escape or a quote that the rows never use is not suggested.
    const isUsed = (syntax: CsvOptions): boolean =>
      (!dialectOf(syntax, undefined).escape || cells.some((cell) => cell.includes('\\'))) &&
      ((syntax.quote ?? 'none') === 'none' || cells.some((cell) => cell[0] === syntax.quote));
    const syntaxes = SYNTAXES.filter(({ dialect = 'standard' }) => dialect === 'standard' || !this.isNamedBySpark);
    const withMarkers = syntaxes
      .filter(isUsed)
      .flatMap((syntax) => [syntax, ...[...seen, ''].map((marker) => ({ ...syntax, null_marker: marker }))]);
    return withMarkers
      .filter((added) => Object.keys(added).length > 0)
      .sort((a, b) => Object.keys(a).length - Object.keys(b).length)
      .map((added) => ({ added, options: { ...this.options, ...added } }))
      .filter(({ options }) => this.kept.every((kept) => recordUnder(kept, options) !== undefined));
  }

  /** Whether a candidate takes back what the options, or Hive's separator, have declared. */
  overrules({ added }: Candidate, delimiter: string): boolean {
    const { name, nullMarker } = dialectOf(
      { ...this.options, writer: this.isNamedBySpark ? 'Spark' : undefined },
      delimiter,
    );
    const isHive = name === 'hive';
    return Object.keys(added).some(
      (key) => key in this.options || (isHive && key !== 'escape') || (key === 'null_marker' && nullMarker !== ''),
    );
  }

  /** Whether a dialect departs from that of Hive's or Sqoop's names, and could thus hide what a loader did wrong. */
  private defiesName(theirs: CsvDialect, { writer, syntax: { dialect: ours } }: Kept): boolean {
    if (writer !== 'Hive' && writer !== 'Sqoop') return false;
    // Told to quote, these writers quote every value.
    const isEnclosed = (cell: string): boolean => isQuoted(cell, theirs) || cell === '' || MARKERS.has(cell);
    if (theirs.quote && !ours.quote) return !this.kept.every(({ record }) => record.cells.every(isEnclosed));
    // Sqoop is often given another marker, and then does not write its own.
    return (
      theirs.nullMarker !== ours.nullMarker &&
      ours.nullMarker !== '' &&
      (writer === 'Hive' || this.kinds.has(ours.nullMarker))
    );
  }

  rivals(): RivalDialect[] {
    const [first] = this.kept;
    if (!first) return [];
    const { syntax, writer } = first;
    return this.candidates().flatMap((candidate): RivalDialect | [] => {
      const changed = this.kept.flatMap((kept) => changedCells(kept, candidate.options));
      if (changed.length === 0) return [];
      const dialect = dialectOf({ ...candidate.options, writer }, syntax.delimiter);
      const isOnlyMarker = changed.every((cell) => cell === '' || MARKERS.has(cell));
      const isOverruled = this.overrules(candidate, syntax.delimiter) || this.defiesName(dialect, first);
      return {
        option: optionText(candidate.added),
        isOverruled,
        isOnlyMarker,
        doubt: isOverruled ? undefined : this.doubtAbout(candidate, changed),
        needsEmptyText: isOnlyMarker && syntax.dialect.nullMarker === '' && changed.includes(''),
        reread: (value) => reread(value, syntax, dialect),
      };
    });
  }

  private doubtAbout({ added }: Candidate, changed: string[]): RivalDialect['doubt'] {
    const { dialect, escape: escaper, quote } = this.options;
    const ofBackslashes = escaper === undefined && changed.some((cell) => cell.includes('\\'));
    const ofQuotes = quote === undefined && added.quote === 'none' && !this.isNamedCsv;
    if (dialect !== undefined || !(ofBackslashes || ofQuotes)) return undefined;
    return this.isNamedBySpark && Object.keys(added).join() === 'escape' ? 'likely' : 'possible';
  }
}

/** Whether a writer of this dialect would spell a row of so many cells in this way. */
export function couldWrite({ cells, fault }: CsvRecord, width: number, { delimiter, dialect }: CsvSyntax): boolean {
  const { quote, escape: escaper } = dialect;
  const isWritten = (cell: string): boolean => {
    if (!escaper || cell === dialect.nullMarker || !(dialect.escapesEverywhere || isQuoted(cell, dialect))) return true;
    for (let at = cell.indexOf(escaper); at >= 0; at = cell.indexOf(escaper, at + 2)) {
      const next = cell[at + 1] ?? '';
      if (next === escaper || next === quote) continue;
      if (!dialect.escapesEverywhere || !(next === delimiter[0] || WRITTEN[dialect.name].test(next))) return false;
    }
    return true;
  };
  return (
    !fault && cells.length === width && cells.every((cell) => isWritten(cell) && readable(cell, dialect).length > 0)
  );
}

function recordUnder({ record, syntax: { delimiter }, writer }: Kept, options: CsvOptions): CsvRecord | undefined {
  const syntax = syntaxOf(record.text, delimiter, dialectOf({ ...options, writer }, delimiter));
  const theirs = recordAt(record.text, 0, syntax, true);
  return theirs?.text === record.text && couldWrite(theirs, record.cells.length, syntax) ? theirs : undefined;
}

function changedCells(kept: Kept, options: CsvOptions): string[] {
  const { record, syntax, writer } = kept;
  const dialect = dialectOf({ ...options, writer }, syntax.delimiter);
  const theirs = recordUnder(kept, options)?.cells ?? [];
  return record.cells.filter((cell, at) => cellValue(cell, syntax.dialect) !== cellValue(theirs[at] ?? '', dialect));
}

/** The cell's value, or nothing if it has none. */
function readable(cell: string, dialect: CsvDialect): (string | null)[] {
  try {
    return [cellValue(cell, dialect)];
  } catch (error) {
    if (error instanceof InvalidBytes) return [];
    throw error;
  }
}

/** It is not known whether the value stood in quotes, so both spellings are read. */
function reread(value: string | null, { dialect: ours }: CsvSyntax, theirs: CsvDialect): (string | null)[] {
  if (value === null) return readable(ours.nullMarker, theirs);
  const { quote, escape: escaper } = ours;
  const escaped = escaper ? value.split(escaper).join(escaper + escaper) : value;
  const spellings = [ours.escapesEverywhere ? escaped : value];
  if (quote) spellings.push(quote + escaped.split(quote).join((doublesQuotes(ours) ? quote : escaper) + quote) + quote);
  const isWholeCell = (cell: string): boolean =>
    !isQuoted(cell, theirs) || !recordAt(cell, 0, { delimiter: HIVE_DELIMITER, dialect: theirs }, true)?.fault;
  return [...new Set([...spellings, theirs.nullMarker])]
    .filter((cell) => cellValue(cell, ours) === value && isWholeCell(cell))
    .flatMap((cell) => readable(cell, theirs));
}
