import { describe, expect, it } from 'vitest';
import { compareTable } from '../../activities/compare.ts';
import { Home } from '../../app/home.ts';
import { planLocally } from '../../app/local-cycle.ts';
import { withResources } from '../../app/resources.ts';
import { withAsOf } from '../../catalog/as-of.ts';
import { loadConfig } from '../../config/load.ts';
import { serverWith } from '../support/live.ts';
import { services } from '../support/marts.ts';
import { messagesOf, Project } from '../support/project.ts';

const LAKE = { type: 'files', path: 'lake', ready: 'select max(day) from loads' };

async function loaded(engine, { deadline = '100s', query = 'select max(day) from loads', entry = {} } = {}) {
  const mart = await serverWith(
    engine,
    `create table loads (day date); insert into loads values ('2024-03-02');
     create table t (id int primary key, day date); insert into t values (1, '2024-03-01'), (2, '2024-03-02'), (3, '2024-03-03')`,
  );
  const project = new Project();
  const load = async (day) => {
    await project.parquet(
      't.parquet',
      `select range::int as id, date '2024-02-29' + id as day from range(1, ${day + 1})`,
    );
    project.write('lake/loads.csv', `day,note\n2024-03-0${day},done\n`);
  };
  await load(1);
  project.configure({
    connections: { mart: { ...mart.connection, ready: { query, deadline } }, lake: LAKE },
    compare: [{ source: 'mart.t', target: 'lake.t', where: 'day <= :as_of', ...entry }],
  });
  return { mart, project, load };
}

it(':as_of is replaced in SQL, but not in its quotes, comments or casts', () => {
  const rest = `':as_of' ":as_of" x::as_of :as_often /* :as_of */ -- it's :as_of\n`;
  expect(withAsOf(`d=:as_of ${rest}(:as_of)`, '2024-01-31')).toBe(`d='2024-01-31' ${rest}('2024-01-31')`);
});

it.for(['postgres', 'mysql'])(
  'on %s, a check waits for both sides to agree, and compares up to that date',
  async (engine, { skip }) => {
    skip(!services[engine]);
    const { project, load } = await loaded(engine);
    const loading = [];
    const onProgress = (_, __, text) => text.startsWith('Waiting') && loading.length === 0 && loading.push(load(2));
    const report = await project.check(undefined, { onProgress });
    expect([loading.length, report.asOf, report.verdict, report.tables[0].rows.source]).toEqual([
      1,
      '2024-03-02',
      'equal',
      2,
    ]);
  },
);

describe.skipIf(!services.postgres)('`ready`', () => {
  it('leaves a table unverified after the deadline, and says where each side is', async () => {
    const report = await (await loaded('postgres', { deadline: '100ms' })).project.check();
    expect([report.verdict, report.asOf, messagesOf(report.tables[0])]).toEqual([
      'unverified',
      undefined,
      'The `ready` queries did not agree on a business date within 100ms: lake is at 2024-03-01; mart is at 2024-03-02.',
    ]);
  });

  it.each([
    ['select max(dya) from loads', 'dya'],
    ['select day from t', 'one row'],
    ['select day, day + 1 from loads', 'one column'],
    ["select timestamp '2024-03-01 10:00'", 'must return a date'],
  ])('does not wait for %s', async (query, cause) => {
    const { tables } = await (await loaded('postgres', { query, deadline: '1h' })).project.check();
    expect([tables[0].verdict, messagesOf(tables[0])]).toEqual(['unverified', expect.stringContaining(cause)]);
  });

  it('a new date changes no rule, and no watermark of the old one is trusted', async () => {
    const columns = { day: { expression: { source: 'least({column}, date :as_of)' } } };
    const { project, load } = await loaded('postgres', { entry: { watermark: 'id', columns } });
    await load(3);
    const config = loadConfig(project.configFile);
    const options = { full: false, signal: new AbortController().signal };
    const outcomes = await withResources(new Home(project.configFile), async (resources) => {
      const all = [];
      for (const asOf of ['2024-03-02', '2024-03-02', '2024-03-03']) {
        const { work } = await planLocally(config, resources, { ...options, asOf });
        all.push(await compareTable(work[0], config, resources, options));
      }
      return all;
    });
    expect(outcomes.map(({ result }) => [result.verdict, result.rows.source])).toEqual([
      ['equal', 2],
      ['consistent', 1],
      ['equal', 3],
    ]);
    expect(new Set(outcomes.map(({ rulesDigest }) => rulesDigest)).size).toBe(1);
    expect(outcomes[0].result.applied).toContain('mart ready: select max(day) from loads');
  });
});

describe('`loads`', () => {
  // 1 March 2024 is a Friday.
  async function days(entry, format = 'parquet') {
    const project = new Project();
    const mart = await project.duckMart(
      "create table t as select id::int as id, date '2024-02-29' + d as booked from (values (1, 1), (2, 4), (3, 4), (4, 7)) x(id, d)",
    );
    if (format === 'csv') project.write('lake/t.csv', 'id,booked\n1,01.03.2024\n4,07.03.2024\n');
    else
      await project.parquet('t.parquet', "from (values (1, date '2024-03-01'), (4, date '2024-03-07')) x(id, booked)");
    return project.compare(mart, entry, { asOf: '2024-03-08' });
  }

  it.each(['parquet', 'csv'])(
    'reports the days that a %s lake lacks, and expected loads that never came',
    async (format) => {
      const table = await days(
        { loads: { by: 'booked', on: 'weekdays', except: ['2024-03-06'] }, checks: ['schema'] },
        format,
      );
      expect(table.holes).toEqual({
        column: 'booked',
        lacking: 1,
        days: [{ day: '2024-03-04', rows: 2 }],
        missed: 2,
        missedDays: ['2024-03-08', '2024-03-05'],
      });
      const found = table.findings
        .filter(({ check }) => check === 'loads')
        .map(({ kind, severity }) => [kind, severity]);
      expect([table.verdict, found]).toEqual([
        'different',
        [
          ['hole', 'error'],
          ['missed_load', 'warning'],
        ],
      ]);
    },
  );

  it('needs a column of dates, and :as_of needs a date', async () => {
    expect(messagesOf(await days({ loads: 'id' }))).toContain('does not hold dates');
    const project = new Project();
    const mart = await project.duckMart("create table t as select date '2024-01-01' as d");
    await project.parquet('t.parquet', "select date '2024-01-01' as d");
    expect(messagesOf(await project.compare(mart, { where: 'd <= :as_of' }))).toContain('`:as_of` has no value');
  });
});
