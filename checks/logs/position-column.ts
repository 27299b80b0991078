import type { ResolvedOptions } from '../../catalog/column-options.ts';
import type { PlannedPair } from '../../catalog/pairing.ts';
import type { ColumnOptions } from '../../catalog/rules.ts';
import type { Column } from '../../catalog/table.ts';
import type { Snapshot } from '../../engines/engine.ts';
import { dated } from '../comparison.ts';
import { operandOf } from '../operand.ts';
import type { RuleInput } from '../values/rule.ts';
import { ordersItself, type Position, positionOf } from './position.ts';

/** A column of the lake that `latest_by` names. */
interface PositionColumn extends Pick<RuleInput, 'spellings'> {
  column: Column;
  entry: ResolvedOptions;
  partner?: Column;
  /** Absent if it has no partner, or is ignored. */
  compared?: Omit<RuleInput, 'spellings'>;
}

/** How a column orders the log, and those of its options that are used for that. */
export async function positionIn(
  plan: PlannedPair,
  target: Snapshot,
  { column, entry, partner, compared, spellings }: PositionColumn,
): Promise<{ position: Position; used: ColumnOptions }> {
  const { options } = compared ?? entry;
  // A mart's number or time orders the log as it is stored, unless the options speak of what the expression gives.
  const isAsStored = partner && ordersItself(column.type) && !options.null_values && !options.format;
  const expression = isAsStored ? undefined : options.expression?.target;
  const position = positionOf({
    value: await operandOf(target, column, expression && dated(expression, plan.asOf), true),
    compared: compared && expression === options.expression?.target ? { ...compared, spellings } : undefined,
    options,
    named: entry.named,
    spellings,
  });
  const used = { ...position.options, ...(expression && { expression: { target: expression } }) };
  return { position, used };
}
