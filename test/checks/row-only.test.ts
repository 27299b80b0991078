import { parse } from '@polyglot-sql/sdk';
import { describe, expect, it } from 'vitest';
import { readRowSql } from '../../catalog/row-sql.ts';
import { serverWith } from '../support/live.ts';
import { services } from '../support/marts.ts';
import { messagesOf, Project } from '../support/project.ts';

const COLUMNS = [
  ...['id', 'v', 'Net', 'größe', 'current_balance'].map((name) => ({ name, type: { kind: 'integer' } })),
  ...['note', 'user', '@x'].map((name) => ({ name, type: { kind: 'text' } })),
  { name: 'seen', type: { kind: 'timestamp' } },
];
const doubtOf = (sql, dialect) => readRowSql(sql, dialect, COLUMNS, parse).doubt;

describe.each(['postgresql', 'mysql', 'duckdb', 'trino'])('in %s', (dialect) => {
  it('plain SQL depends on the row alone', () => {
    const plain = [
      "id >= -1.5e3 and not (v <> 2 or v != 3) and note in ('a', 'it''s', null) and id not in (1)",
      '(v + 1) * 2 / 3 - id % 4 <= current_balance',
      'v is null or note is not null or (v > 1) is true or v is distinct from id or true',
      "v not between 1 and 2 and note like 'a%' and note not like 'b!_' escape '!'",
      "case when v < 1 then 'a' else note end = case v when 1 then 'b' end",
      "seen <= '2024-01-31' and seen > date '2024-01-31' - interval '1' day and seen < timestamp '2024-01-31 10:00:00'",
      'cast(seen as date) is null or cast(v as decimal(10, 2)) = 1',
      'coalesce(v, 0) = least(id, 1)',
      '(t.v, ID) in ((1, 2))',
      'größe = 1',
    ];
    expect(plain.filter((sql) => doubtOf(sql, dialect))).toEqual([]);
  });

  it('nothing else does', () => {
    const doubtful = [
      ...['f(v)', 'ajusté(v)', '"f g"(v)', '`f`(v)', '"coalesce"(v, 1)', 'ifnull(v, 1)', 's.least(v, 1)', 'v.f()'],
      ...['t.rate', '(t).v', '(v).f', 't', 'xmax', 'rowid', 'filename', '@x', '@@x', '$1', '*'],
      ...['current_date', 'localtimestamp', 'current_user', 'user', 'utc_date', 'current_schema'],
      ...["seen < 'now'", "seen < ' Today 10:00'", "seen < date 'yesterday'", "seen < E'n\\x6fw'", 'seen < $$now$$'],
      ...['v in (select 1)', '(select 1)', 'exists (select 1)', 'v in (table r)', '1) from r where (1', '1), (2'],
      ...['cast(v as regclass)', 'cast(v as money)', 'cast(v as s.int4)', 'v <-> 1', 'v operator(s.+) 1', 'v === 1'],
      ...['v /*! + f(v) */', 'v /*M! + f(v) */', 'v --f(v)', 'v +', 'sum(v) over ()'],
      ...['case when v = 1 then f(v) end', 'v between 1 and f(v)', "note like 'a' escape f(v)", 'coalesce(f(v), 1)'],
    ];
    expect(doubtful.filter((sql) => !doubtOf(sql, dialect))).toEqual([]);
  });
});

it('PostgreSQL folds a bare name, and reads the clock for a text that becomes a time', () => {
  const doubtful = (sql) => doubtOf(sql, 'postgresql') !== undefined;
  expect(['"Net"', '"user"', 'v::text', 'seen::date', "'2024-01-31'::date"].filter(doubtful)).toEqual([]);
  expect(['t.net', 't.Net', 'note::date', "('no' || 'w')::timestamp"].filter((sql) => !doubtful(sql))).toEqual([]);
});

const ROWS = 'select i::int as id, i::int as v, i::text as note from generate_series(1, 1000) g(i)';
const expression = (source) => ({ columns: { v: { expression: { source } } } });

async function cycles(mart, project, entry) {
  await project.parquet('t.parquet', ROWS);
  const next = () => project.compare(mart, { key: ['id'], ...entry }, { reuseFromBytes: 0, asOf: '2024-01-31' });
  const first = await next();
  expect(first.verdict, messagesOf(first)).toBe(entry.checks ? 'consistent' : 'equal');
  return next;
}

describe.skipIf(!services.postgres)('on PostgreSQL', () => {
  const reading = (signature, value) =>
    `create function ${signature} returns int stable language sql as 'select ${value} * rate from rates'`;
  const adjusted = reading('montant_ajusté(int)', '$1');
  const martWith = (sql) =>
    serverWith('postgres', `create table t as ${ROWS}; create table rates as select 1 as rate; ${sql}`);

  it.each([
    ['a function with an accent', adjusted, expression('montant_ajusté({column})'), 'function'],
    ['attribute notation', reading('net(t)', '$1.v'), expression('t.net'), 'net'],
    ['attribute notation on a value', reading('net(int)', '$1'), expression('({column}).net'), 'not known'],
    [
      'an operator with a usual name',
      `${reading('f(int, text)', '$1')}; create operator * (leftarg = int, rightarg = text, function = f)`,
      expression('{column} * note'),
      'own `*`',
    ],
    [
      'an operator that parses as two',
      `${reading('f(int, int)', '$1')}; create operator %- (leftarg = int, rightarg = int, function = f)`,
      expression('{column} %- 5000'),
      'own `%-`',
    ],
    [
      'a cast',
      `create function f(text) returns int stable language sql as 'select int4in(textout($1)) * rate from rates';
       create cast (text as int) with function f(text)`,
      expression('note::int'),
      'own `cast`',
    ],
    ['a function, under a watermark', adjusted, { ...expression('montant_ajusté(v)'), watermark: 'id' }, 'function'],
  ])('a changed rate is seen through %s', async (_, sql, entry, reason) => {
    const mart = await martWith(sql);
    const next = await cycles(mart.connection, new Project(), entry);
    await mart.run('update rates set rate = 2');
    expect(await next()).toMatchObject({
      verdict: 'different',
      rows: { changed: 1000 },
      reading: { scope: 'full', reason: expect.stringContaining(reason) },
    });
  });

  it('no statistics are taken over either', async () => {
    const mart = await martWith(adjusted);
    const entry = { ...expression('montant_ajusté(v)'), checks: ['statistics'] };
    const next = await cycles(mart.connection, new Project(), entry);
    await mart.run('update rates set rate = 2');
    expect((await next()).verdict).toBe('different');
  });

  it('a view over the rates is read again', async () => {
    const mart = await martWith(
      'alter table t rename to u; create view t as select id, v * rate as v, note from u, rates',
    );
    const next = await cycles(mart.connection, new Project(), {});
    await mart.run('update rates set rate = 2');
    expect((await next()).rows.changed).toBe(1000);
  });

  it('a plain filter and expression are reused, beside an operator that they do not use', async () => {
    const mart = await martWith(
      `${reading('f(int, text)', '$1')}; create operator / (leftarg = int, rightarg = text, function = f)`,
    );
    const where = "id between 1 and 900 and note not like 'a/%' and date '2024-01-01' < :as_of";
    const entry = { where, ...expression('case when v in (1, 2) then v else {column} + 0 end') };
    expect(await (await cycles(mart.connection, new Project(), entry))()).toMatchObject({
      verdict: 'equal',
      reading: { scope: 'changes', rowsReused: { source: 900, target: 900 } },
    });
  });

  it('a watermark is not trusted where `deleted_when` reads the clock', async () => {
    const entry = { watermark: 'id', latest_by: ['v'], deleted_when: "current_date < '2000-01-01'" };
    const next = await cycles((await martWith('')).connection, new Project(), entry);
    expect((await next()).reading).toMatchObject({ scope: 'full', reason: expect.stringContaining('deleted_when') });
  });
});

it.each([
  ['', 'changes'],
  ['create macro "+"(a, b) as a - b * epoch(now())::int', 'full'],
])('in a DuckDB file with %j, the scope of a sum is %s', async (macro, scope) => {
  const project = new Project();
  const mart = await project.duckMart(`create table t as ${ROWS}; ${macro}`);
  expect((await (await cycles(mart, project, expression('v + 0')))()).reading.scope).toBe(scope);
});

it.each([
  ['as (id + (epoch(now()) < 0)::int)', 'full'],
  ['int default 0', 'changes'],
])('in a DuckDB file, the scope of a table with the column `v %s` is %s', async (definition, scope) => {
  const project = new Project();
  const mart = await project.duckMart(`create table t (id int, v ${definition}, note text);
    insert into t by name select * ${scope === 'full' ? 'exclude (v)' : ''} from (${ROWS})`);
  expect((await (await cycles(mart, project, {}))()).reading.scope).toBe(scope);
});
