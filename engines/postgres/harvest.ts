import { groupBy } from '../../catalog/names.ts';
import type { Column, ForeignKey, Harvest, Index, Table, TableName } from '../../catalog/table.ts';
import type { PostgresSession } from './session.ts';
import type { PostgresTypes } from './types.ts';
import type { Version } from './version.ts';

/* pg_catalog lists every table and column, while information_schema hides those that the account may not read. */
const RELATIONS = `pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
  AND c.relkind IN ('r', 'p', 'f', 'v', 'm') AND n.nspname !~ '^pg_' AND n.nspname <> 'information_schema'`;

const columnNames = (relation: string, numbers: string): string => `ARRAY(
  SELECT attname::text FROM unnest(${numbers}) WITH ORDINALITY k(number, place)
  LEFT JOIN pg_catalog.pg_attribute ON attrelid = ${relation} AND attnum = number ORDER BY place)`;

const tablesQuery = (
  version: Version,
): string => `SELECT c.oid::text AS id, nspname AS schema, relname AS name, relkind AS kind,
  obj_description(c.oid, 'pg_class') AS comment, relpages::bigint * 8192 AS bytes, reltuples::bigint AS rows,
  CASE WHEN relkind IN ('v', 'm') THEN pg_get_viewdef(c.oid, true) END AS "viewSql",
  ${version >= 10 ? "CASE WHEN relkind = 'p' THEN pg_get_partkeydef(c.oid) END" : 'NULL::text'} AS "partitionKey",
  has_schema_privilege(n.oid, 'USAGE') AND has_table_privilege(c.oid, 'SELECT') AS readable,
  ARRAY(SELECT inhparent::text FROM pg_catalog.pg_inherits WHERE inhrelid = c.oid) AS parents
  FROM ${RELATIONS} ORDER BY nspname, relname`;

const columnsQuery = (
  version: Version,
): string => `SELECT c.oid::text AS id, attname AS name, atttypid::text AS oid, atttypmod AS modifier,
  format_type(atttypid, atttypmod) AS "nativeType", NOT attnotnull AS nullable,
  pg_get_expr(adbin, adrelid) AS default, description AS comment,
  CASE WHEN ${version >= 12 ? "attgenerated <> ''" : 'false'} THEN pg_get_expr(adbin, adrelid) END AS formula
  FROM ${RELATIONS} JOIN pg_catalog.pg_attribute ON attrelid = c.oid AND attnum > 0 AND NOT attisdropped
  LEFT JOIN pg_catalog.pg_attrdef ON adrelid = c.oid AND adnum = attnum
  LEFT JOIN pg_catalog.pg_description ON objoid = c.oid AND objsubid = attnum AND classoid = 'pg_class'::regclass
  ORDER BY c.oid, attnum`;

const indexesQuery = (
  version: Version,
): string => `SELECT c.oid::text AS id, i.relname AS name, indisunique AND indisvalid AS unique,
  indisprimary AS primary, indpred IS NOT NULL AS partial,
  ${columnNames('c.oid', `(indkey::int2[])[0:${version >= 11 ? 'indnkeyatts' : 'indnatts'} - 1]`)} AS columns
  FROM ${RELATIONS} JOIN pg_catalog.pg_index ON indrelid = c.oid JOIN pg_catalog.pg_class i ON i.oid = indexrelid
  ORDER BY i.relname`;

const foreignKeysQuery = (
  version: Version,
): string => `SELECT c.oid::text AS id, conname AS name, confrelid::text AS referenced,
  ${columnNames('conrelid', 'conkey')} AS columns, ${columnNames('confrelid', 'confkey')} AS "referencedColumns"
  FROM ${RELATIONS} JOIN pg_catalog.pg_constraint ON conrelid = c.oid AND contype = 'f'
  ${version >= 11 ? 'AND conparentid = 0' : ''}  ORDER BY conname`;

/* Objects from 16384 on came after `initdb`. An extension's overloads, such as those of citext, read no table. */
const OWN_FUNCTIONS = `SELECT DISTINCT proname FROM pg_catalog.pg_proc p WHERE oid >= 16384 AND pg_function_is_visible(oid)
  AND NOT EXISTS (SELECT 1 FROM pg_catalog.pg_depend WHERE classid = 'pg_proc'::regclass AND objid = p.oid AND deptype = 'e')
  ORDER BY 1`;

/**
 * Functions that are one SQL expression without a call or a query, and aggregates that are made of those and of built-in
 * ones. A name counts only if all of its overloads do, in every schema.
 */
const PLAIN_FUNCTIONS = `WITH plain AS (
    SELECT p.oid FROM pg_catalog.pg_proc p JOIN pg_catalog.pg_language l ON l.oid = prolang
    WHERE lanname = 'sql' AND prosrc ~* '^[[:space:]]*select[^(.]*$' AND prosrc !~* '(from|table|;[[:space:]]*[^[:space:]])'
  ), aggregates AS (
    SELECT aggfnoid::oid AS oid FROM pg_catalog.pg_aggregate
    WHERE (aggtransfn::oid < 16384 OR aggtransfn::oid IN (SELECT oid FROM plain))
      AND (aggfinalfn::oid = 0 OR aggfinalfn::oid IN (SELECT oid FROM plain))
  )
  SELECT proname FROM pg_catalog.pg_proc WHERE oid >= 16384 GROUP BY 1
  HAVING bool_and(oid IN (SELECT oid FROM plain UNION ALL SELECT oid FROM aggregates)) ORDER BY 1`;
/** An immutable function promises to read no table, and an extension's is believed. */
const EXTENSION_FUNCTIONS = `SELECT DISTINCT proname FROM pg_catalog.pg_proc p
  WHERE oid >= 16384 AND provolatile <> 'i' AND pg_function_is_visible(oid)
  AND EXISTS (SELECT 1 FROM pg_catalog.pg_depend WHERE classid = 'pg_proc'::regclass AND objid = p.oid AND deptype = 'e')
  ORDER BY 1`;

interface TableRecord extends TableName, Pick<Table, 'comment' | 'viewSql'> {
  id: string;
  kind: string;
  bytes: number;
  rows: number;
  partitionKey?: string;
  readable: boolean;
  parents: string[];
}
type ColumnRecord = Omit<Column, 'type'> & { oid: string; modifier: number };
type ForeignKeyRecord = Omit<ForeignKey, 'references'> & { referenced: string; referencedColumns: string[] };

const withoutNulls = (record: object): object =>
  Object.fromEntries(Object.entries(record).filter(([, value]) => value !== null));

/** Seven queries, however many tables there are. */
export async function harvestPostgres(session: PostgresSession, types: PostgresTypes): Promise<Harvest> {
  const { version } = session;
  const records = async <T>(sql: string): Promise<(T & { id: string })[]> => {
    const rows = await session.rows(`SELECT row_to_json(r) FROM (${sql}) r`);
    return rows.map(([json]) => withoutNulls(JSON.parse(json as string)) as T & { id: string });
  };
  const byTable = async <T>(sql: string): Promise<Map<string, (T & { id: string })[]>> =>
    groupBy(await records<T>(sql), (record) => record.id);

  const defaultSchema = (await session.rows('SELECT current_schema()'))[0]?.[0] ?? 'public';
  const relations = new Map((await records<TableRecord>(tablesQuery(version))).map((record) => [record.id, record]));
  const columns = await byTable<ColumnRecord>(columnsQuery(version));
  const indexes = await byTable<Index>(indexesQuery(version));
  const foreignKeys = await byTable<ForeignKeyRecord>(foreignKeysQuery(version));
  const ownFunctions = (await session.rows(OWN_FUNCTIONS)).map(([name]) => name as string);
  const plainFunctions = (await session.rows(PLAIN_FUNCTIONS)).map(([name]) => name as string);
  const extensionFunctions = (await session.rows(EXTENSION_FUNCTIONS)).map(([name]) => name as string);
  await types.load(
    session,
    [...columns.values()].flatMap((list) => list.map((column) => column.oid)),
  );

  const nameOf = (id: string): TableName => ({
    schema: relations.get(id)?.schema ?? '',
    name: relations.get(id)?.name ?? '',
  });
  const ancestors = (id: string): string[] =>
    (relations.get(id)?.parents ?? []).flatMap((up) => [up, ...ancestors(up)]);
  const lineage = [...relations.values()].flatMap((child) => ancestors(child.id).map((above) => ({ above, child })));
  const descendants = groupBy(lineage, ({ above }) => above);

  const tables = [...relations.values()].map((record): Table => {
    const { id, schema, name, comment, viewSql, partitionKey } = record;
    const below = (descendants.get(id) ?? []).map(({ child }) => child);
    return {
      ...{ schema, name, comment, viewSql },
      kind: viewSql === undefined ? 'table' : 'view',
      foreign: record.kind === 'f' || undefined,
      columns: (columns.get(id) ?? []).map(({ id: _, oid, modifier, ...column }) => ({
        ...column,
        type: types.logical(oid, modifier),
      })),
      indexes: (indexes.get(id) ?? []).map(({ id: _, ...index }) => index),
      foreignKeys: (foreignKeys.get(id) ?? []).map((key) => ({
        name: key.name,
        columns: key.columns,
        references: { ...nameOf(key.referenced), columns: key.referencedColumns },
      })),
      partitioning:
        partitionKey || below.length > 0
          ? { by: partitionKey ?? 'inheritance', count: below.length, names: below.map((child) => child.name) }
          : undefined,
      parents: ancestors(id).map(nameOf),
      estimatedBytes: [record, ...below].reduce((sum, part) => sum + part.bytes, 0),
      estimatedRows: [record, ...below].reduce(
        (sum, part) => sum + (part.kind === 'p' ? 0 : Math.max(part.rows, 0)),
        0,
      ),
      problem: record.readable ? undefined : 'Permission denied: the account has no SELECT grant on the whole table.',
    };
  });
  return { tables, defaultSchema, partlyVisible: [], ownFunctions, plainFunctions, extensionFunctions };
}
