import { groupBy, isGlob } from '../../catalog/names.ts';
import type { TablePattern } from '../../catalog/rules.ts';
import type { Column, Harvest, Table } from '../../catalog/table.ts';
import type { Row } from '../engine.ts';
import { literal, quote } from '../sql/dialect.ts';
import type { Client } from './client.ts';
import type { Cluster } from './cluster.ts';
import { unlessRefused } from './failures.ts';
import { fromName } from './types.ts';

const OWN_SCHEMAS = "('information_schema', 'pg_catalog', 'sys', 'performance_schema')";
const DEFAULT_SCHEMA = 'default';

/** A cluster's catalog may hold a whole company's tables. With a schema in the URL, only the named schemas are read. */
function schemaFilter({ schema }: Cluster, named: TablePattern[]): string {
  const wanted = [schema, ...named.map((pattern) => pattern.schema ?? schema)];
  if (wanted.some((name) => name === undefined || isGlob(name))) return `NOT IN ${OWN_SCHEMAS}`;
  return `IN (${[...new Set(wanted.map((name) => literal(String(name).toLowerCase())))].join(', ')})`;
}

const idOf = ([schema, name]: Row): string => JSON.stringify([schema, name]);

/** Two queries, however many tables there are. Trino knows no keys or indexes. */
export async function harvestTrino(client: Client, cluster: Cluster, named: TablePattern[]): Promise<Harvest> {
  const filter = schemaFilter(cluster, named);
  const read = (view: string, fields: string): string =>
    `SELECT table_schema, table_name, ${fields} FROM ${quote(cluster.catalog)}.information_schema.${view} WHERE table_schema ${filter}`;
  const relations = await client.rows(`SELECT table_schema, table_name, table_type, view_definition, comment
    FROM (${read('tables', 'table_type')})
    LEFT JOIN (${read('views', 'view_definition')}) USING (table_schema, table_name)
    LEFT JOIN (SELECT schema_name AS table_schema, table_name, comment FROM system.metadata.table_comments
      WHERE catalog_name = ${literal(cluster.catalog)} AND schema_name ${filter}) USING (table_schema, table_name)
    ORDER BY 1, 2`);
  const listColumns = (only = ''): Promise<Row[]> =>
    client.rows(
      `${read('columns', 'column_name, data_type, is_nullable, column_default, comment')}${only} ORDER BY ordinal_position`,
    );
  const listed = await unlessRefused(listColumns());
  const columns = groupBy(listed ?? [], idOf);
  const tables = [...groupBy(relations, idOf)].map(([id, [row]]): Table => {
    const [schema, name, kind, viewSql, comment] = row as [string, string, ...Row];
    return {
      schema,
      name,
      kind: kind === 'VIEW' ? 'view' : 'table',
      comment: comment || undefined,
      viewSql: viewSql || undefined,
      columns: (columns.get(id) ?? []).map(toColumn),
      indexes: [],
      foreignKeys: [],
    };
  });
  // One table that the connector cannot describe fails the whole list, and must not keep the others from being compared.
  for (const table of listed ? [] : tables) {
    const only = ` AND table_schema = ${literal(table.schema)} AND table_name = ${literal(table.name)}`;
    table.columns = (await unlessRefused(listColumns(only)))?.map(toColumn) ?? [];
  }
  return { tables, defaultSchema: cluster.schema ?? DEFAULT_SCHEMA, partlyVisible: [] };
}

function toColumn(row: Row): Column {
  const [name, nativeType, nullable, fallback, comment] = row.slice(2) as [string, string, ...Row];
  return {
    name,
    nativeType,
    type: fromName(nativeType),
    // Trino also says YES where a connector declares nothing.
    nullable: nullable === 'NO' ? false : undefined,
    default: fallback ?? undefined,
    comment: comment || undefined,
  };
}
