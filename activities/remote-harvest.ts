import { TableLookup } from '../catalog/lookup.ts';
import type { PlannedPair } from '../catalog/pairing.ts';
import { SIDES } from '../catalog/rules.ts';
import type { Config } from '../config/load.ts';
import type { CycleRef } from '../store/cycles.ts';
import { type Harvested, harvestAll, partnersOf } from './harvest.ts';
import { connectionsOf } from './pinning.ts';
import { hasCsv, readAsCompared } from './readings.ts';
import { askConnection } from './ready-query.ts';
import type { RemoteHarvest, RemoteHarvests, Resources } from './resources.ts';
import { columnsOfQuery, sampleOf } from './samples.ts';

/** The first word must stay, for a cycle that is running during an upgrade. */
const cacheNameOf = ({ name }: Config, connection: string): string[] => ['visit', name, connection];
const ownerOf = ({ migration, cycle }: CycleRef): string => `${migration}/${cycle}`;

export function noWorkerMessage(taskQueue: string): string {
  return `No worker on the task queue ${taskQueue} has answered. Start one with \`lakeproof worker --task-queue ${taskQueue}\`.`;
}

export function taskQueuesOf({ connections }: Config): string[] {
  return [...new Set([...connections.values()].flatMap(({ taskQueue }) => taskQueue ?? []))];
}

/** The task queues that a table's connections name. With two, no worker may compare it. */
export function taskQueuesFor(pair: PlannedPair, { connections }: Config): string[] {
  return [...new Set(connectionsOf(pair).flatMap((name) => connections.get(name)?.taskQueue ?? []))];
}

/** Reads the connections that name the task queue, and leaves what it finds in the cache. */
export async function harvestRemotely(
  ref: CycleRef,
  taskQueue: string,
  config: Config,
  resources: Resources,
  signal: AbortSignal,
): Promise<void> {
  const { connections, cache } = resources;
  const patterns = config.entries.flatMap(({ source, target }) => (target ? [source, target] : [source]));
  for (const [name, settings] of config.connections) {
    if (settings.taskQueue !== taskQueue) continue;
    // Asked first, so that the catalog is no older than the business date.
    const answer =
      settings.ready &&
      (await askConnection(name, { ...settings, ready: settings.ready }, config, connections, signal));
    const harvested = (await harvestAll(config, [name], connections, signal, { waitsOutOutages: true })).get(
      name,
    ) as Harvested;
    if (hasCsv(harvested)) {
      // This worker reads the partners too, when it compares.
      const partners = partnersOf(name, config).filter(
        (own) => (config.connections.get(own)?.taskQueue ?? taskQueue) === taskQueue,
      );
      const all = (await harvestAll(config, partners, connections, signal)).set(name, harvested);
      await readAsCompared(all, [...all.keys()], config, resources, signal);
    }
    const { tables = [], defaultSchema = '' } = harvested.harvest ?? {};
    const lookup = new TableLookup(tables, defaultSchema);
    const named = new Set(
      patterns.filter(({ connection }) => connection === name).flatMap((pattern) => lookup.matching(pattern)),
    );
    const sampled = tables.filter(
      (table) => named.has(table) || (table.kind === 'table' && !table.foreign && !table.parents?.length),
    );
    await Promise.all(sampled.map((table) => sampleOf(name, table, config, resources, { signal })));
    const queries = config.entries.flatMap((entry) =>
      SIDES.flatMap((side) => {
        const sql = entry[side]?.connection === name && entry.rules.query?.[side];
        return sql ? { sql, csv: entry.rules.csv } : [];
      }),
    );
    for (const query of queries)
      await columnsOfQuery({ connection: name, ...query, harvest: harvested.harvest }, config, resources, { signal });
    await cache.set(cacheNameOf(config, name), { owner: ownerOf(ref), harvested, answer });
  }
}

/** A connection that no worker has harvested counts as unreadable. */
export async function collectRemoteHarvests(
  ref: CycleRef,
  config: Config,
  { cache }: Resources,
): Promise<RemoteHarvests> {
  const harvests = new Map<string, RemoteHarvest>();
  for (const [connection, { taskQueue }] of config.connections) {
    if (taskQueue === undefined) continue;
    const kept = await cache.get<RemoteHarvest & { owner: string }>(cacheNameOf(config, connection));
    const problem = noWorkerMessage(taskQueue);
    harvests.set(
      connection,
      kept?.owner === ownerOf(ref)
        ? kept
        : { harvested: { problem: `${connection}: ${problem}` }, answer: { connection, problem } },
    );
  }
  return harvests;
}
