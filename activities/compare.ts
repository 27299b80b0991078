import { resolveColumnOptions } from '../catalog/column-options.ts';
import { digestOf } from '../catalog/digest.ts';
import type { PlannedPair } from '../catalog/pairing.ts';
import { onBothSides, otherSide, SIDES, type SideName, type Sides } from '../catalog/rules.ts';
import type { Table } from '../catalog/table.ts';
import { onBothAtOnce } from '../checks/comparison.ts';
import { checkTable } from '../checks/table.ts';
import type { Config } from '../config/load.ts';
import { settledResult } from '../cutover/planned.ts';
import type { Difference, TableResult } from '../cutover/results.ts';
import type { PinRequest, Snapshot } from '../engines/engine.ts';
import { explain, Unverifiable, withoutSecrets } from '../engines/errors.ts';
import { BlockWriter } from '../engines/lines.ts';
import { newFile } from '../engines/scratch.ts';
import type { Outcome, Work } from '../store/cycles.ts';
import type { OpenConnection } from './connections.ts';
import { duringHours } from './hours.ts';
import { maskerFor } from './masking.ts';
import type { Resources } from './resources.ts';
import { withRetries } from './retry.ts';

export interface CompareOptions {
  full: boolean;
  /** Leave personal values unmasked. Never for a result that is stored. */
  reveal?: boolean;
  /** The size from which a table's work is reused. */
  reuseFromBytes?: number;
  signal: AbortSignal;
  /** Receives a file with every difference of the table as a line of JSON, once the table is done. */
  deliverDifferences?(result: TableResult, file: string): Promise<void>;
}

export function connectionsOf(pair: PlannedPair): string[] {
  return SIDES.map((side) => pair[side].connection);
}

/** Compares one table. Whatever goes wrong makes it unverified; only a cancellation is thrown. */
export async function compareTable(
  work: Work,
  config: Config,
  resources: Resources,
  options: CompareOptions,
): Promise<Outcome> {
  const { pair, locations } = work;
  const started = Date.now();
  let result: TableResult;
  try {
    result = pair.settled
      ? settledResult(pair, pair.settled)
      : await duringHours(config, connectionsOf(pair), options.signal, (signal) =>
          withRetries(signal, () => attempt(work, config, resources, { ...options, signal })),
        );
  } catch (error) {
    options.signal.throwIfAborted();
    result = settledResult(pair, { verdict: 'unverified', message: withoutSecrets(explain(error), config.secrets) });
  }
  if (!options.reveal) result = (await maskerFor(work.visible, resources.maskingSecret)).result(result);
  const { target, checks, key, applied } = result;
  return {
    result: { ...result, durationMs: Date.now() - started },
    rulesDigest: digestOf([locations, target, checks, key, applied, pair.rules.totals, pair.rules.group_by]),
    readInFull: (result.reading?.scope ?? 'full') === 'full',
  };
}

async function attempt(
  { pair, locations, visible }: Work,
  config: Config,
  { connections, memories, maskingSecret }: Resources,
  options: CompareOptions,
): Promise<TableResult> {
  const { signal, deliverDifferences } = options;
  const memoryName = [config.name, pair.id];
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
        const snapshots = await onBothAtOnce(async (side) => {
          const snapshot = await opened[side].engine.pin(pinRequest(pair, side, opened[side], folder, signal));
          pinned.push(snapshot);
          return snapshot;
        });
        const differences = deliverDifferences && new BlockWriter(newFile(folder));
        const masker = differences && !options.reveal ? await maskerFor(visible, maskingSecret) : undefined;
        const onDifference =
          differences &&
          ((difference: Difference): void =>
            differences.write(`${JSON.stringify(masker?.difference(difference) ?? difference)}\n`));
        const { result, memory } = await checkTable(pair, {
          ...options,
          locations,
          memory: await memories.recall(memoryName),
          snapshots,
          local: onBothSides((side) => opened[side].settings.local),
          folder,
          onDifference,
        });
        await memories.keep(memoryName, memory);
        if (differences) await deliverDifferences(result, differences.flush());
        return result;
      } finally {
        await Promise.all(pinned.map((snapshot) => snapshot.release()));
      }
    }),
  );
}

/** Slots are taken in one order everywhere, so that two tables never wait for each other's. */
function withSlots<T>(opened: Sides<OpenConnection>, work: () => Promise<T>): Promise<T> {
  const [first, second] = SIDES.map((side) => opened[side]).sort((a, b) =>
    a.settings.digest.localeCompare(b.settings.digest),
  ) as [OpenConnection, OpenConnection];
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
  return {
    subject: pair.rules.query?.[side] ?? (pair[side].table as Table),
    expectedColumns: partners.map((column) => ({
      name: resolved.get(column)?.options.target ?? column.name,
      nullable: column.nullable,
    })),
    csv: pair.rules.csv,
    folder,
    signal,
    borrowSlot: () => {
      if (slots.isLocked()) return undefined;
      slots.setValue(slots.getValue() - 1);
      return () => slots.release();
    },
  };
}
