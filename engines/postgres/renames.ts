import { literal } from '../sql/dialect.ts';
import type { PostgresSession } from './session.ts';

/*
 * Neither a table's lock nor a snapshot holds back the renaming of a schema or of an enum's label, and later statements
 * see the new name. The old row of the catalog keeps the id of the writer, so this shows a rename that was taken back too.
 */

const FIRST_USER_OID = 16_384;

const IS_REWRITTEN = 'age(xmax) <= age((txid_snapshot_xmin(txid_current_snapshot()) % 4294967296)::text::xid)';

const rewroteSchema = (schema: string): string =>
  `EXISTS (SELECT 1 FROM pg_catalog.pg_namespace WHERE nspname = ${schema} AND ${IS_REWRITTEN})`;

/** An enum may lie deep within a column's type, so any counts that has not been dropped. */
const rewroteLabel = (schema: string, table: string): string => `
  EXISTS (SELECT 1 FROM pg_catalog.pg_attribute JOIN pg_catalog.pg_class c ON c.oid = attrelid
    JOIN pg_catalog.pg_namespace n ON n.oid = relnamespace
    WHERE nspname = ${schema} AND relname = ${table} AND atttypid >= ${FIRST_USER_OID})
  AND EXISTS (SELECT 1 FROM pg_catalog.pg_enum WHERE ${IS_REWRITTEN} AND pg_type_is_visible(enumtypid) IS NOT NULL)`;

const lockedTablesNamed = (table: string): string => `
  SELECT DISTINCT relation FROM pg_catalog.pg_locks WHERE pid = pg_backend_pid()
  AND (pg_identify_object('pg_catalog.pg_class'::regclass, relation, 0)).name = quote_ident(${table})`;

/** Whether two statements of this transaction may have read the table differently. */
export async function wasRenamed(session: PostgresSession, table: { schema: string; name: string }): Promise<boolean> {
  const schema = literal(table.schema);
  const name = literal(table.name);
  const [[ofSchema, ofLabel] = []] = await session.rows(
    `SELECT ${rewroteSchema(schema)}, ${rewroteLabel(schema, name)}`,
  );
  if (ofLabel === 't') return true;
  // A GRANT rewrites a schema's row too. Only a lock on a second table of this name shows that another was read.
  return ofSchema === 't' && (await session.rows(lockedTablesNamed(name))).length > 1;
}
