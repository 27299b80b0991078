import { execFile } from 'node:child_process';
import { accessSync, constants, mkdirSync, readdirSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { messageOf } from '../../engines/errors.ts';
import { UsageError } from '../errors.ts';

const VERSION = '1.7.0';

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export function onPath(...programs: string[]): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter).filter((folder) => folder !== '');
  return programs.flatMap((program) => folders.map((folder) => join(folder, program))).find(isProgram);
}

/** Installs packages from conda-forge alone. False when no installer is present. */
export async function installFromCondaForge(prefix: string, packages: string[]): Promise<boolean> {
  const installer = onPath('micromamba', 'mamba', 'conda');
  if (!installer) return false;
  await promisify(execFile)(installer, [
    'create',
    '-q',
    '-y',
    '-p',
    prefix,
    '--override-channels',
    '-c',
    'conda-forge',
    ...packages,
  ]);
  return true;
}

/** Finds Temporal's command line, which contains the dev server, or gets it. */
export async function findTemporal(say: (message: string) => void): Promise<string> {
  const cache =
    process.env.LAKEPROOF_CACHE || join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'lakeproof');
  const prefix = join(cache, `temporal-${VERSION}`);
  const downloads = join(cache, 'temporal-download');
  const present = (): string | undefined => {
    const downloaded = statSync(downloads, { throwIfNoEntry: false })
      ? readdirSync(downloads).filter((name) => !name.endsWith('.downloading'))
      : [];
    return (
      onPath('temporal') ??
      [join(prefix, 'bin', 'temporal'), ...downloaded.map((name) => join(downloads, name))].find(isProgram)
    );
  };
  const ways: Record<string, () => Promise<unknown>> = {
    'conda-forge': async () => {
      if (!(await installFromCondaForge(prefix, [`temporalio-cli=${VERSION}`])))
        throw new Error('neither micromamba nor conda is installed');
    },
    "the SDK's download": async () => {
      mkdirSync(downloads, { recursive: true });
      const { TestWorkflowEnvironment } = await import('@temporalio/testing');
      const executable = { type: 'cached-download', downloadDir: downloads, version: `v${VERSION}` } as const;
      await (await TestWorkflowEnvironment.createLocal({ server: { ip: '127.0.0.1', executable } })).teardown();
    },
  };
  const failures: string[] = [];
  for (const [source, install] of Object.entries(ways)) {
    if (present()) break;
    say(`Getting Temporal ${VERSION} from ${source}; this happens once.`);
    await install().catch((error: unknown) =>
      failures.push(`${source}: ${messageOf(error).trim().split('\n').at(-1)}`),
    );
  }
  const found = present();
  if (found) return found;
  throw new UsageError(
    `Temporal is not installed, and could not be fetched (${failures.join('; ')}). ` +
      'Put the `temporal` command on PATH (https://docs.temporal.io/cli), or set TEMPORAL_ADDRESS to a running server.',
  );
}
