import { SIDES } from '../../catalog/rules.ts';
import type { ComparedColumn, Comparison } from '../comparison.ts';
import { offerClock } from './clock.ts';
import { offerCommonest, offerMap } from './codes.ts';
import type { Conversion } from './conversion.ts';

/** Whether it is worth asking the engines. A key map may be another in the next cycle, and so is no fixed rule. */
export function mayConvert({ rule }: ComparedColumn, { sides }: Comparison): boolean {
  return rule.input !== undefined && SIDES.every((name) => sides[name].snapshot.dialect.converting);
}

/** The first way to hash a column that leaves at most the share `mostDoubt` of its rows in doubt. The cheapest come first. */
export async function findConversion(
  column: ComparedColumn,
  comparison: Comparison,
  mostDoubt: number,
): Promise<Conversion | undefined> {
  for (const makeOffer of [offerMap, offerClock, offerCommonest]) {
    const offer = await makeOffer(column, comparison, mostDoubt);
    if (offer && offer.doubt <= mostDoubt) return offer.conversion;
  }
  return undefined;
}
