import { type CsvDialect, doublesQuotes } from './csv-dialect.ts';

/* CSV libraries know an escape only within quotes, and do not tell a quoted cell from a bare one. Both matter here. */

export interface CsvRecord {
  /** As they are written, with their quotes and escapes. */
  cells: string[];
  /** All of it, with its line end. */
  text: string;
  fault?: 'has text after a closing quote' | 'has a quote that is never closed';
}

export interface CsvSyntax {
  delimiter: string;
  dialect: CsvDialect;
  /** Absent where CR, LF and both together all end a line. */
  lineEnd?: '\n' | '\r\n';
}

const CR = 0x0d;
const LF = 0x0a;
const NONE = -1;

/** MySQL escapes only the first character of its own line end, so the other line breaks are data. */
export function syntaxOf(start: string, delimiter: string, dialect: CsvDialect): CsvSyntax {
  if (dialect.name !== 'mysql') return { delimiter, dialect };
  const lines = recordsIn(start, { delimiter, dialect, lineEnd: '\n' }, false);
  const withReturn = lines.filter(({ text }) => text.endsWith('\r\n'));
  return { delimiter, dialect, lineEnd: withReturn.length * 2 > lines.length ? '\r\n' : '\n' };
}

/** The first records of a text. Unless it `isWhole`, a last one that may go on is left out. */
export function recordsIn(text: string, syntax: CsvSyntax, isWhole: boolean, most = Infinity): CsvRecord[] {
  const records: CsvRecord[] = [];
  for (let at = 0; records.length < most; ) {
    const record = recordAt(text, at, syntax, isWhole);
    if (!record) break;
    records.push(record);
    at += record.text.length;
  }
  return records;
}

/** Undefined at the end of the text, and where more text is needed to tell. */
export function recordAt(text: string, start: number, syntax: CsvSyntax, isWhole: boolean): CsvRecord | undefined {
  if (start >= text.length) return undefined;
  const { delimiter, dialect } = syntax;
  const separator = delimiter.charCodeAt(0);
  const quote = dialect.quote?.charCodeAt(0) ?? NONE;
  const escaper = (dialect.escapesEverywhere ? dialect.escape?.charCodeAt(0) : undefined) ?? NONE;
  const cells: string[] = [];
  let fault: CsvRecord['fault'];
  let cellStart = start;
  let afterQuotes = NONE;
  const endCell = (end: number): void => {
    if (afterQuotes !== NONE && afterQuotes !== end) fault ??= 'has text after a closing quote';
    afterQuotes = NONE;
    cells.push(text.slice(cellStart, end));
  };

  for (let at = start; at < text.length; ) {
    const code = text.charCodeAt(at);
    if (code === quote && at === cellStart) {
      afterQuotes = endOfQuotes(text, at, dialect);
      if (afterQuotes === NONE) fault ??= 'has a quote that is never closed';
      at = afterQuotes === NONE ? text.length : afterQuotes;
    } else if (code === escaper) {
      at += 2;
    } else if (code === separator && text.startsWith(delimiter, at)) {
      endCell(at);
      at += delimiter.length;
      cellStart = at;
    } else if (code === LF || code === CR) {
      if (code === CR && at + 1 === text.length && !isWhole) return undefined;
      const lineEnd = syntax.lineEnd ?? (text.startsWith('\r\n', at) ? '\r\n' : (text[at] as string));
      if (text.startsWith(lineEnd, at)) {
        endCell(at);
        return { cells, text: text.slice(start, at + lineEnd.length), fault };
      }
      at++;
    } else at++;
  }
  if (!isWhole) return undefined;
  endCell(text.length);
  return { cells, text: text.slice(start), fault };
}

/** The position after the quote that closes the one at `start`. */
function endOfQuotes(text: string, start: number, dialect: CsvDialect): number {
  const quote = text.charCodeAt(start);
  const escaper = dialect.escape?.charCodeAt(0) ?? NONE;
  for (let at = start + 1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === escaper) at++;
    else if (code === quote) {
      if (text.charCodeAt(at + 1) !== quote || !doublesQuotes(dialect)) return at + 1;
      at++;
    }
  }
  return NONE;
}
