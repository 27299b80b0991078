import { readingOf } from '../catalog/column-pairs.ts';
import { type PlannedPair, refId } from '../catalog/pairing.ts';
import { dimensionsOf } from '../catalog/relations.ts';
import { onBothSides, SIDES, type SideName, type Sides } from '../catalog/rules.ts';
import { say, words } from '../catalog/sentence.ts';
import type { Table } from '../catalog/table.ts';
import { dated, onBothAtOnce } from '../checks/comparison.ts';
import type { PinnedPair } from '../checks/opening.ts';
import type { Config } from '../config/load.ts';
import type { PinRequest, Snapshot } from '../engines/engine.ts';
import { Unverifiable } from '../engines/errors.ts';
import { areOne, overlapWarning } from '../engines/identity.ts';
import type { Work } from '../store/cycles.ts';
import type { Lease } from '../store/leases.ts';
import { type Connections, leaseNameOf, type OpenConnection } from './connections.ts';
import { duringHours } from './hours.ts';
import { type Placed, Related } from './related.ts';
import { withRetries } from './retry.ts';

/** Those of the table, and of the dimensions without which it cannot be compared. */
export function connectionsOf(pair: PlannedPair): string[] {
  return [pair, ...dimensionsOf(pair)].flatMap((own) => SIDES.map((side) => own[side].connection));
}

export function relatedTo(own: Placed, config: Config, connections: Connections, stop: AbortSignal): Related {
  return new Related(own, (placed, work) => pinAlone(placed, config, connections, stop, work));
}

/** Runs work on fresh snapshots of both tables, with the key maps that they need. */
export function withSnapshots<T>(
  own: Work,
  config: Config,
  connections: Connections,
  stop: AbortSignal,
  work: (pinned: PinnedPair) => Promise<T>,
): Promise<T> {
  return relatedTo(own, config, connections, stop).pin(own.pair.id, work);
}

/** Keeps to the connections' hours, and runs the work again if it is interrupted. */
function pinAlone<T>(
  placed: Placed,
  config: Config,
  connections: Connections,
  stop: AbortSignal,
  work: (pinned: PinnedPair) => Promise<T>,
): Promise<T> {
  return duringHours(config, connectionsOf(placed.pair), stop, (signal) =>
    withRetries(signal, () => pinOnce(placed, config, connections, signal, work), { waitsOutOutages: true }),
  );
}

/** Runs work on snapshots of both tables, within the connections' caps: fresh ones, or those that `tokens` name. */
export async function pinOnce<T>(
  { pair, locations, tokens }: Placed & { tokens?: Sides<string> },
  config: Config,
  connections: Connections,
  stop: AbortSignal,
  work: (pinned: PinnedPair) => Promise<T>,
): Promise<T> {
  const opened = await onBothAtOnce((side) => {
    const settings = config.connections.get(pair[side].connection);
    if (!settings || settings.location !== locations[side])
      throw new Unverifiable('The config changed where a connection points during the cycle.');
    return connections.open(settings);
  });
  return withSlots(opened, stop, (signal, borrowSlot) =>
    connections.scratch.withFolder(async (folder) => {
      const pinned: Snapshot[] = [];
      try {
        const from = Date.now();
        const snapshots = await onBothAtOnce(async (side) => {
          const request = pinRequest(pair, side, folder, signal, () => borrowSlot(side));
          const snapshot = await opened[side].engine.pin({ ...request, token: tokens?.[side] });
          pinned.push(snapshot);
          return snapshot;
        });
        const pinning = { from, to: Date.now() };
        if (!tokens) await requireTwoTables(pair, snapshots);
        const local = onBothSides((side) => opened[side].settings.local);
        return await work({ snapshots, local, folder, signal, pinning });
      } finally {
        await Promise.all(pinned.map((snapshot) => snapshot.release()));
      }
    }),
  );
}

/** A table always equals itself, so nothing may be concluded from that, whatever the filters and options. */
async function requireTwoTables({ source, target }: PlannedPair, snapshots: Sides<Snapshot>): Promise<void> {
  if (snapshots.source.family !== snapshots.target.family) return;
  const identities = await onBothAtOnce((side) => snapshots[side].identify());
  if (areOne(identities)) {
    throw new Unverifiable(
      say`${words(refId(source))} and ${words(refId(target))} read the same stored data, so this would compare a table with itself. Point the target at the copy.`,
    );
  }
  const warning = overlapWarning(identities);
  // First, since a result keeps only so many notes.
  if (warning) snapshots.target.notes.unshift(say`${words(warning)}`);
}

type BorrowSlot = (side: SideName) => ReturnType<PinRequest['borrowSlot']>;

/** Holds a slot for each side, and lends more while they are free. The work stops if any of them is lost. */
async function withSlots<T>(
  opened: Sides<OpenConnection>,
  signal: AbortSignal,
  work: (signal: AbortSignal, borrowSlot: BorrowSlot) => Promise<T>,
): Promise<T> {
  const lost = new AbortController();
  const watch = (lease: Lease): Lease => {
    lease.lost.addEventListener('abort', () => lost.abort(lease.lost.reason));
    return lease;
  };
  const borrowSlot: BorrowSlot = async (side) => {
    // A table can do without one more slot, so a store that does not answer is no reason to fail it.
    const lease = await opened[side].slots.tryAcquire(1).catch(() => undefined);
    return lease && watch(lease).release;
  };
  const stop = AbortSignal.any([signal, lost.signal]);
  const held: Lease[] = [];
  try {
    for (const [{ slots }, count] of slotsNeeded(opened)) held.push(watch(await slots.acquire(count, stop)));
    return await work(stop, borrowSlot);
  } catch (error) {
    throw lost.signal.reason ?? error;
  } finally {
    await Promise.all(held.map((lease) => lease.release()));
  }
}

/** In one order everywhere, so that two tables never wait for each other's slots. */
function slotsNeeded({ source, target }: Sides<OpenConnection>): [OpenConnection, count: number][] {
  if (source !== target) {
    const inOrder = leaseNameOf(source.settings) < leaseNameOf(target.settings) ? [source, target] : [target, source];
    return inOrder.map((connection) => [connection, 1]);
  }
  if (source.settings.slots < 2)
    throw new Unverifiable('Both tables are on one connection, which takes a `max_connections` of 3 or more.');
  return [[source, 2]];
}

export function pinRequest(
  pair: PlannedPair,
  side: SideName,
  folder: string,
  signal: AbortSignal,
  borrowSlot: PinRequest['borrowSlot'],
): PinRequest {
  const query = pair.rules.query?.[side];
  return {
    subject: query === undefined ? (pair[side].table as Table) : dated(query, pair.asOf),
    ...readingOf(pair, side),
    tableReadings: pair.tableReadings?.[side],
    folder,
    signal,
    borrowSlot,
  };
}
