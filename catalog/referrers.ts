import { groupBy } from './names.ts';
import type { PlannedPair } from './pairing.ts';

/** A dimension that is loaded again may be renumbered, which changes what every reference to it means. */
export function withReferrers(pairs: readonly PlannedPair[], chosen: readonly string[]): Set<string> {
  const ids = new Set(chosen);
  const references = pairs.flatMap(({ id, references: own = [] }) => own.map(({ dimension }) => ({ dimension, id })));
  const referrers = groupBy(references, ({ dimension }) => dimension);
  for (const id of ids) for (const referrer of referrers.get(id) ?? []) ids.add(referrer.id);
  return ids;
}
