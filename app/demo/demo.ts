import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { OWNER } from '../../cutover/people.ts';
import { isRunning } from '../../engines/scratch.ts';
import { ServerClient } from '../cli/client.ts';
import { statusText } from '../cli/status-text.ts';
import { withProgress } from '../cli/terminal.ts';
import { UsageError } from '../errors.ts';
import { type Addresses, Home } from '../home.ts';
import { stopSignal, withResources } from '../resources.ts';
import { serve } from '../server/serve.ts';
import { signInLink } from '../server/sign-in.ts';
import { DAYS, NAME, PEOPLE, simulateHistory } from './history.ts';

const MARKER = '.lakeproof-demo';

const STEPS = [
  [PEOPLE.engineer, 'propose a waiver for the rounded fees, and confirm the personal column'],
  [PEOPLE.finance, 'accept the waiver, accept the double load as an incident, and approve'],
  [PEOPLE.platform, 'approve too, and download the evidence'],
] as const;

const say = (...lines: string[]): boolean => process.stdout.write(`${lines.join('\n')}\n\n`);

/** Simulates a month of a migration over generated data, and leaves its server up. */
export async function demo(folder: string): Promise<number> {
  // The demo must never touch a real migration's home, store or server.
  for (const name of ['HOME', 'STORE', 'URL', 'TOKEN', 'PUBLIC_URL']) delete process.env[`LAKEPROOF_${name}`];
  delete process.env.TEMPORAL_ADDRESS;
  clear(folder);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, MARKER), '');
  const config = join(folder, 'lakeproof.yaml');
  const signal = stopSignal();

  say(`Simulating ${DAYS} days in ${folder}: made-up marts, a lake with faults, and a real cycle for each day.`);
  const codes = await withResources(new Home(config), async (resources) => {
    await withProgress((progress) =>
      simulateHistory(config, resources, { signal, onDay: (day) => progress.show(`Day ${day}`, day - 1, DAYS) }),
    );
    const act = { by: OWNER.name, at: Date.now() };
    return Promise.all(STEPS.map(([{ name }]) => resources.store.users.issue(name, 'link', act)));
  });

  const onReady = async ({ url = '', temporalUi }: Addresses): Promise<void> => {
    const client = new ServerClient(config, NAME);
    const { cycles } = await client.get();
    await client.post('/start', {});
    await withProgress((progress) => client.waitForCycle(cycles + 1, progress));
    say(...statusText(await client.get()));
    say(
      'The history is simulated; from here on all is real. To clear the gate, open these links in turn. Each works once.',
      ...STEPS.flatMap(([{ name }, task], at) => [
        '',
        `  As ${name}, ${task}:`,
        `  ${signInLink(url, codes[at] ?? '')}`,
      ]),
    );
    const program = process.env.npm_lifecycle_event ? `node ${relative('.', process.argv[1] ?? '')}` : 'lakeproof';
    say(
      `Another link  ${program} -c ${config} users link ${PEOPLE.analyst.name}`,
      `Temporal UI   ${temporalUi}`,
      'The server stays up until Ctrl-C.',
    );
  };
  await serve(config, { signal, onReady });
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
