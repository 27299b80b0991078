import { looseName } from '../../catalog/names.ts';
import { isUntyped } from '../../catalog/types.ts';
import { literal } from '../../engines/duckdb/dialect.ts';
import { hidePersonal, idText, type Sheet, type SheetColumn } from '../sheet.ts';
import type { Workbench } from '../workbench.ts';
import { idOrder } from './duplicates.ts';

/** One of the tables to merge: a copy with an `id`, and its pairs with each earlier table. */
export interface Contribution {
  label: string;
  sheet: Sheet;
  /** The sheet's columns that make up the id. They name the row in its table, so they are not merged. */
  id: string[];
  /** The first table's name for a column, where it is another. */
  renamed: Map<string, string>;
  /** Tables of `(source, target, score)`, in the order of the earlier tables. */
  pairs: string[];
}

interface MergedColumn extends SheetColumn {
  cells: (string | undefined)[];
}

/** Fills `merge_members (entity, part, id, score)`. A row joins the entity of its best match, or else founds one. */
async function gatherEntities(bench: Workbench, tables: Contribution[]): Promise<void> {
  await bench.run('CREATE OR REPLACE TABLE merge_members (entity BIGINT, part INTEGER, id VARCHAR, score DOUBLE)');
  for (const [part, { sheet, pairs }] of tables.entries()) {
    const offers = pairs.map(
      (table, earlier) =>
        `SELECT entity, target, p.score FROM ${table} p JOIN merge_members m ON m.part = ${earlier} AND m.id = source`,
    );
    if (offers.length > 0) {
      await bench.run(`INSERT INTO merge_members SELECT entity, ${part}, target, score
        FROM (FROM (${offers.join(' UNION ALL ')}) QUALIFY row_number() OVER (PARTITION BY target ORDER BY score DESC, entity) = 1)
        QUALIFY row_number() OVER (PARTITION BY entity ORDER BY score DESC, target) = 1`);
    }
    await bench.run(`INSERT INTO merge_members
      SELECT (SELECT coalesce(max(entity), 0) FROM merge_members) + row_number() OVER (ORDER BY ${idOrder('id')}), ${part}, id, 'infinity'
      FROM ${sheet.table} ANTI JOIN (FROM merge_members WHERE part = ${part}) USING (id)`);
  }
}

/** Columns of one name are one column, which is personal if it is so anywhere. */
function mergedColumns(tables: Contribution[]): MergedColumn[] {
  const merged: MergedColumn[] = [];
  const members = new Map<SheetColumn, MergedColumn>();
  for (const [part, { sheet, id, renamed }] of tables.entries()) {
    for (const [at, column] of sheet.columns.entries()) {
      if (id.includes(column.name)) continue;
      const name = renamed.get(column.name) ?? column.name;
      const known = merged.find((other) => looseName(other.name) === looseName(name) && !other.cells[part]);
      const own = known ?? { ...column, name, cells: [] };
      if (!known) merged.push(own);
      if (JSON.stringify(own.type) !== JSON.stringify(column.type) || isUntyped(own.type)) own.type = { kind: 'text' };
      own.personal ||= column.personal;
      own.cells[part] = `t${part}.c${at}`;
      members.set(column, own);
    }
  }
  for (const [column, own] of members) column.personal = own.personal;
  return merged;
}

/**
 * One record for each entity. A value comes from the row that founded it, and a gap is filled from the best match that
 * has one. `_secondary` keeps the other values as JSON. `hide` stands in for personal values.
 */
export async function mergeRecords(
  bench: Workbench,
  tables: Contribution[],
  hide?: (text: string) => string,
): Promise<Sheet> {
  await gatherEntities(bench, tables);
  const merged = mergedColumns(tables);
  const hidden = new Set<string | undefined>();
  for (const [part, { sheet }] of tables.entries()) {
    const { columns } = hide ? await hidePersonal(bench, sheet, hide) : sheet;
    for (const [at, column] of columns.entries()) if (column !== sheet.columns[at]) hidden.add(`t${part}.c${at}`);
  }
  const candidates = merged.map(({ cells }, at) => {
    const offered = cells.flatMap((cell, part) =>
      cell ? `{doubt: -m${part}.score, part: ${part}, value: ${cell}}` : [],
    );
    return `list_transform(list_sort(list_filter([${offered}], lambda o: trim(o.value) <> '')), lambda o: o.value) AS v${at}`;
  });
  const ids = tables.map(({ sheet, id }, part) => {
    const cells = id.map((name) => `t${part}.c${sheet.columns.findIndex((column) => column.name === name)}`);
    return `CASE WHEN t${part}.id IS NOT NULL THEN ${idText(cells)} END AS id${part}`;
  });
  const joins = tables.map(
    ({ sheet }, part) => `LEFT JOIN (FROM merge_members WHERE part = ${part}) m${part} USING (entity)
      LEFT JOIN ${sheet.table} t${part} ON t${part}.id = m${part}.id`,
  );
  const others = merged.map(
    ({ name }, at) =>
      `{key: ${literal(name)}, value: list_filter(v${at}, lambda v, i: i > 1 AND list_position(v${at}, v) = i)}`,
  );
  const secondary = `nullif(to_json(map_from_entries(list_filter([${others}], lambda e: len(e.value) > 0)))::VARCHAR, '{}')`;
  const cells = [
    'entity::VARCHAR',
    ...tables.map((_, part) => `id${part}`),
    ...merged.map((_, at) => `v${at}[1]`),
    secondary,
  ];
  await bench.create(
    'merged',
    `SELECT ${cells.map((cell, at) => `${cell} AS c${at}`)}
     FROM (SELECT entity, ${[...ids, ...candidates]} FROM (SELECT DISTINCT entity FROM merge_members) ${joins.join(' ')}) ORDER BY entity`,
  );
  const text = (name: string): SheetColumn => ({ name, type: { kind: 'text' }, personal: false });
  const columns: SheetColumn[] = [
    { ...text('_entity'), type: { kind: 'integer', bits: 64, signed: true } },
    ...tables.map(({ label }) => text(label)),
    ...merged.map((column) => (column.cells.some((cell) => hidden.has(cell)) ? text(column.name) : column)),
    text('_secondary'),
  ];
  return { table: 'merged', columns };
}
