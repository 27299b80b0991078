import type { Standing } from '../../cutover/streak.ts';

/** A table's latest verdict, or `waived` if it is clean although it differs. */
export function stateOf({ latest, latestIsClean }: Standing): string {
  return latest === 'different' && latestIsClean ? 'waived' : latest;
}
