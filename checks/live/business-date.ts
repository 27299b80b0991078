import { isDay } from '../../catalog/as-of.ts';
import type { Snapshot } from '../../engines/engine.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { readInstant, showInstant } from '../values/instants.ts';

/** The answer of a pinned `ready` query, as YYYY-MM-DD. Undefined while no load has been completed. */
export async function readBusinessDate(snapshot: Snapshot): Promise<string | undefined> {
  const { dialect, columns, relation } = snapshot;
  const [column] = columns;
  if (!column || columns.length > 1) throw new Unverifiable('It must return one column.');
  const text = dialect.text({ value: { sql: dialect.quote(column.name), column }, peer: { kind: 'date' } });
  const [[answer = null] = [], another] = await snapshot.query(`SELECT ${text} FROM ${relation} LIMIT 2`);
  await snapshot.verify();
  if (another) throw new Unverifiable('It must return one row.');
  if (answer === null) return undefined;
  const day = showInstant(readInstant(answer.trim(), {}) ?? '');
  if (!isDay(day)) throw new Unverifiable('It must return a date, without a time of day.');
  return day;
}
