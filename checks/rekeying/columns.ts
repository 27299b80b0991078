import type { ResolvedOptions } from '../../catalog/column-options.ts';
import { nameIndex } from '../../catalog/names.ts';
import type { PlannedPair } from '../../catalog/pairing.ts';
import { type ColumnOptions, onBothSides, type Sides } from '../../catalog/rules.ts';
import { say, words } from '../../catalog/sentence.ts';
import type { Operand } from '../../engines/engine.ts';
import { Unverifiable } from '../../engines/errors.ts';
import type { ComparedColumn } from '../comparison.ts';
import { REFERENCE_OPTIONS, surrogateRule } from './key-map.ts';

const HARMLESS: (keyof ColumnOptions)[] = ['target', 'expression', 'references', 'ignore'];

/** A surrogate, or a reference that is yet to be bound to its key map; undefined for any other column. */
export function rekeyedColumn(
  plan: PlannedPair,
  { name, operands, resolved }: { name: string; operands: Sides<Operand>; resolved: ResolvedOptions },
  isSurrogate: boolean,
): { column: ComparedColumn; options: ColumnOptions } | undefined {
  const { options: given, named } = resolved;
  const [reference] = nameIndex(
    plan.references ?? [],
    ({ column }) => column,
  )(name).filter(({ column }) => column === name || !plan.source.table?.columns.some((own) => own.name === column));
  if (!reference && !isSurrogate) {
    if (!given.references) return undefined;
    throw new Unverifiable(
      say`In a query, \`references\` must be set for ${words(name)} by its name, in the table's own entry.`,
    );
  }
  const usable: (keyof ColumnOptions)[] = [...HARMLESS, ...(isSurrogate ? [] : REFERENCE_OPTIONS)];
  const unfit = [...named].find((option) => !usable.includes(option) && given[option] !== false);
  if (unfit)
    throw new Unverifiable(
      say`The option \`${unfit}\` cannot apply to ${words(name)}, which is compared by a key map.`,
    );
  const options: ColumnOptions = Object.fromEntries(
    usable.filter((option) => option !== 'references' && given[option]).map((option) => [option, given[option]]),
  );
  const types = onBothSides((side) => operands[side].column.type);
  const sides = onBothSides((side) => ({ value: operands[side], peer: types[side] }));
  const references = reference && { dimension: reference.dimension, options };
  const rule = surrogateRule(name, types);
  // Were it read as it stands, old numbers that were left in the lake would pass.
  const unbound = (): never => {
    throw new Unverifiable(
      say`${words(name)} cannot be read without the key map of ${words(reference?.dimension ?? '')}.`,
    );
  };
  return {
    column: { name, sides, rule: reference ? { ...rule, read: onBothSides(() => unbound) } : rule, references },
    options,
  };
}
