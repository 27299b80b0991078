import { checklistOf, type Gate, type GateInput, type GateRule, gateOf } from './gate.ts';
import { type Account, waveMember } from './ledger.ts';
import type { GatePolicy } from './policy.ts';
import { someOf } from './wording.ts';

/** What holds for every wave alike. */
export type Conditions = Pick<
  GateInput,
  'configChanged' | 'configProblem' | 'loosened' | 'unreviewed' | 'exposed' | 'newlyRuled'
> & {
  /** The mart tables that the ledger does not know. */
  neverCompared?: readonly string[];
  /** The tables that are clean only because a lead has accepted their depth. */
  atAcceptedDepth?: ReadonlySet<string>;
};

/** The gate's answer about a part of the ledger. */
export interface Ruling {
  gate: Gate;
  checklist: GateRule[];
  /** The entries that it answers for. */
  accounts: Account[];
  /** Nothing is left once they are cut over. */
  isLast: boolean;
}

/** Whether the entry is one that an approval cuts over, or that keeps the migration open. */
const isOutstanding = ({ kind, state }: Account): boolean =>
  kind === 'table' ? state !== 'excluded' && state !== 'covered' : kind !== 'uncovered' && state === 'unproved';

/** Asks the gate about the wave with these globs, or else about all that is not cut over yet. */
export function rulingOn(
  ledger: readonly Account[],
  globs: readonly string[] | undefined,
  conditions: Conditions,
  policy: GatePolicy,
  now: number,
): Ruling {
  const members = globs?.map(waveMember);
  const isNamed = (account: Account): boolean => members?.some((isMember) => isMember(account)) ?? true;
  // A child's proof is its parent's, so the parent goes with it.
  const parents = new Set(ledger.filter((own) => own.state === 'covered' && isNamed(own)).map(({ partOf }) => partOf));
  const belongs = (account: Account): boolean => isNamed(account) || parents.has(account.id);
  const remaining = ledger.filter(({ isCutOver }) => !isCutOver);
  const outstanding = remaining.filter(isOutstanding);
  const isLast = outstanding.every(belongs);
  // The last wave ends the migration, so it answers for the entries of no wave too.
  const accounts = isLast ? remaining : remaining.filter(belongs);
  const unmatched = ledger.length > 0 ? globs?.filter((glob) => !ledger.some(waveMember(glob))) : [];
  const hasCutOver = globs === undefined && remaining.length < ledger.length;
  const exceptions = exceptionsIn(accounts, conditions);
  const evidence = { ...conditions, ...evidenceIn(accounts, hasCutOver), unmatched, exceptions };
  const checklist = checklistOf(policy, evidence, now);
  const isEmptyWave = globs !== undefined && ledger.length > 0 && !outstanding.some(belongs);
  const gate = isEmptyWave
    ? shut('no table that is still compared belongs to this wave')
    : gateOver(accounts, checklist);
  return { gate, checklist, accounts, isLast };
}

const shut = (blocker: string): Gate => ({ ready: false, blockers: [blocker] });

/** The ledger decides. The checklist only explains, so an entry that it has no words for shuts the gate all the same. */
function gateOver(accounts: readonly Account[], checklist: GateRule[]): Gate {
  const gate = gateOf(checklist);
  const unproved = accounts.filter(({ state }) => state === 'unproved').map(({ id }) => id);
  return gate.ready && unproved.length > 0 ? shut(`neither proved nor excused: ${someOf(unproved)}`) : gate;
}

function exceptionsIn(
  accounts: readonly Account[],
  { neverCompared = [], atAcceptedDepth }: Conditions,
): GateInput['exceptions'] {
  const owing = accounts.filter(({ state }) => state === 'proved' || state === 'unproved');
  return {
    excused: accounts.filter(({ state }) => state === 'excused').length,
    excluded: accounts.filter(({ state }) => state === 'excluded').length,
    'never compared': neverCompared.length,
    'under a waiver': owing.filter(({ standing }) => standing?.waivedUntil).length,
    'at an accepted depth': owing.filter(({ id }) => atAcceptedDepth?.has(id)).length,
  };
}

function evidenceIn(accounts: readonly Account[], hasCutOver: boolean): Omit<GateInput, keyof Conditions> {
  const owing = accounts.filter(
    ({ state, awaitsConfig }) => state === 'proved' || (state === 'unproved' && !awaitsConfig),
  );
  const idsOf = (test: (account: Account) => unknown): string[] => owing.filter(test).map(({ id }) => id);
  const isUnseen = ({ standing, doubt }: Account): boolean => !standing && !doubt;
  const isAllExcused = owing.length === 0 && (hasCutOver || accounts.some(({ state }) => state === 'excused'));
  const isAnyClean = accounts.some(({ state, trouble }) => state === 'excused' && trouble === 'none');
  return {
    tables: new Map(owing.flatMap(({ id, standing }) => (standing ? [[id, standing] as const] : []))),
    differingSince: idsOf(({ doubt }) => doubt?.isDifference),
    doubtedSince: idsOf(({ doubt }) => doubt && !doubt.isDifference),
    uncompared: idsOf((own) => own.kind === 'table' && isUnseen(own)),
    unlisted: idsOf((own) => (own.kind === 'pattern' || own.kind === 'connection') && isUnseen(own)),
    uncovered: idsOf(({ kind }) => kind === 'uncovered'),
    restsOnSomething: isAllExcused ? hasCutOver || isAnyClean : undefined,
  };
}
