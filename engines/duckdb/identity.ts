import { sameName } from '../../catalog/lineage/scope.ts';
import type { Table } from '../../catalog/table.ts';
import { inodeOf } from '../file-identity.ts';
import type { Identity } from '../identity.ts';
import { identifyByNames } from '../named-relations.ts';
import type { DuckdbSession } from './session.ts';

const RELATIONS = `SELECT schema_name, table_name, NULL, database_name FROM duckdb_tables()
  UNION ALL SELECT schema_name, view_name, sql, database_name FROM duckdb_views() WHERE NOT internal`;

export async function identifyInDuckdb(
  session: DuckdbSession,
  path: string,
  subject: Table | string,
): Promise<Identity> {
  const relations = (await session.rows(RELATIONS)) as [string, string, string | null, string][];
  return identifyByNames(subject, {
    place: inodeOf(path) ?? path,
    dialect: 'duckdb',
    defaultSchema: 'main',
    find: async ({ schema, name }, home) => {
      const named = relations.filter(([, own]) => sameName(own, name));
      // What stands before a name may also be the database.
      const found =
        named.find(([own]) => sameName(own, schema ?? home)) ??
        named.find(([own, , , database]) => own === 'main' && sameName(database, schema ?? database));
      return found && { id: JSON.stringify(found.slice(0, 2)), schema: found[0], viewSql: found[2] ?? undefined };
    },
  });
}
