import type { GateRule } from '../../cutover/gate.ts';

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
  full: SHORT_STREAKS,
};

/** Matched against the blocker's own words, before the names that it lists. */
const BY_WORDING: [RegExp, Remedy][] = [
  [/^no cycle has been recorded|^an unfinished cycle/, 'wait'],
  [/^the comparisons in the config|without a full clean cycle|under a clock/, 'run'],
  [/^the config does not load|of the wave with no table/, 'edit'],
  [/unverified/, { label: 'See why', path: '/tables?state=unverified' }],
  [/only consistent/, { label: 'Accept the depth', path: '/cutover#depth' }],
  [/must be masked or absent/, { label: 'See the findings', path: '/findings?severity=error' }],
];

export function remedyFor(rule: GateRule['rule'], blocker: string): Remedy {
  const [words = ''] = blocker.split(/: | \(/);
  return BY_WORDING.find(([wording]) => wording.test(words))?.[1] ?? BY_RULE[rule] ?? SHORT_STREAKS;
}
