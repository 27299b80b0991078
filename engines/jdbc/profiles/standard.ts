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
  const byName = new Map(tables.map(({ schema, name, columns }) => [JSON.stringify([schema, name]), columns]));
  for (const [schema, table, name, nativeType] of listed ?? []) {
    const columns = byName.get(JSON.stringify([schema, table]));
    if (name && columns?.every((column) => column.name !== name))
      columns.push({ name, nativeType: nativeType ?? '', type: { kind: 'other' } });
  }
}
