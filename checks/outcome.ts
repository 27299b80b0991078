import { onBothSides, SIDES } from '../catalog/rules.ts';
import { withConsequences } from '../cutover/consequences.ts';
import { describeRules, heading } from '../cutover/planned.ts';
import type { Message, RawFinding, RawResult, Verdict } from '../cutover/results.ts';
import type { Comparison } from './comparison.ts';
import { dialectDoubts } from './dialects.ts';
import { idleFindings, idleRules, withoutIdle } from './idle-options.ts';
import { holeFindings } from './live/holes.ts';
import type { OpenTable } from './opening.ts';
import { describeReferences } from './rekeying/key-map.ts';
import { type Canary, canaryFindings, canarySummary, hasPassed } from './sample/outcome.ts';
import { checkSchema } from './schema.ts';
import type { Selection } from './selection.ts';
import type { DataOutcome } from './slices/conclude.ts';
import { judgeTotals, type TotalGroups } from './statistics/totals.ts';

/** What the checks found in a table, before it becomes a result. It is plain JSON, so that it can wait for a recheck. */
export interface TableOutcome extends DataOutcome, Selection, Pick<RawResult, 'lag' | 'holes' | 'snapshots'> {
  /** How far the comparison has come. */
  stage: 'sample' | 'scan';
  canary?: Canary;
  totals?: TotalGroups;
  /** About key maps and rules. */
  further?: RawFinding[];
  notes: Message[];
}

const LONGEST_STATEMENT = 4000;

/** Throws unless both snapshots still stand, and records how they were read. */
export async function verified({ sides }: Comparison): Promise<Pick<TableOutcome, 'notes' | 'snapshots'>> {
  for (const name of SIDES) await sides[name].snapshot.verify();
  return {
    notes: SIDES.flatMap((name) => sides[name].snapshot.notes.slice(0, 10)),
    snapshots: onBothSides((name) => ({
      pin: sides[name].snapshot.pin,
      sql: sides[name].snapshot.statements.map(shorten),
    })),
  };
}

export function resultOf({ plan, pairing, comparison, mapping }: OpenTable, outcome: TableOutcome): RawResult {
  const { rows, measured, reading, canary, holes } = outcome;
  const isSample = outcome.stage === 'sample';
  const totalled = outcome.totals && judgeTotals(comparison, outcome.totals);
  const everyRowCompared = rows !== undefined && reading?.scope !== 'watermark';
  const idle = idleRules(plan, comparison);
  const findings = [
    ...checkSchema(plan, pairing),
    ...idleFindings(plan, idle, pairing.idle),
    ...(canary ? canaryFindings(canary, isSample) : []),
    ...(rows?.findings ?? []),
    ...(totalled?.findings ?? []),
    ...besideRows(measured?.findings ?? [], rows?.findings),
    ...(holes ? holeFindings(holes, everyRowCompared) : []),
    ...(outcome.further ?? []),
    ...outcome.notes.map((message): RawFinding => ({ check: 'access', severity: 'warning', kind: 'note', message })),
  ];
  if (!findings.some(({ severity }) => severity === 'error')) findings.push(...dialectDoubts(comparison));
  const allowed = isSample && canary?.allow && hasPassed(canary) ? [`sample.allow: ${canary.allow.written}`] : [];
  const restsOnMatch = comparison.columns.some(({ references }) => references?.map?.isFuzzy) || undefined;
  const mapped = [
    ...describeReferences(comparison.columns, plan.id),
    ...comparison.columns.flatMap(({ name, references }) =>
      references?.dimension === plan.id && name !== pairing.surrogate?.name ? `${name}: references: ${plan.id}` : [],
    ),
    ...(mapping?.matched ?? []),
  ];
  const ofData = [...pairing.applied, ...mapped, ...allowed];
  return withConsequences({
    ...heading(plan),
    verdict: verdictOf(findings, everyRowCompared && !restsOnMatch),
    key: pairing.key.map(({ name }) => name),
    columns: comparison.columns.map(({ name }) => name),
    ...(isSample ? { examples: canary?.judged.examples, borrowed: canary?.judged.borrowed } : rows),
    leftOut: outcome.leftOut,
    empty: outcome.empty,
    findings,
    applied: [
      ...describeRules(withoutIdle(plan.rules, idle)),
      ...ofData.filter((option) => !pairing.unapplied.includes(option)),
      ...pairing.ofUncompared,
    ],
    settings: [...describeRules(plan.rules), ...ofData],
    reading,
    statistics: measured?.statistics,
    totals: totalled?.totals,
    sample: canary && canarySummary(canary),
    restsOnMatch,
    fuzzyPairs: mapping?.fuzzyPairs,
    lag: outcome.lag,
    holes,
    snapshots: outcome.snapshots,
  });
}

function verdictOf(findings: RawFinding[], everyRowCompared: boolean): Verdict {
  if (findings.some(({ severity }) => severity === 'error')) return 'different';
  return everyRowCompared ? 'equal' : 'consistent';
}

/** Rows tell more: statistics never fail equal rows, and do not repeat for each column that a row is missing. */
function besideRows(statistics: RawFinding[], rows: RawFinding[] | undefined): RawFinding[] {
  if (!rows) return statistics;
  if (rows.length === 0) return statistics.map((finding) => ({ ...finding, severity: 'warning' }));
  return statistics.filter(({ column }) => column === undefined || rows.some((finding) => finding.column === column));
}

function shorten(sql: string): string {
  return sql.length > LONGEST_STATEMENT ? `${sql.slice(0, LONGEST_STATEMENT)}…` : sql;
}
