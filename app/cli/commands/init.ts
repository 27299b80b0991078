import { existsSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { createInterface } from 'node:readline/promises';
import { writeStarter } from '../../../config/starter.ts';
import { describeAddresses } from '../../../engines/registry.ts';
import type { Role } from '../../../engines/settings.ts';
import { UsageError } from '../../errors.ts';
import type { CommonOptions } from '../options.ts';
import { print } from '../terminal.ts';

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
  print(options.json, { config: file, name, variables, driverFolder }, () => [
    `Wrote ${file}.`,
    ...variables.map(
      (variable) =>
        `The URL holds a password, so it is kept as ${variable} in .env beside the config. Keep that file out of version control.`,
    ),
    ...(driverFolder ? [`Put the jars of the JDBC drivers in ${driverFolder}.`] : []),
    `Next: \`lakeproof doctor\` tests the connections, and \`lakeproof check\` compares once. \`lakeproof serve\` and then \`lakeproof start ${name}\` compare every day.`,
  ]);
  return 0;
}
