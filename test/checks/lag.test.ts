import { readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { betweenLooks, serverWith } from '../support/live.ts';
import { services } from '../support/marts.ts';
import { errorsOf, messagesOf, Project } from '../support/project.ts';
import { until } from '../support/waiting.ts';

const TABLE = 'create table t (id int primary key, amount decimal(10, 2))';
const rowsOf = (table) => errorsOf(table).map(({ kind, count, amount, cause }) => [kind, count, amount ?? cause]);

async function pair(martRows, lakeRows, engine = 'postgres') {
  const mart = await serverWith(engine, `${TABLE}; insert into t values ${martRows}`);
  const project = new Project();
  const load = (rows) =>
    project.parquet('t.parquet', `select id, amount::decimal(10, 2) as amount from (values ${rows}) x(id, amount)`);
  await load(lakeRows);
  return { mart, project, load, compare: (entry, options) => project.compare(mart.connection, entry, options) };
}

describe.each(['postgres', 'mysql'])('with `lag` on %s', (engine) => {
  it.skipIf(!services[engine])('rows that arrive are equal, in the totals too', async () => {
    const { load, compare } = await pair('(1, 10), (2, 21), (3, 30)', '(1, 10), (2, 20), (4, 40)', engine);
    const table = await compare(
      { lag: '50s', totals: { sum: 'amount' } },
      betweenLooks(() => load('(1, 10), (2, 21), (3, 30)')),
    );
    expect([table.verdict, errorsOf(table), errorsOf(table, 'totals')]).toEqual(['equal', [], []]);
    expect(table.lag).toMatchObject({ allowedMs: 50_000, rechecked: 3, arrived: 3, late: 0, looks: 1 });
    expect(table.lag.measuredMs).toBeGreaterThanOrEqual(190);
    expect([table.applied, table.totals.sums]).toEqual([['lag: 50s'], { amount: { source: '10', target: '10' } }]);
  });
});

describe.skipIf(!services.postgres)('with `lag`', () => {
  it('only the rows that never arrive are reported, and not before the lag has run out', async () => {
    const { load, compare } = await pair(
      '(1, 10), (2, 21), (3, 30), (5, 50), (6, 60)',
      '(1, 10), (1, 10), (2, 20), (6, 6)',
    );
    const delivered = [];
    const table = await compare(
      { lag: '1s', totals: { sum: 'amount' } },
      {
        ...betweenLooks(() => load('(1, 10), (1, 10), (2, 20.5), (3, 30), (6, 60)')),
        deliverDifferences: async (_, file) => delivered.push(...readFileSync(file, 'utf8').trim().split('\n')),
      },
    );
    expect([table.verdict, table.lag.arrived, table.lag.late]).toEqual(['different', 2, 3]);
    expect(rowsOf(table)).toEqual([
      ['missing', 1, undefined],
      ['extra', 1, 'duplicate_load'],
      ['changed', 1, '0.5'],
    ]);
    expect(delivered.map((line) => JSON.parse(line).key.id).sort()).toEqual(['1', '2', '5']);
    // Keys 1, 2 and 5, as the scan saw them: 81 in the mart and 40 in the lake.
    expect(errorsOf(table, 'totals')).toMatchObject([{ amount: '41' }]);
    expect(table.durationMs).toBeGreaterThanOrEqual(1000);
  });

  it('any state that was read from the mart will do, absence included, but no other', async () => {
    const { mart, load, compare } = await pair('(1, 1), (2, 1), (3, 1)', '(1, 0), (2, 0)');
    const trailing = await compare(
      { lag: '50s' },
      betweenLooks(
        () => mart.run('update t set amount = 2; delete from t where id = 3'),
        () => mart.run('update t set amount = 3').then(() => load('(1, 1), (2, 2)')),
      ),
    );
    expect([trailing.verdict, trailing.lag.arrived]).toEqual(['equal', 3]);
    // 1 was a state of the mart's, but not since this difference was seen.
    const stale = await compare(
      { lag: '300ms' },
      betweenLooks(() => load('(1, 3), (2, 1)')),
    );
    expect([stale.verdict, rowsOf(stale)]).toEqual(['different', [['changed', 1, '2']]]);
  });

  it.each([
    ['text', "'it''s'", "'back\\slash é'", {}],
    ['uuid', "'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'::uuid", "'b0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'::uuid", {}],
    ['date', "date '2024-01-01'", 'null::date', {}],
    ['bigint', '9007199254740993', 'null::bigint', {}],
    ['text', "'Ab'", "'Cd'", { columns: { k: { ignore_case: true } } }],
  ])('keys of type %s are found again: %s, %s', async (type, first, second, entry) => {
    const mart = await serverWith(
      'postgres',
      `create table t (k ${type}, v int); insert into t values (${first}, 1), (${second}, 1)`,
    );
    const project = new Project();
    const spelt = entry.columns ? 'upper(k)' : 'k';
    const load = (a, b) =>
      project.parquet('t.parquet', `select ${spelt} as k, v from (values (${first}, ${a}), (${second}, ${b})) x(k, v)`);
    for (const [a, b] of [
      [1, 0],
      [0, 1],
    ]) {
      await load(0, 0);
      const table = await project.compare(
        mart.connection,
        { key: 'k', lag: '1ms', ...entry },
        betweenLooks(() => load(a, b)),
      );
      expect(table, messagesOf(table)).toMatchObject({
        lag: { arrived: 1 },
        rows: { missing: 0, extra: 0, changed: 1 },
      });
      expect(JSON.stringify(table.snapshots)).not.toMatch(/it''s|a0eebc99|9007199254740993/);
    }
  });

  it('keys are kept encrypted, and losing them never makes the table clean', async () => {
    const mart = await serverWith(
      'postgres',
      "create table t (k text primary key); insert into t values ('a'), ('Zqxkey')",
    );
    const project = new Project();
    await project.parquet('t.parquet', "select 'a' as k");
    const folder = join(project.folder, '.lakeproof/reuse');
    const files = () => readdirSync(folder).map((name) => readFileSync(join(folder, name), 'latin1'));
    let whileWaiting = [];
    const lose = () => rmSync(folder, { recursive: true });
    const once = await project.compare(
      mart.connection,
      { lag: '300ms' },
      betweenLooks(() => {
        whileWaiting = files();
        lose();
      }),
    );
    expect([once.verdict, rowsOf(once), files()]).toEqual(['different', [['missing', 1, undefined]], []]);
    expect(whileWaiting.some((text) => text.length > 500)).toBe(true);
    expect(whileWaiting.join()).not.toContain('Zqxkey');
    const always = await project.compare(mart.connection, { lag: '50s' }, { onWait: lose });
    expect([always.verdict, messagesOf(always)]).toEqual(['unverified', expect.stringContaining('were lost')]);
  });

  it('a table that waits holds up no other', async () => {
    const names = Array.from({ length: 9 }, (_, at) => `t${at}`);
    const mart = await serverWith('postgres', names.map((name) => `create table ${name} as select 1 as id`).join(';'));
    const project = new Project();
    await project.parquet('t.parquet', 'select 1 as id where false');
    const waited = new Set();
    const compare = names.map((name) => ({ source: `mart.${name}`, target: 'lake.t', key: 'id', lag: '100s' }));
    await project.parquet('../next', 'select 1 as id');
    const next = [join(project.folder, 'next')];
    const { tables } = await project.check(
      { connections: { mart: mart.connection }, compare },
      {
        onProgress: (_, __, text) => text.includes('waiting') && waited.add(text),
        onWait: () => {
          if (waited.size === names.length && next.length > 0) renameSync(next.pop(), join(project.lake, 't.parquet'));
        },
      },
    );
    expect(tables.map(({ verdict, lag }) => [verdict, lag.arrived])).toEqual(names.map(() => ['equal', 1]));
  });

  it('more differences than can be followed are never clean', async () => {
    const mart = await serverWith(
      'postgres',
      "create table t as select g as id, 1 as v, repeat('x', 500000) as pad from generate_series(1, 36) g",
    );
    const project = new Project();
    const load = (v) =>
      project.parquet('t.parquet', `select range::int as id, ${v} as v, repeat('x', 500000) as pad from range(1, 37)`);
    await load(0);
    const entry = { key: 'id', lag: '1ms', checks: ['rows'] };
    const wrong = await project.compare(mart.connection, entry);
    expect([wrong.verdict, wrong.rows.changed]).toEqual(['different', 36]);
    const undecided = await project.compare(
      mart.connection,
      entry,
      betweenLooks(() => load(1)),
    );
    expect(undecided.verdict).toBe('unverified');
  });

  it('needs a key and the rows check', async () => {
    const { compare } = await pair('(1, 10)', '(1, 10)');
    expect(messagesOf(await compare({ lag: '1s', key: [] }))).toContain('`lag` needs a key');
    expect(messagesOf(await compare({ lag: '1s', checks: ['statistics'] }))).toContain('needs the `rows` check');
    expect(await compare({ lag: false, key: [] })).toMatchObject({ verdict: 'equal', applied: [] });
  });
});

describe.skipIf(!services.postgres)('with a watermark', () => {
  async function marked(martRows, lakeRows) {
    const mart = await serverWith(
      'postgres',
      `create table t (id int primary key, v int, version int); insert into t values ${martRows}`,
    );
    const project = new Project();
    const load = (rows) => project.parquet('t.parquet', `from (values ${rows}) x(id, v, version)`);
    await load(lakeRows);
    const compare = (entry, options) => project.compare(mart.connection, { watermark: 'version', ...entry }, options);
    return { mart, project, load, compare };
  }

  it('a stalled lake does not set the cut-off, and a NULL watermark is not set aside', async () => {
    const { compare } = await marked(
      '(1, 1, 1), (2, 2, 5), (3, 3, null), (4, 4, 2)',
      '(1, 1, 1), (3, 0, 9), (4, 0, 8)',
    );
    const table = await compare();
    expect([table.verdict, table.rows.missing, table.rows.changed]).toEqual(['different', 1, 2]);
    expect(table.lag).toMatchObject({ setAside: 1, rechecked: 1, arrived: 0, late: 1 });
  });

  it('a key that was written after the mart was pinned is set aside on both sides, and rechecked', async () => {
    const { mart, project } = await marked('(1, 1, 1), (2, 2, 2)', '(1, 1, 1), (2, 7, 3)');
    // The mart shows the update only to the second snapshot: its first read waits for a lock until the update is done.
    await mart.run('select pg_advisory_lock(1)');
    const where = { source: 'pg_advisory_xact_lock_shared(1) is not null' };
    const comparing = project.compare(mart.connection, { watermark: 'version', where });
    await until(
      async () =>
        (
          await mart.run(
            `select from pg_locks l join pg_database d on d.oid = l.database where locktype = 'advisory' and not granted and datname = current_database()`,
          )
        ).length,
    );
    await mart.run('update t set v = 7, version = 3 where id = 2; commit; select pg_advisory_unlock(1)');
    expect(await comparing).toMatchObject({ verdict: 'equal', lag: { setAside: 1, arrived: 1, late: 0 } });
  });

  it('it rises once the late rows have arrived, and not when one is lost', async () => {
    const { mart, load, compare } = await marked('(1, 1, 1), (2, 2, 2)', '(1, 1, 1)');
    const first = await compare(
      { lag: '1ms' },
      betweenLooks(() => load('(1, 1, 1), (2, 2, 2)')),
    );
    expect([first.verdict, first.reading.scope]).toEqual(['equal', 'full']);
    await mart.run('insert into t values (3, 3, 3), (4, 4, 4)');
    await load('(1, 1, 1), (2, 2, 2), (4, 4, 4)');
    for (const _ of [1, 2])
      expect(await compare({ lag: '1ms' })).toMatchObject({ verdict: 'different', rows: { source: 3, missing: 1 } });
  });
});
