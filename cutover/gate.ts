import { spans } from './span.ts';
import { calendarDay, isTooShallow, type Standing } from './streak.ts';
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
  /** The zone of calendar days; UTC by default. */
  timezone?: string;
  /** Each needs an approver of its own. */
  groups?: string[];
  /** Dates, or ends of periods, that every streak must reach across. */
  span?: string[];
  fullCoverage?: boolean;
  /** Globs over the ids of the tables that cut over together. */
  waves?: Record<string, string[]>;
  watchDays?: number;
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
  /** Mart tables that are neither compared nor excluded. */
  uncovered?: readonly string[];
  /** What the config has loosened without a lead's acceptance. */
  loosened?: readonly string[];
  /** Why the config does not load. */
  configProblem?: string;
}

export interface Gate {
  ready: boolean;
  blockers: string[];
}

/** One rule of the gate. It is met when it has no blockers. */
export interface GateRule {
  rule: 'config' | 'latest' | 'privacy' | 'coverage' | 'cycles' | 'days' | 'span' | 'full';
  title: string;
  blockers: string[];
  progress?: { have: number; need: number };
}

/** Lists everything that stands between the evidence and an approval. */
export function evaluateGate(policy: GatePolicy, evidence: GateEvidence, now: number): Gate {
  return gateOf(checklistOf(policy, evidence, now));
}

export function gateOf(checklist: readonly GateRule[]): Gate {
  const blockers = checklist.flatMap((rule) => rule.blockers);
  return { ready: blockers.length === 0, blockers };
}

export function checklistOf(policy: GatePolicy, evidence: GateEvidence, now: number): GateRule[] {
  const { unreviewed = [], exposed = [], uncovered = [], loosened = [], differingSince, configProblem } = evidence;
  const tables = [...evidence.tables];
  const today = calendarDay(now, policy.timezone ?? 'UTC');
  const listing = (ids: readonly string[], noun: string, what: string): string[] =>
    ids.length > 0 ? [`${plural(ids.length, noun)} ${what}: ${someOf(ids)}`] : [];
  const failing = (test: (standing: Standing) => boolean, what: string): string[] =>
    listing(
      tables.filter(([, standing]) => test(standing)).map(([id]) => id),
      'table',
      what,
    );
  const streak = (unit: 'cycles' | 'days', field: 'cleanCycles' | 'cleanDays', need: number): GateRule => {
    const have = tables.reduce((low, [, standing]) => Math.min(low, standing[field]), tables.length ? Infinity : 0);
    const behind = tables.filter(([, standing]) => standing[field] === have).map(([id]) => id);
    const who = behind.length < tables.length ? ` (${someOf(behind)})` : '';
    return {
      rule: unit,
      title: `Every table has ${plural(need, `clean ${unit.slice(0, -1)}`)}`,
      blockers: have < need ? [`${count(have)} of ${count(need)} clean ${unit}${who}`] : [],
      progress: { have, need },
    };
  };
  const unless = (isFine: boolean, blocker: string): string[] => (isFine ? [] : [blocker]);

  const rules: (GateRule | false | undefined)[] = [
    configProblem !== undefined && {
      rule: 'config',
      title: 'The config loads',
      blockers: [`the config does not load: ${configProblem}`],
    },
    {
      rule: 'latest',
      title: 'Every table is clean in its latest cycle',
      blockers: [
        ...unless(tables.length > 0, 'no cycle has been recorded yet'),
        ...failing(
          ({ latest, waivedUntil }) => latest === 'different' && !waivedUntil,
          'different in the latest cycle',
        ),
        ...failing(({ waivedUntil }) => (waivedUntil ?? today) < today, 'different, under a waiver that has expired'),
        ...failing(({ latest }) => latest === 'unverified', 'unverified in the latest cycle'),
        ...failing(isTooShallow, 'only consistent, at a depth that no lead had accepted (see `accept`)'),
        ...unless(differingSince.length === 0, `an unfinished cycle has found differences: ${someOf(differingSince)}`),
      ],
    },
    {
      rule: 'config',
      title: 'The config is the one that ran, and was loosened only with a lead’s consent',
      blockers: [
        ...unless(!evidence.configChanged, 'the comparisons in the config have changed since the latest cycle'),
        ...unless(
          loosened.length === 0,
          `the config was loosened, and no lead has accepted that (see \`changes\`): ${someOf(loosened)}`,
        ),
      ],
    },
    (policy.piiReview || exposed.length > 0) && {
      rule: 'privacy',
      title: 'Personal data is reviewed, and kept as the rules say',
      blockers: [
        ...listing(policy.piiReview ? unreviewed : [], 'personal column', 'not reviewed (see `pii`)'),
        ...listing(exposed, 'lake column', 'that must be masked or absent'),
      ],
    },
    policy.fullCoverage && {
      rule: 'coverage',
      title: 'Every mart table is compared, or excluded with a reason',
      blockers: listing(uncovered, 'mart table', 'neither compared nor excluded'),
    },
    streak('cycles', 'cleanCycles', policy.cleanCycles),
    streak('days', 'cleanDays', policy.minDays),
    ...(policy.span ?? []).map((span): GateRule => {
      const what = span.replace(/^(\w+)_end$/, 'the end of a $1');
      return {
        rule: 'span',
        title: `Every streak spans ${what}`,
        blockers: failing(
          ({ since, lastCleanDay }) => !spans(span, since?.day, lastCleanDay),
          `without a streak that spans ${what}`,
        ),
      };
    }),
    {
      rule: 'full',
      title: 'Every table was read in full recently',
      blockers: failing(
        ({ latestIsClean, lastFullAt }) => latestIsClean && now - (lastFullAt ?? -Infinity) >= policy.maxAgeMs,
        'without a full clean cycle younger than max_age',
      ),
    },
  ];
  return rules.filter((rule): rule is GateRule => Boolean(rule));
}
