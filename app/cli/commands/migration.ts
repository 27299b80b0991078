import { UsageError } from '../../errors.ts';
import type { Status } from '../../status.ts';
import { ServerClient } from '../client.ts';
import { cycleText } from '../cycle-text.ts';
import type { CommonOptions } from '../options.ts';
import { statusText } from '../status-text.ts';
import { exitStatusOf, print, printable, withProgress } from '../terminal.ts';

function printStatus(status: Status, { json }: CommonOptions): number {
  print(json, status, () => statusText(status));
  return 0;
}

export async function status(name: string, options: CommonOptions): Promise<number> {
  return printStatus(await new ServerClient(options.config, name).get(), options);
}

export async function changePhase(
  command: 'start' | 'pause' | 'resume' | 'abort',
  name: string,
  options: CommonOptions,
): Promise<number> {
  return printStatus(await new ServerClient(options.config, name).post(`/${command}`, {}), options);
}

export async function vote(
  command: 'approve' | 'reject',
  name: string,
  options: CommonOptions & { reason: string; wave?: string; digest?: string },
): Promise<number> {
  const { reason, wave, digest } = options;
  return printStatus(
    await new ServerClient(options.config, name).post(`/${command}`, { reason, wave, digest }),
    options,
  );
}

export async function accept(
  name: string,
  tables: string,
  options: CommonOptions & { reason: string },
): Promise<number> {
  const outcome = await new ServerClient(options.config, name).post('/accept', {
    tables,
    reason: options.reason,
  });
  print(options.json, outcome, () => [
    'From the next cycle on, `consistent` counts as clean for:',
    ...outcome.accepted.map((id) => `  ${printable(id)}`),
  ]);
  return 0;
}

export async function run(
  name: string,
  options: CommonOptions & { wait?: boolean; full?: boolean; only?: string[]; asOf?: string },
): Promise<number> {
  const client = new ServerClient(options.config, name);
  const queued = await client.post('/run', { full: options.full === true, only: options.only, asOf: options.asOf });
  if (!options.wait) {
    print(options.json, queued, () => [`Cycle ${queued.cycle} of ${name} is queued.`]);
    return 0;
  }
  const cycle = await withProgress((progress) => client.waitForCycle(queued.cycle, progress));
  print(options.json, { ...queued, ...cycle }, () => cycleText(cycle, options.verbose));
  return exitStatusOf(cycle.verdict);
}

export async function report(name: string, options: CommonOptions & { cycle?: number }): Promise<number> {
  const client = new ServerClient(options.config, name);
  const number = options.cycle ?? (await client.get()).latestCycle;
  const cycle = number === undefined ? undefined : (await client.get('/cycles/:id', { id: number })).report;
  if (!cycle)
    throw new UsageError(
      number === undefined ? 'No cycle has been recorded yet.' : `Cycle ${number} has not been recorded.`,
    );
  print(options.json, { name, cycle: number, ...cycle }, () => cycleText(cycle, options.verbose));
  return exitStatusOf(cycle.verdict);
}
