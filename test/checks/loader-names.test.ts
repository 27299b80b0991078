import { describe, expect, it } from 'vitest';
import { compareTable } from '../../activities/compare.ts';
import { Home } from '../../app/home.ts';
import { planLocally } from '../../app/local-cycle.ts';
import { withResources } from '../../app/resources.ts';
import { loadConfig } from '../../config/load.ts';
import { compareQueries, messagesOf, Project } from '../support/project.ts';

const kindsOf = ({ findings }) => findings.map(({ kind, column }) => (column ? `${kind} ${column}` : kind));

/** The tables of a mart and of a lake, each as its query, compared through a wildcard. */
async function estate(marts, lakes, config = {}) {
  const project = new Project();
  for (const [name, query] of Object.entries(lakes)) await project.parquet(`${name}.parquet`, query);
  const mart = await project.duckMart(
    Object.entries(marts)
      .map(([name, query]) => `create table "${name}" as ${query}`)
      .join(';'),
  );
  const compare = [{ source: 'mart.*', target: 'lake.*' }];
  const { tables } = await project.check({ compare, ...config, connections: { mart, ...config.connections } });
  return Object.fromEntries(tables.map((table) => [table.source.replace('mart.main.', ''), table]));
}

it('a wildcard pairs tables across punctuation, where one fits one', async () => {
  const one = 'select 1 as id';
  const named = (...names) => Object.fromEntries(names.map((name) => [name, one]));
  const tables = await estate(
    named('Order-Items', 'a-b', 'a_b', 'c-d', 'c$d', 'e-f', '%%'),
    named('order_items', 'a_b', 'c_d', 'e_f', 'ef', '$'),
  );
  expect(Object.fromEntries(Object.entries(tables).map(([name, { verdict }]) => [name, verdict]))).toEqual({
    'Order-Items': 'equal',
    a_b: 'equal',
    'a-b': 'different',
    'c-d': 'unverified',
    c$d: 'unverified',
    'e-f': 'unverified',
    '%%': 'different',
  });
});

it.each([
  ['1 as net_amt', '1 as "Net-Amt"', 'equal'],
  ['1 as "a-1-2", 2 as a_12', '2 as a_12, 1 as a_1_2', 'equal'],
  ['1 as "a-1-2"', '1 as a_12, 1 as a_1_2', 'unverified'],
  ['1 as "fee %", 1 as "fee $"', '1 as fee_', 'unverified'],
  ['1 as "%"', '1 as "#"', 'different'],
  ['1 as "名前"', '1 as "__"', 'different'],
  ['1 as "名-前"', '1 as "名_前"', 'equal'],
])('the columns %s and %s are %s', async (mart, lake, verdict) => {
  expect((await compareQueries(`select ${mart}`, `select ${lake}`)).verdict).toBe(verdict);
});

it.each([
  ['t.jsonl', '{"net_amt": 1, "_gone": false}\n{"net_amt": 2, "_gone": true}\n'],
  ['t.csv', 'net_amt,_gone\n1,False\n2,True\n'],
])('a loader may have renamed a column and marked a deletion in %s', async (name, content) => {
  const project = new Project();
  project.write(`lake/${name}`, content);
  const mart = await project.duckMart('create table t as select 1 as "Net-Amt"');
  const result = await project.compare(mart, { deleted_when: '_gone', columns: { _gone: { ignore: 'a mark' } } });
  expect([result.verdict, messagesOf(result)]).toEqual(['equal', '']);
});

it.each([
  ['"net_amt":7', {}, 'unverified'],
  ['"net_amt":7', { 'Net-Amt': { expression: { target: '{column}::int' } } }, 'unverified'],
  ['"net_amt":7', { 'Net-Amt': { expression: { target: 'coalesce({column}, net_amt)' } } }, 'different'],
  ['"net_amt":7', { net_amt: { ignore: 'another column' } }, 'equal'],
  ['"net_amt":null', {}, 'equal'],
  ['"_net_amt":7', {}, 'equal'],
])('a second file that has %s for Net-Amt, with %j, is %s', async (field, columns, verdict) => {
  const project = new Project();
  project.write('lake/t/a.jsonl', '{"id":1,"Net-Amt":5}\n');
  project.write('lake/t/b.jsonl', `{"id":2,${field}}\n`);
  const mart = await project.duckMart('create table t as from (values (1, 5), (2, null)) x(id, "Net-Amt")');
  const result = await project.compare(mart, { columns });
  expect(result.verdict, messagesOf(result)).toBe(verdict);
});

describe('columns that only the lake has', () => {
  const columns = { '_load*': { ignore: 'bookkeeping' } };
  const lakes = { t: 'select 1 as id, 2 as _loaded_at, 3 as other' };

  it.each([
    [{ columns }],
    [{ connections: { lake: { type: 'files', path: 'lake', columns } } }],
    [{ compare: [{ source: 'mart.t', target: 'lake.t', columns }] }],
  ])('are ignored by %j', async (config) => {
    const { t } = await estate({ t: 'select 1 as id' }, lakes, config);
    expect([t.verdict, kindsOf(t), t.applied]).toEqual([
      'equal',
      ['extra_column other'],
      ['_loaded_at: ignore: bookkeeping'],
    ]);
  });

  it("take no mart's column along unnoticed", async () => {
    const loaded = 'select 1 as id, 2 as _loaded_at';
    const { plain, same, alike, lost } = await estate(
      {
        plain: 'select 1 as id',
        same: 'select 1 as id, 9 as _loaded_at',
        alike: 'select 1 as id, 9 as loaded_at',
        lost: 'select 1 as id, 9 as loaded_at',
      },
      { plain: loaded, same: loaded, alike: `${loaded}, 8 as loaded_at`, lost: loaded },
      { columns: { _loaded_at: { ignore: 'bookkeeping' } } },
    );
    expect([plain, same].map(kindsOf)).toEqual([[], ['ignored_namesake _loaded_at']]);
    for (const table of [alike, lost])
      expect([table.verdict, table.columns]).toEqual(['different', ['id', 'loaded_at']]);
  });

  it("lend their options to no mart's column without the underscore, unless that is their partner", async () => {
    const mart = "select 1 as id, 'a' as op";
    const { bare, both, paired } = await estate(
      { bare: mart, both: mart, paired: mart },
      {
        bare: "select 2 as id, 'a' as op",
        both: "select 1 as id, 'A' as op, 'I' as _op",
        paired: "select 1 as id, 'A' as _op",
      },
      { columns: { _id: { ignore: 'bookkeeping' }, _op: { ignore_case: true } } },
    );
    expect([bare, both, paired].map(({ verdict, applied }) => [verdict, applied])).toEqual([
      ['different', []],
      ['different', []],
      ['equal', ['op: ignore_case: true']],
    ]);
    const own = await compareQueries(mart, mart, { columns: { _id: { ignore: 'bookkeeping' } } });
    expect([own.verdict, messagesOf(own)]).toEqual(['unverified', expect.stringContaining('names _id')]);
  });
});

describe('an option that cannot take effect', () => {
  const row = "select 1 as id, 'a' as v, date '2024-01-01' as day, 0 as x";

  it("is reported where the table's own entry sets it, and is not listed as applied", async () => {
    const result = await compareQueries(row, `${row}, 1 as extra`, {
      checks: ['rows'],
      csv: { header: true },
      lookback: '1d',
      statistics_tolerance: { rows: '5%' },
      group_by: ['v'],
      ranges: 2,
      validity: ['day', 'day'],
      foreign_keys: true,
      exclude: { other: 'gone' },
      types: { uuid: { default: '0' } },
      columns: {
        id: { trim: true, decimal: ',' },
        day: { format: '%d/%m/%Y', ignore_case: false },
        x: { ignore: 'unused', default: '0' },
        'v*': { trim: true, timezone: 'UTC' },
        'tmp_*': { ignore: 'scratch' },
        extra: { trim: true },
      },
    });
    expect([result.verdict, result.applied]).toEqual(['equal', ['x: ignore: unused', 'v: trim: true']]);
    expect(messagesOf(result).match(/(?<=`)\S+(?=` has no effect)/g)).toEqual([
      ...[
        'lookback',
        'group_by',
        'statistics_tolerance',
        'ranges',
        'validity',
        'foreign_keys',
        'csv.header',
        'exclude',
      ],
      'types.uuid.default',
      ...['id.trim', 'id.decimal', 'day.format', 'x.default', 'v*.timezone', 'tmp_*.ignore', 'extra.trim'].map(
        (path) => `columns.${path}`,
      ),
    ]);
  });

  it('is any that is about rows, where only the schema is checked', async () => {
    const entry = {
      key: ['id'],
      where: 'id > 0',
      latest_by: 'x',
      deleted_when: 'x > 0',
      columns: { v: { trim: true } },
    };
    const result = await compareQueries(row, row, { ...entry, checks: ['schema'] });
    expect([result.applied, messagesOf(result).match(/(?<=`)\S+(?=` has no effect: only the schema)/g)]).toEqual([
      [],
      ['where', 'latest_by', 'deleted_when', 'columns.v.trim'],
    ]);
  });

  it('stays in the digest of the rules, to which a column that only the lake has adds nothing', async () => {
    const project = new Project();
    await project.parquet('t.parquet', `${row}, 1 as extra`);
    const mart = await project.duckMart(`create table t as ${row}`);
    const digestWith = (entry) => {
      project.configure({ connections: { mart }, compare: [{ source: 'mart.t', target: 'lake.t', ...entry }] });
      const [config, signal] = [loadConfig(project.configFile), new AbortController().signal];
      return withResources(new Home(project.configFile), async (resources) => {
        const { work } = await planLocally(config, resources, { signal });
        return (await compareTable(work[0], config, resources, { full: true, signal })).rulesDigest;
      });
    };
    const plain = await digestWith({});
    expect(await digestWith({ csv: { header: true } })).not.toBe(plain);
    expect(await digestWith({ columns: { extra: { ignore: 'bookkeeping' } } })).toBe(plain);
    const log = { key: 'id', latest_by: 'extra' };
    expect(await digestWith({ ...log, columns: { 'ex*': { null_values: ['-1'] } } })).toBe(await digestWith(log));
  });

  it('is passed over where a wildcard sets it', async () => {
    const compare = [
      { source: 'mart.*', target: 'lake.*', csv: { header: true }, columns: { id: { trim: true } } },
      { source: 'mart.t', key: ['id'] },
    ];
    const { t } = await estate({ t: row }, { t: row }, { compare });
    expect([t.verdict, t.findings, t.applied]).toEqual(['equal', [], []]);
  });
});
