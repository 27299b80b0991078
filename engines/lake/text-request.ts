import { pairNames } from '../../catalog/names.ts';
import type { Sentence } from '../../catalog/sentence.ts';
import type { ExpectedColumn, Reading } from '../../catalog/table.ts';
import type { Row } from '../engine.ts';
import type { Excerpt } from './csv-rivals.ts';
import type { JsonEvidence } from './json-documents.ts';

export interface TextRequest extends Reading {
  signal: AbortSignal;
  /** These gather, over all files of a table, what shows how it is written. */
  excerpt?: Excerpt;
  documents?: JsonEvidence;
}

export interface Header {
  cells: string[];
  /** Then it is believed only if the table's other files have the same. */
  mayBeData: boolean;
}

export interface TextShape {
  /** None if the file is empty and names none. */
  names: string[];
  header?: Header;
  notes: Sentence[];
}

/** Receives each row, the file's layout, and which cells are typed as numbers. Returning false ends the reading. */
export type RowVisitor = (row: Row, layout: string, areNumbers?: boolean[]) => boolean;

export type Text = AsyncGenerator<string>;

/** The column that each of a file's names will be compared with. */
export function partnersOf(names: string[], { expectedColumns }: Reading): Map<string, ExpectedColumn> {
  const { partners } = pairNames(
    expectedColumns.map(({ name }) => name),
    names,
  );
  return new Map(
    expectedColumns.flatMap((column) => {
      const own = partners.get(column.name);
      return own === undefined ? [] : [[own, column]];
    }),
  );
}
