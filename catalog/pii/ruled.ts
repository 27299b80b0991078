import type { Classification } from './classification.ts';
import type { PiiRules } from './flags.ts';

/** The lake columns that a cycle has held to `masked_in_lake` and `absent_in_lake` because of their category. */
export interface RuledColumns {
  rules: string[];
  lakes: string[];
  /** By the column's id. */
  categories: Record<string, string>;
}

/** Undefined without any rule. */
export function ruledColumns(
  classification: Classification,
  { maskedInLake, absentInLake }: PiiRules,
  lakes: Iterable<string>,
): RuledColumns | undefined {
  const scope = { rules: [...maskedInLake, ...absentInLake], lakes: [...lakes] };
  if (scope.rules.length === 0) return undefined;
  return { ...scope, categories: Object.fromEntries(within(scope, classification)) };
}

/** Those that a review has put under a rule since. Only a cycle can tell whether they break it. */
export function newlyRuled(checked: RuledColumns, classification: Classification): string[] {
  return within(checked, classification).flatMap(([id, category]) => (checked.categories[id] === category ? [] : id));
}

function within(
  { rules, lakes }: Omit<RuledColumns, 'categories'>,
  classification: Classification,
): [string, string][] {
  return classification
    .flagged()
    .filter(([id, category]) => rules.includes(category) && lakes.some((lake) => id.startsWith(`${lake}.`)));
}
