import { LIMITS } from '../../catalog/limits.ts';
import type { Column } from '../../catalog/table.ts';
import { nestingDepth } from '../../catalog/types.ts';
import type { Rendering, Row, Snapshot } from '../../engines/engine.ts';
import { parseLine } from '../../engines/lines.ts';
import { RowReader } from '../../engines/row-reader.ts';
import { allRows } from '../../engines/sql/select.ts';
import type { Constants } from '../../engines/sql/values.ts';
import { detached, sampleRows } from '../sample-rows.ts';

/** Some rows of one table. They are raw, and only counts of them may be shown. */
export interface Sample {
  columns: Column[];
  rows: Row[];
  /** The table has no others. */
  isWhole: boolean;
}

/** Reads one table. Either gives undefined if that fails. */
export interface Sampler {
  /** Pins the table for as long as `work` runs. */
  look<T>(work: (snapshot: Snapshot) => Promise<T>): Promise<T | undefined>;
  /** A table that was read whole need not be read again. */
  sample(draw: (snapshot: Snapshot) => Promise<Sample>): Promise<Sample | undefined>;
}

const SAMPLE_SIZE = 1000;
const MOST_PROBED_ROWS = 10 * SAMPLE_SIZE;
const LONGEST_CELL = 20_000;

function readable({ columns }: Snapshot): Column[] {
  return columns.slice(0, LIMITS.columns).filter(({ type }) => nestingDepth(type) <= LIMITS.typeDepth);
}

function renderingOf({ dialect }: Snapshot, column: Column): Rendering {
  return { value: { sql: dialect.quote(column.name), column }, peer: column.type };
}

async function rowsWhere(snapshot: Snapshot, filters: string[], limit: number): Promise<Row[]> {
  const values = readable(snapshot).map((column) => renderingOf(snapshot, column));
  const rows: Row[] = [];
  await new RowReader(snapshot.stream(values, { ...allRows(snapshot.relation), filters, limit })).eachLine((line) => {
    rows.push(parseLine(line, values.length).map((cell) => cell && detached(cell.slice(0, LONGEST_CELL), line)));
  });
  return rows;
}

/** A table and its copy tend to start with the same rows. */
export async function firstRows(snapshot: Snapshot): Promise<Sample> {
  const rows = await rowsWhere(snapshot, [], SAMPLE_SIZE + 1);
  return { columns: readable(snapshot), rows: rows.slice(0, SAMPLE_SIZE), isWhole: rows.length <= SAMPLE_SIZE };
}

/** Rows from all over the table, so that a column which only recent rows fill is seen too. */
export async function spreadRows(snapshot: Snapshot): Promise<Sample> {
  const columns = readable(snapshot);
  const values = columns.map((column) => renderingOf(snapshot, column));
  const { rows } = await sampleRows(snapshot, values, SAMPLE_SIZE);
  return { columns, rows, isWhole: rows.length < SAMPLE_SIZE };
}

/** The texts that SQL can seek in a column of this type, in any engine. */
export function soughtIn({ type, asText }: Column, texts: string[]): Constants | undefined {
  const among = (kind: Constants['type'], shape: RegExp): Constants | undefined => {
    const values = texts.filter((text) => shape.test(text));
    return values.length * 2 > texts.length ? { type: kind, values } : undefined;
  };
  // A dialect may take what looks like a date for one.
  if (asText || type.kind === 'text') return among('text', /^(?!\d+-\d\d-\d\d)[ -[\]-~]{1,100}$/);
  if (type.kind === 'uuid') return among('uuid', /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i);
  const isNumber = (type.kind === 'integer' && !type.bitField) || type.kind === 'decimal' || type.kind === 'float';
  return isNumber ? among('integer', /^-?\d{1,18}$/) : undefined;
}

/** The rows that have one of these values in the column. */
export async function rowsWith(snapshot: Snapshot, column: string, sought: Constants): Promise<Sample> {
  const { dialect } = snapshot;
  const rows = await rowsWhere(snapshot, [dialect.isAmong(dialect.quote(column), sought)], MOST_PROBED_ROWS);
  return { columns: readable(snapshot), rows, isWhole: false };
}
