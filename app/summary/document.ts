import { calendarDay } from '../../cutover/days.ts';
import type { Phase } from '../../cutover/gate.ts';
import type { Account } from '../../cutover/ledger.ts';
import type { Decision } from '../../store/gate-status.ts';
import { openingTimes } from '../../store/openings.ts';
import type { MigrationContext } from '../migration-context.ts';
import { type DecisionStatus, isoTime, readStatus } from '../status.ts';
import { catalogOf } from '../views/catalog.ts';
import { consumersOf } from '../views/consumers.ts';
import { forecastOf } from '../views/forecast.ts';
import { type FindingsSummary, findingsSummary, WEEK_MS } from './findings.ts';

/** Each table is in one of `proved`, `clean`, `failing` and `excused`. */
export interface TableCounts {
  tables: number;
  /** Its streak meets the gate, or it is cut over. */
  proved: number;
  /** It is clean in its latest cycle, and its streak does not meet the gate yet. */
  clean: number;
  /** It is different, unverified or not compared. */
  failing: number;
  excused: number;
  /** Of the proved and the clean ones: those that differ under a waiver. */
  waived: number;
}

export interface Progress extends TableCounts {
  state: 'approved' | 'ready' | 'blocked';
  /** It lets something pass that was not found equal. */
  hasExceptions: boolean;
  approvedOn?: string;
  /** The first day on which its streaks can be long enough, if every cycle from now on is clean. */
  earliestCutover?: string;
}

/** Days are YYYY-MM-DD, in `timezone`. */
export interface Summary {
  name: string;
  phase: Phase;
  writtenAt: string;
  timezone: string;
  today: string;
  /** The week is the seven times 24 hours that began on this day. */
  since: string;
  cycles: number;
  latestCycleOn?: string;
  /** Says so if the history is made up. */
  simulated?: string;
  progress: Progress;
  /** Cycles run only on request, and the forecast takes them to come once a day. */
  isUnscheduled: boolean;
  /** Why there is no `earliestCutover`. */
  noForecast?: string;
  /** The titles of the gate's rules that are not met. */
  unmet: string[];
  waves: (Progress & { name: string })[];
  /** Where there are waves, the tables that belong to none. */
  outsideWaves?: TableCounts;
  /** The mart tables that the figures leave out. */
  leftOut: { excluded: number; uncovered: number };
  reports: { total: number; ready: number };
  findings: FindingsSummary;
}

function countsOf(accounts: readonly Account[]): TableCounts {
  const counts = { tables: 0, proved: 0, clean: 0, failing: 0, excused: 0, waived: 0 };
  for (const { state, trouble, standing } of accounts) {
    if (state === 'excluded' || state === 'covered') continue;
    const kind = state !== 'unproved' ? state : trouble === 'none' ? 'clean' : 'failing';
    counts.tables++;
    counts[kind]++;
    if (standing?.waivedUntil && (kind === 'proved' || kind === 'clean')) counts.waived++;
  }
  return counts;
}

/** Why no cycle can be counted on, if that is so. */
function standstillOf({ phase, settings }: MigrationContext): string | undefined {
  if (phase !== 'validating') return `The migration ${phase === 'paused' ? 'is' : 'was'} ${phase}.`;
  return settings.problem === undefined ? undefined : 'The config does not load.';
}

const NO_DATE = 'No scheduled cycle would complete the streaks.';

export async function summaryOf(context: MigrationContext): Promise<Summary> {
  const { id: migration, name, store, file, now, today } = context;
  const { timezone } = file.loaded.schedule;
  const gateStatus = await context.gateStatus();
  const { ledger, phase } = gateStatus;
  const cycles = await store.history.cycles(migration);
  const status = await readStatus(context, gateStatus, cycles);
  const forecast = await forecastOf(context, gateStatus, cycles);
  const standstill = standstillOf(context) ?? (cycles.length === 0 ? 'No cycle has been recorded yet.' : undefined);

  const progressOf = (decision: Decision, shown: DecisionStatus, accounts: Account[]): Progress => {
    const { approvedAt } = decision;
    const counts = countsOf(accounts);
    const { hasExceptions } = shown;
    if (approvedAt !== undefined)
      return { ...counts, state: 'approved', hasExceptions, approvedOn: calendarDay(approvedAt, timezone) };
    if (decision.gate.ready && phase !== 'aborted')
      return { ...counts, state: 'ready', hasExceptions, earliestCutover: today };
    const earliestCutover = standstill || counts.tables === 0 ? undefined : forecast(decision.accounts);
    return { ...counts, state: 'blocked', hasExceptions, earliestCutover };
  };
  const progress = progressOf(gateStatus, status, ledger);
  const decisions = status.waves.map((wave) => ({ wave, decision: gateStatus.waves.get(wave.name) as Decision }));
  const inWaves = new Set(decisions.flatMap(({ decision }) => decision.accounts.map(({ id }) => id)));
  const outsideWaves = countsOf(ledger.filter(({ id }) => !inWaves.has(id)));

  const consumers = await consumersOf(file.loaded, await catalogOf(context), { context, gateStatus }, now);
  const reports = consumers.filter(({ consumer }) => file.loaded.reports.has(consumer));
  const findings = await context.results.findings(today);
  const [simulated] = await store.audit.entries(name, { kind: 'simulated', limit: 1 });
  return {
    ...{ name, phase, writtenAt: isoTime(now), timezone, today },
    since: calendarDay(now - WEEK_MS, timezone),
    cycles: cycles.length,
    latestCycleOn: cycles.at(-1)?.day,
    simulated: simulated?.summary,
    progress,
    isUnscheduled: !file.loaded.schedule.cron,
    noForecast: progress.earliestCutover ? undefined : (standstill ?? NO_DATE),
    unmet: gateStatus.checklist.filter(({ blockers }) => blockers.length > 0).map(({ title }) => title),
    waves: decisions.map(({ wave, decision }) => ({
      name: wave.name,
      ...progressOf(decision, wave, decision.accounts),
    })),
    outsideWaves: decisions.length > 0 && outsideWaves.tables > 0 ? outsideWaves : undefined,
    leftOut: { excluded: status.scope.counts.excluded, uncovered: status.scope.uncovered.length },
    reports: { total: reports.length, ready: reports.filter(({ ready }) => ready).length },
    findings: findingsSummary(findings, await openingTimes(store.database, migration), now),
  };
}
