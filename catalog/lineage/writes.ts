import { type Node, nameOf, sameName, Unresolved } from './scope.ts';

/** A query whose outputs a statement puts into a table. */
export interface Write {
  table: Node;
  query: Node;
  ctes?: Node;
  /** Where the outputs go: into these columns, into the table's in their order, or into those of the same name. */
  into: string[] | 'position' | 'name';
}

/** Whether the catalog knows that a table has a column. */
export type HasColumn = (table: Node, column: string) => boolean;

/** Statements that write rows in a way that is not followed. Others, such as GRANT, move no data. */
const UNFOLLOWED = /^(copy|command|raw|create_(function|procedure|trigger)|execute|call)$/;

export function writesOf(statement: Node, hasColumn: HasColumn): Write[] {
  const [verb = ''] = Object.keys(statement);
  const body = statement[verb];
  if (UNFOLLOWED.test(verb)) throw new Unresolved(`a statement of the kind "${verb}" is not followed`);
  if (verb === 'update') return updates(body, hasColumn);
  if (verb === 'merge') return body.whens.whens.expressions.flatMap(({ when }: Node) => merges(body, when));
  const query = body?.query ?? body?.as_select;
  if (!query || !/^(insert|create_table|create_view)$/.test(verb)) return [];
  const unlisted = verb === 'insert' && !body.by_name ? 'position' : 'name';
  const into = body.columns?.length > 0 ? body.columns.map(nameOf) : unlisted;
  return [{ table: body.table ?? body.name, query, ctes: body.with ?? body.with_cte, into }];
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
    return { table: table ?? update.table, query, ctes: update.with, into: [column] };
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
  const columnOf = (node: Node): string =>
    nameOf(node.identifier ?? node.column)
      ?.split('.')
      .at(-1) ?? '';
  if (action === 'UPDATE' && first)
    return first.map(({ eq }) => write([eq.right], [target, source], [columnOf(eq.left)]));
  if (action === 'INSERT' && first)
    return [write(second ?? first, [source], second ? first.map(columnOf) : 'position')];
  throw new Unresolved('a MERGE that lists no values is not followed');
}
