import { Decimal } from 'decimal.js';
import { groupBy } from '../catalog/names.ts';
import type { Difference, Finding, TableResult } from './results.ts';

export const FINDING_STATES = ['new', 'open', 'regressed', 'waived', 'fixed', 'unchecked'] as const;
export type FindingState = (typeof FINDING_STATES)[number];

/** A finding has ended once it is fixed, or is no longer looked for. */
export function stands(state: FindingState): boolean {
  return state !== 'fixed' && state !== 'unchecked';
}

/** How large one error was in one cycle: all that a waiver needs to judge it. */
export interface Measure {
  identity: string;
  /** Absent where the error has no size that a ceiling could bound, so that no waiver covers it. */
  count?: number;
  amount?: string;
  fingerprint?: string;
}

export const Exact = Decimal.clone({ precision: 1000, toExpNeg: -1000, toExpPos: 1000 });

/** What stays the same of a finding from cycle to cycle. */
export type FindingName = Pick<Finding, 'check' | 'kind' | 'column' | 'cause'>;

export function identityOf({ check, kind, column, cause }: FindingName): string {
  return JSON.stringify([check, kind, column ?? null, cause ?? null]);
}

export function namedBy(identity: string): FindingName {
  const [check, kind, column, cause] = JSON.parse(identity);
  return { check, kind, column: column ?? undefined, cause: cause ?? undefined };
}

/** One finding for each identity. Beside the rows' own findings, the differences in statistics only repeat. */
export function distinctFindings({ findings, rows }: Pick<TableResult, 'findings' | 'rows'>): Finding[] {
  const rowsDiffer =
    rows !== undefined && findings.some(({ check, severity }) => check === 'rows' && severity === 'error');
  const telling = findings.filter(
    ({ check, severity }) => !(rowsDiffer && check === 'statistics' && severity === 'error'),
  );
  return [...groupBy(telling, identityOf).values()].map((alike) => alike.reduce(merged));
}

function merged(first: Finding, next: Finding): Finding {
  if (first.severity !== next.severity) return first.severity === 'error' ? first : next;
  return {
    ...first,
    count: first.count === undefined || next.count === undefined ? undefined : first.count + next.count,
    amount: first.amount && next.amount && Exact.add(first.amount, next.amount).toString(),
  };
}

export function isExampleOf(finding: FindingName, { kind, column, cause }: Difference): boolean {
  return kind === finding.kind && column === finding.column && cause === finding.cause;
}

/** A warning on what was read, such as that the target is a view of the source. An approver is shown these. */
export function isAboutReading({ check, severity }: Finding): boolean {
  return check === 'access' && severity === 'warning';
}

/** Why no waiver can cover the finding, if that is so. */
export function obstacleToWaiving({ check, kind, severity, count }: Finding): string | undefined {
  if (severity !== 'error') return 'It is a warning, which blocks nothing.';
  if (check === 'access') return 'What is unverified cannot be waived.';
  if (check === 'pii') return 'A rule for personal data cannot be waived. Mend the lake, or change the rule.';
  if (check === 'sample') return 'A failed sample cannot be waived, since the rows were not compared.';
  if (kind === 'missing_table') return 'A missing table cannot be waived. Exclude it in the config, with a reason.';
  if (check !== 'schema' && count === undefined)
    return 'It does not tell which rows differ, so it has no size that a waiver could bound. Compare the rows, or set a tolerance in the config.';
  return undefined;
}

export function measureOf(finding: Finding): Measure {
  const identity = identityOf(finding);
  const { count = 1, amount, fingerprint } = finding;
  return obstacleToWaiving(finding) ? { identity } : { identity, count, amount, fingerprint };
}

export function errorsIn(result: Pick<TableResult, 'findings' | 'rows'>): Measure[] {
  return distinctFindings(result)
    .filter(({ severity }) => severity === 'error')
    .map(measureOf);
}

/** The state of a finding that a cycle has just seen. Whether it is waived is asked of the waivers, since they expire. */
export function stateWhenSeen(before: FindingState | undefined): FindingState {
  if (before === undefined) return 'new';
  return before === 'fixed' || before === 'regressed' ? 'regressed' : 'open';
}
