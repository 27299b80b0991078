import { groupBy } from '../../../catalog/names.ts';
import type { Harvest } from '../../../catalog/table.ts';
import { StandardDialect } from '../dialect.ts';
import type { Asker, Profile } from '../profile.ts';

/** For any driver. */
export const standard: Profile = {
  name: 'standard',
  sqlDialect: 'generic',
  dialect: (quoteMark) => new StandardDialect('generic', quoteMark),
  completeHarvest: addInvisibleColumns,
};

/** A driver may leave them out of `getColumns`, as the server does of `*`. Their types are found when they are read. */
async function addInvisibleColumns({ tables }: Harvest, server: Asker): Promise<void> {
  const listed = await server.tryRows(
    'SELECT table_schema, table_name, column_name, data_type FROM information_schema.columns',
  );
  const byTable = groupBy(listed ?? [], ([schema, name]) => JSON.stringify([schema, name]));
  for (const { schema, name: table, columns } of tables) {
    for (const [, , name, nativeType] of byTable.get(JSON.stringify([schema, table])) ?? []) {
      const isKnown = columns.some((column) => column.name === name);
      if (name && !isKnown) columns.push({ name, nativeType: nativeType ?? '', type: { kind: 'other' } });
    }
  }
}
