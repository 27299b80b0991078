import { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { unzipSync } from 'fflate';
import type { Resources } from '../../../activities/resources.ts';
import type { ConfigFile } from '../../../config/file.ts';
import { ConfigFiles } from '../../../config/files.ts';
import { UsageError } from '../../errors.ts';
import { sealedEvidence } from '../../evidence/seal.ts';
import { FILES, sha256 } from '../../evidence/signature.ts';
import { Home } from '../../home.ts';
import { migrationContextOf, readMigration } from '../../migration-context.ts';
import { withResources } from '../../resources.ts';
import { ServerClient } from '../client.ts';
import type { CommonOptions } from '../options.ts';
import { print } from '../terminal.ts';

/** A folder for new files: empty, and no part of a lake. */
export function requireEmptyFolder(folder: string, configs: ConfigFiles | undefined): void {
  if (existsSync(folder) && (!statSync(folder).isDirectory() || readdirSync(folder).length > 0))
    throw new UsageError(`${folder} is not empty. Name a new folder.`);
  for (const [name, connection] of configs?.all.flatMap(({ loaded }) => [...loaded.connections]) ?? [])
    if (connection.holds?.(resolve(folder)))
      throw new UsageError(`${folder} is inside the connection ${name}, which Lakeproof never writes to.`);
}

async function sealLocally(file: ConfigFile, resources: Resources, home: Home): Promise<Record<string, Uint8Array>> {
  const now = Date.now();
  const context = await migrationContextOf(file, resources, now);
  // No timer runs here, and what is signed must not be forgotten when this process ends.
  const { configs, lapses } = (await context.gateStatus()).unrecorded;
  if (configs.length > 0 || lapses.size > 0) await context.recordGate();
  return readMigration(file, resources, now, (snapshot) => sealedEvidence(snapshot, home));
}

/** It needs no server, so that the evidence can be had long after the migration. */
export async function evidence(name: string, options: CommonOptions & { out: string }): Promise<number> {
  const { config, out } = options;
  const configs = process.env.LAKEPROOF_URL ? undefined : new ConfigFiles(config);
  requireEmptyFolder(out, configs);
  const home = new Home(config);
  const files = configs
    ? await withResources(home, (resources) => sealLocally(configs.named(name), resources, home))
    : unzipSync(await new ServerClient(config, name).downloadEvidence());
  mkdirSync(out, { recursive: true });
  for (const file of Object.values(FILES)) writeFileSync(join(out, file), files[file] ?? '');
  const fingerprint = sha256(files[FILES.key] ?? '');
  print(options.json, { folder: out, files: Object.values(FILES), fingerprint }, () => [
    `Wrote the evidence to ${out}. Open ${join(out, FILES.report)}.`,
    `It is signed with the key ${fingerprint}. Give ${FILES.key} to whoever will verify it, by a separate way.`,
  ]);
  return 0;
}
