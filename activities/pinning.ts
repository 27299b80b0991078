import { resolveColumnOptions } from '../catalog/column-options.ts';
import { type PlannedPair, refId } from '../catalog/pairing.ts';
import { dimensionsOf } from '../catalog/relations.ts';
import { onBothSides, otherSide, SIDES, type SideName, type Sides } from '../catalog/rules.ts';
import type { Table } from '../catalog/table.ts';
import { dated, onBothAtOnce } from '../checks/comparison.ts';
import type { PinnedPair } from '../checks/opening.ts';
import type { Config } from '../config/load.ts';
import type { PinRequest, Snapshot } from '../engines/engine.ts';
import { Unverifiable } from '../engines/errors.ts';
import { areOne, overlapWarning } from '../engines/identity.ts';
import type { Work } from '../store/cycles.ts';
import type { Connections, OpenConnection } from './connections.ts';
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

/** Keeps to the connections' hours and caps, and runs the work again if it is interrupted. */
function pinAlone<T>(
  { pair, locations }: Placed,
  config: Config,
  connections: Connections,
  stop: AbortSignal,
  work: (pinned: PinnedPair) => Promise<T>,
): Promise<T> {
  const attempt = async (signal: AbortSignal): Promise<T> => {
    const opened = await onBothAtOnce((side) => {
      const settings = config.connections.get(pair[side].connection);
      if (!settings || settings.location !== locations[side])
        throw new Unverifiable('The config changed where a connection points during the cycle.');
      return connections.open(settings);
    });
    return withSlots(opened, () =>
      connections.scratch.withFolder(async (folder) => {
        const pinned: Snapshot[] = [];
        try {
          const from = Date.now();
          const snapshots = await onBothAtOnce(async (side) => {
            const snapshot = await opened[side].engine.pin(pinRequest(pair, side, opened[side], folder, signal));
            pinned.push(snapshot);
            return snapshot;
          });
          const pinning = { from, to: Date.now() };
          await requireTwoTables(pair, snapshots);
          const local = onBothSides((side) => opened[side].settings.local);
          return await work({ snapshots, local, folder, signal, pinning });
        } finally {
          await Promise.all(pinned.map((snapshot) => snapshot.release()));
        }
      }),
    );
  };
  return duringHours(config, connectionsOf(pair), stop, (signal) =>
    withRetries(signal, () => attempt(signal), { waitsOutOutages: true }),
  );
}

/** A table always equals itself, so nothing may be concluded from that, whatever the filters and options. */
async function requireTwoTables({ source, target }: PlannedPair, snapshots: Sides<Snapshot>): Promise<void> {
  if (snapshots.source.family !== snapshots.target.family) return;
  const identities = await onBothAtOnce((side) => snapshots[side].identify());
  if (areOne(identities)) {
    throw new Unverifiable(
      `${refId(source)} and ${refId(target)} read the same stored data, so this would compare a table with itself. Point the target at the copy.`,
    );
  }
  const warning = overlapWarning(identities);
  // First, since a result keeps only so many notes.
  if (warning) snapshots.target.notes.unshift(warning);
}

/** Slots are taken in one order everywhere, so that two tables never wait for each other's. */
function withSlots<T>(opened: Sides<OpenConnection>, work: () => Promise<T>): Promise<T> {
  // Locations are the same on every worker, while the rest of the settings may not be.
  const orderOf = ({ settings }: OpenConnection): string => `${settings.location} ${settings.name}`;
  const [first, second] = SIDES.map((side) => opened[side]).sort((a, b) => (orderOf(a) < orderOf(b) ? -1 : 1)) as [
    OpenConnection,
    OpenConnection,
  ];
  if (first !== second) return first.slots.runExclusive(() => second.slots.runExclusive(work));
  if (first.settings.slots < 2)
    throw new Unverifiable('Both tables are on one connection, which takes a `max_connections` of 3 or more.');
  return first.slots.runExclusive(work, 2);
}

function pinRequest(
  pair: PlannedPair,
  side: SideName,
  { slots }: OpenConnection,
  folder: string,
  signal: AbortSignal,
): PinRequest {
  const partners = pair[otherSide(side)].table?.columns ?? [];
  const { resolved } = resolveColumnOptions(side === 'target' ? partners : [], pair.rules.layers);
  const query = pair.rules.query?.[side];
  return {
    subject: query === undefined ? (pair[side].table as Table) : dated(query, pair.asOf),
    expectedColumns: partners.map((column) => ({
      name: resolved.get(column)?.options.target ?? column.name,
      nullable: column.nullable,
    })),
    csv: pair.rules.csv,
    folder,
    signal,
    borrowSlot: async () => {
      if (slots.isLocked()) return undefined;
      slots.setValue(slots.getValue() - 1);
      return () => slots.release();
    },
  };
}
