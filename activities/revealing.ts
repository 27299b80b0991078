import { SIDES } from '../catalog/rules.ts';
import type { Config } from '../config/load.ts';
import { HOW_TO_REVEAL } from '../engines/errors.ts';
import type { Work } from '../store/cycles.ts';
import type { Connections } from './connections.ts';
import { duringHours } from './hours.ts';
import { pinRequest } from './pinning.ts';

/**
 * A harvest keeps its problems with their quotes hidden, and so does the plan that is made of it. For a reveal, this
 * meets such a problem again and throws it whole. It compares nothing, so it returns if the problem has gone.
 */
export async function repeatHiddenProblem(
  { pair }: Work,
  config: Config,
  connections: Connections,
  stop: AbortSignal,
): Promise<void> {
  if (!pair.settled?.message.includes(HOW_TO_REVEAL)) return;
  for (const side of SIDES) {
    const { connection, table } = pair[side];
    const settings = config.connections.get(connection);
    if (!settings || (table && !table.problem)) continue;
    const { engine, slots } = await connections.open(settings);
    const read = async (signal: AbortSignal): Promise<void> => {
      if (!table) return void (await engine.harvest(signal, [pair[side]]));
      await connections.scratch.withFolder(async (folder) => {
        const snapshot = await engine.pin(pinRequest(pair, side, folder, signal, async () => undefined));
        await snapshot.release();
      });
    };
    await duringHours(config, [connection], stop, (open) => slots.runExclusive(read, open));
  }
}
