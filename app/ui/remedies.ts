import type { GateRule } from '../../cutover/gate.ts';
import type { Cause } from '../../cutover/proof.ts';

/** What clears a blocker: a page under the migration's path, a full cycle, the cycle under way, or an edit of the config. */
export type Remedy = { label: string; path: string } | 'run' | 'wait' | 'edit';

const SHORT_STREAKS = { label: 'See the streaks', path: '/tables' };
const DIFFERENCES = { label: 'Fix or waive', path: '/findings?severity=error' };
const CONFIG = { label: 'Review the change', path: '/cutover#config' };
const SCOPE = { label: 'Review the scope', path: '/cutover#scope' };

const BY_RULE: Record<GateRule['rule'], Remedy> = {
  latest: DIFFERENCES,
  config: CONFIG,
  scope: SCOPE,
  dates: SCOPE,
  privacy: { label: 'Review the columns', path: '/catalog/personal' },
  coverage: { label: 'See what is unmapped', path: '/catalog?only=unmapped' },
  cycles: SHORT_STREAKS,
  days: SHORT_STREAKS,
  span: SHORT_STREAKS,
  full: 'run',
};

const BY_CAUSE: Record<Cause, Remedy> = {
  noCycle: 'wait',
  unfinishedCycle: 'wait',
  configChanged: 'run',
  clockAhead: 'run',
  configInvalid: 'edit',
  unmatchedPattern: 'edit',
  unverified: { label: 'See why', path: '/tables?state=unverified' },
  shallow: { label: 'Accept the depth', path: '/cutover#depth' },
  exposed: { label: 'See the findings', path: '/findings?severity=error' },
};

export function remedyFor(rule: GateRule['rule'], cause: Cause | null | undefined): Remedy {
  return cause ? BY_CAUSE[cause] : BY_RULE[rule];
}
