import type { GateRule } from '../../cutover/gate.ts';

/** Where a blocker is cleared: a path under the migration's. */
export interface Remedy {
  label: string;
  path: string;
}

const SHORT_STREAKS = { label: 'See the streaks', path: '/tables' };
const DIFFERENCES = { label: 'Fix or waive', path: '/findings?severity=error' };
const CONFIG = { label: 'Review the change', path: '/cutover#config' };

const BY_RULE: Record<GateRule['rule'], Remedy> = {
  latest: DIFFERENCES,
  config: CONFIG,
  privacy: { label: 'Review the columns', path: '/catalog/personal' },
  coverage: { label: 'See what is unmapped', path: '/catalog?only=unmapped' },
  cycles: SHORT_STREAKS,
  days: SHORT_STREAKS,
  span: SHORT_STREAKS,
  full: SHORT_STREAKS,
};

/** Matched against the blocker's own words, before the names that it lists. */
const BY_WORDING: [RegExp, Remedy | 'run' | 'wait'][] = [
  [/^no cycle has been recorded|^an unfinished cycle/, 'wait'],
  [/^the comparisons in the config|without a full clean cycle/, 'run'],
  [/unverified/, { label: 'See why', path: '/tables?state=unverified' }],
  [/only consistent/, { label: 'Accept the depth', path: '/cutover#depth' }],
  [/must be masked or absent/, { label: 'See the findings', path: '/findings?severity=error' }],
];

/** `run` means that a full cycle clears it, and `wait` that the one under way may. */
export function remedyFor(rule: GateRule['rule'], blocker: string): Remedy | 'run' | 'wait' {
  const [words = ''] = blocker.split(/: | \(/);
  return BY_WORDING.find(([wording]) => wording.test(words))?.[1] ?? BY_RULE[rule] ?? SHORT_STREAKS;
}
