import { digestOf } from '../catalog/digest.ts';
import { type ColumnSample, SAMPLE_ROWS } from '../catalog/survey.ts';
import type { Table } from '../catalog/table.ts';
import { VERSION } from '../catalog/version.ts';
import { sampleColumns } from '../checks/profile.ts';
import type { Config } from '../config/load.ts';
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
  ]);
  const cached = options.fresh ? undefined : await cache.get<CachedSample>(name);
  if (cached?.signature === signature && isCurrent(cached)) return cached.samples;

  if (remoteHarvests?.has(connection)) return cached?.signature === signature ? cached.samples : undefined;

  const { engine, slots } = await connections.open(settings);
  const read = (signal: AbortSignal): Promise<Samples> =>
    connections.scratch.withFolder(async (folder) => {
      const snapshot = await engine.pin({
        subject: table,
        expectedColumns: [],
        sampleRows: SAMPLE_ROWS,
        folder,
        signal,
        borrowSlot: async () => undefined,
      });
      return sampleColumns(table.name, snapshot, config.pii.categories).finally(() => snapshot.release());
    });
  try {
    const samples = await withRetries(
      options.signal,
      () => slots.runExclusive((held) => duringHours(config, [connection], held, read), options.signal),
      { waitsOutOutages: true },
    );
    await cache.set(name, { signature, at: Date.now(), samples } satisfies CachedSample);
    return samples;
  } catch {
    options.signal.throwIfAborted();
    return undefined;
  }
}
