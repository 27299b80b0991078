import type { PlannedColumn } from './column-pairs.ts';
import { type PlannedPair, refId } from './pairing.ts';
import type { SideName } from './rules.ts';
import type { Operand, Survey } from './survey.ts';

export function expressionKey(pair: PlannedPair, { column }: PlannedColumn, side: SideName): string {
  return JSON.stringify([pair.id, column.name, side]);
}

/** What one side of a `catalogued` pair compares for a column: the column itself, or what its expression is made from. */
export function operandOf(
  { expressions }: Pick<Survey, 'expressions'>,
  pair: PlannedPair,
  planned: PlannedColumn,
  side: SideName,
): Operand {
  if (planned.options.expression?.[side] !== undefined)
    return expressions?.get(expressionKey(pair, planned, side)) ?? { columns: [], isTraced: false };
  const own = side === 'source' ? planned.column : planned.partner;
  const table = refId(pair[side]);
  return { columns: own ? [{ table, id: `${table}.${own.name}` }] : [], isTraced: true };
}
