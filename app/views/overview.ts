import type { GateRule } from '../../cutover/gate.ts';
import type { Readiness } from '../../cutover/readiness.ts';
import type { TrackedFinding } from '../../store/findings.ts';
import type { CycleSummary } from '../../store/history.ts';
import type { MigrationContext } from '../migration-context.ts';
import type { Service } from '../service.ts';
import { readLiveStatus, type Status } from '../status.ts';
import { catalogOf, isUncomparedView } from './catalog.ts';
import { consumersOf } from './consumers.ts';
import { folded, type ListedFinding } from './findings.ts';
import { forecastOf } from './forecast.ts';
import { type Mishap, mishapsOf } from './mishaps.ts';
import { type Page, pageOf, tallyOf } from './page.ts';
import { stateOf } from './table-state.ts';

export interface Overview {
  status: Omit<Status, 'tables'>;
  checklist: GateRule[];
  /** The first day on which the streaks can be long enough. Absent if they never can, or the migration has ended. */
  earliestCutover?: string;
  mishaps: Mishap[];
  /** The waivers that wait for a lead. */
  proposedWaivers: number;
  today: string;
  timezone: string;
  /** The findings that appeared, came back or were fixed in the last 24 hours. */
  news: Page<TrackedFinding>;
  /** The same, with each group once. */
  groupedNews: Page<ListedFinding>;
  /** The errors, by state. */
  errors: Record<string, number>;
  /** The tables by their latest verdict, with `waived` for those that are clean although they differ. */
  tables: Record<string, number>;
  cycles: CycleSummary[];
  /** The marts' tables and columns, by how deeply they are compared. */
  coverage: { tables: Record<string, number>; columns: Record<string, number> };
  /** Those that are blocked come first, and reports before views. */
  consumers: Page<Readiness> & { ready: number };
  /** The names of the consumers that are reports. */
  reports: string[];
  workflowUrl?: string;
}

const DAY_MS = 86_400_000;

export async function overview(service: Service, name: string): Promise<Overview> {
  const view = await service.read(name, storedOverview);
  return { ...view, status: await service.withOutlook(view.status), workflowUrl: service.workflowUrl(name) };
}

async function storedOverview(context: MigrationContext): Promise<Overview> {
  const { id, store, now, today, file } = context;
  const gateStatus = await context.gateStatus();
  const { tables: _, ...status } = await readLiveStatus(context, gateStatus);
  const findings = await context.results.findings(today);
  const news = findings
    .filter(({ changedAt }) => changedAt > now - DAY_MS)
    .sort((a, b) => a.severity.localeCompare(b.severity) || b.changedAt - a.changedAt);
  const catalog = await catalogOf(context);
  const ofMarts = ({ id: own }: { id: string }): boolean => !catalog.lakes.includes(own.slice(0, own.indexOf('.')));
  const martTables = catalog.tables.filter((table) => ofMarts(table) && !table.isQuery && !isUncomparedView(table));
  const counted = new Set(martTables.map((table) => table.id));
  const consumers = await consumersOf(file.loaded, catalog, { context, gateStatus }, now);
  const isReport = ({ consumer }: Readiness): number => Number(file.loaded.reports.has(consumer));
  consumers.sort((a, b) => Number(a.ready) - Number(b.ready) || isReport(b) - isReport(a));
  const cycles = await store.history.cycles(id);
  const forecast = await forecastOf(context, gateStatus, cycles);
  return {
    status,
    checklist: gateStatus.checklist,
    earliestCutover: forecast(gateStatus.accounts),
    mishaps: await mishapsOf(context, gateStatus),
    proposedWaivers: (await store.waivers.list(id)).filter(({ accepted, revoked }) => !accepted && !revoked).length,
    today,
    timezone: file.loaded.schedule.timezone,
    news: pageOf(news, { offset: 0, limit: 20 }),
    groupedNews: pageOf(folded(news), { offset: 0, limit: 20 }),
    errors: tallyOf(
      findings.filter(({ severity }) => severity === 'error'),
      ({ state }) => state,
    ),
    tables: tallyOf(gateStatus.tables.values(), stateOf),
    cycles,
    coverage: {
      tables: tallyOf(martTables, ({ coverage }) => coverage.by),
      columns: tallyOf(
        catalog.columns.filter(({ table }) => counted.has(table)),
        ({ coverage }) => coverage.by,
      ),
    },
    consumers: {
      ...pageOf(consumers, { offset: 0, limit: 200 }),
      ready: consumers.filter(({ ready }) => ready).length,
    },
    reports: [...file.loaded.reports.keys()],
  };
}
