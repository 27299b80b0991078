import { readBusinessDate } from '../checks/live/business-date.ts';
import type { Ready } from '../config/live.ts';
import type { Config, ConfiguredConnection } from '../config/load.ts';
import { explain, Interrupted, withoutSecrets } from '../engines/errors.ts';
import type { Connections } from './connections.ts';
import { duringHours } from './hours.ts';

export interface ReadyAnswer {
  connection: string;
  day?: string;
  problem?: string;
  isTransient?: boolean;
}

/** Runs one connection's `ready` query. Only a cancellation is thrown. */
export async function askConnection(
  connection: string,
  settings: ConfiguredConnection & { ready: Ready },
  config: Config,
  connections: Connections,
  stop: AbortSignal,
): Promise<ReadyAnswer> {
  try {
    const { engine, slots } = await connections.open(settings);
    const read = (signal: AbortSignal): Promise<string | undefined> =>
      connections.scratch.withFolder(async (folder) => {
        const subject = settings.ready.query;
        const snapshot = await engine.pin({
          subject,
          expectedColumns: [],
          folder,
          signal,
          borrowSlot: async () => undefined,
        });
        return readBusinessDate(snapshot).finally(() => snapshot.release());
      });
    return { connection, day: await slots.runExclusive((held) => duringHours(config, [connection], held, read), stop) };
  } catch (error) {
    stop.throwIfAborted();
    return {
      connection,
      problem: withoutSecrets(explain(error), config.secrets),
      isTransient: error instanceof Interrupted,
    };
  }
}
