import type { Raw } from '../../catalog/raw.ts';
import type { Tolerance } from '../../catalog/rules.ts';
import { say } from '../../catalog/sentence.ts';
import type { RawFinding, Sample } from '../../cutover/results.ts';
import type { Judged } from '../rows/differences.ts';
import { allowance } from '../values/tolerance.ts';

/** What the sample showed. */
export interface Canary {
  summary: Omit<Sample<Raw>, 'passed' | 'rows'>;
  judged: Judged;
  /** How many of the sampled rows may differ. */
  allow?: Tolerance;
  /** The expectations that do not hold. */
  unmet: RawFinding[];
  skew: RawFinding[];
}

function rowsPass({ judged: { rows }, allow }: Canary): boolean {
  const differing = rows.missing + rows.extra + rows.changed;
  return allow ? allowance(allow, rows.source).gte(differing) : differing === 0;
}

export function hasPassed(canary: Canary): boolean {
  return rowsPass(canary) && canary.unmet.length === 0;
}

export function canarySummary(canary: Canary): Sample<Raw> {
  return { ...canary.summary, rows: canary.judged.rows, passed: hasPassed(canary) };
}

/** A scan repeats and outdoes what the sample's rows showed, so those count only where the comparison `endsHere`. */
export function canaryFindings(canary: Canary, endsHere: boolean): RawFinding[] {
  if (!endsHere) return canary.skew;
  // Without a count or an amount, since a sample's say nothing of the table's, and must not pass under a ceiling.
  const ofRows = canary.judged.findings.map(
    ({ count: _, amount: __, message, ...finding }): RawFinding => ({
      ...finding,
      check: 'sample',
      severity: rowsPass(canary) ? 'warning' : finding.severity,
      message: say`In the sample, ${message}`,
    }),
  );
  return [...ofRows, ...canary.unmet, ...canary.skew];
}
