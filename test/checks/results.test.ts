import { describe, expect, it } from 'vitest';
import { compareQueries, errorsOf, Project } from '../support/project.ts';

it('gives the net and gross amounts that a tolerance absorbed, and lists the option', async () => {
  const table = await compareQueries(
    'select i as id, 10.00 as v from range(5) r(i)',
    'select i as id, 10.00 + [0.01, 0.01, 0.01, -0.01, 0][i + 1] as v from range(5) r(i)',
    {
      key: ['id'],
      columns: { v: { tolerance: 0.01 } },
    },
  );
  expect(table).toMatchObject({
    verdict: 'equal',
    absorbed: { v: { cells: 4, net: '0.02', gross: '0.04' } },
    applied: ['v: tolerance: 0.01'],
  });
});

it('stores the statistics of both sides, the same from SQL as from the values', async () => {
  const project = new Project();
  project.write('lake/t.csv', 'n,s,d\n2,"",2024-01-02\n4,😀b,\n4,\uffee,2023-12-31\n,,\n');
  const mart =
    "create table t as from (values (2, '', date '2024-01-02'), (4, '😀b', null), (4, '\uffee', date '2023-12-31'), (null, null, null)) x(n, s, d)";
  const { statistics } = await project.compare(await project.duckMart(mart));
  for (const side of ['source', 'target']) {
    expect(statistics.rows[side]).toBe(4);
    expect(statistics.columns.n[side]).toEqual({
      nulls: 1,
      distinct: 2,
      min: '2',
      max: '4',
      sum: '10',
      mean: expect.closeTo(10 / 3),
      deviation: expect.closeTo(Math.sqrt(8 / 9)),
    });
    expect(statistics.columns.s[side]).toEqual({
      nulls: 1,
      empties: 1,
      distinct: 3,
      min: '',
      max: '😀b',
      length: { min: 0, max: 2, total: 3 },
    });
    expect(statistics.columns.d[side]).toEqual({ nulls: 2, distinct: 2, min: '2023-12-31', max: '2024-01-02' });
  }
});

it('locates missing rows by partition, day and key range', async () => {
  const all = "select i as id, date '2024-01-01' + (i // 10)::int as day from range(30) r(i)";
  const table = await compareQueries(
    all,
    `${all} where i not between 10 and 19 and i <> 25`,
    { key: ['id'] },
    'PARTITION_BY day',
  );
  const [lost, single] = errorsOf(table).sort((a, b) => b.count - a.count);
  expect(lost).toMatchObject({ cause: 'missing_partition', count: 10, share: 1 / 3 });
  expect(lost.location).toEqual({
    partitions: [{ name: 'day=2024-01-02', rows: 10 }],
    days: [{ column: 'day', day: '2024-01-02', rows: 10 }],
    keyRanges: [{ from: '10', to: '19', rows: 10 }],
  });
  expect(single).toMatchObject({ cause: undefined, location: { keyRanges: [{ from: '25', to: '25', rows: 1 }] } });
});

describe('the option that a finding suggests accepts the difference', () => {
  it.each([
    ['precision_loss', 'unnest([1.234, 7.7777])', 'unnest([1.23, 7.78])'],
    ['precision_loss', "timestamp '2024-01-01 10:00:00.1239'", "timestamp '2024-01-01 10:00:00.123'"],
    ['whitespace', "'a'", "' a '"],
    ['letter_case', "'a'", "'A'"],
    ['null_vs_empty', "''", 'null::text'],
    ['null_as_text', 'null::text', "'\\N'"],
    ['null_replaced', 'null::date', "date '1900-01-01'"],
    ['scaled', 'unnest([1.25, 3])', 'unnest([125, 300])'],
    ['timezone_shift', "timestamp '2024-07-01 10:00'", "timestamp '2024-07-01 08:00'"],
    ['timezone_shift', "timestamp '2024-07-01 10:00'", "timestamp '2024-07-01 04:30'"],
    ['timezone_shift', "timestamptz '2024-07-01 10:00:00+00'", "timestamp '2024-07-01 12:00'"],
  ])('%s: %s against %s', async (cause, mart, lake) => {
    const { parse } = await import('yaml');
    const keyed = (value) => `select row_number() over () as id, v from (select ${value} as v)`;
    const [finding] = errorsOf(await compareQueries(keyed(mart), keyed(lake), { key: ['id'] }));
    expect(finding).toMatchObject({ cause, column: 'v', share: 1 });
    const accepted = await compareQueries(keyed(mart), keyed(lake), {
      key: ['id'],
      columns: { v: parse(finding.suggestion) },
    });
    expect(accepted.verdict, finding.suggestion).toBe('equal');
  });
});

it.each([
  ['kept the clock times', 'v', 'UTC'],
  ['is from another zone', "timezone('Europe/London', v)", 'Europe/London'],
])('a zone that is set is corrected where the lake %s', async (_, converted, zone) => {
  const mart = "select i as id, timestamp '2024-01-01 12:00' + to_days(30 * i::int) as v from range(12) r(i)";
  const lake = `select id, ${converted} as v from (${mart})`;
  const under = (timezone) => compareQueries(mart, lake, { key: ['id'], columns: { v: { timezone } } });
  expect(errorsOf(await under('Europe/Berlin'))).toMatchObject([{ count: 12, suggestion: `timezone: ${zone}` }]);
  expect((await under(zone)).verdict).toBe('equal');
});

it('a map is said to take no effect on the elements of an array', async () => {
  const rows = "select 1 as id, ['M'] as v";
  const { findings } = await compareQueries(rows, rows, { key: ['id'], columns: { v: { map: { M: 'male' } } } });
  expect(findings).toMatchObject([{ kind: 'idle_option', severity: 'warning' }]);
});
