import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { isRunning } from '../../engines/scratch.ts';
import { ServerClient } from '../cli/client.ts';
import { addressesText } from '../cli/commands/serve.ts';
import { cycleText } from '../cli/cycle-text.ts';
import { statusText } from '../cli/status-text.ts';
import { withProgress } from '../cli/terminal.ts';
import { UsageError } from '../errors.ts';
import { type Addresses, Home } from '../home.ts';
import { stopSignal } from '../resources.ts';
import { serve } from '../server/serve.ts';
import { generateDemo } from './data.ts';

const MARKER = '.lakeproof-demo';

const say = (...lines: string[]): boolean => process.stdout.write(`${lines.join('\n')}\n\n`);

/** Runs a migration over generated data, and leaves its server up. */
export async function demo(folder: string): Promise<number> {
  // The demo must never touch a real migration's home or server.
  for (const name of ['LAKEPROOF_HOME', 'LAKEPROOF_URL', 'LAKEPROOF_TOKEN', 'TEMPORAL_ADDRESS'])
    delete process.env[name];
  clear(folder);
  const config = await generateDemo(folder);
  writeFileSync(join(folder, MARKER), '');
  say(`Generated two marts and a lake with four faults in ${folder}.`);

  const onReady = async (addresses: Addresses): Promise<void> => {
    const client = new ServerClient(config, 'demo');
    await client.post('start');
    const { cycle } = await client.post<{ cycle: number }>('run');
    say(...cycleText(await withProgress((progress) => client.waitForCycle(cycle, progress))));
    say(...statusText(await client.get()));
    const program = process.env.npm_lifecycle_event ? `node ${relative('.', process.argv[1] ?? '')}` : 'lakeproof';
    const command = (words: string): string => `  ${program} -c ${config} ${words}`;
    say(
      'To reach cutover, repair the lake in another terminal:',
      `  rm -r ${join(folder, 'lake')} && cp -r ${join(folder, 'lake-repaired')} ${join(folder, 'lake')}`,
      command('run demo --wait    # twice: this demo asks for 2 clean cycles'),
      command('approve demo --reason "The lake agrees"'),
    );
    say(...addressesText(addresses), 'The server stays up until Ctrl-C.');
  };
  await serve(config, { signal: stopSignal(), onReady });
  return 0;
}

/** Removes an earlier demo, and nothing else. */
function clear(folder: string): void {
  if (!existsSync(folder) || readdirSync(folder).length === 0) return;
  if (!existsSync(join(folder, MARKER)))
    throw new UsageError(`${folder} holds other files. Name an empty folder for the demo.`);
  const server = new Home(join(folder, 'lakeproof.yaml')).addresses();
  if (server && isRunning(server.pid))
    throw new UsageError(`The demo in ${folder} is running already, at ${server.url}.`);
  rmSync(folder, { recursive: true });
}
