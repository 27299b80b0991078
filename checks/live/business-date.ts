import { isDay } from '../../catalog/as-of.ts';
import type { Snapshot } from '../../engines/engine.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { allRows, subquery } from '../../engines/sql/select.ts';
import { readInstant, showInstant } from '../values/instants.ts';

/** The answer of a pinned `ready` query, as YYYY-MM-DD. Undefined while no load has been completed. */
export async function readBusinessDate(snapshot: Snapshot): Promise<string | undefined> {
  const { dialect, columns, relation } = snapshot;
  const [column] = columns;
  if (!column || columns.length > 1) throw new Unverifiable('It must return one column.');
  const [[rows] = []] = await snapshot.query({ ...allRows(relation), columns: [dialect.count()] });
  if (Number(rows) > 1) throw new Unverifiable('It must return one row.');
  // The column may have no name by which it could be selected.
  const whole = { ...allRows(relation), columns: ['*'] };
  const only = { value: whole, name: 'lakeproof_day' };
  const named = subquery('lakeproof_ready', { ...allRows(dialect.oneRow), columns: [only] });
  const text = dialect.text({ value: { sql: only.name, column }, peer: { kind: 'date' } });
  const [[answer = null] = []] = await snapshot.query(dialect.spellsText ? { ...named, columns: [text] } : whole);
  await snapshot.verify();
  if (answer === null) return undefined;
  const day = showInstant(readInstant(answer.trim(), {}) ?? '');
  if (!isDay(day)) throw new Unverifiable('It must return a date, without a time of day.');
  return day;
}
