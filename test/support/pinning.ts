import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { loadConfig } from '../../config/load.ts';
import type { Snapshot } from '../../engines/engine.ts';
import { Scratch } from '../../engines/scratch.ts';
import { Project } from './project.ts';

/** Opens a connection until the test ends. Gives a function that pins a table by its name, or a query. */
export async function engineOn(connection) {
  const project = new Project().configure({ connections: { mart: connection } });
  const scratch = new Scratch(join(project.folder, 'scratch'));
  const engine = await loadConfig(project.configFile).connections.get('mart').open(scratch);
  onTestFinished(() => engine.close());
  const { signal } = new AbortController();
  const { tables } = await engine.harvest(signal, []);
  let last: Snapshot | undefined;
  onTestFinished(() => last?.release());
  return async (name: string) => {
    await last?.release();
    last = await engine.pin({
      subject: tables.find((table) => table.name === name) ?? name,
      expectedColumns: [],
      folder: mkdtempSync(join(scratch.path, 'pin-')),
      signal,
      borrowSlot: async () => undefined,
    });
    return last;
  };
}
