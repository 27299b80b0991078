import { type Node, nameOf } from '../catalog/lineage/scope.ts';
import type { Table } from '../catalog/table.ts';
import { type Identity, partsOfQuery } from './identity.ts';

export interface Relation {
  id: string;
  schema: string;
  /** Absent for a table, and empty for a view whose SQL the account is not shown. */
  viewSql?: string;
}

/** A database that does not tell what a statement reads, so that the names in its SQL must be followed. */
export interface Namespace {
  place: string;
  dialect: string;
  defaultSchema: string;
  /** `home` is the schema in which the name was written. */
  find(name: Name, home: string): Promise<Relation | undefined>;
}

export interface Name {
  catalog?: string;
  schema?: string;
  name: string;
}

export async function identifyByNames(subject: Table | string, namespace: Namespace): Promise<Identity> {
  const { place, dialect, defaultSchema } = namespace;
  const reached = new Set<string>();
  let doubt: string | undefined;
  const visit = async (name: Name, home: string): Promise<void> => {
    const relation = await namespace.find(name, home);
    if (!relation || reached.has(relation.id)) return;
    reached.add(relation.id);
    if (relation.viewSql === '') doubt = `the account needs SHOW VIEW on ${name.name} to tell`;
    else if (relation.viewSql) await follow(relation.viewSql, relation.schema);
  };
  const follow = async (sql: string, home: string): Promise<void> => {
    const { success, ast } = (await import('@polyglot-sql/sdk')).parse(sql, dialect as never);
    if (!success) doubt = 'its SQL could not be parsed';
    for (const name of success ? namesIn(ast, []) : []) await visit(name, home);
  };
  await (typeof subject === 'string' ? follow(subject, defaultSchema) : visit(subject, defaultSchema));
  const ids = [...reached];
  const parts = ids.map((id) => [id]);
  return typeof subject === 'string'
    ? { place, parts: partsOfQuery(parts, subject, defaultSchema), beneath: [], doubt }
    : { place, parts: parts.slice(0, 1), beneath: ids.slice(1), doubt };
}

/** `local` are the names of the WITH clauses in scope, which hide tables. */
function namesIn(node: Node, local: string[]): Name[] {
  if (node === null || typeof node !== 'object') return [];
  // A column's `table` is a bare identifier, while a table's own name is one level down.
  if (typeof node.table?.name?.name === 'string') {
    const catalog = nameOf(node.table.catalog);
    const schema = nameOf(node.table.schema);
    const name = node.table.name.name as string;
    return schema === undefined && local.includes(name.toLowerCase()) ? [] : [{ catalog, schema, name }];
  }
  const { with: clause, ...rest } = node;
  const ctes: Node[] = clause?.ctes ?? [];
  const aliases = ctes.map(({ alias }) => nameOf(alias)?.toLowerCase() ?? '');
  return [
    ...ctes.flatMap((cte, at) => namesIn(cte.this, [...local, ...(clause.recursive ? aliases : aliases.slice(0, at))])),
    ...Object.values(rest).flatMap((child) => namesIn(child, [...local, ...aliases])),
  ];
}
