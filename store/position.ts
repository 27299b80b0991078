import { digestOf } from '../catalog/digest.ts';
import { globMatcher } from '../catalog/names.ts';
import { type Approver, missingApprovals } from '../cutover/approvals.ts';
import { configChangeText, type Outline } from '../cutover/config-changes.ts';
import { errorsIn } from '../cutover/findings.ts';
import {
  checklistOf,
  type Gate,
  type GateEvidence,
  type GatePolicy,
  type GateRule,
  gateOf,
  hasEnded,
  type Phase,
} from '../cutover/gate.ts';
import { type CycleReport, type Verdict, worstVerdict } from '../cutover/results.ts';
import type { Standing } from '../cutover/streak.ts';
import { waivedUntil } from '../cutover/waivers.ts';
import { reviewsOf } from './annotations.ts';
import { type ConfigVersion, latestConfig, recordConfig, unacceptedIn } from './config-versions.ts';
import { type Cutover, cutoversOf } from './cutovers.ts';
import { tablesOf } from './cycle-rows.ts';
import type { Database } from './database.ts';
import { migrationOf } from './phases.ts';
import type { Signature } from './signature.ts';
import { standingsOf } from './standings.ts';
import { type Waiver, waiversInForce } from './waivers.ts';

/** What the gate needs from the present config. */
export interface Terms {
  policy: GatePolicy;
  configDigest: string;
  outline?: Outline;
  /** Why the config does not load. The other terms are then those of its last valid version. */
  problem?: string;
}

export type Approval = Signature & Approver;

/** The decision about some tables: a wave's, or all that are not cut over yet. */
export interface Decision {
  gate: Gate;
  checklist: GateRule[];
  /** Names what an approver signs. More clean cycles leave it as it is; anything else that bears on the gate changes it. */
  digest: string;
  approvals: Approval[];
  /** The signatures that are still missing. */
  awaited: string[];
  /** The ids of the tables. */
  covers: string[];
  approvedAt?: number;
}

export interface Position extends Decision {
  phase: Phase;
  cycles: number;
  latestCycle?: number;
  /** A cycle that has begun and is not recorded yet. */
  runningCycle?: number;
  /** The worst of the tables' latest verdicts, which a cycle over only some of them does not tell. */
  verdict: Verdict | null;
  asOf?: string;
  /** Every table, whether it is cut over or not. */
  tables: Map<string, Standing>;
  waves: Map<string, Decision>;
  config?: ConfigVersion;
}

const GATES_AT_THE_END: Partial<Record<Phase, Gate>> = {
  approved: { ready: true, blockers: [] },
  aborted: { ready: false, blockers: ['the migration was aborted'] },
};

/** Gathers the evidence and asks the gate. A changed config is recorded first, so that no answer overlooks it. */
export async function positionOf(store: Database, migration: number, terms: Terms, now: number): Promise<Position> {
  const { name, phase } = await migrationOf(store, migration);
  const { policy, outline } = terms;
  const config =
    outline && !hasEnded(phase)
      ? await recordConfig(store, migration, outline, now)
      : await latestConfig(store, migration);
  const cycles = await store
    .selectFrom('cycles')
    .select(['number', 'verdict', 'config_digest', 'partial', 'day'])
    .where('migration', '=', migration)
    .orderBy('number')
    .execute();
  const recorded = cycles.filter(({ verdict }) => verdict);
  const [latest, whole] = [recorded.at(-1), recorded.findLast(({ partial }) => !partial)];
  const running = cycles.findLast(({ number }) => number > (latest?.number ?? 0));
  const report = await surveyedSince(store, migration, whole?.number ?? 0, latest?.number ?? 0);
  const [standings, waivers, cutovers, reviews] = [
    await standingsOf(store, migration),
    await waiversInForce(store, migration),
    await cutoversOf(store, migration),
    await reviewsOf(store, name),
  ];

  // A cycle over some tables may have found one that the last whole cycle did not know.
  const listed = await store
    .selectFrom('cycle_tables')
    .select(['table_id', 'verdict'])
    .where('migration', '=', migration)
    .where('cycle', '>=', whole?.number ?? 0)
    .where('cycle', '<=', whole ? (latest?.number ?? 0) : 0)
    .orderBy('cycle')
    .orderBy('position')
    .execute();
  // Not from the standings, which stop at cutover while the watch goes on.
  const verdicts = new Map(listed.map(({ table_id, verdict }) => [table_id, verdict ?? 'unverified']));
  const gone = new Set(cutovers.flatMap(({ tables }) => tables));
  const ids = [...new Set([...verdicts.keys(), ...gone])];
  const tables = new Map(
    ids.flatMap((id) => (standings.has(id) ? [[id, standings.get(id) as Standing] as const] : [])),
  );
  const remaining = [...tables.keys()].filter((id) => !gone.has(id));
  const differing = running ? await differingIn(store, migration, running, waivers) : [];
  const shared = {
    configChanged: recorded.some(
      ({ number, config_digest }) => number >= (whole?.number ?? 0) && config_digest !== terms.configDigest,
    ),
    configProblem: terms.problem,
    loosened: unacceptedIn(config).map(configChangeText),
    unreviewed: report.personal.filter((column) => !reviews.has(column)),
    exposed: report.exposed,
  };
  const signed = await store
    .selectFrom('approvals')
    .selectAll()
    .where('migration', '=', migration)
    .where('voided_at', 'is', null)
    .orderBy('at')
    .execute();
  const incidents = await store
    .selectFrom('incidents')
    .select(['table_id', 'cycles'])
    .where('migration', '=', migration)
    .orderBy('at')
    .orderBy('table_id')
    .execute();

  const signatures = (wave: string | undefined, digest: string): Pick<Decision, 'digest' | 'approvals' | 'awaited'> => {
    const approvals = signed
      .filter((row) => (row.wave ?? undefined) === wave && (row.digest ?? digest) === digest)
      .map(({ person, reason, at, groups }) => ({ person, reason, at, groups: JSON.parse(groups) }));
    return { digest, approvals, awaited: missingApprovals(policy, approvals) };
  };
  const made = ({ wave, digest, checklist, tables: covers, at }: Cutover): Decision => ({
    gate: gateOf(checklist),
    checklist,
    ...signatures(wave, digest),
    awaited: [],
    covers,
    approvedAt: at,
  });
  const pending = (wave: string | undefined, belongs: (id: string) => boolean): Decision => {
    const own = new Map([...tables].filter(([id]) => !gone.has(id) && belongs(id)));
    // The last wave ends the migration, so it answers for the tables of no wave too.
    const concerns = (id: string): boolean => !gone.has(id) && (own.size === remaining.length || belongs(id));
    const evidence: GateEvidence = {
      ...shared,
      tables: own,
      differingSince: differing.filter(concerns),
      uncovered: report.uncovered.filter(concerns),
    };
    const checklist = checklistOf(policy, evidence, now);
    const digest = digestOf([
      [name, migration, wave, config?.number, terms.configDigest],
      [...own]
        .map(([id, { rules, since }]) => [id, rules, since?.cycle, waivers.get(id)?.map((waiver) => waiver.id)])
        .sort(),
      incidents.filter(({ table_id }) => own.has(table_id)),
    ]);
    const isEmptyWave = wave !== undefined && own.size === 0 && remaining.length > 0;
    const gate = isEmptyWave
      ? { ready: false, blockers: ['no table that is still compared belongs to this wave'] }
      : gateOf(checklist);
    return { gate, checklist, ...signatures(wave, digest), covers: [...own.keys()] };
  };

  const last = phase === 'approved' ? cutovers.at(-1) : undefined;
  const waves = new Map(
    Object.entries(last ? {} : (policy.waves ?? {})).map(([wave, globs]) => {
      const matchers = globs.map(globMatcher);
      return [wave, pending(wave, (id) => matchers.some((matches) => matches(id)))];
    }),
  );
  for (const cutover of cutovers) if (cutover.wave !== undefined) waves.set(cutover.wave, made(cutover));
  const decision = last ? made(last) : pending(undefined, () => true);
  return {
    ...decision,
    gate: GATES_AT_THE_END[phase] ?? decision.gate,
    phase,
    cycles: recorded.length,
    latestCycle: latest?.number,
    runningCycle: hasEnded(phase) ? undefined : running?.number,
    verdict: latest ? worstVerdict([...verdicts.values()]) : null,
    asOf: report.asOf,
    tables,
    waves,
    config,
  };
}

/** A cycle over some tables surveys them all, so it can add to what the last whole cycle held against cutover. */
async function surveyedSince(
  store: Database,
  migration: number,
  whole: number,
  latest: number,
): Promise<Record<'personal' | 'exposed' | 'uncovered', string[]> & { asOf?: string }> {
  const rows = await store
    .selectFrom('cycles')
    .select('report')
    .where('migration', '=', migration)
    .where('number', '>=', whole)
    .where('number', '<=', latest)
    .orderBy('number')
    .execute();
  const reports = rows.map(({ report }): Partial<CycleReport> & { uncovered?: string[] } => JSON.parse(report));
  const united = (pick: (report: (typeof reports)[number]) => string[]): string[] => [
    ...new Set(reports.flatMap(pick)),
  ];
  return {
    asOf: reports[0]?.asOf,
    personal: united(({ personalColumns = {} }) => Object.keys(personalColumns)),
    exposed: united(({ findings = [] }) => findings.flatMap(({ check, column }) => (check === 'pii' && column) || [])),
    uncovered: united(({ uncovered = [] }) => uncovered),
  };
}

async function differingIn(
  store: Database,
  migration: number,
  { number: cycle, day }: { number: number; day: string },
  waivers: Map<string, Waiver[]>,
): Promise<string[]> {
  const rows = await tablesOf(store, { migration, cycle })
    .select(['table_id', 'result'])
    .where('verdict', '=', 'different')
    .orderBy('position')
    .execute();
  return rows
    .filter(
      ({ table_id, result }) =>
        !waivers.has(table_id) ||
        !waivedUntil(errorsIn(JSON.parse(result as string)), waivers.get(table_id) ?? [], { cycle, day }),
    )
    .map(({ table_id }) => table_id);
}
