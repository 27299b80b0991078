import { groupBy, likeMatcher } from '../../catalog/names.ts';
import type { Column, ForeignKey, Harvest, Index, Table } from '../../catalog/table.ts';
import type { Row } from '../engine.ts';
import type { MysqlSession } from './session.ts';
import { logicalType } from './types.ts';

const OWN_SCHEMAS = "('mysql', 'sys', 'information_schema', 'performance_schema')";

/** MySQL shows an account only the tables that it has a grant on, so only a wider grant proves that none is hidden. */
export function partlyVisible(grants: string[], schemas: string[]): string[] {
  const scopes = (verb: string): string[] =>
    grants.flatMap((grant) => {
      const [, privileges = '', scope] = new RegExp(`^${verb} (.+?) ON (\\*|\`.+\`)\\.\\* `).exec(grant) ?? [];
      return scope && /\b(SELECT|ALL PRIVILEGES)\b/.test(privileges) ? [scope] : [];
    });
  const covers = (scope: string, schema: string): boolean =>
    likeMatcher(scope.slice(1, -1).replaceAll('``', '`'))(schema);
  const granted = scopes('GRANT');
  const revoked = scopes('REVOKE');
  if (granted.includes('*') && revoked.length === 0) return [];
  const seesAll = (schema: string): boolean =>
    granted.some((scope) => scope === '*' || covers(scope, schema)) && !revoked.some((scope) => covers(scope, schema));
  return ['*', ...schemas.filter((schema) => !seesAll(schema))];
}

/** Eight queries, however many tables there are. */
export async function harvestMysql(session: MysqlSession, database: string | undefined): Promise<Harvest> {
  const read = async (view: string, fields: string, rest = ''): Promise<Map<string, Row[]>> => {
    const rows = await session.rows(
      `SELECT table_schema, table_name, ${fields} FROM information_schema.${view} WHERE table_schema NOT IN ${OWN_SCHEMAS} ${rest}`,
    );
    const byTable = groupBy(rows, ([schema, name]) => JSON.stringify([schema, name]));
    return new Map([...byTable].map(([id, list]) => [id, list.map((row) => row.slice(2))]));
  };
  const relations = await read('tables', 'table_type, table_comment, data_length, table_rows', 'ORDER BY 1, 2');
  const columns = await read(
    'columns',
    'column_name, column_type, is_nullable, column_default, column_comment, generation_expression, extra',
    'ORDER BY ordinal_position',
  );
  const indexes = await read('statistics', 'index_name, non_unique, column_name', 'ORDER BY index_name, seq_in_index');
  const foreignKeys = await read(
    'key_column_usage',
    'constraint_name, column_name, referenced_table_schema, referenced_table_name, referenced_column_name',
    'AND referenced_table_name IS NOT NULL ORDER BY constraint_name, ordinal_position',
  );
  const views = await read('views', 'view_definition');
  const partitions = await read(
    'partitions',
    "partition_name, CONCAT(partition_method, ' (', COALESCE(partition_expression, ''), ')')",
    'AND partition_name IS NOT NULL ORDER BY partition_ordinal_position',
  );
  const jsonColumns = new Set(session.isMariadb ? await mariadbJsonColumns(session) : []);
  const grants = (await session.rows('SHOW GRANTS')).map(([grant]) => grant ?? '');

  const tables = [...relations].flatMap(([id, [record]]): Table[] => {
    const [kind, comment, bytes, rows] = record ?? [];
    if (kind === 'SEQUENCE') return [];
    const [schema, name] = JSON.parse(id) as [string, string];
    const parts = partitions.get(id);
    const names = [...new Set(parts?.map(([part]) => part ?? ''))];
    const isJson = (column: string): boolean => jsonColumns.has(JSON.stringify([schema, name, column]));
    return [
      {
        schema,
        name,
        kind: kind === 'VIEW' ? 'view' : 'table',
        comment: (kind !== 'VIEW' && comment) || undefined,
        viewSql: views.get(id)?.[0]?.[0] || undefined,
        columns: (columns.get(id) ?? []).map((row) => toColumn(row, isJson, session.isMariadb)),
        indexes: [...groupBy(indexes.get(id) ?? [], ([index]) => index).values()].map(toIndex),
        foreignKeys: [...groupBy(foreignKeys.get(id) ?? [], ([key]) => key).values()].map(toForeignKey),
        partitioning: parts && { by: parts[0]?.[1] ?? '', count: names.length, names },
        estimatedBytes: Number(bytes),
        estimatedRows: Number(rows),
      },
    ];
  });
  const schemas = [...new Set(tables.map((table) => table.schema))];
  return { tables, defaultSchema: database ?? '', partlyVisible: partlyVisible(grants, schemas) };
}

/** MariaDB's JSON is LONGTEXT with a check. */
async function mariadbJsonColumns(session: MysqlSession): Promise<string[]> {
  const checks = await session.rows(`SELECT constraint_schema, table_name, constraint_name
    FROM information_schema.check_constraints WHERE check_clause LIKE 'json\\_valid(%'`);
  return checks.map((row) => JSON.stringify(row));
}

function toColumn(row: Row, isJson: (name: string) => boolean, isMariadb: boolean): Column {
  const [name, columnType, nullable, fallback, comment, generation, extra] = row as [string, string, ...Row];
  const nativeType = isJson(name) ? 'json' : columnType;
  // A default may be an expression over other columns. MariaDB puts a constant one in quotes.
  const isExpression = isMariadb ? !fallback?.startsWith("'") : extra?.includes('DEFAULT_GENERATED');
  const formula = generation || (isExpression && fallback?.includes('`') ? fallback : undefined);
  return {
    name,
    nativeType,
    type: logicalType(nativeType),
    nullable: nullable === 'YES',
    default: isMariadb && fallback === 'NULL' ? undefined : (fallback ?? undefined),
    // MySQL shows it escaped once more than it was written.
    formula: isMariadb ? formula : formula?.replace(/\\(['\\])/g, '$1'),
    comment: comment || undefined,
  };
}

function toIndex(parts: Row[]): Index {
  const [name, nonUnique] = parts[0] as [string, string];
  const columns = parts.map(([, , column]) => column ?? null);
  return { name, columns, unique: nonUnique === '0', primary: name === 'PRIMARY', partial: false };
}

function toForeignKey(rows: Row[]): ForeignKey {
  const parts = rows as [string, string, string, string, string][];
  const [name, , schema, table] = parts[0] as (typeof parts)[number];
  const references = { schema, name: table, columns: parts.map((part) => part[4]) };
  return { name, columns: parts.map((part) => part[1]), references };
}
