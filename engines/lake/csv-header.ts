import { bareName, groupBy, looseName } from '../../catalog/names.ts';
import { isFullName } from '../../catalog/pii/people-names.ts';
import { outside, type Sentence, say, words } from '../../catalog/sentence.ts';
import { Unverifiable } from '../errors.ts';
import { filled, holdsOnly, isNull, isValue, type Reading } from './csv-readings.ts';
import type { DataFile } from './listing.ts';
import { fileSentence } from './path-sentence.ts';

/* A header and the titles above it are left out of the rows, so neither may be a row of data. */

/** A record that may be the header. */
export interface Line {
  reading: Reading;
  index: number;
}

export const cellsOf = ({ reading, index }: Line): string[] =>
  (reading.records[index] ?? []).map((cell) => cell.trim());
export const rowsBelow = ({ reading, index }: Line): string[][] => reading.records.slice(index + 1);

/** Only a word above a column of numbers, dates or the like shows that a row is no data. */
export function isEvidentHeader(line: Line): boolean {
  return cellsOf(line).some((cell, at) => !isNull(cell) && !isValue(cell) && holdsOnly(rowsBelow(line), at, isValue));
}

/** A person's name above those of others is data. Alone it shows nothing: `Max Price` looks like one. */
export function hasNameAboveNames(line: Line): boolean {
  return cellsOf(line).some((cell, at) => isFullName(cell) && rowsBelow(line).some((row) => isFullName(row[at] ?? '')));
}

/** The cells that name none of the columns. */
export function strangersIn(line: Line, columns: string[]): string[] {
  const wanted = new Set(columns.map(bareName));
  return cellsOf(line).filter((cell) => !wanted.has(bareName(cell)));
}

/** The record that names the most of the expected columns. */
export function bestHeader(
  readings: Reading[],
  expected: string[],
  onlyFirst: boolean,
  isUnload: boolean,
): Line | undefined {
  const wanted = new Set(expected.map(bareName));
  let best: (Line & { matches: number }) | undefined;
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

/** A cell takes its partner's spelling where punctuation alone kept them apart. */
export function namesIn(file: DataFile, line: Line, expected: string[]): string[] {
  const cells = cellsOf(line);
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
  const theirs = groupBy(expected, bareName);
  const ours = groupBy(names, bareName);
  return names.map((name) => {
    const [partner = name, ...rivals] = theirs.get(bareName(name)) ?? [];
    const isOnlyReading = rivals.length === 0 && ours.get(bareName(name))?.length === 1;
    return isOnlyReading && looseName(partner) !== looseName(name) ? partner : name;
  });
}

/** The warning about the rows above a header of so many names. It throws if one of them may be data. */
export function titlesNote(file: DataFile, header: Line, width: number): Sentence | undefined {
  const { reading, index } = header;
  const above = reading.records.slice(reading.start, index).filter(filled);
  if (!above.every((record) => isTitle(record, width, rowsBelow(header))))
    throw new Unverifiable(
      say`${fileSentence(file)} has rows above its header that may be data. If they are not, set \`csv.skip_rows: ${index}\`.`,
    );
  if (above.length === 0) return undefined;
  return say`${fileSentence(file)}: ${above.length} title ${above.length > 1 ? 'rows' : 'row'} above the header skipped.`;
}

/** A spreadsheet pads a title with empty cells, and so it looks like a row with NULLs. */
function isTitle(record: string[], width: number, rows: string[][]): boolean {
  const at = record.findIndex((cell) => !isNull(cell));
  const first = record[at]?.trim();
  if (first === undefined || filled(record) >= width) return false;
  const isAlone = filled(record) === 1;
  if (isValue(first)) return isAlone && record.length < width;
  const isPhrase = isAlone && at === 0 && /\s/.test(first);
  const isMisplaced = (cell: string, column: number): boolean =>
    /\p{L}/u.test(cell) && !isNull(cell) && holdsOnly(rows, column, isValue);
  // Such as the names of groups of columns.
  const isHeading = !record.some((cell) => /\d/.test(cell)) && record.some(isMisplaced);
  return record.length < width || isPhrase || isHeading || isMisplaced(first, at);
}
