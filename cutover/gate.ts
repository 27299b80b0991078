import type { GatePolicy } from './policy.ts';
import { type Cause, type Demand, demandsOf } from './proof.ts';
import type { Standing } from './streak.ts';
import { count, plural, someOf, withHint } from './wording.ts';

export type Phase = 'validating' | 'paused' | 'approved' | 'aborted';

export function hasEnded(phase: Phase): boolean {
  return phase === 'approved' || phase === 'aborted';
}

/** The ways in which a table passes the gate without being found equal. */
export type Exception = 'excused' | 'excluded' | 'never compared' | 'under a waiver' | 'at an accepted depth';

export interface GateInput {
  /** The entries of the ledger that need proof, and that the latest cycle compared. */
  tables: ReadonlyMap<string, Standing>;
  /** Tables in which a cycle that is not recorded yet has found a difference. */
  differingSince: readonly string[];
  /** Tables that such a cycle has not found clean, is still waiting for, or is the first to know. */
  doubtedSince?: readonly string[];
  /** The tables of the ledger that need proof, and that the latest cycle did not compare. */
  uncompared?: readonly string[];
  /** The patterns and connections behind which tables may be out of sight. */
  unlisted?: readonly string[];
  /** The globs of a wave that match nothing in the ledger. */
  unmatched?: readonly string[];
  /** Set where no entry is left that needs proof: whether any table was found clean, or has been cut over. */
  restsOnSomething?: boolean;
  /** The comparisons in the config are no longer those that the latest cycle ran. */
  configChanged: boolean;
  /** Flagged columns that nobody has confirmed or dismissed. */
  unreviewed?: readonly string[];
  /** Lake columns that must be masked or absent, and are not. */
  exposed?: readonly string[];
  /** Lake columns that have come under such a rule since the last cycle. */
  newlyRuled?: readonly string[];
  /** Mart tables that are neither compared nor excluded. */
  uncovered?: readonly string[];
  /** What the config has loosened without a lead's acceptance. */
  loosened?: readonly string[];
  /** Why the config does not load. */
  configProblem?: string;
  /** How many tables pass in each of these ways. They block nothing, but the rules’ titles own up to them. */
  exceptions?: Partial<Record<Exception, number>>;
}

export interface Gate {
  ready: boolean;
  blockers: string[];
}

/** One rule of the gate. It is met when it has no blockers. */
export interface GateRule {
  rule: 'config' | 'latest' | 'scope' | 'dates' | 'privacy' | 'coverage' | 'cycles' | 'days' | 'span' | 'full';
  title: string;
  blockers: string[];
  /** For each blocker, in order. A met rule has none. */
  causes?: (Cause | null)[];
  /** The blockers without their hints at commands, for a page that links to the place instead. */
  withoutHints?: string[];
  progress?: { have: number; need: number };
}

interface Blocker {
  text: string;
  withoutHint?: string;
  cause?: Cause;
}

type Advice = Pick<Demand, 'cause' | 'command'>;

type CheckedRule = Omit<GateRule, 'blockers' | 'causes' | 'withoutHints'> & { blockers: Blocker[] };

function toGateRule(rule: CheckedRule): GateRule {
  const blockers = rule.blockers.map(({ text }) => text);
  const causes = rule.blockers.map(({ cause }) => cause ?? null);
  const withoutHints = rule.blockers.map(({ text, withoutHint }) => withoutHint ?? text);
  return blockers.length > 0 ? { ...rule, blockers, causes, withoutHints } : { ...rule, blockers };
}

const UNASKED: Exception[] = ['excused', 'excluded', 'never compared'];

/** The exceptions of which a rule’s title would not be true. */
const EXCEPTIONS_TO: Partial<Record<GateRule['rule'], Exception[]>> = {
  latest: [...UNASKED, 'under a waiver', 'at an accepted depth'],
  scope: ['excluded'],
  coverage: ['excused'],
  cycles: UNASKED,
  days: UNASKED,
  span: UNASKED,
  full: [...UNASKED, 'at an accepted depth'],
};

function qualified(rule: GateRule, { exceptions = {} }: GateInput): GateRule {
  const tally = (EXCEPTIONS_TO[rule.rule] ?? []).flatMap((kind) =>
    exceptions[kind] ? `${count(exceptions[kind])} ${kind}` : [],
  );
  return tally.length > 0 ? { ...rule, title: `${rule.title} (exceptions: ${tally.join(', ')})` } : rule;
}

/** Lists everything that stands between the evidence and an approval. */
export function evaluateGate(policy: GatePolicy, evidence: GateInput, now: number, wording?: Wording): Gate {
  return gateOf(checklistOf(policy, evidence, now, wording));
}

export function gateOf(checklist: readonly GateRule[]): Gate {
  const blockers = checklist.flatMap((rule) => rule.blockers);
  return { ready: blockers.length === 0, blockers };
}

/** Words a blocker from what is wrong, and the things of which that is true. */
type Wording = (what: string, ids: readonly string[], noun: string) => string;

const withCountAndNames: Wording = (what, ids, noun) => `${plural(ids.length, noun)} ${what}: ${someOf(ids)}`;

export function checklistOf(
  policy: GatePolicy,
  evidence: GateInput,
  now: number,
  wording = withCountAndNames,
): GateRule[] {
  const { unreviewed = [], exposed = [], uncovered = [], loosened = [], differingSince, configProblem } = evidence;
  const { doubtedSince = [], uncompared = [], unlisted = [], unmatched = [], restsOnSomething } = evidence;
  const { newlyRuled = [] } = evidence;
  const tables = [...evidence.tables];
  const demands = demandsOf(policy, now);
  const listing = (ids: readonly string[], noun: string, what: string, { cause, command }: Advice = {}): Blocker[] =>
    ids.length > 0
      ? [{ text: wording(withHint(what, command), ids, noun), withoutHint: wording(what, ids, noun), cause }]
      : [];
  const failing = ({ isMet, lack, cause, command }: Demand): Blocker[] =>
    listing(
      tables.filter(([, standing]) => !isMet(standing)).map(([id]) => id),
      'table',
      lack,
      { cause, command },
    );
  const unmet = (rule: Demand['rule']): Blocker[] => demands.filter((demand) => demand.rule === rule).flatMap(failing);
  const streak = (unit: 'cycles' | 'days', field: 'cleanCycles' | 'cleanDays', need: number): CheckedRule => {
    const withoutTables = restsOnSomething ? need : 0;
    const have = tables.reduce((low, [, own]) => Math.min(low, own[field]), tables.length ? Infinity : withoutTables);
    const behind = tables.filter(([, standing]) => standing[field] === have).map(([id]) => id);
    const who = behind.length < tables.length ? ` (${someOf(behind)})` : '';
    return {
      rule: unit,
      title: `Every table has ${plural(need, `clean ${unit.slice(0, -1)}`)}`,
      blockers: have < need ? [{ text: `${count(have)} of ${count(need)} clean ${unit}${who}` }] : [],
      progress: { have, need },
    };
  };
  const unfinished = [...differingSince, ...doubtedSince];
  const found = doubtedSince.length > 0 ? 'found differences, or left doubts' : 'found differences';
  const isBegun = tables.length + uncompared.length + unlisted.length > 0 || restsOnSomething !== undefined;
  const unless = (isFine: boolean, text: string, cause?: Cause): Blocker[] => (isFine ? [] : [{ text, cause }]);

  const rules: (CheckedRule | false | undefined)[] = [
    configProblem !== undefined && {
      rule: 'config',
      title: 'The config loads',
      blockers: [{ text: `the config does not load: ${configProblem}`, cause: 'configInvalid' }],
    },
    {
      rule: 'latest',
      title: 'Every table is clean in its latest cycle',
      blockers: [
        ...unless(isBegun, 'no cycle has been recorded yet', 'noCycle'),
        ...unmet('latest'),
        ...unless(
          unfinished.length === 0,
          `an unfinished cycle has ${found}: ${someOf(unfinished)}`,
          'unfinishedCycle',
        ),
      ],
    },
    {
      rule: 'scope',
      title: 'All that has been in scope is compared, or excused',
      blockers: [
        ...listing(uncompared, 'table', 'in scope that the latest cycle did not compare', { command: 'excuse' }),
        ...listing(unlisted, 'place', 'whose tables could not be listed', { command: 'excuse' }),
        ...listing(unmatched, 'pattern', 'of the wave with no table in scope', { cause: 'unmatchedPattern' }),
        ...unless(restsOnSomething !== false, 'every table is excused, and none is clean'),
      ],
    },
    {
      rule: 'config',
      title: 'The config is the one that ran, and was loosened only with a lead’s consent',
      blockers: [
        ...unless(
          !evidence.configChanged,
          'the comparisons in the config have changed since the latest cycle',
          'configChanged',
        ),
        ...unless(
          loosened.length === 0,
          `the config was loosened, and no lead has accepted that (see \`changes\`): ${someOf(loosened)}`,
        ),
      ],
    },
    (policy.piiReview || exposed.length > 0 || newlyRuled.length > 0) && {
      rule: 'privacy',
      title: 'Personal data is reviewed, and kept as the rules say',
      blockers: [
        ...listing(policy.piiReview ? unreviewed : [], 'personal column', 'not reviewed', { command: 'pii' }),
        ...listing(exposed, 'lake column', 'that must be masked or absent', { cause: 'exposed' }),
        ...listing(newlyRuled, 'lake column', 'put under a rule since the last cycle', { command: 'run' }),
      ],
    },
    policy.fullCoverage && {
      rule: 'coverage',
      title: 'Every mart table is compared, or excluded with a reason',
      blockers: listing(uncovered, 'mart table', 'neither compared nor excluded'),
    },
    streak('cycles', 'cleanCycles', policy.cleanCycles),
    streak('days', 'cleanDays', policy.minDays),
    ...demands
      .filter(({ rule }) => rule === 'span')
      .map((demand): CheckedRule => ({ rule: 'span', title: demand.title ?? '', blockers: failing(demand) })),
    unmet('dates').length > 0 && { rule: 'dates', title: 'The dates are current', blockers: unmet('dates') },
    { rule: 'full', title: 'Every table was read in full recently', blockers: unmet('full') },
  ];
  return rules
    .filter((rule): rule is CheckedRule => Boolean(rule))
    .map((rule) => qualified(toGateRule(rule), evidence));
}
