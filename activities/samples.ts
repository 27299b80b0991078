import { EARLY_DAY, withAsOf } from '../catalog/as-of.ts';
import { digestOf } from '../catalog/digest.ts';
import { tableReadingsFor } from '../catalog/queries.ts';
import type { CsvOptions } from '../catalog/rules.ts';
import { type ColumnSample, SAMPLE_ROWS } from '../catalog/survey.ts';
import type { Column, Harvest, Reading, Table } from '../catalog/table.ts';
import { VERSION } from '../catalog/version.ts';
import { sampleColumns } from '../checks/profile.ts';
import type { Config, ConfiguredConnection } from '../config/load.ts';
import type { PinRequest, Snapshot } from '../engines/engine.ts';
import { packed, unpacked } from '../store/packing.ts';
import { duringHours } from './hours.ts';
import type { Resources } from './resources.ts';
import { withRetries } from './retry.ts';

type Samples = Record<string, ColumnSample>;

interface CachedSample {
  signature: string;
  at: number;
  samples: Samples;
}

export interface SampleOptions {
  signal: AbortSignal;
  /** Read the values again, however recent the last sample is. */
  fresh?: boolean;
}

/** Raise it when other rows are chosen or their values are judged otherwise, so that cached samples are read again. */
const METHOD = 3;

const DAY_MS = 86_400_000;
const MAX_AGE_MS = 30 * DAY_MS;
/** A table that did not fill the sample may since have gained the rows that tell. */
const SHORT_MAX_AGE_MS = 7 * DAY_MS;

function isCurrent({ at, samples }: CachedSample): boolean {
  const rows = Object.values(samples)[0]?.profile.count ?? 0;
  return rows > 0 && Date.now() - at < (rows < SAMPLE_ROWS ? SHORT_MAX_AGE_MS : MAX_AGE_MS);
}

/** A table's sample: the cached one while its columns are unchanged. Undefined if it cannot be read, which leaves its values masked. */
export async function sampleOf(
  connection: string,
  table: Table,
  config: Config,
  { connections, cache, remoteHarvests }: Resources,
  options: SampleOptions,
): Promise<Samples | undefined> {
  const settings = config.connections.get(connection);
  if (!settings || table.problem) return undefined;
  const name = ['sample', settings.location, table.schema, table.name];
  const signature = digestOf([
    VERSION,
    METHOD,
    config.pii.categories,
    table.columns.map((column) => [column.name, column.nativeType]),
    ...(table.reading ? [table.reading] : []),
  ]);
  const cached = options.fresh ? undefined : (unpacked(await cache.get(name)) as CachedSample | undefined);
  if (cached?.signature === signature && isCurrent(cached)) return cached.samples;

  if (remoteHarvests?.has(connection)) return cached?.signature === signature ? cached.samples : undefined;

  const request = { subject: table, ...table.reading, sampleRows: SAMPLE_ROWS, signal: options.signal };
  const samples = await glanceAt(connection, request, config, connections, (snapshot) =>
    sampleColumns(table.name, snapshot, config.pii.categories),
  );
  if (samples) await cache.set(name, packed({ signature, at: Date.now(), samples } satisfies CachedSample));
  return samples;
}

/**
 * The columns of a query's result: the cached ones while the tables of its connection are unchanged. Undefined if the
 * query fails, which leaves its values masked.
 */
export async function columnsOfQuery(
  {
    connection,
    sql,
    csv,
    harvest,
  }: { connection: string; sql: string; csv?: CsvOptions; harvest: Harvest | undefined },
  config: Config,
  { connections, cache, remoteHarvests }: Resources,
  { signal, onlyCached }: { signal: AbortSignal; onlyCached?: boolean },
): Promise<Column[] | undefined> {
  const settings = config.connections.get(connection);
  if (!settings || !harvest) return undefined;
  const name = ['query', settings.location, digestOf(sql)];
  const signature = digestOf([
    VERSION,
    harvest.defaultSchema,
    harvest.tables.map((table) => [table.schema, table.name, table.columns.map((own) => [own.name, own.nativeType])]),
  ]);
  const cached = await cache.get<{ signature: string; columns: Column[] }>(name);
  if (cached?.signature === signature) return cached.columns;
  if (onlyCached || remoteHarvests?.has(connection)) return undefined;

  const tableReadings = tableReadingsFor(sql, harvest);
  const request = { subject: withAsOf(sql, EARLY_DAY), csv, tableReadings, sampleRows: 1, signal };
  const columns = await glanceAt(connection, request, config, connections, async (snapshot) => snapshot.columns);
  if (columns) await cache.set(name, { signature, columns });
  return columns;
}

/** Reads a table or a query within the connection's limits. Undefined if that fails. */
export async function glanceAt<T>(
  connection: string,
  request: Pick<PinRequest, 'subject' | 'tableReadings' | 'sampleRows' | 'signal'> & Partial<Reading>,
  config: Config,
  connections: Resources['connections'],
  look: (snapshot: Snapshot) => Promise<T>,
): Promise<T | undefined> {
  const { engine, slots } = await connections.open(config.connections.get(connection) as ConfiguredConnection);
  const read = (signal: AbortSignal): Promise<T> =>
    connections.scratch.withFolder(async (folder) => {
      const borrowSlot = async (): Promise<undefined> => undefined;
      const snapshot = await engine.pin({ expectedColumns: [], ...request, folder, signal, borrowSlot });
      return look(snapshot).finally(() => snapshot.release());
    });
  try {
    return await withRetries(
      request.signal,
      () => slots.runExclusive((held) => duringHours(config, [connection], held, read), request.signal),
      { waitsOutOutages: true },
    );
  } catch {
    request.signal.throwIfAborted();
    return undefined;
  }
}
