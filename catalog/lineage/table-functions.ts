import { isBuiltIn, SYNTAX } from './builtins.ts';
import {
  DOUBT,
  type Field,
  indirect,
  isDoubt,
  kindOf,
  type Node,
  nameOf,
  type Relation,
  type Source,
} from './scope.ts';

/** A function in FROM, however the parser wraps it. */
export interface TableCall {
  call: Node;
  alias?: string;
  names: string[];
  hasOrdinality: boolean;
}

export function tableCallOf(item: Node): TableCall {
  const kind = kindOf(item);
  const body = item[kind];
  const isWrapper = kind === 'alias' || kind === 'lateral' || kind === 'table_alias';
  const inner = isWrapper ? tableCallOf(body.this) : undefined;
  // The parser may put the clause into the function's name.
  const name = item.function?.name.match(/^(.*) WITH ORDINALITY$/)?.[1];
  const plain = name ? { function: { ...body, name } } : item;
  const names = (body.column_aliases ?? []).map(nameOf);
  return {
    call: inner?.call ?? plain,
    alias: nameOf(body.alias) ?? inner?.alias,
    names: names.length > 0 ? names : (inner?.names ?? []),
    hasOrdinality: Boolean(body.ordinality || body.with_ordinality || inner?.hasOrdinality || plain !== item),
  };
}

export const functionNameOf = (call: Node): string => (call.function?.name ?? kindOf(call)).toLowerCase();

/** Whether its rows come from its arguments alone. Many built-in table functions read files or other databases. */
export function isPlainTableFunction(name: string, dialect: string): boolean {
  return name === 'unnest' || SYNTAX.has(name) || isBuiltIn(name, dialect);
}

const ONE_COLUMN =
  /^(generate_(series|subscripts)|range|regexp_(matches|split_to_table)|string_to_table|jsonb?_(object_keys|path_query))$/;

/** The columns of a table function. Unless it is `unnest`, each may come from any of the arguments. */
export function tableOf(
  { call, alias, names, hasOrdinality }: TableCall,
  dialect: string,
  sourcesOf: (node: Node) => Source[],
): Relation {
  const name = functionNameOf(call);
  const all = sourcesOf(call);
  const arrays: Node[] = call.unnest ? [call.unnest.this, ...(call.unnest.expressions ?? [])] : [];
  const field = (own: string, sources = all): Field => ({ name: own, sources });
  const single = dialect === 'postgresql' ? (alias ?? name) : name;
  const listed = hasOrdinality ? names.slice(0, -1) : names;

  let columns: Field[];
  if (call.j_s_o_n_table) columns = jsonColumns(call.j_s_o_n_table.schema, all);
  else if (/^jsonb?_each(_text)?$/.test(name) && dialect === 'postgresql') columns = [field('key'), field('value')];
  else if (/^jsonb?_array_elements(_text)?$/.test(name)) columns = [field('value')];
  else if (ONE_COLUMN.test(name)) columns = [field(single)];
  else if (arrays.length > 0 && listed.length <= arrays.length) {
    // An array of rows gives a column for each field.
    const mayBeSeveral = listed.length < arrays.length && dialect !== 'duckdb';
    columns = arrays.map((array) => ({ ...field(single, sourcesOf(array)), mayBeSeveral }));
  } else if (listed.length > 0) columns = listed.map((own) => field(own));
  else columns = [single, 'key', 'value'].map((own) => ({ ...field(own, [...all, DOUBT]), mayBeSeveral: true }));

  const hasUnknownWidth = columns.some(({ mayBeSeveral }) => mayBeSeveral) && names.length > 0;
  if (hasOrdinality) columns.push(field('ordinality', hasUnknownWidth ? all : indirect(all)));
  return {
    columns: columns.map((column, at) => ({ ...column, name: names[at] ?? column.name })),
    open: all.some(isDoubt) && names.length === 0 ? [DOUBT.table] : [],
  };
}

function jsonColumns(schema: Node, sources: Source[]): Field[] {
  return schema.j_s_o_n_schema.expressions.flatMap(({ j_s_o_n_column_def: column }: Node) =>
    column.nested_schema
      ? jsonColumns(column.nested_schema, sources)
      : { name: nameOf(column.this.identifier), sources: column.ordinality ? indirect(sources) : sources },
  );
}
