import { cpSync } from 'node:fs';
import pg from 'pg';
import { describe, expect, it, onTestFinished } from 'vitest';
import { apiOf, recorded, SALES } from '../support/api.ts';
import { lakeproof, serve } from '../support/cli.ts';
import { outsideTemporal, worker } from '../support/cluster.ts';
import { martProxy } from '../support/mart-proxy.ts';
import { createMart, services, uniqueName } from '../support/marts.ts';
import { Project } from '../support/project.ts';
import { emptyStore } from '../support/stores.ts';
import { until } from '../support/waiting.ts';

const SLICES = 6;
const ROWS = "select i::int as id, ('secret ' || i) as note from generate_series(1, 60000) r(i)";
/** A row is lost and one is wrong in each sixth. */
const DAMAGED = `select id, if(id % 10000 = 7, 'wrong', note) as note from (${ROWS}) where id % 10000 <> 500`;

/** Tells who reads which slice. The holder's first and the helper's third wait until `resume`. */
class Watch {
  holder?: string;
  reads = [];
  resume: () => void;
  private readonly resumed = new Promise((resolve) => {
    this.resume = resolve;
  });

  async before(user, message) {
    if (message.includes('pg_export_snapshot')) this.holder ??= user;
    const [, from] = /COPY \(.*"id" BETWEEN \/\*data \d+\*\/(-?\d+)/.exec(message) ?? [];
    if (from === undefined) return;
    this.reads.push({ user, from: Number(from) });
    if (this.by(user).length === (user === this.holder ? 1 : 3)) await this.resumed;
  }

  by(user) {
    return this.reads.filter((read) => read.user === user).map(({ from }) => from);
  }
}

/** A server, and two workers near the mart. */
async function cluster() {
  const mart = await createMart('postgres');
  onTestFinished(() => mart.end());
  await mart.run(`create table t as ${ROWS}; alter table t add primary key (id)`);
  const project = new Project();
  await project.parquet('t.parquet', DAMAGED);
  project.configure({
    connections: {
      mart: { type: 'postgres', url: '${MART_URL}', task_queue: 'near' },
      lake: { type: 'files', path: project.lake },
    },
    compare: [{ source: 'mart.t', target: 'lake.t', strategy: 'stream', slices: SLICES }],
  });
  let watch = new Watch();
  const port = await martProxy(services.postgres.port, (user, message) => watch.before(user, message));
  const shared = {
    TEMPORAL_ADDRESS: (await outsideTemporal()).address,
    LAKEPROOF_STORE: await emptyStore('postgres'),
    LAKEPROOF_MASKING_KEY: 'k'.repeat(32),
  };
  const urlOf = (user) => `postgres://${user}:${mart.password}@127.0.0.1:${port}/${mart.database}?sslmode=disable`;
  const elsewhere = () => {
    const other = new Project();
    cpSync(project.configFile, other.configFile);
    return other;
  };
  const workers = new Map();
  const addWorker = async () => {
    const user = uniqueName('worker');
    await mart.run(`create user ${user} password '${mart.password}' in role ${mart.user}`);
    workers.set(user, await worker(elsewhere(), { ...shared, MART_URL: urlOf(user) }, ['--task-queue', 'near']));
  };
  const starting = serve(project, { env: { ...shared, MART_URL: urlOf(mart.user) } });
  const api = apiOf(project, (await Promise.all([starting, addWorker(), addWorker()]))[0]);
  const store = new pg.Client(shared.LAKEPROOF_STORE);
  await store.connect();
  onTestFinished(() => store.end());
  let cycle = 0;

  return {
    mart,
    project,
    addWorker,
    kill: (user) => workers.get(user).child.kill('SIGKILL') && workers.delete(user),
    entries: async () => (await store.query("select sealed from memories where name like 'slices/%'")).rows,
    atWork: async () => (await api(SALES)).body.running.atWork ?? [],
    /** Starts a cycle, and returns once the helper has finished two slices and begun a third. */
    async halfWay() {
      watch = new Watch();
      await api(`${SALES}/${++cycle === 1 ? 'start' : 'run'}`, cycle === 1 ? {} : { full: true });
      await until(() => watch.reads.length === 4, 'four slices');
      return { watch, helper: [...workers.keys()].find((user) => user !== watch.holder) };
    },
    finish() {
      watch.resume();
      return recorded(api, cycle);
    },
    alone: async () => (await lakeproof(elsewhere(), 'check --json', { env: { MART_URL: mart.url } })).json,
  };
}

describe.skipIf(!services.temporal || !services.postgres)('two workers that share one table', () => {
  it('lose only one slice with the helper, and every slice with the state that was pinned', async () => {
    const { mart, project, addWorker, kill, entries, atWork, halfWay, finish, alone } = await cluster();
    const changedRows = async () => (await finish()).tables[0].rows.changed;

    // The helper dies.
    const { watch, helper } = await halfWay();
    const waiting = await entries();
    expect(waiting).toHaveLength(3);
    for (const { sealed } of waiting) expect(Buffer.from(sealed, 'base64').toString()).not.toMatch(/secret|BETWEEN/);
    // Each shows its slice, for as long as it lives.
    const slicesShown = async () => new Set((await atWork()).flatMap(({ slice }) => slice?.number ?? [])).size;
    await until(async () => (await slicesShown()) === 2, 'both workers');
    kill(helper);
    await until(async () => (await slicesShown()) === 1, 'the holder alone');
    // The holder's snapshot is older, so no slice may see this.
    await mart.run("update t set note = 'later' where id % 1000 = 1");
    const report = await finish();
    const [first, second, lost] = watch.by(helper);
    const own = watch.by(watch.holder);
    expect([own.length, new Set([...own, first, second]).size, own.at(-1)]).toEqual([SLICES - 2, SLICES, lost]);
    expect(report.tables[0]).toMatchObject({
      rows: { source: 60_000, target: 59_994, missing: 6, extra: 0, changed: 6 },
      method: { slices: SLICES },
    });
    const reads = report.tables[0].snapshots.source.sql.filter((sql) => /BETWEEN/.test(sql) && !/GROUP BY/.test(sql));
    expect(reads).toHaveLength(SLICES);
    expect(await entries()).toEqual([]);
    await mart.run("update t set note = 'secret ' || id");
    const withoutMasks = ({ tables: [{ rows, findings }] }) => [rows, findings.map(({ message }) => message)];
    expect(withoutMasks(report)).toEqual(withoutMasks(await alone()));
    await addWorker();

    // The holder gives way to a writer, who changes a row that the helper has found equal.
    const third = await halfWay();
    const [finished] = third.watch.by(third.helper);
    await mart.run(`begin; lock table t; update t set note = 'new' where id = ${finished + 10}; commit`);
    expect(await changedRows()).toBe(7);

    // The lake's file is mended.
    await halfWay();
    await project.parquet('t.parquet', ROWS);
    expect(await changedRows()).toBe(1);

    // The holder dies.
    const last = await halfWay();
    kill(last.watch.holder);
    await mart.run(`update t set note = 'newer' where id = ${last.watch.by(last.helper)[0] + 11}`);
    expect(await changedRows()).toBe(2);
  }, 400_000);
});
