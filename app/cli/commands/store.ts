import { copyFileSync, existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ConfigFiles } from '../../../config/files.ts';
import { plural } from '../../../cutover/wording.ts';
import { copyStore } from '../../../store/copy.ts';
import { isShared, openDatabase, placeText } from '../../../store/database.ts';
import { settle, tryLock } from '../../../store/sqlite.ts';
import { UsageError } from '../../errors.ts';
import { SIGNING_KEY } from '../../evidence/signature.ts';
import { Home } from '../../home.ts';
import { MOVED_MARK, STORE_FILE, storeOf } from '../../resources.ts';
import type { CommonOptions } from '../options.ts';
import { print } from '../terminal.ts';
import { requireEmptyFolder } from './evidence.ts';

async function copy(from: string, to: string): Promise<number> {
  if (!isShared(from) && !existsSync(from)) throw new UsageError(`There is no store at ${from}.`);
  const source = await openDatabase(from);
  try {
    const target = await openDatabase(to);
    return await copyStore(source, target, isShared(to)).finally(() => target.destroy());
  } finally {
    await source.destroy();
  }
}

/** The backup is a home folder of its own, with an embedded store, whichever store it was made from. */
export async function backup(given: string | undefined, options: CommonOptions & { out?: string }): Promise<number> {
  const folder = given ?? options.out;
  if (folder === undefined) throw new UsageError('Name a new folder for the backup.');
  requireEmptyFolder(folder, new ConfigFiles(options.config));
  const home = new Home(options.config);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  // Under another name until it is whole, so that a backup that was cut short cannot be taken for one.
  const draft = join(folder, 'unfinished.db');
  const rows = await copy(storeOf(home), draft);
  for (const name of ['token', 'masking.key', SIGNING_KEY, '.gitignore'].filter((own) => existsSync(home.file(own))))
    copyFileSync(home.file(name), join(folder, name));
  const { LAKEPROOF_MASKING_KEY: key } = process.env;
  if (key) writeFileSync(join(folder, 'masking.key'), `${key}\n`, { mode: 0o600 });
  settle(draft);
  renameSync(draft, join(folder, STORE_FILE));
  for (const ending of ['-wal', '-shm']) rmSync(draft + ending, { force: true });
  print(options.json, { folder, rows }, () => [
    `Backed up the store (${plural(rows, 'row')}) and its keys to ${folder}. Keep it as safe as the home folder.`,
  ]);
  return 0;
}

export async function moveStore(options: CommonOptions): Promise<number> {
  const to = process.env.LAKEPROOF_STORE ?? '';
  if (!isShared(to)) throw new UsageError('Set LAKEPROOF_STORE to the postgres:// URL of an empty database.');
  const home = new Home(options.config);
  if (!existsSync(home.file(STORE_FILE))) throw new UsageError(`There is no store at ${home.file(STORE_FILE)}.`);
  const unlock = tryLock(home.file('server.lock'));
  if (!unlock) throw new UsageError('Stop the server and its workers first.');
  const rows = await copy(home.file(STORE_FILE), to).finally(unlock);
  writeFileSync(home.file(MOVED_MARK), `${placeText(to)}\n`);
  print(options.json, { store: placeText(to), rows }, () => [
    `Moved ${plural(rows, 'row')} to ${placeText(to)}. ${home.file(STORE_FILE)} is no longer used.`,
    `Give the server and every worker this LAKEPROOF_STORE, and the content of ${home.file('masking.key')} as LAKEPROOF_MASKING_KEY.`,
  ]);
  return 0;
}
