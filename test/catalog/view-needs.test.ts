import { describe, expect, it, onTestFinished } from 'vitest';
import { lakeproof } from '../support/cli.ts';
import { createMart, services } from '../support/marts.ts';
import { Project } from '../support/project.ts';
import { hasData, loadSample } from '../support/public-data.ts';
import { tracerOver } from '../support/tracing.ts';

const TABLES = 'create table sales (id int, amt int, note varchar(9)); create table fx (rate int)';
const RATE = '(select max(rate) from fx)';

/** Before the first cycle a view waits for all that it needs: tables by their names, and functions as `name()`. */
async function needsIn(connection, project = new Project()) {
  const { json } = await lakeproof(project.configure({ connections: { mart: connection } }), 'readiness --json');
  expect(json.error).toBeUndefined();
  const short = (id) => id.split('.').at(-1);
  const need = ({ table, why }) => (why.includes(' through ') ? `${why.split(' through ')[1]}()` : short(table));
  return Object.fromEntries(
    json.consumers.map(({ consumer, blockedBy }) => [short(consumer), blockedBy.map(need).sort().join(' ')]),
  );
}

/** `create` runs SQL in the mart, and gives its connection. */
async function expectNeeds(create, cases) {
  const queries = Object.keys(cases);
  const project = new Project();
  const views = queries.map((sql, at) => `create view v${at} as ${sql}`).join(';');
  const needs = await needsIn(await create(views, project), project);
  expect(Object.fromEntries(queries.map((sql, at) => [sql, needs[`v${at}`]]))).toEqual(cases);
}

const onServer = (engine, setUp) => async (views) => {
  const mart = await createMart(engine);
  onTestFinished(mart.end);
  for (const sql of [...TABLES.split(';'), ...setUp, ...views.split(';')]) await mart.run(sql);
  if (engine !== 'postgres') await mart.run(`grant show view on ${mart.database}.* to ${mart.user}@localhost`);
  return mart.connection;
};

const EVERYWHERE = {
  'select to_usd(amt) as usd from sales': 'sales to_usd()',
  'select id from v0, sales': 'sales to_usd()',
  'select id from sales where to_usd(amt) > 0': 'sales to_usd()',
  'select id from sales order by to_usd(amt) limit 1': 'sales to_usd()',
  'select count(to_usd(amt)) as n from sales': 'sales to_usd()',
  "select id from sales where note <> 'to_usd(amt)'": 'sales',
  [`select id from sales order by amt * ${RATE} limit 3`]: 'fx sales',
  [`select count(*) as n from sales group by amt * ${RATE}`]: 'fx sales',
  [`select id from (select id from sales order by amt * ${RATE} limit 3) s`]: 'fx sales',
  'with fx as (select 1 as rate) select id from sales order by (select max(rate) from fx) * amt limit 1': 'sales',
};

const BEYOND_MYSQL = {
  [`select id from sales limit ${RATE}`]: 'fx sales',
  [`select id from sales offset ${RATE}`]: 'fx sales',
  [`select rank() over w as r from sales window w as (order by amt * ${RATE})`]: 'fx sales',
  [`select distinct on (amt * ${RATE}) id from sales`]: 'fx sales',
  [`select sum(amt) over (order by id rows ${RATE} preceding) as s from sales`]: 'fx sales',
  [`select a from (values (1), (${RATE})) v(a)`]: 'fx',
  [`select id from sales, lateral (select amt as a limit ${RATE}) l`]: 'fx sales',
  [`select id from sales, generate_series(1, ${RATE}) g(n)`]: 'fx sales',
  'select id, sum(amt) as s from sales group by rollup (id)': 'sales',
  'select n from rates() r(n)': 'rates()',
  'select other.hidden(amt) as h from sales': 'hidden() sales',
  // The parser knows this name from other engines, and calls it something else.
  'select charindex(note, note) as c from sales': 'charindex() sales',
};

describe('a view needs every table that it reads, and itself if a function may read more', () => {
  it('in DuckDB', async () => {
    const setUp = `${TABLES}; create schema other; create macro to_usd(a) as a * ${RATE};
      create macro other.hidden(a) as ${RATE}; create macro charindex(a, b) as ${RATE};
      create macro rates() as table from fx`;
    await expectNeeds((views, project) => project.duckMart(`${setUp}; ${views}`), {
      ...EVERYWHERE,
      ...BEYOND_MYSQL,
      'select amt.to_usd() as usd from sales': 'sales to_usd()',
      "select n from query_table('fx') q(n)": 'query_table()',
      "select levenshtein(note, 'a') as l, note.upper() as u, even(amt) as e from sales where random() < 2": 'sales',
    });
  });

  it.skipIf(!services.postgres)('in PostgreSQL', async () => {
    const reading = (head) => `create function ${head} language sql as 'select rate from fx'`;
    const setUp = [
      'create schema other',
      reading('to_usd(int) returns int'),
      reading('other.hidden(int) returns int'),
      reading('charindex(text, text) returns int'),
      reading('rates() returns setof int'),
      "create function twice(int) returns int language sql as 'select $1 * 2'",
      "create function nested(int) returns int language sql immutable as 'select to_usd($1)'",
      'create extension tablefunc',
      'create extension fuzzystrmatch',
    ];
    await expectNeeds(onServer('postgres', setUp), {
      ...EVERYWHERE,
      ...BEYOND_MYSQL,
      [`select id from sales order by id fetch first ${RATE} rows with ties`]: 'fx sales',
      [`select id from sales union select amt from sales order by 1 limit ${RATE}`]: 'fx sales',
      [`select id from sales tablesample system (${RATE})`]: 'fx sales',
      "select query_to_xml('select * from fx', true, true, '')::text as x": 'query_to_xml()',
      'select twice(amt) as x from sales': 'sales',
      'select nested(amt) as x from sales': 'nested() sales',
      "select crosstab2('select * from fx')::text as x": 'crosstab2()',
      'select to_tsvector(note) as v, gcd(id, amt), soundex(note) from sales where random() < 2': 'sales',
    });
  });

  it.for(['mysql', 'mariadb'])('in %s', async (engine, { skip }) => {
    skip(!services[engine]);
    const setUp = [`create function to_usd(a int) returns int reads sql data return a * ${RATE}`];
    await expectNeeds(onServer(engine, setUp), {
      ...EVERYWHERE,
      'select soundex(note) as s, inet_ntoa(id) as i, to_base64(note) as b from sales where rand() < 2': 'sales',
    });
  });

  it('where the engine lists no functions, only well-known ones are trusted', () => {
    const views = { own: 'select to_usd(a) from t', plain: 'select sum(a), upper(a) from t group by rollup (a)' };
    for (const dialect of ['trino', 'oracle']) {
      const { lineage } = tracerOver(dialect, { t: ['a'], own: ['a'], plain: ['a', 'b'] }, views, null);
      expect([...lineage.untrustedCalls]).toEqual([['m.s.own', ['to_usd']]]);
    }
  });

  it('in SQL Server a call without a schema is built in', () => {
    const views = { own: 'select dbo.to_usd(a) from t', plain: 'select quotename(a) from t' };
    const { lineage } = tracerOver('tsql', { t: ['a'], own: ['a'], plain: ['a'] }, views, null);
    expect([...lineage.untrustedCalls]).toEqual([['m.s.own', ['to_usd']]]);
  });

  // Only the port to PostgreSQL has an aggregate of its own, which only joins texts.
  it.skipIf(!hasData || !services.postgres || !services.mysql).each(['postgres', 'mysql'])(
    'Sakila in %s',
    async (engine) => {
      const mart = await loadSample('sakila', engine);
      if (engine === 'mysql') await mart.run(`grant show view on ${mart.database}.* to ${mart.user}@localhost`);
      await mart.end();
      const needs = await needsIn(mart.connection);
      expect(Object.keys(needs).filter((view) => needs[view].includes('()'))).toEqual([]);
      expect(needs.staff_list).toBe('address city country staff');
    },
  );
});
