import { TableLookup } from '../catalog/lookup.ts';
import type { PlannedPair } from '../catalog/pairing.ts';
import type { Config } from '../config/load.ts';
import type { CycleRef } from '../store/cycles.ts';
import { type Harvested, harvestAll } from './harvest.ts';
import { connectionsOf } from './pinning.ts';
import { type Answer, askConnection } from './ready.ts';
import type { Resources } from './resources.ts';
import { sampleOf } from './samples.ts';

/** What a worker near a connection has read there, for the worker that plans the cycle. Samples go by way of the cache. */
export interface RemoteHarvest {
  harvested: Harvested;
  answer?: Answer;
}

export type RemoteHarvests = ReadonlyMap<string, RemoteHarvest>;

const shelfOf = ({ name }: Config, connection: string): string[] => ['visit', name, connection];
const ownerOf = ({ migration, cycle }: CycleRef): string => `${migration}/${cycle}`;

export function taskQueuesOf({ connections }: Config): string[] {
  return [...new Set([...connections.values()].flatMap(({ taskQueue }) => taskQueue ?? []))];
}

/** The task queues that a table's connections name. With two, no worker may compare it. */
export function taskQueuesFor(pair: PlannedPair, { connections }: Config): string[] {
  return [...new Set(connectionsOf(pair).flatMap((name) => connections.get(name)?.taskQueue ?? []))];
}

export async function visit(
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
    const { tables = [], defaultSchema = '' } = harvested.harvest ?? {};
    const lookup = new TableLookup(tables, defaultSchema);
    const named = new Set(
      patterns.filter(({ connection }) => connection === name).flatMap((pattern) => lookup.matching(pattern)),
    );
    const sampled = tables.filter(
      (table) => named.has(table) || (table.kind === 'table' && !table.foreign && !table.parents?.length),
    );
    await Promise.all(sampled.map((table) => sampleOf(name, table, config, resources, { signal })));
    await cache.set(shelfOf(config, name), { owner: ownerOf(ref), harvested, answer });
  }
}

/** A connection that nobody has visited counts as unreadable. */
export async function collectVisits(ref: CycleRef, config: Config, { cache }: Resources): Promise<RemoteHarvests> {
  const visits = new Map<string, RemoteHarvest>();
  for (const [connection, { taskQueue }] of config.connections) {
    if (taskQueue === undefined) continue;
    const kept = await cache.get<RemoteHarvest & { owner: string }>(shelfOf(config, connection));
    const problem = `No worker on the task queue ${taskQueue} has answered. Start one with \`lakeproof worker --task-queue ${taskQueue}\`.`;
    visits.set(
      connection,
      kept?.owner === ownerOf(ref)
        ? kept
        : { harvested: { problem: `${connection}: ${problem}` }, answer: { connection, problem } },
    );
  }
  return visits;
}
