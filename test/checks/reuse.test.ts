import { readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createMart, SERVERS, services } from '../support/marts.ts';
import { messagesOf, Project } from '../support/project.ts';

const RUNS = Number(process.env.RUNS ?? 12);
const EVEN_SMALL_TABLES = { reuseFromBytes: 0 };

async function martWith(engine, sql) {
  const mart = await createMart(engine);
  onTestFinished(() => mart.end());
  await mart.run(sql);
  return mart;
}

/** What must not depend on reuse. Means and deviations are floats, whose last digits follow the order of merging. */
function essence({ verdict, rows, changedCells, absorbed, findings, statistics }) {
  const exact = JSON.stringify(statistics, (name, value) =>
    name === 'mean' || name === 'deviation' ? Math.round(value * 1e6) : value,
  );
  return {
    verdict,
    rows,
    changedCells,
    absorbed,
    findings: findings.map(({ message }) => message).sort(),
    statistics: JSON.parse(exact ?? 'null'),
  };
}

const id = fc.integer({ min: -40, max: 900 });
const step = fc.record({
  on: fc.constantFrom('both', 'both', 'mart', 'lake'),
  change: fc.oneof(
    fc.record({ kind: fc.constant('put'), id, v: fc.option(fc.nat(3)) }),
    fc.record({ kind: fc.constant('delete'), id }),
    fc.record({ kind: fc.constantFrom('remove file', 'copy file', 'vacuum', 'nothing'), id }),
  ),
});

describe.each([
  ['postgres', { strategy: 'stream' }, 1 / 3],
  ['postgres', { strategy: 'fingerprint', columns: { v: { tolerance: 1 } } }, 1 / 3],
  ['postgres', { strategy: 'stream', ranges: 1 }, 1 / 6],
  ['postgres', { key: [], strategy: 'fingerprint' }, 1 / 6],
  ['postgres', { key: ['note'], strategy: 'fingerprint' }, 1 / 6],
  ['postgres', { strategy: 'fingerprint', slices: 8, columns: { v: { tolerance: 1 } } }, 1 / 12],
  ['postgres', { key: ['note'], strategy: 'fingerprint', slices: 3 }, 1 / 6],
  ['mysql', { strategy: 'fingerprint' }, 1 / 6],
])('on %s with %j', (engine, entry, shareOfRuns) => {
  it.skipIf(!services[engine])('after any series of changes, the incremental result is the full result', async () => {
    const mart = await martWith(engine, 'create table t (id int primary key, v int, note varchar(20))');
    let reused = 0;
    const holds = async (rounds) => {
      const [project, fresh] = [new Project(), new Project()];
      const files = new Map(
        [0, 1, 2].map((file) => [`f${file}`, new Map(Array.from({ length: 200 }, (_, at) => [file * 200 + at, 0]))]),
      );
      const values = (rows) => [...rows].map(([key, v]) => `(${key}, ${v}, 'n${key}')`);
      const write = (name) =>
        project.parquet(
          `t/${name}.parquet`,
          `from (values ${[...values(files.get(name)), '(null::int, 0, null::text)']}) x(id, v, note) where id is not null`,
        );
      await mart.run(`delete from t; insert into t values ${[...files.values()].flatMap(values)}`);
      for (const name of files.keys()) await write(name);

      for (const [round, steps] of [[], ...rounds].entries()) {
        for (const { on, change } of steps) {
          const name = `f${Math.floor(Math.abs(change.id) / 200)}`;
          const isRow = change.kind === 'put' || change.kind === 'delete';
          if (isRow && on !== 'lake') {
            await mart.run(
              `delete from t where id = ${change.id}${change.kind === 'put' ? `; insert into t values ${values([[change.id, change.v]])}` : ''}`,
            );
          }
          if (isRow && on !== 'mart') {
            const rows = files.get(name) ?? new Map();
            if (change.kind === 'put') rows.set(change.id, change.v);
            else rows.delete(change.id);
            files.set(name, rows);
            await write(name);
          }
          if (change.kind === 'remove file' && name !== 'f0' && files.delete(name))
            rmSync(join(project.lake, `t/${name}.parquet`));
          if (change.kind === 'copy file' && files.has(name)) {
            files.set('copy', files.get(name));
            await write('copy');
          }
          if (change.kind === 'vacuum' && engine === 'postgres') await mart.run('vacuum t');
        }
        // Slices and single scans build on each other.
        const slices = round % 3 === 1 ? 1 : entry.slices;
        const incremental = await project.compare(mart.connection, { ...entry, slices }, EVEN_SMALL_TABLES);
        const connections = { mart: mart.connection, lake: { type: 'files', path: project.lake } };
        const [full] = (
          await fresh.check(
            { connections, compare: [{ source: 'mart.t', target: 'lake.t', ...entry, slices: 1 }] },
            { full: true },
          )
        ).tables;
        expect(incremental.verdict, messagesOf(incremental)).not.toBe('unverified');
        expect(essence(incremental)).toEqual(essence(full));
        reused += incremental.reading.rowsReused.target;
      }
    };
    const rounds = fc.array(fc.array(step, { maxLength: 3 }), { minLength: 4, maxLength: 4 });
    await fc.assert(fc.asyncProperty(rounds, holds), {
      seed: Number(process.env.SEED ?? 7),
      numRuns: Math.ceil(RUNS * shareOfRuns),
      endOnFailure: true,
    });
    expect(reused).toBeGreaterThan(0);
  });
});

describe.skipIf(!services.postgres)('on PostgreSQL', () => {
  const ROWS = "select i::int as id, 'a' as mood, i::int as v from generate_series(1, 1000) g(i)";
  async function afterFirstCycle(entry = {}, create = 'create table t (id int primary key, mood mood, v int)') {
    const mart = await martWith(
      'postgres',
      `create type mood as enum ('a', 'z'); ${create}; insert into t select id, mood::mood, v from (${ROWS}) r`,
    );
    const project = new Project();
    await project.parquet('t/a.parquet', ROWS, 'COMPRESSION uncompressed');
    const next = (options = {}, changed = entry) =>
      project.compare(mart.connection, changed, { ...EVEN_SMALL_TABLES, ...options });
    expect(await next()).toMatchObject({
      verdict: 'equal',
      reading: { scope: 'full', rowsRead: { source: 1000, target: 1000 } },
    });
    return { mart, project, next };
  }

  it.each([{}, { ranges: 2 }])('reads the table when its change marks fail, with %j', async (entry) => {
    const { mart, next } = await afterFirstCycle(entry);
    await mart.run('revoke execute on function hashtidextended from public; update t set v = 0 where id = 500');
    for (const full of [false, true]) {
      const table = await next({ full });
      expect(table).toMatchObject({ verdict: 'different', rows: { source: 1000, changed: 1 } });
      expect(table.reading.rowsRead.source).toBe(1000);
      expect(messagesOf(table).match(/source could not tell what has changed.*hashtidextended/g)).toHaveLength(1);
    }
  });

  it('reads only the segment of an update, and everything when asked to', async () => {
    const { mart, next } = await afterFirstCycle();
    expect((await next()).reading).toMatchObject({
      scope: 'changes',
      rowsRead: { source: 0, target: 0 },
      rowsReused: { source: 1000, target: 1000 },
    });
    await mart.run('update t set v = 0 where id = 500');
    for (const _ of [1, 2])
      expect(await next()).toMatchObject({ rows: { source: 1000, changed: 1 }, reading: { rowsRead: { source: 4 } } });
    expect((await next({ full: true })).reading).toMatchObject({ scope: 'full', rowsRead: { source: 1000 } });
  });

  it('gives a segment one mark, in however many ranges its rows are read', async () => {
    const { mart, project } = await afterFirstCycle({ ranges: 3 });
    const next = (connection) => project.compare(connection, { ranges: 3 }, EVEN_SMALL_TABLES);
    expect((await next(mart.connection)).reading.rowsRead.source).toBe(0);
    // No connection is left for a second range.
    expect((await next({ ...mart.connection, max_connections: 2 })).reading.rowsRead.source).toBe(0);
    await mart.run('update t set v = 0 where id in (2, 500, 999)');
    expect(await next(mart.connection)).toMatchObject({ rows: { changed: 3 }, reading: { rowsRead: { source: 11 } } });
  });

  it.each([
    ['an enum label is renamed', "alter type mood rename value 'a' to 'b'"],
    ['a column is replaced by one with a default', 'alter table t drop v; alter table t add v int default 0'],
    ['it is reloaded', "truncate t; insert into t select i, 'z', i from generate_series(1, 1000) i"],
  ])('notices when %s', async (_, change) => {
    const { mart, next } = await afterFirstCycle();
    await mart.run(change);
    expect((await next()).rows.changed).toBe(1000);
  });

  it('follows the partitions of a table', async () => {
    const create = `create table t (id int primary key, mood mood, v int) partition by range (id);
      create table low partition of t for values from (0) to (512); create table high partition of t default`;
    const { mart, next } = await afterFirstCycle({}, create);
    await mart.run('alter table t detach partition high');
    expect(await next()).toMatchObject({ rows: { extra: 489 }, reading: { rowsReused: { source: 511 } } });
  });

  it('notices a file that is rewritten in place with its old size and time', async () => {
    const { project, next } = await afterFirstCycle();
    const file = join(project.lake, 't/a.parquet');
    await project.parquet(
      'other.parquet',
      ROWS.replace('i::int as v', '(case i when 7 then 8 when 8 then 7 else i end)::int as v'),
      'COMPRESSION uncompressed',
    );
    const [before, swapped] = [statSync(file), readFileSync(join(project.lake, 'other.parquet'))];
    expect(swapped.length).toBe(before.size);
    writeFileSync(file, swapped);
    utimesSync(file, before.atime, before.mtime);
    expect((await next()).rows.changed).toBe(2);
  });

  it('drops what other options found, what a clock may change, and what is damaged', async () => {
    const { mart, project, next } = await afterFirstCycle({ columns: { v: { tolerance: 5 } } });
    await mart.run('update t set v = 2 where id = 1');
    expect((await next()).verdict).toBe('equal');
    expect(await next({}, {})).toMatchObject({ verdict: 'different', reading: { scope: 'full' } });
    for (const _ of [1, 2])
      expect((await next({}, { where: "current_date > '2000-01-01'" })).reading.scope).toBe('full');
    await next();
    rmSync(join(project.folder, '.lakeproof/masking.key'));
    expect((await next()).reading.scope).toBe('full');
  });

  it('reads ranges side by side on one snapshot', async () => {
    const rows = 'select i::int as id, md5(i::text) as v from generate_series(1, 60000) g(i)';
    const mart = await martWith('postgres', `create table t as ${rows}`);
    const project = new Project();
    await project.parquet('t.parquet', `${rows} where i % 20000 <> 0`);
    const connections = async () =>
      Number((await mart.run(`select sessions from pg_stat_database where datname = current_database()`))[0].sessions);
    const before = await connections();
    const table = await project.compare(mart.connection, { key: ['id'], ranges: 3 });
    expect(table.rows).toEqual({ source: 60_000, target: 59_997, missing: 3, extra: 0, changed: 0 });
    await expect.poll(async () => (await connections()) - before, { timeout: 20_000 }).toBeGreaterThanOrEqual(3);
  });
});

describe.each(SERVERS)('a watermark on %s', (engine) => {
  it.skipIf(!services[engine]).each(['id', 'code'])(
    'limits the scan, is at best consistent, and keeps a difference in sight, keyed by %s',
    async (key) => {
      const rows = (list) =>
        list.map(([n, v, day]) => `(${n}, 'c${n}', ${v}, ${day ? `date '2024-01-0${day}'` : 'null'})`);
      const first = [
        [1, 0, 1],
        [2, 0, 2],
        [3, 0, 3],
        [4, 0, null],
      ];
      const mart = await martWith(
        engine,
        `create table t (id int, code varchar(5), v int, day date); insert into t values ${rows(first)}`,
      );
      const project = new Project();
      const lake = (list) => project.parquet('t.parquet', `from (values ${rows(list)}) x(id, code, v, day)`);
      const next = (options?) => project.compare(mart.connection, { key: [key], watermark: 'day' }, options);
      await lake(first);
      expect((await next()).verdict).toBe('equal');
      expect(await next()).toMatchObject({
        verdict: 'consistent',
        rows: { source: 2 },
        reading: { scope: 'watermark' },
        applied: ['watermark: day'],
      });

      await mart.run(
        "update t set v = 1, day = '2024-01-05' where id = 1; insert into t values (5, 'c5', 0, '2024-01-06')",
      );
      await lake([...first, [5, 0, 6]]);
      for (const _ of [1, 2]) expect((await next()).rows).toMatchObject({ changed: 1, missing: 0, extra: 0 });
      await lake([[1, 1, 5], [2, 9, 2], ...first.slice(2), [5, 0, 6]]);
      expect((await next({ full: true })).verdict).toBe('different');
      expect((await next()).verdict).toBe('different');
    },
  );
});

it.skipIf(!services.postgres)('a watermark finds older partners among more recent rows than it can list', async () => {
  const rows = (from, to) =>
    `select i::bigint as id, 0 as v, i::bigint as version from generate_series(${from}, ${to}) g(i)`;
  const mart = await martWith('postgres', `create table t as ${rows(-499, 500)}`);
  const project = new Project();
  const next = () => project.compare(mart.connection, { key: ['id'], watermark: 'version' });
  await project.parquet('t/old.parquet', rows(-499, 500));
  expect((await next()).verdict).toBe('equal');

  await mart.run(`insert into t ${rows(501, 51_500)}; update t set v = 1, version = 60000 where id = -7`);
  await project.parquet('t/new.parquet', `${rows(501, 51_500)} where i <> 900 union all select 8, 0, 60001`);
  // The 51,000 new rows, the last old one, and the two old keys that were written again.
  expect(await next()).toMatchObject({
    rows: { source: 51_003, target: 51_003, changed: 1, missing: 1, extra: 1 },
    reading: { scope: 'watermark' },
  });
  await project.parquet('t/new.parquet', `${rows(501, 501)}`);
  expect(await next()).toMatchObject({
    rows: { source: 52_000, changed: 1, missing: 50_999, extra: 0 },
    reading: { scope: 'full' },
  });
});

it.skipIf(!services.postgres)('the planner says how it reads a large table, and why', async () => {
  const rows =
    "select i::int as id, 'k' || i as code, repeat(md5(i::text), 8) as v from generate_series(1, 70000) g(i)";
  const mart = await martWith('postgres', `create table t as ${rows}; analyze t`);
  const project = new Project();
  const method = async (order, key, strategy) => {
    await project.parquet('t.parquet', `${rows} ${order}`);
    const table = await project.compare(mart.connection, { key: [key], checks: ['rows'], strategy }, { full: true });
    expect(table.verdict).toBe('equal');
    return table.method;
  };
  // On a machine under load even loopback can measure as slow.
  const byLink = expect.stringMatching(/^the link is fast$|link carries only/);
  expect((await method('', 'code')).reason).toEqual(byLink);
  expect((await method('order by v', 'id')).reason).toEqual(byLink);
  const hashed = await method('order by v', 'code', 'fingerprint');
  expect(hashed.strategy).toBe('fingerprint');
  expect(hashed.transferredBytes.source).toBeLessThan(70_000 * 256 * 0.01);
});
