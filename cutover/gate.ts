import type { Standing } from './streak.ts';
import { count, plural, someOf } from './wording.ts';

export type Phase = 'validating' | 'paused' | 'approved' | 'aborted';

export function hasEnded(phase: Phase): boolean {
  return phase === 'approved' || phase === 'aborted';
}

export interface GatePolicy {
  cleanCycles: number;
  minDays: number;
  approvals: number;
  maxAgeMs: number;
  piiReview: boolean;
}

export interface GateEvidence {
  /** The tables of the latest recorded cycle. */
  tables: ReadonlyMap<string, Standing>;
  /** Tables in which a cycle that is not recorded yet has found a difference. */
  differingSince: readonly string[];
  /** The comparisons in the config are no longer those that the latest cycle ran. */
  configChanged: boolean;
  /** Flagged columns that nobody has confirmed or dismissed. */
  unreviewed?: readonly string[];
  /** Lake columns that must be masked or absent, and are not. */
  exposed?: readonly string[];
}

export interface Gate {
  ready: boolean;
  blockers: string[];
}

/** Lists everything that stands between the evidence and an approval. */
export function evaluateGate(policy: GatePolicy, evidence: GateEvidence, now: number): Gate {
  const tables = [...evidence.tables];
  const blockers: string[] = [];
  const block = (test: (standing: Standing) => boolean, text: (names: string, tables: string) => string): void => {
    const ids = tables.filter(([, standing]) => test(standing)).map(([id]) => id);
    if (ids.length > 0) blockers.push(text(someOf(ids), plural(ids.length, 'table')));
  };
  const shortfall = (field: 'cleanCycles' | 'cleanDays', needed: number, unit: string): void => {
    const least = tables.reduce((low, [, standing]) => Math.min(low, standing[field]), tables.length ? Infinity : 0);
    if (least >= needed) return;
    const behind = tables.filter(([, standing]) => standing[field] === least).map(([id]) => id);
    const who = behind.length < tables.length ? ` (${someOf(behind)})` : '';
    blockers.push(`${count(least)} of ${count(needed)} clean ${unit}${who}`);
  };

  if (tables.length === 0) blockers.push('no cycle has been recorded yet');
  block(
    ({ latest }) => latest === 'different',
    (names, total) => `${total} different in the latest cycle: ${names}`,
  );
  block(
    ({ latest }) => latest === 'unverified',
    (names, total) => `${total} unverified in the latest cycle: ${names}`,
  );
  block(
    ({ latest, latestIsClean }) => latest === 'consistent' && !latestIsClean,
    (names, total) => `${total} only consistent, at a depth that no lead had accepted (see \`accept\`): ${names}`,
  );
  if (evidence.differingSince.length > 0) {
    blockers.push(`an unfinished cycle has found differences: ${someOf(evidence.differingSince)}`);
  }
  if (evidence.configChanged) blockers.push('the comparisons in the config have changed since the latest cycle');
  const { unreviewed = [], exposed = [] } = evidence;
  if (policy.piiReview && unreviewed.length > 0)
    blockers.push(`${plural(unreviewed.length, 'personal column')} not reviewed (see \`pii\`): ${someOf(unreviewed)}`);
  if (exposed.length > 0)
    blockers.push(`${plural(exposed.length, 'lake column')} that must be masked or absent: ${someOf(exposed)}`);
  shortfall('cleanCycles', policy.cleanCycles, 'cycles');
  shortfall('cleanDays', policy.minDays, 'days');
  block(
    ({ latestIsClean, lastFullAt }) => latestIsClean && now - (lastFullAt ?? -Infinity) >= policy.maxAgeMs,
    (names, total) => `${total} without a full clean cycle younger than max_age: ${names}`,
  );
  return { ready: blockers.length === 0, blockers };
}
