import { EARLY_DAY, withAsOf } from '../catalog/as-of.ts';
import type { PlannedPair } from '../catalog/pairing.ts';
import { templateGlob } from '../catalog/plan-pairs.ts';
import { SIDES } from '../catalog/rules.ts';
import type { Harvest } from '../catalog/table.ts';
import type { Config } from '../config/load.ts';
import { explain, withoutSecrets } from '../engines/errors.ts';
import type { Connections } from './connections.ts';
import { duringHours } from './hours.ts';
import { type Patience, withRetries } from './retry.ts';

export type Harvested = { harvest: Harvest; problem?: undefined } | { harvest?: undefined; problem: string };

export function comparedConnections({ entries }: Config): string[] {
  return [
    ...new Set(entries.flatMap(({ source, target }) => [source.connection, target?.connection ?? source.connection])),
  ];
}

/** The other connections with which this one is compared. */
export function partnersOf(name: string, config: Config): string[] {
  const entries = config.entries.filter((entry) => SIDES.some((side) => entry[side]?.connection === name));
  return comparedConnections({ ...config, entries }).filter((other) => other !== name);
}

/** Reads the catalogs of the named connections at once. One that fails does not stop the others. */
export async function harvestAll(
  config: Config,
  names: string[],
  connections: Connections,
  signal: AbortSignal,
  patience: Patience = {},
): Promise<Map<string, Harvested>> {
  const patterns = config.entries.flatMap(({ source, target }) => [source, ...(target ? [templateGlob(target)] : [])]);
  const wanted = [...config.connections].filter(([name]) => names.includes(name));
  const harvestOne = async ([name, settings]: (typeof wanted)[number]): Promise<[string, Harvested]> => {
    try {
      const { engine, slots } = await connections.open(settings);
      const named = patterns.filter(({ connection }) => connection === name);
      const queries = queriesOn(name, config);
      const read = (open: AbortSignal): Promise<Harvest> =>
        withRetries(open, () => slots.runExclusive((held) => engine.harvest(held, named, queries), open), patience);
      return [name, { harvest: await duringHours(config, [name], signal, read) }];
    } catch (error) {
      signal.throwIfAborted();
      return [name, { problem: `${name}: ${withoutSecrets(explain(error), config.secrets)}` }];
    }
  };
  return new Map(await Promise.all(wanted.map(harvestOne)));
}

/** An entry without a target may inherit one on any connection. */
function queriesOn(connection: string, { entries }: Config): string[] {
  return entries.flatMap((entry) =>
    SIDES.flatMap((side) => {
      const sql = entry.rules.query?.[side];
      const isHere = (entry[side]?.connection ?? connection) === connection;
      return sql !== undefined && isHere ? withAsOf(sql, EARLY_DAY) : [];
    }),
  );
}

/** With the options of the whole config and of its connections. */
export function withSharedOptions(pair: PlannedPair, { layer, connections }: Config): PlannedPair {
  const ofConnections = SIDES.flatMap((side) => connections.get(pair[side].connection)?.layer ?? []);
  return { ...pair, rules: { ...pair.rules, layers: [layer, ...ofConnections, ...pair.rules.layers] } };
}
