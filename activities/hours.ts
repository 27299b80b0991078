import { firstMoment, type Hours } from '../catalog/hours.ts';
import { say, words } from '../catalog/sentence.ts';
import type { Config } from '../config/load.ts';
import { Unverifiable } from '../engines/errors.ts';

function hoursOf(config: Config, connections: string[]): Hours[] {
  return connections.flatMap((name) => config.connections.get(name)?.hours ?? []);
}

/** How long until all the connections may be used. Zero too if they never may at once, since waiting cannot help. */
export function waitForHours(config: Config, connections: string[], now: number): number {
  return (firstMoment('open', hoursOf(config, connections), now) ?? now) - now;
}

/** Runs work inside the connections' hours: it is refused outside them, and cancelled when they end. */
export async function duringHours<T>(
  config: Config,
  connections: string[],
  signal: AbortSignal,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const hours = hoursOf(config, connections);
  const now = Date.now();
  const closing = firstMoment('closed', hours, now);
  if (closing === undefined) return work(signal);
  const written = [...new Set(hours.map((one) => one.written))].join(' and ');
  if (closing === now)
    throw new Unverifiable(say`It is outside the connection's \`hours\` (${words(written)}), so nothing was read.`);
  const closed = new AbortController();
  const timer = setTimeout(
    () =>
      closed.abort(new Unverifiable(say`The connection's \`hours\` (${words(written)}) ended before the reading did.`)),
    closing - now,
  );
  try {
    return await work(AbortSignal.any([signal, closed.signal]));
  } catch (error) {
    throw closed.signal.reason ?? error;
  } finally {
    clearTimeout(timer);
  }
}
