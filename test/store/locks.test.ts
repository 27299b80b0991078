import { execFileSync } from 'node:child_process';
import { existsSync, linkSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { openStore } from '../../store/store.ts';
import { ROOT } from '../support/cli.ts';
import { messagesOf, Project } from '../support/project.ts';

/** The users as another process finds them. If it sees no lock as it leaves, it removes the write-ahead log. */
function usersSeenFromOutside(file) {
  const script = `const database = new (require('libsql'))(process.argv[1]);
    console.log(JSON.stringify(database.prepare("SELECT name FROM users WHERE name LIKE 'user-%' ORDER BY 1").pluck().all()));
    database.close();`;
  return JSON.parse(execFileSync(process.execPath, ['-e', script, file], { cwd: ROOT, encoding: 'utf8' }));
}

async function opened(file) {
  const store = await openStore(file);
  onTestFinished(() => store.close());
  return store;
}

async function expectWritesToLast(store, file) {
  const add = (name) => store.users.add({ name, role: 'lead', groups: [] }, { by: 'owner', at: Date.now() });
  await add('user-1');
  expect(usersSeenFromOutside(file)).toEqual(['user-1']);
  await add('user-2');
  expect(usersSeenFromOutside(file)).toEqual(['user-1', 'user-2']);
  expect(existsSync(`${file}-wal`)).toBe(true);
}

describe('what is written after an outside SELECT lasts', () => {
  const newFile = () => join(new Project().folder, 'lakeproof.db');

  it('in a store that is opened once, and that only its owner may read', async () => {
    const file = newFile();
    await expectWritesToLast(await opened(file), file);
    expect(statSync(file).mode & 0o777).toBe(0o600);
  });

  it('in one that is closed and opened again, as in the demo', async () => {
    const file = newFile();
    await (await openStore(file)).close();
    await expectWritesToLast(await opened(file), file);
  });

  it('in one that is opened and closed a second time meanwhile', async () => {
    const file = newFile();
    const store = await opened(file);
    await (await openStore(file)).close();
    await expectWritesToLast(store, file);
  });

  const inLake = (link, name) => (project, file) => link(file, join(project.lake, name));
  it.each([
    ['a lake that holds the home folder', { type: 'files', path: '.' }, 'state', () => {}],
    ['a symbolic link in a lake', { type: 'files', path: 'lake' }, 't', inLake(symlinkSync, 't.parquet')],
    ['a hard link in a lake', { type: 'files', path: 'lake' }, 't', inLake(linkSync, 't.csv')],
    ['a DuckDB connection', { type: 'duckdb', path: 'state/lakeproof.db' }, 't', () => {}],
  ])('when %s leads a cycle to the store', async (_, other, table, prepare) => {
    const project = new Project();
    const file = project.write('state/lakeproof.db', '');
    vi.stubEnv('LAKEPROOF_HOME', join(project.folder, 'state'));
    const store = await opened(file);
    prepare(project, file);
    const mart = await project.duckMart('create table t as select 1 as id');
    const { tables } = await project.check({
      connections: { mart, other },
      compare: [{ source: 'mart.t', target: `other.${table}` }],
    });
    await expectWritesToLast(store, file);
    expect([tables[0].verdict, messagesOf(tables[0])]).toEqual([
      'unverified',
      expect.stringContaining("is Lakeproof's own store"),
    ]);
  });
});
