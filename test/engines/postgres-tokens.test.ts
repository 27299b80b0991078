import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { loadConfig } from '../../config/load.ts';
import { Interrupted, StateGone } from '../../engines/errors.ts';
import { connectAsAdmin, createMart, services } from '../support/marts.ts';
import { Project } from '../support/project.ts';

const PLAIN = 'create table t (id int primary key); insert into t values (1), (2)';
const PARTITIONED = `create table t (id int) partition by range (id);
  create table low partition of t for values from (0) to (10); insert into t values (1), (2);
  create table high (id int); insert into high values (11)`;
const ATTACH = 'alter table t attach partition high for values from (10) to (20)';
const PATIENCE = { timeout: 60_000 };

const sessionsOf = (mart, condition) =>
  `select 1 from pg_stat_activity where usename = '${mart.user}' and ${condition}`;

async function martWith(sql) {
  const mart = await createMart('postgres');
  onTestFinished(() => mart.end());
  await mart.run(sql);
  return mart;
}

/** Each pin has an engine of its own, as another worker would. With one connection, it never gives way. */
async function pin(mart, { name = 't', token = undefined, connections = 4 } = {}) {
  const project = new Project().configure({
    connections: { mart: { ...mart.connection, max_connections: connections } },
  });
  const engine = await loadConfig(project.configFile).connections.get('mart').open();
  onTestFinished(() => engine.close());
  const { signal } = new AbortController();
  const subject = (await engine.harvest(signal, [])).tables.find((table) => table.name === name) ?? name;
  const snapshot = await engine.pin({ subject, token, signal, folder: project.folder });
  const release = snapshot.release.bind(snapshot);
  let released: Promise<void>;
  snapshot.release = () => (released ??= release());
  onTestFinished(snapshot.release);
  return snapshot;
}

async function idsIn(snapshot) {
  return (await snapshot.query({ columns: ['id'], relation: snapshot.relation, filters: [], orderBy: ['id'] })).flat();
}

/** Resolves once the statement waits for a lock. */
async function waitingWriter(mart, sql) {
  const writer = await connectAsAdmin('postgres', mart.database);
  const [{ pid }] = await writer.run('select pg_backend_pid() as pid');
  const done = writer.run(sql).finally(() => writer.end());
  done.catch(() => undefined);
  const waits = () => mart.run(`select 1 from pg_locks where pid = ${pid} and not granted`);
  await vi.waitFor(async () => expect(await waits()).toHaveLength(1), PATIENCE);
  return { done };
}

describe.skipIf(!services.postgres)('the token of a PostgreSQL snapshot', () => {
  it.each([
    ['plain', PLAIN],
    ['partitioned', PARTITIONED],
  ])('shows a %s table as it was pinned', async (_, sql) => {
    const mart = await martWith(sql);
    const holder = await pin(mart);
    await mart.run('delete from t where id = 1; insert into t values (3)');
    const reader = await pin(mart, { token: await holder.token() });
    expect(await idsIn(reader)).toEqual(['1', '2']);
    await reader.verify();
    await holder.verify();
  });

  it('is not offered where two readers might see different rows', async () => {
    const mart = await martWith(`${PLAIN}; create view v as select random() from t;
      create table parent (id int); create table child () inherits (parent)`);
    for (const name of ['v', 'parent', 'select * from t'])
      expect(await (await pin(mart, { name })).token()).toBeUndefined();
  });

  it('is refused for another table, in another database, and once the holder has let go', async () => {
    const mart = await martWith(`${PLAIN}; create table u as select * from t; create view v as select * from t`);
    const holder = await pin(mart);
    const token = await holder.token();
    await expect(pin(mart, { token, name: 'u' })).rejects.toThrow(StateGone);
    await expect(pin(mart, { token, name: 'v' })).rejects.toThrow(StateGone);
    await expect(pin(await martWith(PLAIN), { token })).rejects.toThrow(StateGone);
    await holder.release();
    await expect(pin(mart, { token })).rejects.toThrow(StateGone);
  });

  it('is refused after a partition was attached, which earlier readers find out too', async () => {
    const mart = await martWith(PARTITIONED);
    const holder = await pin(mart);
    const token = await holder.token();
    const reader = await pin(mart, { token });
    await mart.run(ATTACH);
    await expect(pin(mart, { token })).rejects.toThrow(StateGone);
    await expect(reader.verify()).rejects.toThrow(StateGone);
    await expect(holder.verify()).rejects.toThrow(StateGone);
  });

  it('never queues behind a waiting writer', async () => {
    const mart = await martWith(PLAIN);
    const holder = await pin(mart, { connections: 1 });
    const token = await holder.token();
    const project = new Project().configure({ connections: { mart: mart.connection } });
    const engine = await loadConfig(project.configFile).connections.get('mart').open();
    onTestFinished(() => engine.close());
    const { signal } = new AbortController();
    const [subject] = (await engine.harvest(signal, [])).tables;
    const { done } = await waitingWriter(mart, 'truncate t');
    await expect(engine.pin({ subject, token, signal })).rejects.toThrow(StateGone);
    await holder.release();
    await done;
  });

  it('makes its reader give way to a writer', async () => {
    const mart = await martWith(PLAIN);
    const holder = await pin(mart);
    const reader = await pin(mart, { token: await holder.token() });
    await holder.release();
    await mart.run('truncate t');
    await expect(idsIn(reader)).rejects.toThrow('gave way');
  });

  it('fails the holder that gave way to a writer', async () => {
    const mart = await martWith(PLAIN);
    const holder = await pin(mart);
    const token = await holder.token();
    await mart.run('truncate t');
    await expect(holder.verify()).rejects.toThrow('gave way');
    await expect(pin(mart, { token })).rejects.toThrow(StateGone);
  });

  it('fails the holder whose connection died', async () => {
    const mart = await martWith(PLAIN);
    const holder = await pin(mart);
    await holder.token();
    await mart.run(`select pg_terminate_backend(pid) from pg_stat_activity where usename = '${mart.user}'`);
    await vi.waitFor(
      async () => expect(await mart.run(sessionsOf(mart, 'xact_start is not null'))).toEqual([]),
      PATIENCE,
    );
    await expect(holder.verify()).rejects.toThrow(Interrupted);
  });

  it("outlives the account's timeout for idle transactions", async () => {
    const mart = await martWith(PLAIN);
    await mart.run(`alter role ${mart.user} set idle_in_transaction_session_timeout = 50`);
    const holder = await pin(mart);
    const token = await holder.token();
    const longIdle = sessionsOf(mart, "state = 'idle in transaction' and state_change < now() - interval '0.5 s'");
    await vi.waitFor(async () => expect(await mart.run(longIdle)).toHaveLength(1), PATIENCE);
    expect(await idsIn(await pin(mart, { token }))).toEqual(['1', '2']);
    await holder.verify();
  });
});
