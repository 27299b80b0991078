import { type ColumnOptions, onBothSides, SIDES, type Sides } from '../../catalog/rules.ts';
import { type ComparedColumn, type Comparison, onBothAtOnce, textOf } from '../comparison.ts';
import { type Census, shareFailing, takeCensus } from './census.ts';
import type { Offer } from './conversion.ts';

const MOST_CODES = 1000;
const TRIAL_ROWS = 20_000;

/** The texts that options read as NULL, or put in its place. Listed, they get the same token as NULL. */
export function textsForNull(options: ColumnOptions): string[] {
  return [
    ...(options.null_values ?? []),
    ...(options.empty_is_null ? [''] : []),
    ...(options.default === undefined ? [] : [options.default]),
  ];
}

/** For a map from text to text that finds its codes by their exact spelling. Both sides read every other text alike. */
export function offerMap({ rule: { input } }: ComparedColumn): Offer | undefined {
  if (!input?.options.map || input.domain !== 'text') return undefined;
  const { types, options } = input;
  if (types.source.kind !== 'text' || types.source.padded) return undefined;
  if (options.trim || options.ignore_case || options.encoding) return undefined;
  const codes = input.options.map.flat().filter((code) => code !== null);
  const listed = [...new Set([...codes, ...textsForNull(options)])];
  if (listed.length > MOST_CODES) return undefined;
  return { conversion: onBothSides(() => ({ listed, others: { readAs: 'target' } })), doubt: 0 };
}

/** For any rule, where a column has few distinct texts. */
export async function offerCommonest(
  column: ComparedColumn,
  { sides }: Comparison,
  mostDoubt: number,
): Promise<Offer | undefined> {
  const count = (limit?: number): Promise<Sides<Census>> =>
    onBothAtOnce((name) => takeCensus(sides[name], textOf(column, name, sides[name]), MOST_CODES, limit));
  // Grouping a whole column of distinct values would cost the engine dearly.
  const trial = await count(TRIAL_ROWS);
  if (SIDES.some((name) => shareFailing(trial[name]) > mostDoubt)) return undefined;
  const all = await count();
  return {
    conversion: onBothSides((name) => ({ listed: [...all[name].counts.keys()] })),
    doubt: Math.max(...SIDES.map((name) => shareFailing(all[name]))),
  };
}
