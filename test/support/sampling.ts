import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { sampleColumns } from '../../checks/profile.ts';
import { loadConfig } from '../../config/load.ts';
import { Scratch } from '../../engines/scratch.ts';
import { packed } from '../../store/packing.ts';

/** A select list over `i`, from 0. The column c7 is empty but for the last fifth of the rows. */
export const lateEmails = (rows, address = "concat('u', cast(i as varchar), '@example.com')") =>
  `i as id, case when i >= ${rows * 0.8} then ${address} end as c7`;

export async function sampleOf(project, connection, name) {
  const scratch = new Scratch(mkdtempSync(join(project.folder, 'scratch-')));
  const engine = await loadConfig(project.configFile).connections.get(connection).open(scratch);
  const { signal } = new AbortController();
  try {
    const { tables, defaultSchema } = await engine.harvest(signal, []);
    const snapshot = await engine.pin({
      subject: tables.find((table) => table.name === name && table.schema === defaultSchema),
      expectedColumns: [],
      sampleRows: 1000,
      folder: scratch.path,
      signal,
      borrowSlot: async () => undefined,
    });
    const samples = await sampleColumns(name, snapshot, []).finally(() => snapshot.release());
    return { samples, statements: snapshot.statements.join('\n') };
  } finally {
    await engine.close();
  }
}

/** Of a table of `lateEmails`. Returns the statements that were run. */
export async function expectSpread(project, connection, name) {
  const { samples, statements } = await sampleOf(project, connection, name);
  expect(samples.c7.evidence?.category).toBe('email');
  expect(samples.id.profile).toMatchObject({ count: 1000, distinct: 1000 });
  expect(samples.c7.profile.nulls).toBeGreaterThan(450);
  expect(samples.c7.profile.nulls).toBeLessThan(900);
  // A sketch is of the first rows, and a scan that applies deletes gives those in no fixed order.
  const ofSpread = (all) => packed(Object.values(all).map(({ sketch: _, ...rest }) => rest));
  expect(ofSpread((await sampleOf(project, connection, name)).samples)).toEqual(ofSpread(samples));
  return statements;
}
