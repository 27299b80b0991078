import { groupBy } from '../../catalog/names.ts';
import type { Column, Harvest, Table } from '../../catalog/table.ts';
import type { DuckdbSession } from './session.ts';

type TableRecord = Pick<Table, 'schema' | 'name' | 'comment' | 'viewSql' | 'estimatedRows'> & { definition?: string };

interface KeyRecord {
  name: string;
  kind: string;
  columns: string[];
  referenced: string;
  referencedColumns: string[];
}

const HERE = 'database_name = current_database()';

/** Six queries, however many tables there are. */
export async function harvestDuckdb(session: DuckdbSession): Promise<Harvest> {
  const read = async <T>(sql: string): Promise<Map<string, (T & { id: string })[]>> => {
    const rows = await session.rows(`SELECT to_json(r) FROM (${sql}) r`);
    const records = rows.map(([json]) => JSON.parse(json as string, (_, value) => value ?? undefined));
    return groupBy(records as (T & { id: string })[], (record) => record.id);
  };
  const relations = await read<TableRecord>(`
    SELECT table_oid AS id, schema_name AS schema, table_name AS name, comment, NULL AS "viewSql",
      estimated_size AS "estimatedRows", sql AS definition FROM duckdb_tables() WHERE ${HERE}
    UNION ALL SELECT view_oid, schema_name, view_name, comment, sql, NULL, NULL FROM duckdb_views() WHERE ${HERE} AND NOT internal
    ORDER BY 2, 3`);
  const columns = await read<Omit<Column, 'type'>>(`
    SELECT table_oid AS id, column_name AS name, data_type AS "nativeType", is_nullable AS nullable,
      column_default AS "default", comment FROM duckdb_columns() WHERE ${HERE} AND NOT internal ORDER BY column_index`);
  const keys = await read<KeyRecord>(`
    SELECT table_oid AS id, constraint_name AS name, constraint_type AS kind, constraint_column_names AS columns,
      referenced_table AS referenced, referenced_column_names AS "referencedColumns" FROM duckdb_constraints() WHERE ${HERE}`);
  const indexes = await read<{ name: string; unique: boolean; parts: string[] }>(`
    SELECT table_oid AS id, index_name AS name, is_unique AS "unique", TRY_CAST(expressions AS VARCHAR[]) AS parts
    FROM duckdb_indexes() WHERE ${HERE}`);
  const macros = await session.rows(
    `SELECT DISTINCT function_name FROM duckdb_functions() WHERE ${HERE} AND NOT internal ORDER BY 1`,
  );
  const nativeTypes = [...new Set([...columns.values()].flat().map((column) => column.nativeType))];
  const nulls = nativeTypes.map((type) => (type === '"NULL"' ? 'NULL' : `CAST(NULL AS ${withoutCrs(type)})`));
  const described = nulls.length > 0 ? await session.describe(`SELECT ${nulls.join(', ')}`) : [];
  const types = new Map(nativeTypes.map((type, index) => [type, described[index]?.type]));

  const tables = [...relations.values()].flat().map(({ id, definition, ...table }): Table => {
    const own = (columns.get(id) ?? []).map(({ id: _, ...column }) => ({
      ...column,
      formula: isGenerated(column, definition) ? column.default : undefined,
      type: types.get(column.nativeType) ?? { kind: 'other' as const },
    }));
    const columnNamed = (part: string): string | null =>
      own.find(({ name }) => part === name || part === `"${name.replaceAll('"', '""')}"`)?.name ?? null;
    const keysOf = (...kinds: string[]): KeyRecord[] => (keys.get(id) ?? []).filter((key) => kinds.includes(key.kind));
    return {
      ...table,
      viewSql: table.viewSql?.replace(/^CREATE VIEW ("[^"]*"|[^"])*? AS /, ''),
      kind: table.viewSql === undefined ? 'table' : 'view',
      columns: own,
      indexes: [
        ...keysOf('PRIMARY KEY', 'UNIQUE').map((key) => ({
          name: key.name,
          columns: key.columns,
          unique: true,
          primary: key.kind !== 'UNIQUE',
        })),
        ...(indexes.get(id) ?? []).map(({ name, unique, parts }) => ({
          name,
          columns: parts?.map(columnNamed) ?? [null],
          unique,
          primary: false,
        })),
      ].map((index) => ({ ...index, partial: false })),
      foreignKeys: keysOf('FOREIGN KEY').map((key) => ({
        name: key.name,
        columns: key.columns,
        references: { schema: table.schema, name: key.referenced, columns: key.referencedColumns },
      })),
    };
  });
  return { tables, defaultSchema: 'main', partlyVisible: [], ownFunctions: macros.map(([name]) => name as string) };
}

/** A table may have a coordinate reference system that DuckDB will not cast to, for lack of its definition. */
function withoutCrs(nativeType: string): string {
  return nativeType.replace(/("(?:[^"]|"")*"|'(?:[^']|'')*')|(GEOMETRY)\('(?:[^']|'')*'\)/g, '$1$2');
}

/** DuckDB lists a formula as the column's default, always in a cast, and only the table's SQL tells the two apart. */
function isGenerated(column: Pick<Column, 'default'>, definition = ''): boolean {
  const start = /^CAST\((.*?) AS /s.exec(column.default ?? '')?.[1];
  return start !== undefined && definition.includes(` GENERATED ALWAYS AS(${start}`);
}
