import { digestOf } from '../catalog/digest.ts';
import { refId } from '../catalog/pairing.ts';
import type { Classification } from '../catalog/pii/classification.ts';
import { newlyRuled } from '../catalog/pii/ruled.ts';
import { filledSeats, missingApprovals } from '../cutover/approvals.ts';
import { configChangeText, type Outline } from '../cutover/config-changes.ts';
import { type Conditions, rulingOn } from '../cutover/decision.ts';
import { type Gate, type GateRule, gateOf, hasEnded, type Phase } from '../cutover/gate.ts';
import { type Account, accountsOf } from '../cutover/ledger.ts';
import type { GatePolicy } from '../cutover/policy.ts';
import { type Verdict, worstVerdict } from '../cutover/results.ts';
import type { Standing } from '../cutover/streak.ts';
import { type Approval, approvalKey, approvalsOf, type StoredApproval } from './approvals.ts';
import { classificationOf } from './classifications.ts';
import { type ConfigVersion, latestConfig, newVersions, unacceptedIn } from './config-versions.ts';
import { type Cutover, cutoversOf } from './cutovers.ts';
import type { Database } from './database.ts';
import { type Facts, factsOf } from './facts.ts';
import { migrationOf } from './phases.ts';
import { depthsAccepted } from './standings.ts';
import type { Unrecorded } from './unrecorded.ts';

export type { Approval };

/** What the gate needs from the present config. */
export interface GateSettings {
  policy: GatePolicy;
  configDigest: string;
  outline?: Outline;
  /** Why the config does not load. The other settings are then those of its last valid version. */
  problem?: string;
}

/** The decision about some tables: a wave's, or all that are not cut over yet. */
export interface Decision {
  gate: Gate;
  checklist: GateRule[];
  /** Names what an approver signs. More clean cycles leave it as it is; anything else that bears on the gate changes it. */
  digest: string;
  approvals: Approval[];
  /** The approvals that no longer count. */
  lapsed: (Approval & Required<Pick<StoredApproval, 'lapsed'>>)[];
  /** How many approvals it takes, or took, and how many of those seats are filled. */
  seats: { needed: number; filled: number };
  /** The signatures that are still missing. */
  awaited: string[];
  /** The ids of the tables. */
  covers: string[];
  /** The entries of the ledger that it answers for. */
  accounts: Account[];
  /** It ends the migration. */
  isLast: boolean;
  approvedAt?: number;
}

export interface GateStatus extends Decision {
  phase: Phase;
  cycles: number;
  latestCycle?: number;
  /** A cycle that has begun and is not recorded yet. */
  runningCycle?: number;
  /** The worst of the tables' latest verdicts, which a cycle over only some of them does not tell. */
  verdict: Verdict | null;
  asOf?: string;
  /** Every entry, whether it is cut over or not. */
  ledger: Account[];
  /** The streaks of its tables. One that needs proof and is no longer compared is unverified. */
  tables: Map<string, Standing>;
  /** The mart tables that are neither compared nor excluded. */
  uncovered: string[];
  /** Those of them that the ledger does not know. */
  neverCompared: string[];
  /** The tables that are clean only because a lead has accepted their depth. */
  atAcceptedDepth: Set<string>;
  /** Names the state of the ledger. Unlike the digest, it changes with every cycle. */
  version: string;
  waves: Map<string, Decision>;
  config?: ConfigVersion;
  /** The status counts these as if they were stored. */
  unrecorded: Unrecorded;
}

type Unsigned = Omit<Decision, 'approvals' | 'lapsed' | 'seats' | 'awaited'> & { wave?: string; cutover?: Cutover };

export const EVIDENCE_CHANGED = 'the evidence that it signed has changed';

const GATES_AT_THE_END: Partial<Record<Phase, Gate>> = {
  approved: { ready: true, blockers: [] },
  aborted: { ready: false, blockers: ['the migration was aborted'] },
};

/**
 * Gathers the facts and asks the gate. It writes nothing, but answers as if a changed config had been recorded, and
 * approvals of other evidence than the present had lapsed. `earlier` is what other reads have found of that kind.
 */
export async function gateStatusOf(
  store: Database,
  migration: number,
  settings: GateSettings,
  now: number,
  earlier: Unrecorded,
): Promise<GateStatus> {
  const { name, phase } = await migrationOf(store, migration);
  const { policy, outline } = settings;
  const seen = outline ? [...earlier.configs, { outline, at: now }] : earlier.configs;
  const configs = hasEnded(phase) ? [] : await newVersions(store, migration, seen);
  const config = configs.at(-1) ?? (await latestConfig(store, migration));
  const cutovers = await cutoversOf(store, migration);
  const last = phase === 'approved' ? cutovers.at(-1) : undefined;
  const facts = await factsOf(store, migration, last?.cycle);
  const classification = await classificationOf(store, name);
  const conditions = {
    configChanged: facts.current.some(({ config_digest }) => config_digest !== settings.configDigest),
    configProblem: settings.problem,
    loosened: unacceptedIn(config).map(configChangeText),
    unreviewed: unreviewedIn(facts, classification),
    exposed: facts.exposed,
    newlyRuled: facts.ruled && newlyRuled(facts.ruled, classification),
  } satisfies Conditions;
  const asksForCoverage = last ? last.checklist.some(({ rule }) => rule === 'coverage') : policy.fullCoverage;
  const ledger = accountsOf(
    {
      ...facts,
      uncovered: asksForCoverage ? facts.uncovered : [],
      isConfigAgreed: phase === 'approved' || (!conditions.configChanged && conditions.loosened.length === 0),
    },
    policy,
    now,
  );
  const known = new Set(ledger.map(({ id }) => id));
  const neverCompared = facts.uncovered.filter((id) => !known.has(id));
  const atAcceptedDepth = restingOnDepth(ledger, await depthsAccepted(store, migration));
  const incidents = await store
    .selectFrom('incidents')
    .select(['table_id', 'cycles'])
    .where('migration', '=', migration)
    .orderBy('at')
    .orderBy('table_id')
    .execute();

  const pending = (wave: string | undefined, globs: string[] | undefined): Unsigned => {
    const ruling = rulingOn(ledger, globs, { ...conditions, neverCompared, atAcceptedDepth }, policy, now);
    const signed = signedFor(ruling.accounts, facts);
    const digest = digestOf([
      [name, migration, wave, config?.number, settings.configDigest],
      [...signed.values()].sort(),
      incidents.filter(({ table_id }) => signed.has(table_id)),
    ]);
    const covers = ruling.accounts.filter(({ id, kind }) => kind === 'table' && signed.has(id)).map(({ id }) => id);
    return { ...ruling, wave, digest, covers };
  };
  const made = (cutover: Cutover): Unsigned => {
    const { wave, digest, checklist, tables: covers, at } = cutover;
    const isLast = cutover === last;
    const covered = new Set(covers);
    const accounts = ledger.filter(({ id, isCutOver }) => covered.has(id) || (isLast && !isCutOver));
    return { gate: gateOf(checklist), checklist, wave, digest, covers, accounts, isLast, approvedAt: at, cutover };
  };
  const waves = new Map(
    Object.entries(last ? {} : (policy.waves ?? {})).map(([wave, globs]) => [wave, pending(wave, globs)]),
  );
  for (const cutover of cutovers) if (cutover.wave !== undefined) waves.set(cutover.wave, made(cutover));
  const whole = last ? made(last) : pending(undefined, undefined);

  const isOutdated = ({ wave, digest }: StoredApproval): boolean =>
    digest !== undefined && digest !== (wave === undefined ? whole : waves.get(wave))?.digest;
  const approvals = await approvalsOf(store, migration);
  const lapses = new Map<string, number>();
  for (const approval of hasEnded(phase) ? [] : approvals) {
    if (approval.lapsed || cutovers.some(({ digest }) => digest === approval.digest)) continue;
    const key = approvalKey(approval);
    const at = earlier.lapses.get(key) ?? (isOutdated(approval) ? now : undefined);
    if (at === undefined) continue;
    approval.lapsed = { at, why: EVIDENCE_CHANGED };
    lapses.set(key, at);
  }
  const latestCycle = facts.recorded.at(-1)?.number;
  return {
    ...withSignatures(whole, approvals, policy),
    gate: GATES_AT_THE_END[phase] ?? whole.gate,
    phase,
    cycles: facts.recorded.length,
    latestCycle,
    runningCycle: hasEnded(phase) ? undefined : facts.running.at(-1)?.number,
    verdict: latestCycle === undefined ? null : verdictOf(ledger, facts),
    asOf: facts.asOf,
    ledger,
    tables: streaksIn(ledger, facts),
    uncovered: [...facts.uncovered],
    neverCompared,
    atAcceptedDepth,
    version: digestOf([whole.digest, latestCycle, ledger.map(({ id, state, trouble }) => [id, state, trouble])]),
    waves: new Map([...waves].map(([wave, own]) => [wave, withSignatures(own, approvals, policy)])),
    config,
    unrecorded: { configs, lapses },
  };
}

/**
 * The flagged columns that wait for a review, in the compared tables that are not cut over: those of today, and those
 * that the cycles saw.
 */
function unreviewedIn({ personal, entries, verdicts }: Facts, classification: Classification): string[] {
  const pairs = entries.flatMap(({ id, source, target, isCutOver }) =>
    target && (isCutOver || verdicts.has(id)) ? { source: refId(source), target: refId(target), isCutOver } : [],
  );
  const remaining = pairs.filter(({ isCutOver }) => !isCutOver);
  const cutOver = new Set(pairs.flatMap((pair) => classification.tablesOf(pair)));
  for (const id of remaining.flatMap((pair) => classification.tablesOf(pair))) cutOver.delete(id);
  const isOpen = (id: string): boolean => {
    const known = classification.of(id);
    return !cutOver.has(classification.tableOf(id)) && (!known || (known.flag !== undefined && !known.review));
  };
  return [...new Set([...personal.filter(isOpen), ...remaining.flatMap((pair) => classification.unreviewed(pair))])];
}

/** For each entry that an approval rests on, what its approver signs. An outage changes none of it. */
function signedFor(accounts: Account[], { standings, waivers, excuses }: Facts): Map<string, unknown[]> {
  const signed = new Map<string, unknown[]>();
  for (const { id, kind, state } of accounts) {
    const excuse = excuses.get(id);
    const standing = standings.get(id);
    if (excuse) signed.set(id, [id, 'excused', excuse.id]);
    else if (kind === 'table' && standing && (state === 'proved' || state === 'unproved'))
      signed.set(id, [id, standing.rules, standing.since?.cycle, waivers.get(id)?.map((waiver) => waiver.id)]);
  }
  return signed;
}

function withSignatures({ wave, cutover, ...decision }: Unsigned, all: StoredApproval[], policy: GatePolicy): Decision {
  const own = all.filter((approval) => approval.wave === wave);
  const plain = ({ person, reason, at, groups }: StoredApproval): Approval => ({ person, reason, at, groups });
  const approvals = own
    .filter(({ lapsed, digest = decision.digest }) => !lapsed && digest === decision.digest)
    .map(plain);
  const lapsed = own.flatMap((approval) => (approval.lapsed ? { ...plain(approval), lapsed: approval.lapsed } : []));
  if (!cutover) {
    const seats = { needed: policy.approvals, filled: filledSeats(policy, approvals) };
    return { ...decision, approvals, lapsed, seats, awaited: missingApprovals(policy, approvals) };
  }
  const needed = cutover.needed ?? approvals.length;
  return { ...decision, approvals, lapsed, seats: { needed, filled: needed }, awaited: [] };
}

/** In the config's order, and then those that it no longer compares. */
function streaksIn(ledger: Account[], { standings, compared }: Facts): Map<string, Standing> {
  const accounts = new Map(ledger.map((account) => [account.id, account]));
  const streaks = new Map<string, Standing>();
  for (const id of new Set([...compared, ...accounts.keys()])) {
    const account = accounts.get(id);
    const earned = standings.get(id);
    if (account?.standing) streaks.set(id, account.standing);
    else if (earned && account?.kind === 'table' && account.state === 'unproved' && !account.awaitsConfig)
      streaks.set(id, { ...earned, latest: 'unverified', latestIsClean: false, waivedUntil: undefined });
  }
  return streaks;
}

/** A waived table is `different` at any depth, so only its acceptance tells that it is shallow. */
function restingOnDepth(ledger: Account[], accepted: Set<string>): Set<string> {
  const rests = ({ id, standing }: Account): boolean =>
    standing?.latestIsClean === true &&
    (standing.latest === 'consistent' || (standing.latest === 'different' && accepted.has(`${standing.rules}${id}`)));
  return new Set(ledger.filter(rests).map(({ id }) => id));
}

/** Not from the standings, which stop at cutover while the watch goes on. */
function verdictOf(ledger: Account[], { verdicts }: Facts): Verdict {
  const isOutOfSight = ({ kind, state, standing, doubt, awaitsConfig }: Account): boolean =>
    kind !== 'uncovered' && state === 'unproved' && !standing && !doubt && !awaitsConfig;
  if (ledger.some(isOutOfSight)) return 'unverified';
  return worstVerdict([...verdicts.values()]);
}
