import { LIMITS } from '../catalog/limits.ts';
import { say, words } from '../catalog/sentence.ts';
import type { Column } from '../catalog/table.ts';
import { nestingDepth } from '../catalog/types.ts';
import type { Operand, Snapshot } from '../engines/engine.ts';
import { Unverifiable } from '../engines/errors.ts';
import { allRows } from '../engines/sql/select.ts';

/** SQL for a column, or for the expression in its place. It throws if the value cannot be read exactly. */
export async function operandOf(
  snapshot: Snapshot,
  column: Column,
  expression: string | undefined,
  isTolerant: boolean,
): Promise<Operand> {
  const quoted = snapshot.dialect.quote(column.name);
  const mentioned = ({ name }: Column): boolean => expression?.toLowerCase().includes(name.toLowerCase()) === true;
  const unreadable = [column, ...snapshot.columns.filter(mentioned)].find((used) => used.unreadable);
  if (unreadable)
    throw new Unverifiable(
      say`The column ${unreadable} cannot be read exactly: ${words(unreadable.unreadable ?? '')}.`,
    );
  if (column.rounded && expression === undefined && !isTolerant)
    throw new Unverifiable(
      say`The column ${column} cannot be read exactly: ${words(column.rounded)}. Read the table through a direct connection, or accept that with a \`tolerance\` or an \`expression\` for the column.`,
    );
  if (nestingDepth(column.type) > LIMITS.typeDepth) {
    throw new Unverifiable(say`The column ${column} is nested deeper than the limit of ${LIMITS.typeDepth} levels.`);
  }
  if (expression === undefined) return { sql: quoted, column };
  const sql = snapshot.dialect.userSql(expression.replaceAll('{column}', () => quoted));
  const described = await snapshot.describe({
    ...allRows(snapshot.relation),
    columns: [{ value: sql, name: 'lakeproof_value' }],
  });
  if (described.length !== 1) throw new Unverifiable(say`The expression of ${column} must give one value.`);
  return { sql, column: { ...(described[0] as Column), name: column.name } };
}
