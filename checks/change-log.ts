import { plural } from '../cutover/wording.ts';
import { enclose, fromClause } from '../engines/engine.ts';
import { Unverifiable } from '../engines/errors.ts';
import { columnsNamed } from './columns.ts';
import { type Comparison, dated, type Side, textOf } from './comparison.ts';
import { rowHash } from './rows/encoding.ts';

/** SQL that gives 1 for a row of the change log that records a deletion, and otherwise 0. */
export function deletedFlag({ rules: { deleted_when }, asOf }: Comparison): string {
  return deleted_when === undefined ? '0' : `CASE WHEN ${enclose(dated(deleted_when, asOf))} THEN 1 ELSE 0 END`;
}

/** Reduces a change log in the lake to the latest row of each key, less the deleted ones. */
export async function currentRows(comparison: Comparison, latestBy: string[]): Promise<Side> {
  const { columns, key } = comparison;
  const { target } = comparison.sides;
  if (key.length === 0) throw new Unverifiable('`latest_by` needs a key, and the table has none. Set `key`.');
  const { snapshot } = target;
  const { dialect } = snapshot;
  const order = columnsNamed('latest_by', latestBy, snapshot.columns).map((column) => {
    if (column.unreadable)
      throw new Unverifiable(`The column ${column.name} cannot be read exactly: ${column.unreadable}.`);
    return dialect.sortable({ sql: dialect.quote(column.name), column });
  });
  const perKey = key
    .map((column) => textOf(column, 'target', target))
    .map((text) => dialect.byCodePoint?.(text) ?? text);
  const window = `OVER (PARTITION BY ${perKey.join(', ')} ORDER BY ${order.map((sql) => `${dialect.isNull(sql)}, ${sql} DESC`).join(', ')})`;
  const deleted = deletedFlag(comparison);
  const ranked = (items: string[]): string => `(SELECT ${items.join(', ')} ${fromClause(target.rows)}) lakeproof_log`;

  // A repeated delivery of one change is harmless. Two different rows that are both the latest are not.
  const state = `CASE WHEN ${deleted} = 1 THEN -1 ELSE ${rowHash(columns, 'target', target)} END`;
  const unordered = `CASE WHEN ${order.map((sql) => dialect.isNull(sql)).join(' OR ')} THEN 1 ELSE 0 END`;
  const items = [
    ...perKey.map((sql, index) => `${sql} AS k${index}`),
    `RANK() ${window} AS place`,
    `${state} AS state`,
    `${unordered} AS unordered`,
  ];
  const [[undecided] = []] = await snapshot.query(`SELECT count(*) FROM (SELECT 1 AS one FROM ${ranked(items)}
    WHERE place = 1 OR unordered = 1 GROUP BY ${perKey.map((_, index) => `k${index}`).join(', ')} HAVING min(state) <> max(state)) undecided`);
  if (undecided !== '0') {
    throw new Unverifiable(
      `\`latest_by\` cannot tell the latest row of ${plural(Number(undecided), 'key')}: rows tie, or have no number or time in that column. Add a column that orders them.`,
    );
  }
  const all = snapshot.columns.map(({ name }) => dialect.quote(name));
  const relation = ranked([...all, `ROW_NUMBER() ${window} AS lakeproof_place`, `${deleted} AS lakeproof_deleted`]);
  return { ...target, rows: { relation, filters: ['lakeproof_place = 1', 'lakeproof_deleted = 0'] } };
}
