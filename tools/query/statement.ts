import type { TablePattern } from '../../catalog/rules.ts';
import { say, words } from '../../catalog/sentence.ts';
import { literal } from '../../engines/duckdb/dialect.ts';
import { Unverifiable } from '../../engines/errors.ts';
import type { Workbench } from '../workbench.ts';

// biome-ignore lint/suspicious/noExplicitAny: DuckDB's syntax trees and plans are JSON without a schema.
export type Tree = any;

/** A table that a query names, and what it may read of it. */
export interface TableUse {
  pattern: TablePattern;
  needs(column: string): boolean;
}

const HARMLESS_TABLE_FUNCTIONS = ['range', 'generate_series', 'unnest', 'json_each', 'json_tree'];

function* nodesOf(tree: Tree, descends = (_: Tree): boolean => true): Generator<Tree> {
  if (tree === null || typeof tree !== 'object') return;
  if (!Array.isArray(tree)) yield tree;
  if (descends(tree)) for (const child of Object.values(tree)) yield* nodesOf(child, descends);
}

const lower = (name: string): string => name.toLowerCase();
const aliasOf = (table: Tree): string => lower(table.alias || table.table_name);

/** The named tables directly under a node, and not those of its subqueries. */
function tablesUnder(node: Tree): Tree[] {
  return [...nodesOf(node, ({ type }) => type !== 'SELECT_NODE')].filter(({ type }) => type === 'BASE_TABLE');
}

/** The tables whose columns are used without being named. */
function wholeTables(nodes: Tree[]): Set<Tree> {
  const found = nodes.flatMap((node): Tree[] => {
    if (node.ref_type === 'NATURAL' || node.type === 'PIVOT') return tablesUnder(node);
    if (node.type === 'BASE_TABLE') return node.column_name_alias?.length > 0 ? [node] : [];
    if (node.type !== 'SELECT_NODE') return [];
    const own = [...nodesOf(node, (inner) => inner === node || inner.type !== 'SELECT_NODE')];
    const stars = own.filter(({ class: kind }) => kind === 'STAR' || kind === 'POSITIONAL_REFERENCE');
    return tablesUnder(node.from_table).filter((table) =>
      stars.some(({ relation_name: relation }) => !relation || lower(relation) === aliasOf(table)),
    );
  });
  return new Set(found);
}

function refuseFunctions(nodes: Tree[]): void {
  for (const node of nodes) {
    const name = lower((node.type === 'TABLE_FUNCTION' ? node.function : node).function_name ?? '');
    const isRefused =
      node.type === 'TABLE_FUNCTION' ? !HARMLESS_TABLE_FUNCTIONS.includes(name) : name === 'json_serialize_plan';
    if (isRefused)
      throw new Unverifiable(
        say`A query reads the config's tables and nothing else, so it cannot call ${words(name)}.`,
      );
    if (node.type === 'SHOW_REF' && !node.query) throw new Unverifiable('`lakeproof catalog` lists the tables.');
  }
}

/** Parses a query, refuses all but one SELECT over the config's tables, and says which columns to fetch. */
export async function tablesUsedBy(bench: Workbench, sql: string): Promise<TableUse[]> {
  const [[json] = []] = await bench.session.rows(`SELECT json_serialize_sql(${literal(sql)})`);
  const { error, error_type: kind, error_message: message, statements } = JSON.parse(json as string) as Tree;
  if (kind === 'parser') throw new Unverifiable(say`The query cannot be parsed: ${words(message)}`);
  if (error || statements.length !== 1)
    throw new Unverifiable('A query must be one SELECT statement, and can change nothing. A PIVOT needs its IN list.');
  const nodes = [...nodesOf(statements)];
  refuseFunctions(nodes);
  const ctes = nodes.flatMap((node) => node.cte_map?.map ?? []).map(({ key }) => lower(key));
  const paths: string[][] = nodes
    .flatMap((node) =>
      node.class === 'COLUMN_REF' ? [node.column_names] : (node.using_columns ?? []).map((name: string) => [name]),
    )
    .map((path) => path.map(lower));
  const whole = wholeTables(nodes);
  return nodes
    .filter(({ type }) => type === 'BASE_TABLE')
    .flatMap((table): TableUse[] => {
      const { catalog_name: catalog, schema_name: schema, table_name: name } = table;
      // DuckDB would take a name with a dot for a file, where no CTE of that name is in scope.
      if (!schema && ctes.includes(lower(name)) && !name.includes('.')) return [];
      if (!schema)
        throw new Unverifiable(say`\`${words(name)}\` is no table. Write connection.schema.table or connection.table.`);
      const alias = aliasOf(table);
      const isWhole = whole.has(table) || paths.some((path) => path.length === 1 && path[0] === alias);
      const named = new Set(paths.flatMap((path) => path.filter((_, at) => at === 0 || path[at - 1] === alias)));
      const pattern = catalog ? { connection: catalog, schema, name } : { connection: schema, name };
      return [{ pattern, needs: (column) => isWhole || named.has(lower(column)) }];
    });
}
