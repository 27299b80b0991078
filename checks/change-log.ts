import { say, words } from '../catalog/sentence.ts';
import { plural } from '../cutover/wording.ts';
import { Unverifiable } from '../engines/errors.ts';
import { type Order, type Output, oneIf, type Rows, subquery, type Window } from '../engines/sql/select.ts';
import { columnsNamed } from './columns.ts';
import { type Comparison, dated, type Side, textOf } from './comparison.ts';
import { canHash, rowHash } from './rows/encoding.ts';

/** SQL that gives 1 for a row of the change log that records a deletion, and otherwise 0. */
export function deletedFlag({ rules: { deleted_when }, asOf, sides }: Comparison): string {
  return deleted_when === undefined ? '0' : oneIf(sides.target.snapshot.dialect.userSql(dated(deleted_when, asOf)));
}

/** Reduces a change log in the lake to the latest row of each key, less the deleted ones. */
export async function currentRows(comparison: Comparison, latestBy: string[]): Promise<Side> {
  const { key } = comparison;
  const { target } = comparison.sides;
  if (key.length === 0) throw new Unverifiable('`latest_by` needs a key, and the table has none. Set `key`.');
  const { snapshot } = target;
  const { dialect } = snapshot;
  const order = columnsNamed('latest_by', latestBy, snapshot.columns).map((column) => {
    if (column.unreadable)
      throw new Unverifiable(say`The column ${column} cannot be read exactly: ${words(column.unreadable)}.`);
    return dialect.sortable({ sql: dialect.quote(column.name), column });
  });
  const perKey = key
    .map((column) => textOf(column, 'target', target))
    .map((text) => dialect.byCodePoint?.(text) ?? text);
  const latestFirst = order.flatMap((sql): Order[] => [oneIf(dialect.isNull(sql)), { descending: sql }]);
  const place = (numbering: Window['numbering']): string =>
    dialect.window({ numbering, partitionBy: perKey, orderBy: latestFirst });
  const deleted = deletedFlag(comparison);
  const log = (columns: Output[]): Rows => subquery('lakeproof_log', { ...target.rows, columns });

  // A repeated delivery of one change is harmless. Two different rows that are both the latest are not.
  const keys = perKey.map((value, index) => ({ value, name: `k${index}` }));
  const ranked = log([
    ...keys,
    { value: place('RANK'), name: 'place' },
    { value: `CASE WHEN ${deleted} = 1 THEN -1 ELSE ${contentNumber(comparison, perKey)} END`, name: 'state' },
    { value: oneIf(order.map((sql) => dialect.isNull(sql)).join(' OR ')), name: 'unordered' },
  ]);
  const undecidedKeys = subquery('undecided', {
    ...ranked,
    columns: [{ value: '1', name: 'one' }],
    filters: ['(place = 1 OR unordered = 1)'],
    groupBy: keys.map(({ name }) => name),
    having: 'min(state) <> max(state)',
  });
  const [[undecided] = []] = await snapshot.query({ ...undecidedKeys, columns: [dialect.count()] });
  if (undecided !== '0') {
    throw new Unverifiable(
      say`\`latest_by\` cannot tell the latest row of ${plural(Number(undecided), 'key')}: rows tie, or have no number or time in that column. Add a column that orders them.`,
    );
  }
  const numbered = log([
    ...snapshot.columns.map(({ name }) => dialect.quote(name)),
    { value: place('ROW_NUMBER'), name: 'lakeproof_place' },
    { value: deleted, name: 'lakeproof_deleted' },
  ]);
  return { ...target, rows: { ...numbered, filters: ['lakeproof_place = 1', 'lakeproof_deleted = 0'] } };
}

/** SQL for a number that two rows of one key share only if they hold the same values. */
function contentNumber({ columns, sides: { target } }: Comparison, perKey: string[]): string {
  if (canHash(target)) return rowHash(columns, 'target', target);
  const { dialect } = target.snapshot;
  const { byCodePoint } = dialect;
  if (!byCodePoint) throw new Unverifiable('`latest_by` needs an engine that can hash, or compare text exactly.');
  const orderBy = columns.map((column) => byCodePoint(textOf(column, 'target', target)));
  return dialect.window({ numbering: 'DENSE_RANK', partitionBy: perKey, orderBy });
}
