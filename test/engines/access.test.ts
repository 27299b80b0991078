import { once } from 'node:events';
import { createServer } from 'node:net';
import getPort from 'get-port';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createMart, SERVERS, services } from '../support/marts.ts';
import { messagesOf, Project } from '../support/project.ts';

async function withTable(engine, options?) {
  const mart = await createMart(engine, options);
  await mart.run('create table t (id int primary key, v int); insert into t values (1, 10), (2, 20)');
  const project = new Project();
  await project.parquet('t.parquet', 'select * from (values (1, 10), (2, 20)) x(id, v)');
  return { mart, project, [Symbol.asyncDispose]: mart.end };
}

function expectUnverified(table, cause) {
  expect({ verdict: table.verdict, message: messagesOf(table) }).toEqual({
    verdict: 'unverified',
    message: expect.stringMatching(cause),
  });
}

describe.each(SERVERS)('%s', (engine) => {
  const test = it.skipIf(!services[engine]);

  test('a mart that is down, a wrong password, a missing folder and a damaged file stop only their own tables', async () => {
    await using given = await withTable(engine);
    const { mart, project } = given;
    project.write('lake/damaged.parquet', 'PAR1 cut short');
    const connections = {
      mart: mart.connection,
      down: { ...mart.connection, url: mart.url.replace(/:\d+\//, `:${await getPort()}/`) },
      refused: { ...mart.connection, url: mart.url.replace(mart.password, 'wr0ng#pa/ss@word') },
      gone: { type: 'files', path: 'no-such-folder' },
    };
    const pairs = [
      ['mart.t', 'lake.t'],
      ['down.*', 'lake.*'],
      ['refused.t', 'lake.t'],
      ['mart.t', 'gone.t'],
      ['mart.t', 'lake.damaged'],
    ];
    const report = await project.check({ connections, compare: pairs.map(([source, target]) => ({ source, target })) });
    const result = (source, target) =>
      report.tables.find((table) => table.source.startsWith(source) && table.target.startsWith(target));
    expect(result('mart', 'lake.t').verdict).toBe('equal');
    expectUnverified(result('down', 'lake'), /connection was refused/);
    expectUnverified(result('refused', 'lake'), /password authentication failed|Access denied/);
    expectUnverified(result('mart', 'gone'), /no-such-folder does not exist/);
    expectUnverified(result('mart', 'lake.damaged'), /damaged\.parquet is damaged/);
    expect(report.verdict).toBe('unverified');
    expect(JSON.stringify(report)).not.toMatch(new RegExp(`wr0ng|${mart.password}`));
  });

  test('a grant on some columns is no pass on those', async () => {
    await using given = await withTable(engine, { grants: false });
    const { mart, project } = given;
    await mart.run(`grant select (id) on t to ${mart.user}${engine === 'postgres' ? '' : '@localhost'}`);
    await project.parquet('t.parquet', 'select * from (values (1), (2)) x(id)');
    expectUnverified(await project.compare(mart.connection), /denied/i);
  });

  test('a wildcard does not pass when a table is hidden from the account', async () => {
    await using given = await withTable(engine, { grants: false });
    const { mart, project } = given;
    await mart.run(
      `create table hidden (id int); grant select on t to ${mart.user}${engine === 'postgres' ? '' : '@localhost'}`,
    );
    const report = await project.check({
      connections: { mart: mart.connection },
      compare: [{ source: 'mart.*', target: 'lake.*' }],
    });
    expect(report.tables.map(({ verdict }) => verdict).sort()).toEqual(['equal', 'unverified']);
  });

  test("the user's SQL cannot write, even for an account that may", async () => {
    await using given = await withTable(engine);
    const { mart, project } = given;
    await mart.run(
      engine === 'postgres'
        ? "create function wipe() returns int as 'delete from t returning 1' language sql security definer; create table other (id int, v int); insert into other values (1, 1)"
        : `create table other (id int, v int); insert into other values (1, 1); grant all on ${mart.database}.* to ${mart.user}@localhost;
           create function wipe() returns int begin delete from t; return 1; end`,
    );
    expectUnverified(
      await project.compare(mart.connection, { query: { source: 'select id, wipe() as v from other' } }),
      /read.only/i,
    );
    expect(await mart.run('select id from t')).toHaveLength(2);
  });

  test('statement_timeout ends a slow statement', async () => {
    await using given = await withTable(engine);
    const where = { source: engine === 'postgres' ? 'pg_sleep(30) is not null' : 'sleep(30) = 0' };
    expectUnverified(
      await given.project.compare({ ...given.mart.connection, statement_timeout: '300ms' }, { where }),
      /statement_timeout/,
    );
  });

  test.each([1, 2])('max_connections: %i is never exceeded', async (cap) => {
    await using given = await withTable(engine);
    const { mart, project } = given;
    await mart.run(
      engine === 'postgres'
        ? `alter user ${mart.user} connection limit ${cap}`
        : `alter user ${mart.user}@localhost with max_user_connections ${cap}`,
    );
    const compare = Array.from({ length: 8 }, (_, at) => ({
      source: 'mart.t',
      target: 'lake.t',
      where: `id > -${at}`,
    }));
    const report = await project.check({
      connections: { mart: { ...mart.connection, max_connections: cap } },
      compare,
    });
    expect(report.tables.map(({ verdict }) => verdict)).toEqual(Array(8).fill('equal'));
  });

  test('a table that has vanished is unverified until it is excluded', async () => {
    await using given = await withTable(engine);
    const { mart, project } = given;
    await mart.run('create table u (id int)');
    await project.parquet('u.parquet', 'select 1 as id where false');
    const config = (entry) => ({
      connections: { mart: mart.connection },
      compare: [{ source: 'mart.*', target: 'lake.*', ...entry }],
    });
    expect((await project.check(config({}))).verdict).toBe('equal');
    await mart.run('drop table u');
    for (const _ of [1, 2]) expectUnverified((await project.check()).tables[1], /vanished/);
    expect((await project.check(config({ exclude: { u: 'retired' } }))).verdict).toBe('equal');
  });
});

describe.each(['postgres', 'mysql'])('TLS to %s', (engine) => {
  it.skipIf(!services[engine])('checks the authority and the name as far as the mode asks', async () => {
    await using given = await withTable(engine);
    const { mart, project } = given;
    const ca = services.certificate;
    const byName = mart.url.replace('127.0.0.1', 'localhost');
    const verdictWith = async (settings) => (await project.compare({ ...mart.connection, ...settings })).verdict;
    expect(await verdictWith({ url: `${mart.url}?sslmode=disable` })).toBe('equal');
    expect(await verdictWith({ url: `${mart.url}?sslmode=require` })).toBe('equal');
    expect(await verdictWith({ tls: { mode: 'verify-ca', ca } })).toBe('equal');
    expect(await verdictWith({ url: byName, tls: { mode: 'verify-full', ca } })).toBe('equal');
    expectUnverified(await project.compare({ ...mart.connection, tls: { mode: 'verify-full', ca } }), /does not match/);
    expectUnverified(
      await project.compare({ ...mart.connection, url: `${byName}?sslmode=verify-full` }),
      /self.signed/,
    );
    expectUnverified(await project.compare({ ...mart.connection, tls: { ca: 'absent.pem' } }), /absent\.pem/);

    const ofSystem = { url: `${byName}?sslmode=require&sslrootcert=system` };
    expectUnverified(await project.compare({ ...mart.connection, ...ofSystem }), /self.signed/);
    vi.stubEnv('SSL_CERT_FILE', ca);
    expect(await verdictWith(ofSystem)).toBe('equal');
    expect(await verdictWith({ url: `${mart.url}?sslrootcert=system` })).toBe('unverified');
  });
});

it.skipIf(!services.mariadb)('require refuses a server without TLS', async () => {
  await using given = await withTable('mariadb');
  expectUnverified(
    await given.project.compare({ ...given.mart.connection, tls: { mode: 'require' } }),
    /secure connection/,
  );
});

describe.skipIf(!services.postgres)('PostgreSQL', () => {
  it('row-level security is no pass on the visible rows', async () => {
    await using given = await withTable('postgres');
    await given.mart.run(
      'insert into t values (3, 30); alter table t enable row level security; create policy p on t using (id < 3)',
    );
    expectUnverified(await given.project.compare(given.mart.connection), /Row-level security/);
  });

  it("reads the URL's schema, and never the next one in its place", async () => {
    await using given = await withTable('postgres');
    const { mart, project } = given;
    await mart.run('create schema "Sa les"; create table "Sa les".t as select id, 0 as v from t');
    const connect = (query) => ({ type: 'postgres', url: `${mart.url}?${query}` });
    const compare = [{ source: 'mart.*', target: 'lake.*', key: ['id'] }];
    for (const query of ['options=-c%20search_path%3D%22Sa%5C%20les%22,PUBLIC', 'currentSchema="Sa les"']) {
      const { tables } = await project.check({ connections: { mart: connect(query) }, compare });
      expect(tables).toMatchObject([{ source: 'mart.Sa les.t', verdict: 'different', rows: { changed: 2 } }]);
    }
    const twoSchemas = { mart: connect('schema=public'), lake: connect('schema=Sa les') };
    expect((await project.check({ connections: twoSchemas, compare })).verdict).toBe('different');
    const query = { source: 'select * from t' };
    expect((await project.compare(connect('schema=Sa les'), { query })).verdict).toBe('different');
    await mart.run(`revoke usage on schema "Sa les" from ${mart.user}`);
    for (const path of ['absent,public', '"Sa les",public'])
      expectUnverified(await project.compare(connect(`currentSchema=${path}`)), /does not exist, or .* no USAGE/);
  });

  it("keeps to the URL's role, kind of server and channel binding", async () => {
    await using given = await withTable('postgres');
    const { mart, project } = given;
    const through = (query, url = mart.url) => project.compare({ type: 'postgres', url: `${url}?${query}` });
    expect((await through('channel_binding=require&target_session_attrs=read-write')).verdict).toBe('equal');
    expectUnverified(await through('channel_binding=require&sslmode=disable'), /does not offer SCRAM over TLS/);
    const trusted = mart.url.replace(/\/\/.*@/, '//postgres@');
    expectUnverified(await through('channel_binding=require', trusted), /does not offer SCRAM over TLS/);
    expectUnverified(await through('target_session_attrs=standby'), /asks for a standby server/);
    await mart.run(`create role ${mart.user}_less; grant ${mart.user}_less to ${mart.user}`);
    expectUnverified(await through(`options=-crole=${mart.user}_less`), /Permission denied/);
  });

  it('keeps the values that an error quotes out of the result', async () => {
    await using given = await withTable('postgres');
    const table = await given.project.compare(given.mart.connection, {
      columns: { v: { expression: { source: '(chr(81) || chr(81) || v)::int' } } },
    });
    expectUnverified(table, /error 22P02, invalid text representation/);
    expect(JSON.stringify(table)).not.toContain('QQ');
  });

  it.each(['stream', 'fingerprint'])('reads a database that is not UTF-8, by %s', async (strategy) => {
    const mart = await createMart('postgres', { options: "encoding 'WIN1252' template template0" });
    await mart.run("set client_encoding = 'UTF8'");
    await mart.run("create table t (v text); insert into t values ('€'), ('é')").finally(mart.end);
    const project = new Project();
    await project.parquet('t.parquet', "select unnest(['é', '€']) as v");
    expect(await project.compare(mart.connection, { strategy })).toMatchObject({ verdict: 'equal', findings: [] });
  });
});

it('a server that greets as Redshift does is pointed to JDBC', async () => {
  const message = (type, body) => `${type}\0\0\0${String.fromCharCode(body.length + 4)}${body}`;
  const greeting = message('R', '\0\0\0\0') + message('S', 'server_version\u00008.0.2\0') + message('Z', 'I');
  const mock = createServer((socket) => socket.on('error', () => undefined).once('data', () => socket.write(greeting)));
  await once(mock.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void mock.close());
  const url = `postgres://reader@127.0.0.1:${mock.address().port}/dev?sslmode=disable`;
  expectUnverified(await new Project().compare({ type: 'postgres', url }), /`type: jdbc`.*jdbc:redshift:/);
});

it.skipIf(!services.mysql)('says that MyISAM has no snapshot', async () => {
  await using given = await withTable('mysql');
  await given.mart.run('alter table t engine = MyISAM');
  const table = await given.project.compare(given.mart.connection);
  expect([table.verdict, messagesOf(table)]).toEqual(['equal', expect.stringContaining('MyISAM')]);
});

it.skipIf(!services.mariadb).each(['stream', 'fingerprint'])(
  'a row beyond max_allowed_packet is never a pass, by %s',
  async (strategy) => {
    await using given = await withTable('mariadb');
    await given.mart.run("alter table t add b longblob; update t set b = repeat('x', 9000000) where id = 1");
    await given.project.parquet('t.parquet', 'select *, null::blob as b from (values (1, 10), (2, 20)) x(id, v)');
    expectUnverified(await given.project.compare(given.mart.connection, { strategy }), /max_allowed_packet/);
  },
);
