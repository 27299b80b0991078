import { mkdirSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../engines/errors.ts';
import { cacheFolder, installFromCondaForge, isProgram, onPath } from '../../engines/programs.ts';
import { UsageError } from '../errors.ts';

export { installFromCondaForge, onPath };

const VERSION = '1.7.0';

/** Finds Temporal's command line, which contains the dev server, or gets it. */
export async function findTemporal(say: (message: string) => void): Promise<string> {
  const cache = cacheFolder();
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
