import { setTimeout } from 'node:timers/promises';
import { dependsOnAsOf } from '../catalog/as-of.ts';
import { groupBy } from '../catalog/names.ts';
import type { PlannedPair } from '../catalog/pairing.ts';
import type { Ready } from '../config/live.ts';
import type { Config, ConfiguredConnection } from '../config/load.ts';
import type { Connections } from './connections.ts';
import { comparedConnections } from './harvest.ts';
import { connectionsOf } from './pinning.ts';
import { askConnection, type ReadyAnswer } from './ready-query.ts';

/** The date that a cycle compares up to. */
export interface BusinessDate {
  asOf?: string;
  /** Set when the wait ended without all agreeing: why, and the connections that are not at `asOf`. */
  unready?: { message: string; connections: string[] };
}

const SHORTEST_WAIT_MS = 500;
/** Stands in for the `ready` queries among a table's rules. The gate knows by them that the date matters to it. */
const GIVEN_DATE = 'pipeline ready: the business date is given with each request';

/** The compared connections that have a `ready` query. */
function asked(config: Config): [string, ConfiguredConnection & { ready: Ready }][] {
  const compared = comparedConnections(config);
  return [...config.connections].filter(
    (entry): entry is [string, ConfiguredConnection & { ready: Ready }] =>
      compared.includes(entry[0]) && !!entry[1].ready,
  );
}

/** Asks each `ready` query once. With `waitMs` they do not agree yet, and are to be asked again after that long. */
export async function askReady(
  config: Config,
  connections: Connections,
  signal: AbortSignal,
  waitedMs: number,
  remoteHarvests?: ReadonlyMap<string, { answer?: ReadyAnswer }>,
): Promise<BusinessDate | { waitMs: number }> {
  const all = asked(config);
  const answers = await Promise.all(
    all.map(
      ([name, settings]) =>
        remoteHarvests?.get(name)?.answer ?? askConnection(name, settings, config, connections, signal),
    ),
  );
  const byDay = groupBy(
    answers.filter(({ day }) => day),
    ({ day }) => day as string,
  );
  const asOf = [...byDay].sort(([a, one], [b, other]) => other.length - one.length || b.localeCompare(a))[0]?.[0];
  const behind = answers.filter(({ day }) => day === undefined || day !== asOf);
  if (behind.length === 0) return { asOf };

  const settings = all.map(([, { ready }]) => ready);
  const deadline = settings.map((ready) => ready.deadline).reduce((a, b) => (a.ms <= b.ms ? a : b));
  // A query that fails from the start is most likely wrong, and waiting would only hide that.
  const isHopeless = waitedMs === 0 && behind.every(({ problem, isTransient }) => problem && !isTransient);
  if (waitedMs < deadline.ms && !isHopeless) {
    const every = Math.min(...settings.map((ready) => ready.every), Math.max(SHORTEST_WAIT_MS, waitedMs / 4));
    // However short `every` is, a long wait stays a few hundred rounds, which a workflow's history can hold.
    return { waitMs: Math.ceil(Math.min(deadline.ms - waitedMs, Math.max(every, waitedMs / 50))) };
  }
  const said = answers.map(({ connection, day, problem }) =>
    problem
      ? `${connection} failed: ${problem.replace(/\.$/, '')}`
      : `${connection} ${day ? `is at ${day}` : 'has no completed date'}`,
  );
  const outcome = isHopeless ? 'gave no business date' : `did not agree on a business date within ${deadline.written}`;
  const message = `The \`ready\` queries ${outcome}: ${said.join('; ')}.`;
  return { asOf, unready: { message, connections: behind.map(({ connection }) => connection) } };
}

/** Waits in this process. A workflow does the same with durable timers. */
export async function awaitReady(
  config: Config,
  connections: Connections,
  signal: AbortSignal,
  onWait?: () => void,
): Promise<BusinessDate> {
  for (let since: number | undefined; ; ) {
    const answer = await askReady(config, connections, signal, since === undefined ? 0 : Date.now() - since);
    if (!('waitMs' in answer)) return answer;
    since ??= Date.now();
    onWait?.();
    await setTimeout(answer.waitMs, undefined, { signal }).catch(() => signal.throwIfAborted());
  }
}

/** Gives a table the business date, or settles it as unverified if one of its connections never reached that. */
export function withBusinessDate(pair: PlannedPair, config: Config, { asOf, unready }: BusinessDate): PlannedPair {
  const all = asked(config);
  if (all.length === 0 && asOf === undefined) return pair;
  const dependsOnIt = dependsOnAsOf(pair.rules);
  // The queries then decide which rows are compared, as a filter does.
  const queries = all.map(([name, settings]) => `${name} ready: ${settings.ready.query}`);
  const ready = queries.length > 0 ? queries : [GIVEN_DATE];
  const rules = { ...pair.rules, ready: dependsOnIt ? ready : undefined };
  const own = connectionsOf(pair).filter((name) => config.connections.get(name)?.ready);
  if (unready && (own.length > 0 ? own.some((name) => unready.connections.includes(name)) : dependsOnIt))
    return { ...pair, rules, settled: { verdict: 'unverified', message: unready.message } };
  return { ...pair, rules, asOf: unready && own.length === 0 ? undefined : asOf };
}
