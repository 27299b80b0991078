import { say, words } from '../catalog/sentence.ts';
import { plural } from '../cutover/wording.ts';
import { messageOf, Unverifiable } from '../engines/errors.ts';
import { type Order, type Output, oneIf, type Rows, subquery, type Window } from '../engines/sql/select.ts';
import { type Comparison, narrowed, type Side, textOf } from './comparison.ts';
import { type Ordering, orderingOf } from './logs/order.ts';
import type { Position } from './logs/position.ts';
import { sameKeyTerms } from './logs/same-key.ts';
import { requireKeysOfDeletions } from './logs/unknown-deletions.ts';
import { canHash, rowHash } from './rows/encoding.ts';

/** SQL that gives 1 for a row of the change log that records a deletion, and otherwise 0. */
export function deletedFlag({ isDeleted }: Comparison): string {
  return isDeleted === undefined ? '0' : oneIf(isDeleted);
}

/** The lake's side without the rows that are superseded or deleted. */
export async function currentRows(comparison: Comparison, positions: Position[]): Promise<Side> {
  const { rules, key, sides } = comparison;
  if (positions.length > 0 && key.length === 0)
    throw new Unverifiable('`latest_by` needs a key, and the table has none. Set `key`.');
  if (rules.deleted_when !== undefined) {
    await requireJsonFields(comparison);
    await requireKeysOfDeletions(comparison, deletedFlag(comparison));
  }
  if (positions.length > 0) return latestRows(comparison, positions);
  return rules.deleted_when === undefined ? sides.target : liveRows(comparison);
}

/** A field that no JSON object has is not taken for NULL here: if it is only misspelled, deleted rows would count. */
async function requireJsonFields(comparison: Comparison): Promise<void> {
  const { snapshot, rows } = comparison.sides.target;
  if (!snapshot.layout?.formats.includes('jsonl')) return;
  try {
    await snapshot.describe({ ...rows, columns: [deletedFlag(comparison)] });
  } catch (error) {
    const [, field] = /Referenced column "(.+?)" not found/.exec(messageOf(error)) ?? [];
    if (field === undefined) throw error;
    throw new Unverifiable(
      say`\`deleted_when\` names ${words(field)}, which no JSON object of the table has. Correct the name, or leave \`deleted_when\` out until the log has its first deletion.`,
    );
  }
}

/** Reduces a change log to the latest row of each key, less the deleted ones. */
async function latestRows(comparison: Comparison, positions: Position[]): Promise<Side> {
  const { key } = comparison;
  const { target } = comparison.sides;
  const { snapshot } = target;
  const { dialect } = snapshot;
  const orderings: Ordering[] = [];
  for (const position of positions) orderings.push(await orderingOf(target, position));
  const perKey = await sameKeyTerms(comparison, key);
  const latestFirst = orderings.flatMap(({ isAbsent, terms }): Order[] => [
    oneIf(isAbsent),
    ...terms.map((sql) => ({ descending: sql })),
  ]);
  const place = (numbering: Window['numbering']): string =>
    dialect.window({ numbering, partitionBy: perKey, orderBy: latestFirst });
  const deleted = deletedFlag(comparison);

  // A repeated delivery of one change is harmless. Two different rows that are both the latest are not.
  // A row without a position is from the first load, unless it is a deletion, which may have come at any time.
  const mayBeLatest = `${deleted} = 1 AND (${orderings.map(({ isAbsent }) => isAbsent).join(' OR ')})`;
  const undecided = await countUndecided(target, perKey, {
    state: `CASE WHEN ${deleted} = 1 THEN -1 ELSE ${contentNumber(comparison, perKey)} END`,
    place: `CASE WHEN ${mayBeLatest} THEN 1 ELSE ${place('RANK')} END`,
  });
  if (undecided > 0) {
    throw new Unverifiable(
      say`\`latest_by\` cannot tell the latest row of ${plural(undecided, 'key')}: different rows tie, or a deletion has no position. Add a column that orders them.`,
    );
  }
  const numbered = logOf(target, [
    ...snapshot.columns.map(({ name }) => dialect.quote(name)),
    { value: place('ROW_NUMBER'), name: 'lakeproof_place' },
    { value: deleted, name: 'lakeproof_deleted' },
  ]);
  return { ...target, rows: { ...numbered, filters: ['lakeproof_place = 1', 'lakeproof_deleted = 0'] } };
}

/** Leaves out the rows that are marked as deleted. Nothing says whether a live row of the same key came before or after. */
async function liveRows(comparison: Comparison): Promise<Side> {
  const { key, columns } = comparison;
  const { target } = comparison.sides;
  const deleted = deletedFlag(comparison);
  const some = await target.snapshot.query({ ...narrowed(target, `${deleted} = 1`).rows, columns: ['1'], limit: 1 });
  // Without a key, a row is known by its values.
  const perKey = some.length > 0 ? await sameKeyTerms(comparison, key.length > 0 ? key : columns) : [];
  const undecided = perKey.length > 0 ? await countUndecided(target, perKey, { state: deleted, place: '1' }) : 0;
  if (undecided === 0) return narrowed(target, `${deleted} = 0`);
  throw new Unverifiable(
    key.length > 0
      ? say`The lake has both a live and a deleted row for ${plural(undecided, 'key')}, and \`deleted_when\` cannot tell which is the later. Name the column that orders them as \`latest_by\`.`
      : say`The lake has ${plural(undecided, 'row')} both live and deleted, and \`deleted_when\` cannot tell which is the later. Set \`key\` and \`latest_by\`, or use a target \`where\` in its place.`,
  );
}

function logOf({ rows }: Side, columns: Output[]): Rows {
  return subquery('lakeproof_log', { ...rows, columns });
}

/** The keys whose rows in first `place` are not all in one `state`. */
async function countUndecided(side: Side, perKey: string[], sql: { state: string; place: string }): Promise<number> {
  const keys = perKey.map((value, index) => ({ value, name: `k${index}` }));
  const undecided = subquery('undecided', {
    ...logOf(side, [...keys, { value: sql.place, name: 'place' }, { value: sql.state, name: 'state' }]),
    columns: [{ value: '1', name: 'one' }],
    filters: ['place = 1'],
    groupBy: keys.map(({ name }) => name),
    having: 'min(state) <> max(state)',
  });
  const [[count] = []] = await side.snapshot.query({ ...undecided, columns: [side.snapshot.dialect.count()] });
  return Number(count);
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
