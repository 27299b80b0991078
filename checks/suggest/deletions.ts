import { deletionMarkOf } from '../../catalog/suggest/conventions.ts';
import type { Column } from '../../catalog/table.ts';
import { familyOf } from '../../catalog/types.ts';
import type { Snapshot } from '../../engines/engine.ts';
import { allRows } from '../../engines/sql/select.ts';

const MARKS = {
  flag: ['true', 'True', 'TRUE', 't', 'Y', 'y', 'yes', '1'],
  life: ['false', 'False', 'FALSE', 'f', 'N', 'n', 'no', '0'],
  operation: ['D', 'd', 'DELETE', 'Delete', 'delete'],
};

/** Conditions, in the lake's SQL, by which a column of this name and type may mark a deleted row. */
function conditionsFor({ name, type }: Column, { dialect }: Snapshot): string[] {
  const mark = deletionMarkOf(name);
  const column = dialect.quote(name);
  if (!mark) return [];
  if (mark === 'time' || familyOf(type) === 'instant')
    return mark === 'time' || mark === 'flag' ? [`${column} IS NOT NULL`] : [];
  if (type.kind === 'text') return MARKS[mark].map((text) => `${column} = ${dialect.literal(text)}`);
  if (mark === 'operation') return [];
  if (type.kind === 'boolean') return [`${column} = ${mark === 'flag'}`];
  return type.kind === 'integer' ? [`${column} = ${Number(mark === 'flag')}`] : [];
}

/** The condition under which the column marks rows as deleted. Undefined if it marks none. */
export async function deletionIn(snapshot: Snapshot, column: Column): Promise<string | undefined> {
  for (const condition of conditionsFor(column, snapshot)) {
    const rows = await snapshot.query({
      ...allRows(snapshot.relation),
      columns: ['1'],
      filters: [condition],
      limit: 1,
    });
    if (rows.length > 0) return condition;
  }
  return undefined;
}
