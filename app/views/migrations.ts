import { gateSettingsOf } from '../../activities/gate-settings.ts';
import { harvestAll } from '../../activities/harvest.ts';
import { type ConnectionView, refId } from '../../catalog/pairing.ts';
import { planPairs } from '../../catalog/plan-pairs.ts';
import type { ConfigFile } from '../../config/file.ts';
import { calendarDay } from '../../cutover/streak.ts';
import type { Service } from '../service.ts';
import { readLiveStatus, type Status } from '../status.ts';

export interface MigrationSummary {
  name: string;
  /** Why its config does not load. */
  problem?: string;
  /** Absent until it has been started. */
  status?: Omit<Status, 'tables'>;
  /** In the schedule's zone. */
  today: string;
  tables: number;
  cleanTables: number;
  /** The shortest streak. */
  streak: { have: number; need: number };
  workflowUrl?: string;
  /** In a demo: what about it is not real. */
  simulated?: string;
}

export interface Preview {
  connections: { name: string; tables?: number; problem?: string }[];
  pairs: { source: string; target: string; checks: string[]; problem?: string }[];
  excluded: { table: string; reason: string }[];
  extraTables: string[];
}

const PREVIEW_TIMEOUT_MS = 60_000;

export function listMigrations(service: Service): Promise<MigrationSummary[]> {
  const summary = async (file: ConfigFile): Promise<MigrationSummary> => {
    const { name } = file.loaded;
    const { problem, policy } = gateSettingsOf(file);
    const today = calendarDay(service.now(), file.loaded.schedule.timezone);
    if (!(await service.hasStarted(name)))
      return { name, problem, today, tables: 0, cleanTables: 0, streak: { have: 0, need: policy.cleanCycles } };
    const { stored, simulations } = await service.read(name, async (context) => ({
      stored: await readLiveStatus(context, await context.gateStatus()),
      simulations: await context.store.audit.entries(name, { kind: 'simulated', limit: 1 }),
    }));
    const { tables, ...status } = await service.withOutlook(stored);
    const have = tables.reduce((least, { cleanCycles }) => Math.min(least, cleanCycles), tables[0]?.cleanCycles ?? 0);
    return {
      name,
      problem,
      status,
      today,
      tables: tables.length,
      cleanTables: tables.filter(({ clean }) => clean).length,
      streak: { have, need: policy.cleanCycles },
      workflowUrl: service.workflowUrl(name),
      simulated: simulations[0]?.summary,
    };
  };
  return Promise.all(service.configs.all.map(summary));
}

/** Tests the connections and pairs the tables. It reads no rows and stores nothing. */
export async function preview({ configs, resources }: Service, name: string): Promise<Preview> {
  const config = configs.named(name).current();
  const harvested = await harvestAll(
    config,
    [...config.connections.keys()],
    resources.connections,
    AbortSignal.timeout(PREVIEW_TIMEOUT_MS),
  );
  const views = [...config.connections].map(([own, { location }]): [string, ConnectionView] => [
    own,
    { ...harvested.get(own), location, remembered: { source: [], target: [] } },
  ]);
  const { pairs, excluded, extraTables } = planPairs(config.entries, new Map(views));
  return {
    connections: [...harvested].map(([own, { harvest, problem }]) => ({
      name: own,
      tables: harvest?.tables.length,
      problem,
    })),
    pairs: pairs.map(({ source, target, rules, settled }) => ({
      source: refId(source),
      target: refId(target),
      checks: rules.checks,
      problem: settled?.message,
    })),
    excluded,
    extraTables,
  };
}
