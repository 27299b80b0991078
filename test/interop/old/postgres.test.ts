import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { loadConfig } from '../../../config/load.ts';
import { runCases } from '../../conformance/cases.ts';
import { EVERYTHING, engineContract } from '../../contract/suite.ts';
import { serverWriter } from '../../contract/writers.ts';
import { POSTGRES_USER, postgresFolder, runPostgres, startPostgres } from '../../services/servers.ts';
import { connectAsAdmin, services, uniqueName } from '../../support/marts.ts';
import { messagesOf, Project } from '../../support/project.ts';
import { until } from '../../support/waiting.ts';
import { inPlaceOf, martWith, stopsScanning, withoutTests } from './shared.ts';

const ROWS = 'select i::int as id, i::int as v from generate_series(1, 1000) g(i)';
const REPLICATING = { wal_level: 'hot_standby', max_wal_senders: 3, hot_standby: 'on' };
const EVEN_SMALL_TABLES = { reuseFromBytes: 0 };

async function copied(sql) {
  const mart = await martWith('postgres', sql);
  const project = new Project();
  await project.parquet('t.parquet', ROWS);
  return { mart, project, next: (entry = {}) => project.compare(mart.connection, entry, EVEN_SMALL_TABLES) };
}

describe.skipIf(!services.postgres).each(['9.5', '9.6', '10', '11.5', '12'])('PostgreSQL %s', (release) => {
  const version = Number(release);
  inPlaceOf('postgres', ({ folder, tls }) => startPostgres(folder, tls, REPLICATING, release));
  // Infinity and a negative scale came with 14 and 15, and these builds have no ICU.
  withoutTests(['numeric-specials:', 'negative-scale:', 'text-key-order:']);

  describe('the contract', () =>
    engineContract(
      () => serverWriter('postgres'),
      EVERYTHING.filter((ability) => ability !== 'hash' || version >= 11),
    ));
  for (const file of ['verdicts.yaml', 'types.yaml', 'options.yaml']) runCases(file, ['postgres']);
  stopsScanning('postgres');

  it('gives its catalog', async () => {
    const mart = await martWith(
      'postgres',
      `create domain cents as numeric(9, 2); create table p (a int, b int, primary key (b, a));
       create table t (a int not null default 7, b int, c cents, foreign key (b, a) references p);
       create unique index on t (a, abs(b)); comment on column t.a is 'first';
       create table child () inherits (t); create view v as select a from t`,
    );
    const { configFile, folder } = new Project().configure({ connections: { mart: mart.connection } });
    const engine = await loadConfig(configFile).connections.get('mart').open(join(folder, 'scratch'));
    onTestFinished(() => engine.close());
    const { tables } = await engine.harvest(new AbortController().signal, []);
    expect(tables).toMatchObject([
      { name: 'child', parents: [{ name: 't' }], comment: undefined },
      { name: 'p', indexes: [{ primary: true, columns: ['b', 'a'] }] },
      {
        name: 't',
        columns: [{ nullable: false, default: '7', comment: 'first' }, {}, { type: { precision: 9, scale: 2 } }],
        indexes: [{ unique: true, columns: ['a', null] }],
        foreignKeys: [{ columns: ['b', 'a'], references: { name: 'p', columns: ['b', 'a'] } }],
        partitioning: { by: 'inheritance', count: 1 },
      },
      { name: 'v', kind: 'view', viewSql: expect.stringContaining('FROM t') },
    ]);
  });

  it('reads only what has changed, also in a child table that it has no grant on', async () => {
    const { mart, next } = await copied(
      `create table t (id int primary key, v int); create table child () inherits (t); insert into child ${ROWS}`,
    );
    await mart.run(`revoke select on child from ${mart.user}`);
    expect((await next()).verdict).toBe('equal');
    await mart.run('vacuum freeze');
    expect((await next()).reading).toMatchObject({ scope: 'changes', rowsRead: { source: 0 } });
    await mart.run('update t set v = 0 where id = 500');
    expect(await next()).toMatchObject({ rows: { source: 1000, changed: 1 }, reading: { rowsRead: { source: 4 } } });
  });

  it('says why it streams where it cannot hash', async () => {
    const { next } = await copied(`create table t as ${ROWS}`);
    const { method } = await next({ strategy: 'fingerprint' });
    expect(method.reason).toBe(version < 11 ? "the source's engine cannot hash" : 'the config asks for it');
  });

  it.each([
    ['a view', 'create table hidden (id int, v int); create view t as select * from hidden'],
    ['a parent', 'create table t (id int, v int); create table hidden () inherits (t)'],
  ])('does not take a reload beneath %s for an empty table', async (_, create) => {
    const { mart, next } = await copied(create);
    await mart.run(`revoke select on hidden from ${mart.user}`);
    const etl = await connectAsAdmin('postgres', mart.database);
    onTestFinished(() => etl.end());
    await mart.run(`insert into hidden ${ROWS}`);
    await etl.run(`begin; truncate hidden; insert into hidden ${ROWS}`);
    const comparing = next();
    await until(async () => (await mart.run('select 1 from pg_locks where not granted')).length);
    await etl.run('commit');
    const table = await comparing;
    expect(table, messagesOf(table)).toMatchObject({ verdict: 'equal', rows: { source: 1000 } });
  });

  it('is read on a standby, in slices where that can export a snapshot', async () => {
    const { mart, project } = await copied(`create table t (id int primary key, v int); insert into t ${ROWS}`);
    const { bin, port } = services.postgres;
    const data = postgresFolder(join(services.folder, uniqueName('standby')));
    const backup = [
      '-h',
      '127.0.0.1',
      '-p',
      String(port),
      '-U',
      'postgres',
      '-D',
      data,
      '-R',
      '-X',
      'stream',
      '-c',
      'fast',
    ];
    execFileSync(join(bin, 'pg_basebackup'), backup, { ...POSTGRES_USER, cwd: data, env: { PGSSLMODE: 'disable' } });
    const standby = await runPostgres(bin, data, REPLICATING);
    onTestFinished(standby.stop);
    const url = `${mart.url.replace(`:${port}/`, `:${standby.port}/`)}?target_session_attrs=standby`;
    const table = await project.compare({ type: 'postgres', url }, { slices: 2 }, EVEN_SMALL_TABLES);
    expect([table.verdict, messagesOf(table), table.method.slices]).toEqual([
      'equal',
      '',
      version >= 10 ? 2 : undefined,
    ]);
  });

  it("trusts no marks where Greenplum's catalog is found", async () => {
    const { next } = await copied(`create table gp_segment_configuration (); create table t as ${ROWS}`);
    await next();
    expect(await next()).toMatchObject({ verdict: 'equal', reading: { rowsRead: { source: 1000 } } });
  });
});
