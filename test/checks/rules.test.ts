import { describe, expect, it } from 'vitest';
import { loadConfig } from '../../config/load.ts';
import { identityOf } from '../../cutover/findings.ts';
import { DeltaWriter, field, metaData, protocol } from '../support/delta-writer.ts';
import { column, IcebergWriter } from '../support/iceberg-writer.ts';
import { createMart, SERVERS, services } from '../support/marts.ts';
import { messagesOf, Project } from '../support/project.ts';
import { byName, found, projectOf } from './compared.ts';

async function ruled(mart, lake, rules, entry = {}) {
  const { check } = await projectOf(`create table t as ${mart}`, { t: lake });
  return (await check({ t: { key: ['id'], checks: ['schema'], rules, ...entry } })).t;
}

const numbered = (values) => `select generate_subscripts(l, 1) as id, unnest(l) as v from (select ${values} as l)`;
const shown = (table) => table.findings.map(({ location }) => location?.groups.map(({ key }) => key.v));

describe('a violation is inherited, introduced or in the mart only, whatever the counts', () => {
  // Row 1 breaks the rule on both sides, row 2 in the mart, and row 3 in the lake.
  it.each([
    [{ not_null: 'v' }, '[null, null, 1]', '[null, 1, null]'],
    [{ not_empty: 'v' }, "['', ' ', 'a', null]", "['', 'a', '', null]"],
    [{ range: { column: 'v', min: 0, max: '0.3' } }, '[-1, 0.31, 0.3, null]', "[-1, 0, 'nan'::double, null]"],
    [
      { range: { column: 'v', max: '2024-01-31' } },
      "['2024-02-01', '2025-01-01', '2024-01-31']::date[]",
      "['2024-02-01', '2024-01-31', '2024-01-31 00:00:01']::timestamp[]",
    ],
    [{ pattern: { column: 'v', matches: '[A-Z]|\\d' } }, "['a', 'AB', 'A']", "['a', '1', 'A1']"],
    [{ allowed: { column: 'v', values: ['1.0', '2'] } }, '[3, 4, 1]', '[3, 2, 5]'],
    [{ condition: 'v > id' }, '[1, 2, 9, null]', '[0, 9, 3, null]'],
    [{ unique: 'v' }, '[1, 1, 2, 2, 3, null, null]', '[1, 1, 2, 3, 3, null, null]'],
    [{ gaps: 'v' }, '[1, 3, 5, 6, 7]', '[1, 3, 4, 5, 7]'],
    // The mart's quartiles are 4 and 10, so its fences are -5 and 19.
    [
      { outliers: { column: 'v', iqr: 1.5 } },
      '[20, -6, 4, 3, 4, 5, 6, 7, 8, 9, 10, 11, 19]',
      '[20, -5, 1e9, 3, 4, 5, 6, 7, 8, 9, 10, 11, 19]',
    ],
    // The mart's mean is 0 and its deviation 5.
    [{ outliers: { column: 'v', z: 1.9 } }, '[10, -10, 0, 0, 0, 0, 0, 0]', '[10, -9, 1e9, 0, 0, 0, 0, 0]'],
  ])('%j', async (rule, mart, lake) => {
    const table = await ruled(numbered(mart), numbered(lake), [rule]);
    const [kind] = Object.keys(rule);
    const own = table.findings.filter(({ check }) => check === 'rules');
    expect(own.map(({ severity, count, message }) => [severity, count, message.split(': ').at(-1)])).toEqual([
      ['error', 1, 'introduced by the migration.'],
      ['warning', 1, 'inherited from the mart.'],
      ['warning', 1, 'in the mart only.'],
    ]);
    expect([table.verdict, found(table, 'rules')[0][0]]).toEqual(['different', kind]);
  });
});

it('counts the gaps of a calendar and of a sequence in steps, and names them', async () => {
  const days = (list) => numbered(`${JSON.stringify(list).replaceAll('"', "'")}::date[]`);
  const mart = days(['2024-01-05', '2024-01-08', '2024-01-09', '2024-01-10', '2024-04-01']);
  const lake = days(['2024-01-05', '2024-01-10', '2024-04-01']);
  const every = (step) => ({ gaps: { column: 'v', every: step } });
  const table = await ruled(mart, lake, [{ gaps: 'v' }, ...['weekday', 'week', 'month'].map(every)]);
  expect(table.findings.map(({ count }) => count)).toEqual([2, 83, 2, 57, 11, 2]);
  expect(shown(table)).toEqual([
    ['2024-01-08', '2024-01-09'],
    ['2024-01-06 to 2024-01-07', '2024-01-11 to 2024-03-31'],
    ['2024-01-08', '2024-01-09'],
    ['2024-01-11 to 2024-03-29'],
    ['2024-01-15 to 2024-03-25'],
    ['2024-02 to 2024-03'],
  ]);
  expect(new Set(table.findings.map(identityOf)).size).toBe(6);
  expect(shown(await ruled(numbered('[5, 15, 45]'), numbered('[5, 15, 45]'), [every(10)]))).toEqual([['25 to 35']]);
});

it('blames a stale lake on the mart only if it has the mart’s newest value', async () => {
  const ago = (days) => numbered(`[date '${new Date(Date.now() - days * 86_400_000).toISOString().slice(0, 10)}']`);
  const kinds = async (mart, lake) => {
    const table = await ruled(ago(mart), ago(lake), [{ freshness: { column: 'v', within: '5d' } }]);
    return found(table, 'rules').map(([kind]) => kind);
  };
  expect([await kinds(1, 2), await kinds(1, 9), await kinds(9, 20)]).toEqual([[], ['freshness'], ['freshness']]);
  const stale = numbered("[date '2020-01-01']");
  const table = await ruled(stale, stale, [{ freshness: { column: 'v', within: '5d' } }]);
  expect(found(table, 'rules')).toEqual([['freshness_inherited', 'v', 1]]);
});

it('finds near-duplicates that the mart had, and those that it had not', async () => {
  const word = (salt) => `translate(left(md5(n || '${salt}'), 9), '0123456789', 'ghijklmnop')`;
  const people = (
    copies,
    name,
  ) => `select i as id, ${word('g')} || if(n = i, '', 'x') as given, ${word('s')} as ${name},
    ${word('t')} as street from (select i, if(i in (${copies}), i - 50, i) as n from range(100) r(i))`;
  const rules = [{ duplicates: { columns: ['given', 'surname', 'street'] } }];
  const entry = { columns: { surname: { target: 'family' } } };
  const table = await ruled(people('60, 70', 'surname'), people('60, 80', 'family'), rules, entry);
  expect(table.findings.map(({ severity, count, location }) => [severity, count, location.groups])).toEqual([
    ['error', 1, [{ key: { id: '80' } }]],
    ['warning', 1, [{ key: { id: '60' } }]],
  ]);
});

it('leaves an equal table equal, masks personal values, and passes over tables that a wildcard’s rule does not fit', async () => {
  const rows = "from (values (1, 'ann@example.org'), (2, 'bob@example.com')) x(id, email)";
  const { project, mart } = await projectOf(`create table t as ${rows}; create table u as select 1 as id`, {
    t: rows,
    u: 'select 1 as id',
  });
  const rules = [{ name: 'company address', pattern: { column: 'email', matches: '.*org' } }];
  const report = await project.check({
    connections: { mart },
    compare: [{ source: 'mart.*', target: 'lake.*', rules }],
  });
  expect(report.verdict).toBe('equal');
  expect(found(byName(report).t, 'rules')).toEqual([['company address_inherited', 'email', 1]]);
  expect(JSON.stringify(report)).not.toContain('bob@');
});

it.each([
  [{ not_null: 'w' }, /`rules` names w/],
  [{ range: { column: 'id', min: 'low' } }, /has the bound low/],
  [{ outliers: 'v' }, /needs numbers or times/],
  [{ freshness: { column: 'id', within: '1d' } }, /needs dates or timestamps/],
])('a rule that cannot be tried leaves the table unverified: %j', async (rule, message) => {
  const table = await ruled(numbered("['a']"), numbered("['a']"), [rule]);
  expect([table.verdict, messagesOf(table)]).toEqual(['unverified', expect.stringMatching(message)]);
});

it.each([
  [{ rules: [{ not_nul: 'v' }] }, /Did you mean `not_null`/],
  [{ rules: [{ not_null: 'v', unique: 'v' }] }, /exactly one of/],
  [{ rules: [{ range: 'v' }] }, /needs `min`, `max` or both/],
  [{ rules: [{ pattern: { column: 'v', matches: 'a)(b' } }] }, /must be a regular expression/],
  [{ rules: [{ unique: 'v' }, { unique: 'v' }] }, /twice/],
  [{ validity: 'v' }, /must be two columns/],
])('the config %j is refused', (entry, message) => {
  const compare = [{ source: 'lake.a', target: 'lake.b', ...entry }];
  expect(() => loadConfig(new Project().configure({ compare }).configFile)).toThrow(message);
});

describe.each(SERVERS.filter((engine) => services[engine]))('on %s', (engine) => {
  it('tries rules, and finds the orphans that the migration made', async () => {
    const mart = await createMart(engine);
    const project = new Project();
    try {
      for (const statement of [
        'create table parent (id int primary key, label varchar(9))',
        'create table child (id int primary key, parent int, n int)',
        "insert into parent values (1, 'one'), (2, 'two'), (3, 'three')",
        'insert into child values (1, 1, 5), (2, 2, -5), (3, 2, 5), (4, 9, 5), (5, null, 5)',
        ...(engine === 'postgres' ? [] : ['set foreign_key_checks = 0']),
        `alter table child add foreign key (parent) references parent (id) ${engine === 'postgres' ? 'not valid' : ''}`,
      ])
        await mart.run(statement);
      const parents = "from (values (1, 'one'), (2, 'two'), (3, 'three')) x(id, label)";
      const children = (first, fourth) =>
        `from (values (1, ${first}, 5), (2, 2, -5), (3, 2, 5), (4, ${fourth}, 5), (5, null, 5)) x(id, parent, n)`;
      const check = async (parent, child, ofParent = {}, ofChild = {}) => {
        await project.parquet('parent.parquet', parent);
        await project.parquet('child.parquet', child);
        const compare = Object.entries({ parent: ofParent, child: ofChild }).map(([name, entry]) => ({
          ...{ source: `mart.${name}`, target: `lake.${name}` },
          ...entry,
        }));
        const connections = { mart: { ...mart.connection, max_connections: 2 } };
        const { tables } = await project.check({ connections, compare });
        return tables.map((table) => [
          table.verdict,
          ...found(table, 'rules').map(([kind, , count]) => `${kind.replace(`mart.${mart.schema}.`, '')} ${count}`),
        ]);
      };
      expect(await check(parents, children(1, 9))).toEqual([['equal'], ['equal']]);
      const rules = [{ condition: 'n > 0' }, { duplicates: { columns: ['n'], block: ['id'] } }];
      expect(await check(parents, children(1, 9), {}, { foreign_keys: true, rules })).toEqual([
        ['equal'],
        ['equal', 'condition_inherited 1', 'foreign_key_to_parent_inherited 1'],
      ]);
      expect(await check(parents, children(9, 1))).toEqual([
        ['equal'],
        ['different', 'foreign_key_to_parent 1', 'foreign_key_to_parent_mart_only 1'],
      ]);
      const without = `${parents} where id <> 2`;
      expect(await check(without, children(1, 9))).toEqual([
        ['different', 'foreign_key_from_child.parent 2', 'foreign_key_from_child.parent_inherited 1'],
        ['equal'],
      ]);
      expect(await check(without, children(1, 9), { where: 'id <> 2' }, { checks: ['statistics'] })).toEqual([
        ['equal'],
        ['consistent', 'foreign_key_to_parent_unchecked undefined'],
      ]);
    } finally {
      await mart.end();
    }
  });
});

it('holds the lake to its names, its format and one schema for each table', async () => {
  const rows = 'select 1 as id, 1.5::decimal(3, 1) as v';
  const { project, mart } = await projectOf(
    ['good', 'Texts', 'mixed'].map((name) => `create table ${name} as ${rows}`).join(';'),
    { good: rows, Spare: rows, 'mixed/a': rows, 'mixed/b': 'select 2 as id, 2.5::double as v, 1 as "Late"' },
  );
  project.write('lake/Texts/part.csv', 'id,v\n1,1.5\n');
  const lake_rules = { table_names: 'snake_case', column_names: '[a-z]+', format: 'parquet', uniform_schema: true };
  const report = await project.check({
    connections: { mart },
    compare: [{ source: 'mart.*', target: 'lake.*' }],
    lake_rules,
  });
  const { good, Texts, mixed } = byName(report);
  expect([good.verdict, good.findings, Texts.verdict]).toEqual(['equal', [], 'different']);
  expect(found(Texts, 'rules').map(([kind]) => kind)).toEqual(['table_name', 'file_format']);
  expect(found(mixed, 'rules')).toEqual([
    ['column_name', 'Late', 1],
    ['schemas_disagree', 'v', 1],
    ['schemas_disagree', 'Late', 1],
  ]);
  expect(report.findings).toContainEqual(
    expect.objectContaining({ severity: 'warning', kind: 'table_name', column: 'lake.Spare' }),
  );
});

it("tells a folder's text files apart, and counts the files that lack a column", async () => {
  const { project, check } = await projectOf('create table t as select 1 as id, null::text as note', {});
  project.write('lake/t/a.csv', 'id\n1\n');
  project.write('lake/t/b.tsv', 'id\tnote\n');
  const messages = async (lake_rules) =>
    (await check({}, { lake_rules })).t.findings.filter(({ check }) => check === 'rules').map(({ message }) => message);
  expect(await messages({ format: ['csv', 'tsv'] })).toEqual([]);
  expect(await messages({ format: 'csv', uniform_schema: true })).toEqual([
    'lake.t is stored as tsv, not as csv.',
    'The files of lake.t disagree on note: it is absent from 1 file.',
  ]);
});

it.each(['delta', 'iceberg'])('tells a table in %s from plain Parquet', async (format) => {
  const row = 'select 1 as id';
  const { project, check } = await projectOf(`create table t as ${row}`, {});
  if (format === 'delta') {
    const delta = new DeltaWriter(project);
    delta.commit(0, protocol(), metaData([field('id', 'integer')]), await delta.add('1.parquet', row));
  } else {
    const ice = new IcebergWriter(project, column(1, 'id', 'int'));
    await ice.commit(await ice.file(row, '{id: 1}'));
    ice.metadata();
  }
  expect((await check({}, { lake_rules: { format } })).t).toMatchObject({ verdict: 'equal', findings: [] });
  const { t } = await check({}, { lake_rules: { format: 'parquet', severity: 'warning' } });
  expect([t.verdict, messagesOf(t)]).toEqual(['equal', `lake.t is stored as ${format}, not as parquet.`]);
});
