import { type Node, nameOf, sameName } from './scope.ts';
import type { KnownTables } from './tables.ts';

/** Fields of the parser's nodes that say nothing about rows or values. */
const NOTES = /^(span|\w*comments|alias_explicit_as)$/;

/** Whether a node sets no other fields than these. So a clause that is not known here counts against it. */
function hasOnly(node: Node, ...fields: string[]): boolean {
  const isSet = (value: unknown): boolean => (Array.isArray(value) ? value.length > 0 : Boolean(value));
  return Object.entries(node).every(([field, value]) => fields.includes(field) || NOTES.test(field) || !isSet(value));
}

/** The id of the table of which a query gives every row and every column, as they are. */
export function tableSelectedBy({ select }: Node, tables: KnownTables): string | undefined {
  if (!select || !hasOnly(select, 'expressions', 'from', 'order_by')) return undefined;
  const [{ table } = {} as Node, ...others] = select.from?.expressions ?? [];
  if (!table || others.length > 0 || !hasOnly(table, 'name', 'schema', 'alias')) return undefined;
  const { id, columns } = tables.find(nameOf(table.schema), nameOf(table.name) ?? '');
  const isSelected = (name: string): boolean =>
    select.expressions.some(({ star, column }: Node) =>
      star ? hasOnly(star, 'table') : sameName(nameOf(column?.name), name),
    );
  return columns?.every(isSelected) ? id : undefined;
}
