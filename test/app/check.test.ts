import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { BIN, lakeproof } from '../support/cli.ts';
import { createMart, services } from '../support/marts.ts';
import { duck, Project } from '../support/project.ts';
import { smallMigration } from '../support/small-migration.ts';

async function withDifferences() {
  const project = new Project();
  const mart = await project.duckMart(`create table t (id int primary key, "<v>" text, n int);
    insert into t values (1, '=cmd()', -1), (2, '', 2), (3, 'gone', 3)`);
  await project.parquet(
    't.parquet',
    `from (values (1, 'a"b' || chr(27), -2), (2, null, 2), (4, 'new', 4)) x(id, "<v>", n)`,
  );
  return project.configure({ connections: { mart }, compare: [{ source: 'mart.t', target: 'lake.t' }] });
}

const row = (kind, id, column = null, source = null, target = null, cause = null) => ({
  table: 'mart.main.t',
  kind,
  key: { id },
  column,
  source,
  target,
  cause,
});
const DIFFERENCES = [
  row('changed', '1', '<v>', '=cmd()', 'a"b\x1b'),
  row('changed', '1', 'n', '-1', '-2'),
  row('changed', '2', '<v>', '', null, 'null_vs_empty'),
  row('missing', '3'),
  row('extra', '4'),
];

describe('check', () => {
  it('prints the documented JSON, and plain text with no control characters', async () => {
    const project = await withDifferences();
    const { status, json } = await lakeproof(project, 'check --json');
    expect(status).toBe(1);
    expect(json).toMatchObject({
      verdict: 'different',
      tables: [
        {
          source: 'mart.main.t',
          target: 'lake.t',
          verdict: 'different',
          rows: { source: 3, target: 3, missing: 1, extra: 1, changed: 2 },
          changedCells: { '<v>': 2, n: 1 },
        },
      ],
    });
    const { stdout } = await lakeproof(project, 'check');
    expect(stdout).toContain('3 rows: 1 missing, 1 extra, 2 changed');
    expect(stdout).not.toContain('\x1b');
    expect(readdirSync(join(project.folder, '.lakeproof/scratch'))).toEqual([]);
  });

  it('exits 0 when equal, and 2 when anything is unverified or misused', async () => {
    const project = await smallMigration();
    expect((await lakeproof(project, 'check')).status).toBe(0);
    expect((await lakeproof(project, 'check --nonsense')).status).toBe(2);
    expect(await lakeproof(project, 'check -c absent.yaml --json')).toMatchObject({
      status: 2,
      json: { error: 'absent.yaml does not exist.' },
    });
    project.configure({ ...project.config, compare: [] });
    expect(await lakeproof(project, 'check')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('`compare` is missing'),
    });
    const mixed = await withDifferences();
    mixed.write('lakeproof.yaml', `${readFileSync(mixed.configFile)}  - { source: mart.absent, target: lake.t }\n`);
    expect((await lakeproof(mixed, 'check')).status).toBe(2);
  });

  it('writes every difference as JSONL, Parquet or CSV', async () => {
    const project = await withDifferences();
    const written = async (name) => {
      await lakeproof(project, `check --differences ${name}`);
      return join(project.folder, name);
    };
    const lines = readFileSync(await written('d.jsonl'), 'utf8')
      .trim()
      .split('\n');
    expect(lines.map((line) => JSON.parse(line))).toEqual(DIFFERENCES);
    const flat = DIFFERENCES.map((difference) => ({ ...difference, key: JSON.stringify(difference.key) }));
    expect(await duck(`from '${await written('d.parquet')}'`)).toEqual(flat);
    const csv = await duck(
      `from read_csv('${await written('d.csv')}', all_varchar = true, allow_quoted_nulls = false, escape = '"')`,
    );
    expect(csv).toEqual(flat.with(0, { ...flat[0], source: "'=cmd()" }));
  });

  it.each([
    ['d.xlsx', 'must end in'],
    ['absent/d.csv', 'its folder does not exist'],
    ['lake/t.parquet', 'never writes'],
  ])('refuses to write differences to %s', async (path, message) => {
    expect(await lakeproof(await smallMigration(), `check --differences ${path}`)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });

  it('writes JUnit in which names stay text', async () => {
    const project = await withDifferences();
    await lakeproof(project, 'check --junit out.xml');
    const xml = readFileSync(join(project.folder, 'out.xml'), 'utf8');
    expect(xml).toContain('tests="1" failures="1" errors="0"');
    expect(xml).toContain('`&#60;v&#62;` values');
  });
});

it.skipIf(!services.postgres)(
  'init writes a config that works, with the password beside it and not in it',
  async () => {
    const mart = await createMart('postgres');
    await mart.run('create table t as select 1 as id').finally(mart.end);
    const project = new Project();
    await project.parquet('t.parquet', 'select 1 as id');
    const { status, stdout } = await lakeproof(project, ['init', mart.url, 'lake']);
    expect(status).toBe(0);
    expect(readFileSync(project.configFile, 'utf8') + stdout).not.toContain(mart.password);
    expect(statSync(join(project.folder, '.env')).mode & 0o777).toBe(0o600);
    expect((await lakeproof(project, 'check --json')).json.verdict).toBe('equal');
    expect((await lakeproof(project, ['init', mart.url, 'lake'])).stderr).toContain('exists already');
  },
);

it('init says where the jars go, unless it is given drivers', async () => {
  const words = ['init', 'jdbc:oracle:thin:reader/tiger77@//127.0.0.1:1/dw', 'jdbc:hive2://127.0.0.1:1/gold'];
  const [bare, given] = [new Project(), new Project()];
  const [told, made] = await Promise.all([
    lakeproof(bare, words),
    lakeproof(given, [...words, '--driver', 'a,b.jar', '--driver', 'lib']),
  ]);
  expect(told.stdout).toContain(`Put the jars of the JDBC drivers in ${join(bare.folder, 'drivers')}`);
  expect(told.stdout).not.toContain('tiger77');
  expect(made.stdout).not.toContain('Put the jars');
  expect(readFileSync(given.configFile, 'utf8')).toContain('driver: ["./a,b.jar","./lib"]');
});

it('--help loads no driver and creates nothing', async () => {
  const project = new Project();
  const { stdout, stderr } = await lakeproof(project, '--help', { env: { NODE_DEBUG: 'esm,module' } });
  expect(stdout).toContain('approve');
  expect(stderr).toContain('bundled/program.js');
  expect(stderr).not.toContain('bundled/engine');
  expect(stderr).not.toMatch(/node_modules\/(pg|mysql2|@duckdb|@temporalio|libsql)\b/);
  expect(existsSync(join(project.folder, '.lakeproof'))).toBe(false);
});

it('a scratch disk that takes no more gives unverified, and leaves nothing behind', async () => {
  const project = new Project();
  const mart = await project.duckMart('create table t as select i as id, md5(i::text) as v from range(300000) r(i)');
  await project.parquet('t.parquet', "select i as id, 'other' as v from range(300000) r(i)");
  project.configure({ connections: { mart }, compare: [{ source: 'mart.t', target: 'lake.t' }] });
  const limited = spawnSync('sh', ['-c', 'ulimit -f 2000; exec "$@"', 'sh', process.execPath, BIN, 'check'], {
    cwd: project.folder,
    encoding: 'utf8',
  });
  expect([limited.status, limited.stdout]).toEqual([2, expect.stringContaining('The scratch disk is full')]);
  expect(readdirSync(join(project.folder, '.lakeproof/scratch'))).toEqual([]);
});
