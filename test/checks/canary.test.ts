import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { lakeproof } from '../support/cli.ts';
import { betweenLooks, serverWith } from '../support/live.ts';
import { services } from '../support/marts.ts';
import { errorsOf, messagesOf, Project } from '../support/project.ts';

/** 1,000 rows: 100 score 500, and 900 score 700, so the mean is 680. */
const ROWS = `select range::int as id, 'k' || range as code, if(range <= 100, 500, 700) as score,
  if(range % 4 = 0, 'b', 'a') as tier from range(1, 1001)`;
const SAMPLE_ONLY = { sampleOnly: true };
const STRATA = [
  { where: 'score < 600', weight: 1 },
  { where: 'score >= 600', weight: 1 },
];

describe('a sample', () => {
  const project = new Project();
  let mart = {};
  beforeAll(async () => {
    mart = await project.duckMart(`create table t as ${ROWS}`);
  });
  const compare = async (lake, entry, options?) => {
    await project.parquet('t.parquet', `with t as (${ROWS}) ${lake}`);
    return project.compare(mart, { key: 'id', ...entry }, options);
  };

  it('follows its weights, estimates the whole table, and is followed by the scan when it passes', async () => {
    const expectations = [
      { mean: 'score', within: '0', of: 680 },
      { min: 'score', within: '0' },
      { null_share: 'tier', within: 0, of: 0 },
    ];
    const table = await compare('from t', { sample: { size: 100, strata: STRATA, expect: expectations } });
    expect([table.verdict, table.rows.source, table.findings]).toEqual(['equal', 1000, []]);
    expect(table.sample.strata.map(({ rows, drawn }) => [rows, drawn])).toEqual([
      [100, 50],
      [900, 50],
    ]);
    expect(table.sample.expectations.map(({ target }) => target)).toEqual(['680', '500', '0']);
  });

  it('is stratified in proportion to a column, and alone is never equal', async () => {
    const table = await compare('from t', { sample: { size: 100, stratify_by: 'tier' } }, SAMPLE_ONLY);
    expect(table.sample.strata.map(({ name, drawn }) => [name, drawn])).toEqual([
      ['a', 75],
      ['b', 25],
    ]);
    expect([table.verdict, table.rows, table.reading.scope]).toEqual(['consistent', undefined, 'sample']);
  });

  it.each([
    ['select * replace (score * 2 as score) from t', {}, ['changed', 'expected_mean']],
    ['from t where id % 2 = 0', {}, ['missing']],
    ['from t union all from t', {}, ['extra']],
    ['from t union all select * replace (-id as id) from t', {}, ['extra']],
    ['from t where id % 2 = 0', { key: [] }, ['missing']],
  ])('fails on `%s` with %j, and the scan is skipped', async (lake, entry, kinds) => {
    const table = await compare(lake, { sample: { size: 100, expect: [{ mean: 'score', within: '10%' }] }, ...entry });
    expect([table.verdict, table.rows, table.statistics]).toEqual(['different', undefined, undefined]);
    expect(errorsOf(table, 'sample').map(({ kind, count }) => [kind, count])).toEqual(
      kinds.map((kind) => [kind, undefined]),
    );
  });

  it('fails an expectation that equal rows do not meet', async () => {
    const sample = (within) => ({ size: 50, strata: STRATA, expect: [{ mean: 'score', within, of: 800 }] });
    expect((await compare('from t', { sample: sample('15%') })).verdict).toBe('equal');
    expect(messagesOf(await compare('from t', { sample: sample('14.9%') }))).toBe(
      "In the sample, the lake's mean of `score` is not within 14.9% of 800.",
    );
  });

  it('leaves differences within `allow` to the scan', async () => {
    const table = await compare('from t where id % 50 > 0', { sample: { size: 500, allow: '10%' } });
    expect([table.sample.passed, table.sample.rows.missing > 0, table.rows.missing]).toEqual([true, true, 20]);
  });

  it('is checked for skew', async () => {
    const strata = [{ where: 'id <= 10' }, { where: 'id > 500' }];
    expect(messagesOf(await compare('from t', { sample: { size: 100, strata } }))).toMatch(
      /`id <= 10` gave 10 of 50 keys.\n490 mart rows could not be drawn/,
    );
    // A sample of 10 that holds the one outlier is 10 standard errors off. Its own first key is made that outlier.
    const { examples } = await compare('from t where false', { sample: 10 });
    const sql = `if(id = ${examples[0].key.id}, 1e6, 0)`;
    const entry = {
      columns: { score: { expression: { source: sql, target: sql } } },
      sample: { size: 10, expect: [{ mean: 'score', within: 0 }] },
    };
    const table = await compare('from t', entry);
    expect([table.verdict, messagesOf(table)]).toEqual([
      'equal',
      expect.stringContaining('more than 4 standard errors'),
    ]);
  });

  it('masks the values of personal columns', async () => {
    const own = new Project();
    const rows = "select 1 as id, 'zq@example.com' as email, 123456789 as ssn";
    await own.parquet('t.parquet', rows);
    const sample = { stratify_by: 'email', expect: [{ max: 'ssn', within: 0 }] };
    const table = await own.compare(
      await own.duckMart(`create table t as ${rows}`),
      { key: 'email', sample },
      SAMPLE_ONLY,
    );
    expect(table.sample.passed).toBe(true);
    expect(JSON.stringify(table)).not.toMatch(/zq@|123456789/);
  });

  it('waits for late rows under `lag`, and then scans', async () => {
    const table = await compare(
      'from t where id > 500',
      { lag: '50s', sample: 50 },
      betweenLooks(() => project.parquet('t.parquet', ROWS)),
    );
    expect([table.verdict, table.sample.passed, table.rows.source]).toEqual(['equal', true, 1000]);
  });

  it('gives `check --sample` its exit status', async () => {
    await compare('from t', { key: 'id' });
    const passed = await lakeproof(project, 'check --sample');
    expect([passed.status, passed.stdout]).toEqual([
      0,
      expect.stringContaining('only a sample of 1,000 rows was compared'),
    ]);
    await project.parquet('t.parquet', `from (${ROWS}) where id <> 7`);
    const failed = await lakeproof(project, 'check --sample');
    expect([failed.status, failed.stdout]).toEqual([
      1,
      expect.stringContaining('In the sample, 1 of 1,000 mart rows are missing'),
    ]);
  });

  it.skipIf(!services.postgres || !services.mysql).each(['id', 'code'])(
    'draws the same keys by %s on every engine, and others under another seed',
    async (key) => {
      const values = Array.from(
        { length: 1000 },
        (_, at) => `(${at + 1}, 'k${at + 1}', ${at < 100 ? 500 : 700}, '${at % 4 === 3 ? 'b' : 'a'}')`,
      );
      const sql = `create table t (id int, code varchar(9), score int, tier varchar(1)); insert into t values ${values}`;
      const marts = [mart, (await serverWith('postgres', sql)).connection, (await serverWith('mysql', sql)).connection];
      await project.parquet('t.parquet', `from (${ROWS}) where false`);
      const drawn = async (connection, seed) => {
        const keys = [];
        const deliverDifferences = async (_, file) =>
          keys.push(...readFileSync(file, 'utf8').trim().split('\n').sort());
        const sample = { size: 40, seed, stratify_by: 'tier', expect: [{ mean: 'score', within: 0 }] };
        await project.compare(connection, { key, sample }, { deliverDifferences });
        return keys;
      };
      const first = await drawn(mart, 1);
      expect(first).toHaveLength(40);
      for (const connection of marts.slice(1)) expect(await drawn(connection, 1)).toEqual(first);
      expect((await drawn(mart, 2)).filter((line) => first.includes(line)).length).toBeLessThan(10);
    },
  );
});
