import { rmSync } from 'node:fs';
import { type Raw, rawCells } from '../../catalog/raw.ts';
import type { SideName } from '../../catalog/rules.ts';
import type { Column } from '../../catalog/table.ts';
import type { RowLocation } from '../../cutover/results.ts';
import type { Rendering, Row, Snapshot } from '../../engines/engine.ts';
import { pathLiteral } from '../../engines/lake/part.ts';
import { BlockWriter, parseLine } from '../../engines/lines.ts';
import { RowReader } from '../../engines/row-reader.ts';
import { newFile } from '../../engines/scratch.ts';
import { subquery } from '../../engines/sql/select.ts';
import type { PinnedTable, Workbench } from '../../tools/workbench.ts';
import type { ComparedColumn, Side } from '../comparison.ts';
import { readInstant } from '../values/instants.ts';
import { exactNumber } from '../values/numbers.ts';
import type { Value } from '../values/rule.ts';

export const EXAMPLES_SHOWN = 10;
const LONGEST_SHOWN = 200;
const MOST_COLUMNS_SHOWN = 12;

/** One row of one side, as its text and as the comparison reads it. */
export class Cells {
  row: Row = [];

  constructor(
    readonly side: SideName,
    private readonly places: Map<ComparedColumn | Rendering, number>,
  ) {}

  text(column: ComparedColumn | Rendering): string | null {
    return this.row[this.places.get(column) as number] ?? null;
  }

  value(column: ComparedColumn): Value {
    return column.rule.read[this.side](this.text(column));
  }

  /** The same on both sides, however each spells the values. */
  id(columns: ComparedColumn[]): string {
    return JSON.stringify(columns.map((column) => this.value(column)));
  }

  /** JSON of the columns' texts by name, for an example. */
  shown(columns: ComparedColumn[]): string {
    const named = columns
      .slice(0, MOST_COLUMNS_SHOWN)
      .map((column) => [column.name, this.text(column)?.slice(0, LONGEST_SHOWN) ?? null]);
    return JSON.stringify(Object.fromEntries(named));
  }
}

export interface Copy {
  table: string;
  /** The names of the table's columns, which all hold text. */
  fields: string[];
  columns: ComparedColumn[];
  computed?: Rendering[];
  records(cells: Cells): Row[];
}

/** Reads a side once, and makes a table of the records that its rows give. */
export async function copyRecords(bench: Workbench, name: SideName, side: Side, copy: Copy): Promise<void> {
  const wanted = [...new Set(copy.columns), ...(copy.computed ?? [])];
  const cells = new Cells(name, new Map(wanted.map((column, at) => [column, at])));
  const values = wanted.map((column) => ('sides' in column ? column.sides[name] : column));
  const writer = new BlockWriter(newFile(bench.workspace.folder));
  let longest = 0;
  await new RowReader(side.snapshot.stream(values, { ...side.rows, ranges: 1 })).eachLine((line) => {
    cells.row = parseLine(line, wanted.length);
    for (const record of copy.records(cells)) {
      const json = JSON.stringify(record);
      longest = Math.max(longest, json.length);
      writer.write(`${json}\n`);
    }
  });
  await bench.create(
    copy.table,
    `SELECT ${copy.fields.map((field, at) => `cells[${at + 1}] AS ${field}`)}
     FROM read_json(${pathLiteral(writer.flush())}, format = 'newline_delimited', records = false, hive_partitioning = false,
       columns = {cells: 'VARCHAR[]'}, compression = 'uncompressed', maximum_object_size = ${Math.max(2 ** 24, longest * 3)})`,
  );
  rmSync(writer.file);
}

/** `select` gives what `Cells.shown` made. */
export async function examplesOf(bench: Workbench, select: string): Promise<RowLocation<Raw> | undefined> {
  const rows = await bench.session.rows(
    `SELECT shown FROM (${select}) WHERE shown IS NOT NULL ORDER BY length(shown), shown LIMIT ${EXAMPLES_SHOWN}`,
  );
  return rows.length > 0
    ? { groups: rows.map(([shown]) => ({ key: rawCells(JSON.parse(shown as string)) })) }
    : undefined;
}

/** A value as a number, or a time as seconds. Where both sides are text files, the text itself tells which it is. */
export function magnitudeOf({ rule }: ComparedColumn, value: Value): string | undefined {
  if (value === null) return undefined;
  if (rule.domain === 'text') return exactNumber(value.trim()) ?? readInstant(value.trim(), {});
  return /^-?(\d|Infinity)/.test(value) ? value : undefined;
}

/** A side under the mart's names for its columns, with their expressions applied. The others keep their own. */
export function underMartNames(name: SideName, { snapshot, rows }: Side, compared: ComparedColumn[]): PinnedTable {
  const { dialect } = snapshot;
  const taken = new Set(compared.map((column) => column.name.toLowerCase()));
  const operands = [
    ...compared.map(({ name: own, sides }) => ({
      sql: sides[name].value.sql,
      column: { ...sides[name].value.column, name: own },
    })),
    ...snapshot.columns
      .filter((column) => !taken.has(column.name.toLowerCase()))
      .map((column): { sql: string; column: Column } => ({ sql: dialect.quote(column.name), column })),
  ];
  const items = operands.map(({ sql, column }) => ({ value: sql, name: dialect.quote(column.name) }));
  const view: Snapshot = Object.assign(Object.create(snapshot), {
    columns: operands.map(({ column }) => column),
    stream: snapshot.stream.bind(snapshot),
  });
  return { snapshot: view, rows: subquery('lakeproof_named', { ...rows, columns: items }) };
}
