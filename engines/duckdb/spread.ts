import type { Table } from '../../catalog/table.ts';
import type { Rows, Snapshot } from '../engine.ts';
import { QUICK_TO_SCAN, STRETCHES, stretchesOf, thinned } from '../spread.ts';

/** A range of `rowid` skips the other row groups. TABLESAMPLE is repeatable only on one thread. */
export async function spreadInDuckdb(snapshot: Snapshot, subject: Table | string, wanted: number): Promise<Rows[]> {
  const { relation, columns } = snapshot;
  // DuckDB keeps this count for every table, and includes the deleted rows, whose ids stay taken.
  const rows = (typeof subject !== 'string' && subject.kind === 'table' && subject.estimatedRows) || 0;
  const isHidden = columns.some(({ name }) => name.toLowerCase() === 'rowid');
  if (rows <= QUICK_TO_SCAN || isHidden) return thinned(snapshot, relation, wanted);
  const stretches = stretchesOf('rowid', rows, STRETCHES, Math.ceil(wanted / STRETCHES));
  return stretches.map((stretch) => ({ relation, filters: [stretch] }));
}
