import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, cpSync, linkSync, mkdirSync, statSync, symlinkSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { POSTGRES_USER, postgresFolder, runPostgres } from '../services/servers.ts';
import { Bucket } from '../support/bucket.ts';
import { connectAsAdmin, createMart, SERVERS, services, uniqueName } from '../support/marts.ts';
import { duck, Project } from '../support/project.ts';
import { expectOutcomes, onBoth, outcome, ROWS } from '../support/same-table.ts';

const TABLES = `create table t (id int primary key, v int); insert into t ${ROWS};
  create table twin (id int primary key, v int); insert into twin ${ROWS};
  create view near as select * from t; create view far as select * from near; create view of_twin as select * from twin`;

/** Another port that leads to the same server. */
async function forward(port) {
  const sockets = [];
  const server = createServer((client) => {
    const upstream = connect(port, '127.0.0.1');
    for (const socket of [client, upstream]) sockets.push(socket.on('error', () => undefined));
    client.pipe(upstream).pipe(client);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return server.address().port;
}

const respelt = (connection, from, to) => ({ ...connection, url: connection.url.replace(from, to) });
const asLocalhost = (connection) => respelt(connection, '127.0.0.1', 'localhost');

async function martWith(engine, sql = TABLES) {
  const mart = await createMart(engine);
  onTestFinished(() => mart.end());
  await mart.run(sql);
  return mart;
}

describe.each(SERVERS)('%s', (engine) => {
  const test = it.skipIf(!services[engine]);

  test('under another host name', async () => {
    const mart = await martWith(engine);
    if (engine !== 'postgres') await mart.run(`grant show view on ${mart.database}.* to ${mart.user}@localhost`);
    await expectOutcomes(mart.connection, asLocalhost(mart.connection));
  });

  test('through a proxy', async () => {
    const { connection } = await martWith(engine);
    const { port } = services[engine];
    expect(await outcome(connection, respelt(connection, `:${port}/`, `:${await forward(port)}/`))).toBe('itself');
  });

  test('another database holds other tables, under the same names and queries', async () => {
    const [mart, lake] = [await martWith(engine), await martWith(engine)];
    for (const entry of [{}, { query: onBoth('select * from t') }])
      expect(await outcome(mart.connection, lake.connection, entry)).toBe('equal');
  });

  if (engine === 'postgres') return;

  test('through its socket, or from another default database', async () => {
    const [mart, other] = [await martWith(engine), await martWith(engine)];
    const [{ socket }] = await mart.run('select @@socket as socket');
    await mart.run(`grant select on ${mart.database}.* to ${other.user}@localhost`);
    const overSocket = respelt(mart.connection, /$/, `?socket=${socket}`);
    // First, while the server has not cached the password from a login over TLS.
    expect.soft(await outcome(overSocket, overSocket, { target: 'lake.twin' })).toBe('equal');
    expect.soft(await outcome(mart.connection, overSocket)).toBe('itself');
    await expectOutcomes(mart.connection, other.connection, [
      ['by name', { target: `lake.${mart.database}.t` }, 'itself'],
      ['by query', { query: onBoth(`select * from ${mart.database}.t`) }, 'itself'],
    ]);
  });

  test('a view whose SQL the account may not see', async () => {
    const { connection } = await martWith(engine);
    expect(await outcome(connection, connection, { target: 'lake.far' })).toBe('warned');
  });
});

describe.skipIf(!services.postgres)('PostgreSQL', () => {
  it('partitions and materialized views', async () => {
    const { connection } = await martWith(
      'postgres',
      `create table t (id int primary key, v int) partition by range (id); create table part partition of t default;
      insert into t ${ROWS}; create materialized view kept as select * from t; create view far as select * from kept`,
    );
    await expectOutcomes(connection, connection, [
      ['a partition', { target: 'lake.part' }, 'itself'],
      ['a materialized view', { target: 'lake.kept' }, 'warned'],
      ['a view of that', { target: 'lake.far' }, 'warned'],
    ]);
  });

  it('a physical clone is another server, and its socket is not', async () => {
    const { connection } = await martWith('postgres');
    const { bin, port } = services.postgres;
    const data = postgresFolder(join(services.folder, uniqueName('clone')));
    const words = ['-h', '127.0.0.1', '-p', String(port), '-U', 'postgres', '-D', data, '-c', 'fast', '-N'];
    execFileSync(join(bin, 'pg_basebackup'), words, { ...POSTGRES_USER, cwd: data });
    execFileSync('tee', ['-a', join(data, 'pg_hba.conf')], { input: 'local all all trust\n' });
    const clone = await runPostgres(bin, data, { unix_socket_directories: data, max_connections: 200 });
    onTestFinished(clone.stop);
    const identifierAt = async (own) => {
      const admin = await connectAsAdmin('postgres', 'postgres', own);
      return admin.run('select system_identifier from pg_control_system()').finally(admin.end);
    };
    expect(await identifierAt(clone.port)).toEqual(await identifierAt(port));
    const cloned = respelt(connection, `:${port}/`, `:${clone.port}/`);
    expect(await outcome(connection, cloned)).toBe('equal');
    expect(await outcome(cloned, respelt(cloned, /$/, `?host=${data}`))).toBe('itself');
  });
});

it.skipIf(!services.mysql || !services.mariadb)(
  'the same names on another MySQL server are another table',
  async () => {
    const [mart, lake] = [await martWith('mysql'), await martWith('mariadb')];
    await lake.run(`create database ${mart.database}; create table ${mart.database}.t as ${ROWS};
    grant select on ${mart.database}.* to ${lake.user}@localhost`);
    expect(await outcome(mart.connection, lake.connection, { target: `lake.${mart.database}.t` })).toBe('equal');
  },
);

describe('a DuckDB file', () => {
  async function twoPaths(make) {
    const { folder } = new Project();
    const paths = ['mart.duckdb', 'other.duckdb'].map((name) => join(folder, name));
    await duck(TABLES, paths[0]);
    make(...paths);
    return paths.map((path) => ({ type: 'duckdb', path }));
  }

  it('behind a symbolic link', async () => expectOutcomes(...(await twoPaths(symlinkSync))));

  it.each([
    ['a hard link', linkSync, 'itself'],
    ['a copy', copyFileSync, 'equal'],
  ])('and %s', async (_, make, expected) => {
    expect(await outcome(...(await twoPaths(make)))).toBe(expected);
  });
});

describe('a folder', () => {
  const files = (path) => ({ type: 'files', path });
  const FILE = 't/part-0.parquet';
  const each = (link, name) => (mart, other) => {
    mkdirSync(join(other, name, '..'), { recursive: true });
    link(join(mart, name), join(other, name));
  };
  const copy = (from, to) => cpSync(from, to, { recursive: true });

  it.each([
    ['a link to the lake', symlinkSync, {}, 'itself'],
    ['a link to the lake, with a query', symlinkSync, { query: { target: 'select * from t where id > 0' } }, 'itself'],
    ['a link to the table', each(symlinkSync, 't'), {}, 'itself'],
    ['a link to its file', each(symlinkSync, FILE), {}, 'itself'],
    ['a hard link to its file', each(linkSync, FILE), {}, 'warned'],
    ['a copy', copy, {}, 'equal'],
    ['a copy, with one query for both', copy, { query: onBoth('select * from t') }, 'equal'],
  ])('and %s', async (_, make, entry, expected) => {
    const project = new Project();
    await project.parquet(FILE, ROWS);
    const other = join(project.folder, 'other');
    make(project.lake, other);
    expect(await outcome(files(project.lake), files(other), entry)).toBe(expected);
  });

  it('rooted one level higher or lower', async () => {
    const project = new Project();
    await project.parquet(FILE, ROWS);
    const mart = files(project.lake);
    expect.soft(await outcome(mart, files(project.folder), { target: 'lake.lake.t' })).toBe('itself');
    expect.soft(await outcome(mart, files(join(project.lake, 't')), { target: 'lake.part-0' })).toBe('itself');
  });

  it.skipIf(!services.s3)('on S3', async () => {
    const project = new Project();
    await project.parquet(FILE, ROWS);
    const [bucket, other] = [await new Bucket().upload(project.lake), await new Bucket().upload(project.lake)];
    const { endpoint } = services.s3;
    const against = (lake, entry?) => outcome(bucket.connection(), lake, entry);
    expect
      .soft(await against(bucket.connection({ endpoint: endpoint.replace('127.0.0.1', 'localhost') })))
      .toBe('itself');
    const lower = { ...bucket.connection(), path: `${bucket.url}/t` };
    expect.soft(await against(lower, { target: 'lake.part-0' })).toBe('itself');
    // A replica would look just the same.
    const proxy = `http://127.0.0.1:${await forward(Number(new URL(endpoint).port))}`;
    expect.soft(await against(bucket.connection({ endpoint: proxy }))).toBe('warned');
    expect.soft(await against(other.connection())).toBe('equal');
  });

  it('that holds a Delta table is one with itself, but not with the files that it reuses', async () => {
    const project = new Project();
    await project.parquet(FILE, ROWS);
    const fields = ['id', 'v'].map((name) => ({ name, type: 'integer', nullable: true, metadata: {} }));
    const path = join(project.lake, FILE);
    const log = [
      { protocol: { minReaderVersion: 1, minWriterVersion: 2 } },
      {
        metaData: {
          id: 'a',
          format: { provider: 'parquet' },
          schemaString: JSON.stringify({ type: 'struct', fields }),
          partitionColumns: [],
          configuration: {},
        },
      },
      { add: { path: `file://${path}`, size: statSync(path).size, partitionValues: {}, dataChange: true } },
    ];
    project.write('delta/t/_delta_log/00000000000000000000.json', log.map((line) => JSON.stringify(line)).join('\n'));
    const [delta, link] = ['delta', 'link'].map((name) => files(join(project.folder, name)));
    symlinkSync(delta.path, link.path);
    const clone = files(join(project.folder, 'clone'));
    cpSync(delta.path, clone.path, { recursive: true });
    expect.soft(await outcome(files(project.lake), delta)).toBe('equal');
    expect.soft(await outcome(delta, clone)).toBe('warned');
    expect.soft(await outcome(delta, link)).toBe('itself');
  });
});
