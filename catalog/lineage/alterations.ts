import { type Field, type Node, nameOf, sameName } from './scope.ts';
import type { Name } from './temporaries.ts';

/** Clauses that move values, and that the parser hands back unread. */
export const UNFOLLOWED_ALTERATION = /^(change|exchange|swap|rename)\b|^modify\b.*\b(as|first|after)\b/is;

export const tableOf = (reference: Node): Name => ({
  schema: nameOf(reference.schema),
  name: nameOf(reference.name) ?? '',
});

export const alterationOf = (node: Node): Node => node?.alter_table ?? node?.alter_view;

export const droppedBy = (node: Node): Name[] =>
  (node?.drop_table?.names ?? (node?.drop_view ? [node.drop_view.name] : [])).map(tableOf);

/** The table that a statement takes away by giving it another name. */
export function movedBy(node: Node): Name[] {
  const alteration = alterationOf(node);
  if (!alteration) return [];
  const table = tableOf(alteration.name);
  return alteration.actions.some((action: Node) => destinationOf(table, action)) ? [table] : [];
}

/** A table's name after one clause of an ALTER, if that changes it. */
export function destinationOf(table: Name, { RenameTable, Rename, SetSchema, Raw }: Node): Name | undefined {
  const [, quoted, plain] = /^set schema (?:"(.+)"|(\S+))$/i.exec(Raw?.sql ?? '') ?? [];
  const schema = nameOf(SetSchema) ?? quoted ?? plain;
  if (schema !== undefined) return { ...table, schema };
  const renamed = (RenameTable ?? Rename) && tableOf(RenameTable ?? Rename);
  return renamed ? { schema: renamed.schema ?? table.schema, name: renamed.name } : undefined;
}

/** Where a new column goes. MySQL can put it first, or after another. */
export function placeOf(position: Node, columns: Field[]): number {
  if (position === 'First') return 0;
  const before = columns.findIndex(({ name }) => sameName(name, nameOf(position?.After)));
  return before < 0 ? columns.length : before + 1;
}

/** PostgreSQL's LIKE makes ordinary columns of generated ones, unless its last word on them includes them. */
export function copiesFormulas({ options = [] }: Node, dialect: string): boolean {
  const [verb] = options.findLast(([, part]: string[]) => /^(all|generated)$/i.test(part ?? '')) ?? [];
  return dialect !== 'postgresql' || verb === 'Including';
}
