import { kindOf, type Node, nameOf, sameName, Unresolved } from './scope.ts';

/** A query whose outputs a statement puts into a table. */
export interface Write {
  table: Node;
  query: Node;
  ctes?: Node;
  /** Where the outputs go: into these columns, into the table's in their order, or into those of the same name. */
  into: string[] | 'position' | 'name';
  /** It overwrites its columns in every row. */
  replaces?: boolean;
  /** For the second half of an upsert: the first, whose rows it may read, and MySQL's alias for them. */
  upsert?: { insert: Write; alias?: string };
}

/** A statement that makes a table or a view. */
export interface Creation {
  table: Node;
  query?: Node;
  ctes?: Node;
  /** The columns that it lists. */
  names: string[];
  /** Their definitions. */
  definitions?: Node[];
  /** The clauses by which it copies other tables' columns, without their rows. */
  like: Node[];
  isTemporary: boolean;
  isView?: boolean;
  ifNotExists?: boolean;
  /** The query only gives the columns their names and types. */
  isEmpty?: boolean;
}

/** The name by which an upsert reads the row that it tried to insert. */
export const INSERTED = 'excluded';

/** Whether a table is known to have a column. */
export type HasColumn = (table: Node, column: string) => boolean;

/** Statements that write rows in a way that is not followed. Others, such as GRANT, move no data. */
const UNFOLLOWED = /^(copy|command|raw|create_(function|procedure|trigger)|execute|call)$/;

export function creationOf(statement: Node): Creation | undefined {
  const into = firstSelectOf(statement)?.into;
  if (into?.this.table && !nameOf(into.this.table)?.startsWith('@')) {
    const isEmpty = selectsNothing(statement);
    return { table: into.this.table, query: statement, names: [], like: [], isTemporary: into.temporary, isEmpty };
  }
  const body = statement.create_table ?? statement.create_view;
  if (!body) return undefined;
  const query = body.query ?? body.as_select;
  // The parser keeps the columns of a materialized view apart.
  const listed = body.schema?.expressions?.map((item: Node) => item.column_def) ?? body.columns ?? [];
  return {
    table: body.name,
    query,
    ctes: body.with_cte,
    names: listed.map(nameOf),
    definitions: body.columns,
    like: (body.constraints ?? []).flatMap((constraint: Node) => constraint.Like ?? []),
    isTemporary: body.temporary,
    isView: statement.create_view !== undefined,
    ifNotExists: body.if_not_exists,
    // A materialized view is filled later.
    isEmpty: !statement.create_view && (body.with_data === false || selectsNothing(query)),
  };
}

function firstSelectOf(query: Node): Node {
  const left = (query.union ?? query.intersect ?? query.except)?.left;
  return left ? firstSelectOf(left) : query.select;
}

/** `LIMIT 0`, `WHERE false` and `WHERE 1 = 0` are the usual ways to copy a table's shape. */
function selectsNothing(query: Node): boolean {
  const numberOf = (node: Node): number => Number(node?.literal?.value);
  const { limit, where_clause } = query?.select ?? {};
  const { boolean, eq } = where_clause?.this ?? {};
  return (
    numberOf(limit?.this) === 0 || boolean?.value === false || Math.abs(numberOf(eq?.left) - numberOf(eq?.right)) > 0
  );
}

export function writesOf(statement: Node, hasColumn: HasColumn): Write[] {
  const verb = kindOf(statement);
  const body = statement[verb];
  if (UNFOLLOWED.test(verb)) throw new Unresolved(`a statement of the kind "${verb}" is not followed`);
  if (body?.with?.ctes?.some((cte: Node) => /^(insert|update|merge)$/.test(kindOf(cte.this))))
    throw new Unresolved('a WITH clause that writes is not followed');
  if (verb === 'update') return updates(body, hasColumn);
  if (verb === 'alter_table') return body.actions.flatMap((action: Node) => conversions(body.name, action));
  if (verb === 'merge') return body.whens.whens.expressions.flatMap(({ when }: Node) => merges(body, when));
  return verb === 'insert' ? inserts(body) : [];
}

/** `ALTER COLUMN a TYPE t USING b` overwrites a in every row. */
function conversions(table: Node, { AlterColumn }: Node): Write[] {
  const value = AlterColumn?.action.SetDataType?.using;
  if (!value) return [];
  return [{ table, query: select([value], [{ table }], undefined), into: [nameOf(AlterColumn) ?? ''], replaces: true }];
}

const columnOf = (node: Node): string =>
  nameOf(node.identifier ?? node.column)
    ?.split('.')
    .at(-1) ?? '';

function inserts(body: Node): Write[] {
  const rows = (body.values ?? []).map((expressions: Node[]) => ({ expressions }));
  const insert: Write = {
    table: body.table,
    query: body.query ?? { values: { expressions: rows } },
    ctes: body.with,
    into: body.columns?.length > 0 ? body.columns.map(nameOf) : body.by_name ? 'name' : 'position',
  };
  const { duplicate, expressions, action, where_ } = body.on_conflict?.on_conflict ?? {};
  const assignments: Node[] = (duplicate ? expressions : action?.tuple?.expressions) ?? [];
  // In MySQL the update also sees the tables of the SELECT.
  const { from, joins, with: ctes } = (duplicate && body.query?.select) || {};
  const tables = [{ table: { ...body.table, alias: body.alias } }, ...(from?.expressions ?? [])];
  const update = ({ eq }: Node): Write => ({
    table: body.table,
    query: select([withoutValuesCalls(eq.right)], tables, where_, joins),
    ctes: ctes ?? body.with,
    into: [columnOf(eq.left)],
    upsert: { insert, alias: nameOf(body.source_alias) },
  });
  return [insert, ...assignments.map(update)];
}

/** MySQL's `VALUES(a)` is what the others call `excluded.a`. */
function withoutValuesCalls(node: Node): Node {
  if (node === null || typeof node !== 'object') return node;
  if (Array.isArray(node)) return node.map(withoutValuesCalls);
  if (sameName(node.function?.name, 'values'))
    return { column: { name: { name: columnOf(node.function.args[0]) }, table: { name: INSERTED } } };
  return Object.fromEntries(Object.entries(node).map(([key, child]) => [key, withoutValuesCalls(child)]));
}

const select = (expressions: Node[], from: Node[], condition: Node, joins?: Node[]): Node => ({
  select: { expressions, from: { expressions: from }, joins, where_clause: condition },
});

function updates(update: Node, hasColumn: HasColumn): Write[] {
  const listed: Node[] = [update.table, ...(update.extra_tables ?? [])];
  // MySQL may assign to any of the tables before SET.
  const assignable = [...listed, ...(update.table_joins ?? []).flatMap((join: Node) => join.this.table ?? [])];
  const from = [...listed.map((table) => ({ table })), ...(update.from_clause?.expressions ?? [])];
  const joins = [...(update.table_joins ?? []), ...(update.from_joins ?? [])];
  return update.set.map(([{ name }, value]: [{ name: string }, Node]): Write => {
    const [column = '', qualifier] = name.split('.').reverse();
    const table = assignable.find((own) =>
      qualifier ? sameName(nameOf(own.alias ?? own.name), qualifier) : hasColumn(own, column),
    );
    if (qualifier && !table) throw new Unresolved(`${name} names no table`);
    const query = select([value], from, update.where_clause, joins);
    const replaces = !update.where_clause && !update.limit && from.length + joins.length === 1;
    return { table: table ?? update.table, query, ctes: update.with, into: [column], replaces };
  });
}

/** In a MERGE, the parser puts a table's alias around it. */
const withAlias = (item: Node): Node =>
  item.alias?.this?.table ? { table: { ...item.alias.this.table, alias: item.alias.alias } } : item;

function merges(merge: Node, when: Node): Write[] {
  const target = withAlias(merge.this);
  const source = withAlias(merge.using);
  const [verb, ...lists] = when.then.tuple?.expressions ?? [when.then];
  const write = (values: Node[], from: Node[], into: Write['into']): Write => ({
    table: target.table,
    query: select(values, from, [merge.on, when.condition]),
    ctes: merge.with_?.with,
    into,
  });
  const action = String(verb.var?.this).toUpperCase();
  if (action === 'DELETE' || action === 'DO NOTHING') return [];
  if (lists[0]?.star) return [write(lists, [source], 'name')];
  const [first, second]: (Node[] | undefined)[] = lists.map((list: Node) => list.tuple?.expressions);
  if (action === 'UPDATE' && first)
    return first.map(({ eq }) => write([eq.right], [target, source], [columnOf(eq.left)]));
  if (action === 'INSERT' && first)
    return [write(second ?? first, [source], second ? first.map(columnOf) : 'position')];
  throw new Unresolved('a MERGE that lists no values is not followed');
}
