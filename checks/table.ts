import { availableParallelism } from 'node:os';
import type { PlannedPair } from '../catalog/pairing.ts';
import { onBothSides, SIDES, type Sides } from '../catalog/rules.ts';
import { describeRules, heading } from '../cutover/planned.ts';
import type { Difference, Finding, TableResult, Verdict } from '../cutover/results.ts';
import { enclose, type Rows, type Snapshot } from '../engines/engine.ts';
import { currentRows } from './change-log.ts';
import { pairColumns } from './columns.ts';
import type { Comparison, Workspace } from './comparison.ts';
import { checkData } from './data.ts';
import { basisOf, type Memory } from './reuse/memory.ts';
import type { Size } from './rows/check.ts';
import { checkSchema } from './schema.ts';
import { checkTotals } from './statistics/totals.ts';

export interface TableContext extends Workspace {
  snapshots: Sides<Snapshot>;
  local: Sides<boolean>;
  locations: Partial<Sides<string>>;
  /** Reuse nothing. */
  full: boolean;
  memory?: Memory;
  reuseFromBytes?: number;
  onDifference?(difference: Difference): void;
}

const LONGEST_STATEMENT = 4000;
const TYPICAL_ROW_BYTES = 100;
const LARGE_TABLE_BYTES = 16 * 2 ** 20;
const MOST_RANGES = 4;
const REUSE_FROM_BYTES = 2 ** 20;

/** Runs every configured check on two pinned tables. It throws rather than pass what it could not check. */
export async function checkTable(
  plan: PlannedPair,
  context: TableContext,
): Promise<{ result: TableResult; memory?: Memory }> {
  const { rules } = plan;
  const { snapshots, local, folder, signal } = context;
  const pairing = await pairColumns(plan, snapshots);
  const sides = onBothSides((name) => ({
    snapshot: snapshots[name],
    local: local[name],
    rows: { relation: snapshots[name].relation, filters: [] } as Rows,
  }));
  const comparison: Comparison = { sides, columns: pairing.columns, key: pairing.key, rules, folder, signal };
  if (rules.latest_by) sides.target = await currentRows(comparison, rules.latest_by);
  for (const name of SIDES)
    if (rules.where?.[name] !== undefined) sides[name].rows.filters.push(enclose(rules.where[name]));

  const basis = basisOf(comparison, context.locations);
  const size = sizeOf(plan);
  const ranges =
    rules.ranges ??
    (size.bytes < LARGE_TABLE_BYTES ? undefined : Math.min(MOST_RANGES, availableParallelism() >> 1 || 1));
  for (const name of SIDES) sides[name].rows.ranges = ranges;
  const recalled = context.full ? undefined : context.memory;
  const { rows, measured, reading, memory } = await checkData(comparison, {
    size,
    memory: recalled?.basis === basis ? recalled : { basis },
    emptyBecause: context.full
      ? 'this is a full cycle'
      : recalled
        ? 'its schema or rules have changed'
        : 'there is no earlier work to reuse',
    reuseFromBytes: context.reuseFromBytes ?? REUSE_FROM_BYTES,
    onDifference: context.onDifference,
  });
  const totalled = rules.totals && (await checkTotals(comparison, rules.totals));
  for (const name of SIDES) await snapshots[name].verify();

  const findings = [
    ...checkSchema(plan, pairing),
    ...(rows?.findings ?? []),
    ...(totalled?.findings ?? []),
    ...besideRows(measured?.findings ?? [], rows?.findings),
    ...SIDES.flatMap((name) => snapshots[name].notes.slice(0, 10)).map(
      (message): Finding => ({ check: 'access', severity: 'warning', kind: 'note', message }),
    ),
  ];
  const result = {
    ...heading(plan),
    verdict: verdictOf(findings, rows !== undefined && reading?.scope !== 'watermark'),
    key: pairing.key.map(({ name }) => name),
    ...rows,
    findings,
    applied: [...describeRules(rules), ...pairing.applied],
    reading,
    statistics: measured?.statistics,
    totals: totalled?.totals,
    snapshots: onBothSides((name) => ({ pin: snapshots[name].pin, sql: snapshots[name].statements.map(shorten) })),
  };
  return { result, memory };
}

function verdictOf(findings: Finding[], everyRowCompared: boolean): Verdict {
  if (findings.some(({ severity }) => severity === 'error')) return 'different';
  return everyRowCompared ? 'equal' : 'consistent';
}

/** Rows are the finer evidence: statistics never fail equal rows, and do not repeat for each column that a row is missing. */
function besideRows(statistics: Finding[], rows: Finding[] | undefined): Finding[] {
  if (!rows) return statistics;
  if (rows.length === 0) return statistics.map((finding) => ({ ...finding, severity: 'warning' }));
  return statistics.filter(({ column }) => column === undefined || rows.some((finding) => finding.column === column));
}

function sizeOf({ source, target }: PlannedPair): Size {
  const rows = source.table?.estimatedRows || target.table?.estimatedRows || 0;
  const bytes =
    Math.max(source.table?.estimatedBytes ?? 0, target.table?.estimatedBytes ?? 0) || rows * TYPICAL_ROW_BYTES;
  return { bytes, rows: rows || bytes / TYPICAL_ROW_BYTES };
}

function shorten(sql: string): string {
  return sql.length > LONGEST_STATEMENT ? `${sql.slice(0, LONGEST_STATEMENT)}…` : sql;
}
