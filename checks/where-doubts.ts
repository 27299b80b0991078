import { mentions } from '../catalog/lineage/formulas.ts';
import type { ColumnOptions, Sides } from '../catalog/rules.ts';
import { type Sentence, say, words } from '../catalog/sentence.ts';
import type { ColumnPairing } from './columns.ts';

/** Options under which the two sides store one value in two ways. */
const CONVERSIONS: (keyof ColumnOptions)[] = ['timezone', 'map', 'encoding', 'default', 'trim', 'ignore_case'];
/** Against any other type, a condition takes these texts for NULL. */
const OF_TEXT: (keyof ColumnOptions)[] = ['null_values', 'empty_is_null'];

/** A condition sees what is stored. So one `where` on a converted column may leave out a row on one side only. */
export function whereDoubts(where: Partial<Sides<string>> = {}, { columns, optionsOf }: ColumnPairing): Sentence[] {
  const { source: condition, target } = where;
  if (condition === undefined || condition !== target) return [];
  return columns.flatMap(({ name, rule }) => {
    const doubtful = rule.domain === 'text' ? [...CONVERSIONS, ...OF_TEXT] : CONVERSIONS;
    const option = doubtful.find((key) => optionsOf.get(name)?.[key] !== undefined);
    if (!option || !mentions(condition, name)) return [];
    return say`\`where\` sees ${words(name)} as each side stores it, before its \`${words(option)}\`, so it may choose other rows in the lake than in the mart. Give each side its own condition: \`where: { source: …, target: … }\`.`;
  });
}
