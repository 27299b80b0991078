import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, resolve } from 'node:path';
import { createInterface } from 'node:readline/promises';
import { listBothSides } from '../../../activities/first-look.ts';
import type { Sides } from '../../../catalog/rules.ts';
import { type Listing, matchSchemas, type SchemaMatch } from '../../../catalog/schema-matches.ts';
import { loadConfig } from '../../../config/load.ts';
import { withEntries, writeStarter } from '../../../config/starter.ts';
import { entryLines } from '../../../config/starter-entries.ts';
import { describeAddresses } from '../../../engines/registry.ts';
import type { Role } from '../../../engines/settings.ts';
import { UsageError } from '../../errors.ts';
import { type InitReport, initText, reportOn } from '../init-text.ts';
import type { CommonOptions } from '../options.ts';
import { print, withProgress } from '../terminal.ts';

export interface InitOptions extends CommonOptions {
  mart?: string;
  lake?: string;
  name?: string;
  driver?: string[];
  force?: boolean;
}

async function ask(role: Role): Promise<string> {
  if (!process.stdin.isTTY)
    throw new UsageError(
      'Name the mart and the lake: lakeproof init postgres://user:password@host/database ./lake. Either may be a JDBC URL.',
    );
  const question = `Where is the ${role}? Give ${describeAddresses(role)}: `;
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  return (await terminal.question(question).finally(() => terminal.close())).trim();
}

export async function init(options: InitOptions): Promise<number> {
  const file = options.config;
  if (existsSync(file) && !options.force) throw new UsageError(`${file} exists already. Add --force to replace it.`);
  const mart = options.mart ?? (await ask('mart'));
  const lake = options.lake ?? (await ask('lake'));
  const name =
    options.name ?? (/[\p{L}\d][\p{L}\d_.-]{0,99}/u.exec(basename(dirname(resolve(file))))?.[0] || 'migration');
  let driverFolder: string | undefined;
  const onDriverFolder = (folder: string): void => {
    driverFolder = folder;
  };
  const variables = writeStarter(file, { name, mart, lake, drivers: options.driver, onDriverFolder });
  const { sides, matches } = await withProgress((progress) => {
    progress.show('Listing the tables');
    return fitToTables(file);
  });
  const report: InitReport = { config: file, name, variables, driverFolder, ...reportOn(sides, matches) };
  print(options.json, report, () => initText(report));
  return 0;
}

/** Puts patterns for the tables that are there in place of the default one, which stays if the mart shows none. */
async function fitToTables(file: string): Promise<{ sides: Sides<Listing>; matches: SchemaMatch[] }> {
  const starter = readFileSync(file, 'utf8');
  // The default entry does not load where both URLs name one database.
  const draft = new Map([[resolve(file), withEntries(starter, ['- source: mart.*'])]]);
  const sides = await listBothSides(() => loadConfig(file, draft), process.env.LAKEPROOF_SCRATCH || tmpdir());
  const matches = matchSchemas(sides);
  if (matches.some(({ isLeftOut }) => !isLeftOut)) writeFileSync(file, withEntries(starter, entryLines(matches)));
  return { sides, matches };
}
