import { describe, expect, it } from 'vitest';
import { traceDbt } from '../../catalog/lineage/dbt.ts';
import { traceOpenLineage } from '../../catalog/lineage/openlineage.ts';
import { tracerOver } from '../support/tracing.ts';

const TABLES = { people: ['email'], sales: ['total'], a: ['v'], b: ['v'] };
const APART = 'people.email>a.v sales.total>b.v';

function traced(dialect, trace) {
  const tracer = tracerOver(dialect, TABLES);
  trace(tracer);
  const { edges, unparsed } = tracer.lineage;
  const short = edges.map(({ from, to, direct }) => `${from}${direct ? '>' : '~'}${to}`.replaceAll('m.s.', ''));
  return [...short.sort(), ...unparsed.map(({ problem }) => `[${problem}]`)].join(' ');
}

const scripts = (dialect, ...texts) =>
  traced(dialect, (tracer) => {
    for (const sql of texts) tracer.traceScript(sql, 'sql', 'etl');
  });

describe.each([
  ['postgresql', 'create temp table t as select $c as x from $t'],
  ['postgresql', 'create local temporary table t (x) on commit drop as select $c from $t'],
  ['postgresql', 'create temp table t (x text) on commit drop; insert into t select $c from $t'],
  ['postgresql', 'create temp table t (like people including all); insert into pg_temp.t select * from $t'],
  ['postgresql', 'create temp table t as select * from people with no data; insert into t select $c from $t'],
  ['postgresql', 'create temp table t (x) as select * from people with no data; insert into t select $c from $t'],
  ['postgresql', 'create temp table t as select * from people where 1 = 0; insert into t select $c from $t'],
  ['postgresql', 'create temp table t as table $t'],
  ['postgresql', 'create temp table t as values (1); update t set column1 = $c from $t'],
  ['postgresql', 'select $c into temp t from $t'],
  ['postgresql', 'select $c into temporary table t from $t'],
  ['postgresql', 'create table pg_temp.t as select $c from $t'],
  ['postgresql', 'create temp table u as select $c from $t; alter table u rename to t'],
  [
    'postgresql',
    'create temp table t (y int); alter table t add column x text; update t set x = $c from $t; alter table t drop column y',
  ],
  [
    'postgresql',
    'create temp table u (x text); create or replace temp view t as select x from u; insert into u select * from $t',
  ],
  ['mysql', 'create temporary table t select $c from $t'],
  ['mysql', 'create temporary table s.t (index (x)) engine = memory select $c as x from $t'],
  ['mysql', 'create temporary table t like people; insert into t select $c from $t'],
  ['duckdb', 'create or replace temp table t as from $t'],
])('in %s, %s', (dialect, create) => {
  const first = `${create.replace('$c', 'email').replace('$t', 'people')}; insert into a select * from t;`;
  const second = `${create.replace('$c', 'total').replace('$t', 'sales')}; insert into b select * from t;`;
  const drop = `drop ${dialect === 'mysql' ? 'temporary ' : ''}table t;`;

  it('is apart from that of another script', () => expect(scripts(dialect, first, second)).toBe(APART));
  it('is apart from an earlier one', () => expect(scripts(dialect, first + drop + second)).toBe(APART));
});

const MAIL = 'select email from people';
const FILL = `insert into t (x) ${MAIL};`;
const COMPUTED = '(x text, y text generated always as (lower(x)) stored)';
const TO_A = 'people.email>a.v';

it.each([
  [
    'postgresql',
    `create temp table "T" as ${MAIL}; create temp table T as table sales; insert into a select * from "T"`,
    TO_A,
  ],
  ['postgresql', `create temp table T as ${MAIL}; insert into a select * from "t"`, TO_A],
  ['postgresql', `create temp table "PEOPLE" as table sales; insert into a select * from PEOPLE`, TO_A],
  [
    'mysql',
    `create temporary table T as ${MAIL}; create temporary table t as select * from sales; insert into a select * from T`,
    TO_A,
  ],
  ['mysql', `create temporary table T as ${MAIL}; insert into a select * from t`, TO_A],
  [
    'duckdb',
    `create temp table t as from sales; create or replace temp table "T" as ${MAIL}; insert into a select * from t`,
    TO_A,
  ],

  ['postgresql', `create table n (v) as ${MAIL}; drop table a; alter table n rename to a`, TO_A],
  [
    'postgresql',
    `create table n (v) as ${MAIL}; alter table a rename to old; alter table n rename to a; drop table old`,
    TO_A,
  ],
  ['postgresql', `create table n (like a); alter table n rename to a; insert into a ${MAIL}`, TO_A],
  ['postgresql', `create table stage.a (v) as ${MAIL}; drop table a; alter table stage.a set schema s`, TO_A],
  ['postgresql', `create view n (v) as ${MAIL}; alter view n rename to a`, TO_A],
  ['postgresql', `create materialized view n (v) as ${MAIL}; alter materialized view n rename to a`, TO_A],
  ['postgresql', 'drop table a; alter table b rename to a', 'b.v>a.v'],
  ['postgresql', `create temp table n (v) as ${MAIL}; alter table n rename to a`, ''],
  ['mysql', `create table n like a; insert into n ${MAIL}; rename table a to old, n to a; drop table old`, TO_A],
  ['postgresql', 'update a set w = email from people; alter table a rename w to v', 'a.w>a.v people.email>a.w'],

  ['postgresql', `create temp table t ${COMPUTED}; ${FILL} insert into a select y from t`, TO_A],
  [
    'postgresql',
    `create temp table t ${COMPUTED}; ${FILL} alter table t rename x to z; insert into a select y from t`,
    TO_A,
  ],
  [
    'postgresql',
    `create temp table u ${COMPUTED}; create temp table t (like u including all); ${FILL} insert into a select y from t`,
    TO_A,
  ],
  [
    'postgresql',
    `create temp table u ${COMPUTED}; create temp table t (like u); ${FILL} insert into a select y from t`,
    '',
  ],
  ['postgresql', `create table t ${COMPUTED}; ${FILL}`, 'people.email>t.x t.x>t.y'],
  [
    'mysql',
    `create temporary table t (x text); ${FILL} alter table t add y text as (lower(x)); insert into a select y from t`,
    TO_A,
  ],
  [
    'duckdb',
    `create temp table t (z as (upper(y)), y as (lower(x)), x text); insert into t ${MAIL}; insert into a select z from t`,
    TO_A,
  ],
  [
    'postgresql',
    `create temp table t (x text, y int); ${FILL} alter table t alter y type text using x; insert into a select y from t`,
    TO_A,
  ],
  [
    'mysql',
    `create temporary table t (y int, z int); alter table t add x text after y; insert into t select 1, email, 2 from people; insert into a select x from t`,
    TO_A,
  ],
  ['mysql', 'alter table a change w v text', '[an ALTER TABLE of this kind is not followed]'],
  ['mysql', 'alter table a exchange partition p with table b', '[an ALTER TABLE of this kind is not followed]'],
  ['mysql', 'alter table a modify v text not null', ''],
])('in %s, follows %s', (dialect, sql, expected) => expect(scripts(dialect, sql)).toBe(expected));

const FIRST = 'create temp table t as select email as x from people; insert into a select x from t;';

it.each([
  [`${FIRST} truncate t; insert into t select total from sales; insert into b select x from t`, APART],
  [`${FIRST} delete from t; insert into t select total from sales; insert into b select x from t`, APART],
  [`${FIRST} update t set x = (select total from sales); insert into b select x from t`, APART],
  [
    `${FIRST} delete from t where x > ''; insert into t select total from sales; insert into b select x from t`,
    'people.email>a.v people.email>b.v sales.total>b.v',
  ],
  [
    `${FIRST} begin; update t set x = null; truncate t; drop table t; rollback; insert into b select x from t`,
    'people.email>a.v people.email>b.v',
  ],
  [`${FIRST} truncate t; begin; rollback; insert into t select total from sales; insert into b select x from t`, APART],
  [`${FIRST} create index on t (x); analyze t`, 'people.email>a.v'],
  [`${FIRST} update t set x = null where x > ''; insert into b select x from t`, 'people.email>a.v people.email>b.v'],
  [
    `${FIRST} create temp table if not exists t (x text); insert into b select x from t`,
    'people.email>a.v people.email>b.v',
  ],
  [
    `${FIRST} create temp table u as select count(x) n from t; insert into b select n from u`,
    'people.email>a.v people.email~b.v',
  ],
  [
    `create temp table t as select email x, total y from people, sales; update t set x = y, y = x;
    insert into a select y from t; insert into b select x from t`,
    APART,
  ],
  [
    `create table t as select email from people; insert into a select * from t; drop table t;
    create table t as select total from sales; insert into b select * from t; drop table t`,
    APART,
  ],
  [
    'create temp table sales as select email as total from people; insert into a select total from sales; insert into b select total from s.sales',
    APART,
  ],
  [
    'create temp view sales as select email from people, sales; insert into a select * from sales; drop view sales; insert into b select * from sales',
    APART,
  ],
  [
    'begin; create temp table sales on commit drop as select email from people; insert into a select * from sales; commit; insert into b select * from sales',
    APART,
  ],
  ['create temp table a (v text); insert into a select email from people', ''],
  [
    'create table t as select email as v from people; alter table t rename to a; drop table if exists t',
    'people.email>a.v',
  ],
  [
    'create temp table sales as select from from; insert into b select total from sales',
    '[the statement at line 1 cannot be parsed]',
  ],
])('follows %s', (sql, edges) => expect(scripts('postgresql', sql)).toBe(edges));

it("does not show one script's temporary table to the next", () =>
  expect(
    scripts(
      'postgresql',
      'create temp table sales as select email as total from people',
      'insert into b select total from sales',
    ),
  ).toBe('sales.total>b.v'));

it("lists a read of another script's temporary table", () =>
  expect(scripts('postgresql', FIRST, 'insert into b select x from t')).toBe(
    'people.email>a.v t.x>b.v [m.s.t is a temporary table that is gone by then]',
  ));

it("keeps the temporary tables of dbt's models apart", () => {
  const model = (name, sql, hooks = []) => ({
    ...{ resource_type: 'model', name, schema: 's', compiled_code: sql },
    config: { 'pre-hook': hooks.map((hook) => ({ sql: hook })) },
  });
  const nodes = {
    a: model('a', 'create temp table t as select email as v from people; select v from t'),
    b: model('b', 'select v from t -- hooked', ['create temp table t as select total as v from sales']),
  };
  expect(traced('postgresql', (tracer) => traceDbt({ nodes }, tracer, 'manifest.json'))).toBe(APART);
});

describe("OpenLineage's runs keep their temporary tables apart", () => {
  const event = (runId, from, to, query, facets = {}) => {
    const [input, output] = [from, to].map((id) => ({
      namespace: 'm',
      name: id.replace(/\.\w+$/, ''),
      field: id.split('.').at(-1),
    }));
    const columnLineage = { fields: { [output.field]: { inputFields: [input] } } };
    return {
      ...{ run: { runId }, job: { name: 'load', facets: query && { sql: { query } } } },
      ...{ inputs: [input], outputs: [{ ...output, facets: { columnLineage, ...facets } }] },
    };
  };
  const edgesOf = (events) => traced('postgresql', (tracer) => traceOpenLineage(events, () => tracer, 'events.json'));

  it('by their SQL', () =>
    expect(
      edgesOf([
        event('1', 's.people.email', 's.t.x', 'create temp table t as select email as x from people'),
        event('2', 's.sales.total', 's.t.x', 'create temp table t as select total as x from sales'),
        event('1', 's.t.x', 's.a.v', 'insert into a select x from t'),
        event('2', 's.t.x', 's.b.v', 'insert into b select x from t'),
      ]),
    ).toBe(APART));

  it('by their SQL, where each statement is a run', () =>
    expect(
      edgesOf([
        event('1', 's.people.email', 's.t.x', 'create temp table t as select email as x from people'),
        event('2', 's.t.x', 's.a.v', 'insert into a select x from t'),
        event('3', 's.sales.total', 's.t.x', 'create temp table t as select total as x from sales'),
        event('4', 's.t.x', 's.b.v', 'insert into b select x from t'),
      ]),
    ).toBe(APART));

  it('by their facets, where the SQL of the reader is not given', () =>
    expect(
      edgesOf([
        event('1', 's.people.email', 's.t.x', 'create temp table t as select email as x from people'),
        event('2', 's.t.x', 's.a.v'),
        event('3', 's.sales.total', 's.t.x', 'create temp table t as select total as x from sales'),
        event('3', 's.t.x', 's.b.v'),
      ]),
    ).toBe(APART));

  it.each([
    ['pg_temp_3.t.x', {}],
    ['s.t.x', { datasetType: { datasetType: 'TABLE', subType: 'TEMPORARY' } }],
  ])('by the dataset %s %j', (column, facets) =>
    expect(
      edgesOf([
        event('1', 's.people.email', column, undefined, facets),
        event('2', 's.sales.total', column, undefined, facets),
        event('1', column, 's.a.v'),
        event('3', column, 's.b.v'),
      ]),
    ).toBe(APART),
  );
});
