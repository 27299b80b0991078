import { writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { MockActivityEnvironment } from '@temporalio/testing';
import { DefaultLogger } from '@temporalio/worker';
import { createActivities } from '../../activities/activities.ts';
import type { Resources } from '../../activities/resources.ts';
import { ConfigFiles } from '../../config/files.ts';
import { outlineOf } from '../../config/outline.ts';
import type { Person } from '../../cutover/people.ts';
import { calendarDay } from '../../cutover/streak.ts';
import type { TrackedFinding } from '../../store/findings.ts';
import type { Signature } from '../../store/signature.ts';
import { runCycle } from '../../workflows/sequence.ts';
import { Company, type Faults } from './data.ts';

export const NAME = 'demo';
export const DAYS = 30;

export const PEOPLE = {
  analyst: { name: 'analyst', role: 'viewer', groups: [] },
  engineer: { name: 'engineer', role: 'engineer', groups: [] },
  finance: { name: 'finance-lead', role: 'lead', groups: ['finance'] },
  platform: { name: 'platform-lead', role: 'lead', groups: ['platform'] },
} satisfies Record<string, Person>;

const HOUR_MS = 3_600_000;
const DAY_MS = 24 * HOUR_MS;
const CYCLE_HOUR = 6;
/** The server was down, so no cycle ran. */
const OUTAGE = 19;

const configText = (overrides = ''): string => `# Simulated data, for trying Lakeproof.
name: ${NAME}
connections:
  shop: { type: duckdb, path: shop.duckdb }
  crm: { type: duckdb, path: crm.duckdb }
  lake: { type: files, path: lake }
compare:
  - { source: shop.*, target: lake.* }
  - { source: crm.*, target: lake.* }
${overrides}reports:
  month_end_close: [shop.daily_revenue, shop.refunds]
  support_dashboard: [crm.tickets, crm.customers]
schedule: { cron: "0 ${CYCLE_HOUR} * * *", timezone: UTC }
cutover: { clean_cycles: 14, min_days: 14, approvals: [finance, platform], pii_review: true, full_coverage: true }
`;
const IGNORE_BATCH = `  - { source: shop.stock, target: lake.stock, columns: { batch: { ignore: "Each side numbers its own loads" } } }\n`;

function faultsOn(day: number): Faults {
  return {
    timeZone: day <= 8,
    lostPartition: day === 11 || day === 12 ? 9 : undefined,
    brokenExport: day === 23,
    doubleLoad: day === DAYS,
  };
}

/** Plays the last 30 days: each one changes the marts, loads the lake, and runs a real cycle under a clock that is set back. */
export async function simulateHistory(
  configFile: string,
  resources: Resources,
  { signal, onDay }: { signal: AbortSignal; onDay(day: number): void },
): Promise<void> {
  const { store } = resources;
  // The last cycle is the latest scheduled one that leaves its day's work an hour.
  const lastAt = Math.floor((Date.now() - (CYCLE_HOUR + 1) * HOUR_MS) / DAY_MS) * DAY_MS + CYCLE_HOUR * HOUR_MS;
  const startOf = (day: number): number => lastAt - (DAYS - day) * DAY_MS;
  let behind = Date.now() - startOf(1) + HOUR_MS;
  const now = (): number => Date.now() - behind;

  writeFileSync(configFile, configText());
  const company = await Company.found(dirname(configFile), calendarDay(startOf(0), 'UTC'));
  const files = new ConfigFiles(configFile);
  const activities = createActivities(files, resources, now);
  for (const person of Object.values(PEOPLE)) await store.users.add(person, { by: 'owner', at: now() });
  await store.audit.append(NAME, {
    at: now(),
    kind: 'simulated',
    summary: `This is a demo. Its data and its people are made up, and its first ${DAYS} days are simulated: real cycles, run under a clock that was set back.`,
  });
  const { id: migration } = await store.decisions.open(NAME, now());
  const decisions = decisionsOf(files, resources, migration, now);

  const context = new MockActivityEnvironment(undefined, { logger: new DefaultLogger('ERROR') });
  for (let day = 1, cycle = 0; day <= DAYS; day++) {
    signal.throwIfAborted();
    onDay(day);
    await company.passDay(faultsOn(day));
    if (day === OUTAGE) continue;
    behind = Date.now() - startOf(day);
    const ref = { migration, cycle: ++cycle };
    await context.run(() =>
      runCycle({
        async plan() {
          const plan = await activities.planTables({ ref, full: false, waitedMs: 0 });
          if (plan.status !== 'planned') throw new Error(`The demo's cycle would have to wait for ${plan.reason}.`);
          return plan;
        },
        compare: async (batch) => void (await activities.compareTables({ ref, batch })),
        record: () => activities.recordCycle(ref),
      }),
    );
    behind -= HOUR_MS / 2;
    await decisions[day]?.();
  }
  // The server's own first cycle finds the double load repaired.
  await company.reload({});
}

/** What the team did, by day. */
function decisionsOf(
  files: ConfigFiles,
  { store }: Resources,
  migration: number,
  now: () => number,
): Record<number, () => Promise<unknown>> {
  const { analyst, engineer, finance, platform } = PEOPLE;
  const signed = ({ name }: Person, reason: string): Signature => ({ person: name, reason, at: now() });
  const takeOn = async (cause: TrackedFinding['cause'], text: string): Promise<number> => {
    const found = (await store.findings.list(migration, calendarDay(now(), 'UTC'))).find((own) => own.cause === cause);
    if (!found) throw new Error(`The demo's cycles have not found its ${cause}.`);
    await store.findings.assign(migration, found.id, engineer.name, engineer.name, now());
    await store.findings.comment(migration, found.id, { person: engineer.name, text, at: now() });
    return found.id;
  };
  return {
    2: () => store.annotations.markNeed(NAME, 'shop.main.payments.fee', analyst.name, 'Net revenue is based on it.'),
    3: async () => {
      const file = files.named(NAME);
      writeFileSync(file.path, configText(IGNORE_BATCH));
      const reason = 'The batch number is bookkeeping, and no report reads it.';
      await store.configVersions.accept(migration, 2, outlineOf(file.current()), signed(platform, reason));
    },
    4: () => takeOn('timezone_shift', 'The loader reads local times as instants. A fix is in review.'),
    5: async () => {
      const finding = await takeOn('whitespace', 'The loader trims text. Only the six oldest tickets have padding.');
      const terms = { finding, until: calendarDay(now() + 120 * DAY_MS, 'UTC'), owner: engineer.name };
      const { id } = await store.waivers.propose(migration, terms, signed(engineer, 'The padding means nothing.'));
      await store.waivers.accept(migration, id, finance.name, now());
    },
    11: () => takeOn('missing_partition', 'The compaction job dropped a day. It is being loaded again.'),
    16: () =>
      takeOn('precision_loss', 'The lake keeps two decimals, the mart four. It only touches fees on CHF payments.'),
    [DAYS]: () => takeOn('duplicate_load', 'The load was retried after a timeout. The second copy has been removed.'),
  };
}
