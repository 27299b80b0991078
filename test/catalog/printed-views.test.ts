import { DuckDBInstance } from '@duckdb/node-api';
import { describe, expect, it, onTestFinished } from 'vitest';
import { FUNCTIONS } from '../../catalog/lineage/builtins.ts';
import { createMart, services } from '../support/marts.ts';
import { sketch, tracerOver } from '../support/tracing.ts';

const TABLE = { t: ['id', 'tags', 'sizes', 'note', 'doc'] };

/** Traces each view from the SQL that the server gives back, and sketches its columns. */
async function expectTraced(dialect, cases, printed) {
  const found = {};
  for (const [at, sql] of Object.keys(cases).entries()) {
    const { text, columns } = await printed(`v${at}`, sql);
    const { lineage } = tracerOver(dialect, { ...TABLE, v: columns }, { v: text });
    const sketchOf = (id) => ({
      isTraced: !lineage.untraced.has(id),
      sources: lineage.edges
        .filter(({ to }) => to === id)
        .map(({ from, tables, direct }) => ({ table: tables[0], column: from.split('.').at(-1), direct })),
    });
    found[sql] = [
      ...columns.map((name) => sketch(sketchOf(`m.s.v.${name}`))),
      ...lineage.unparsed.map(({ problem }) => `${problem}: ${text}`),
    ];
  }
  expect(found).toEqual(cases);
}

async function mart(engine) {
  const made = await createMart(engine);
  onTestFinished(made.end);
  return made;
}

describe.skipIf(!services.postgres)('PostgreSQL', () => {
  it('prints views that are traced', async () => {
    const { run } = await mart('postgres');
    await run(`create table t (id int, tags text[], sizes int[], note text, doc jsonb);
      create type pair as (a int, b text); create schema other;
      create function other.mine(int) returns setof text language sql as 'select note from t'`);
    const ROW = '? t.doc t.id t.note t.sizes t.tags';
    const cases = {
      'select id, unnest(tags) from t': ['t.id', 't.tags'],
      'select x, id from t, unnest(tags) x': ['t.tags', 't.id'],
      'select u.*, id from t cross join lateral unnest(tags) with ordinality u(x, n)': ['t.tags', '(t.tags)', 't.id'],
      'select u.* from t left join unnest(tags, sizes) with ordinality u(x, y, n) on true': [
        't.tags',
        't.sizes',
        '(t.sizes) (t.tags)',
      ],
      'select u.* from t, rows from (unnest(tags), generate_series(1, id)) u(x, y)': ['t.tags', 't.id'],
      'select u.* from t, rows from (jsonb_to_record(doc) as (a int, b text)) with ordinality u': [
        't.doc',
        't.doc',
        '(t.doc)',
      ],
      "select w, regexp_split_to_table(doc::text, ',') from t, regexp_split_to_table(note, ',') w": ['t.note', 't.doc'],
      "select w.* from t, string_to_table(note, ',') with ordinality w": ['t.note', '(t.note)'],
      'select r.* from t, jsonb_to_record(doc) r(a numeric(9, 2), "B c" text[])': ['t.doc', 't.doc'],
      "select a, id from t left join lateral jsonb_to_recordset(doc -> 'x') as (a timestamptz) on true": [
        't.doc',
        't.id',
      ],
      'select q.* from t, jsonb_to_record(doc) r(a jsonb), jsonb_to_record(r.a) q(b text collate "C")': ['t.doc'],
      "select id, trim(x) from t, unnest(string_to_array(note, ',')) x where x <> ''": ['t.id', 't.note'],
      'select r.* from t, jsonb_populate_record(null::pair, doc) r': ['t.doc', 't.doc'],
      'select e.* from t, jsonb_each_text(doc) e': ['t.doc', 't.doc'],
      "select e ->> 'a' as a, e #>> '{b}' as b, w from t, jsonb_array_elements(doc) e, jsonb_object_keys(e) w": [
        't.doc',
        't.doc',
        't.doc',
      ],
      'select (jsonb_each(doc)).* from t': ['t.doc', 't.doc'],
      "select d::date, g from t, generate_series(now(), now(), '1 day') d, generate_series(1, id) g": ['', 't.id'],
      'select array(select upper(x) from unnest(tags) x), tags[1], sizes[1:2] from t': ['t.tags', 't.tags', 't.sizes'],
      "select left(note, 3), trim(note), substring(note from 2), note like 'a%' as l, id in (1, 2) as i, note || 'x' as c from t":
        ['t.note', 't.note', 't.note', '(t.note)', '(t.id)', 't.note'],
      "select extract(year from note::date), note::timestamp at time zone 'UTC' as z, current_date as d, round(id, 2), ceil(id), id % 2 as m from t":
        ['t.note', 't.note', '', 't.id', 't.id', 't.id'],
      'select count(*), bool_or(id > 0), stddev(id), jsonb_agg(note), percentile_disc(0.5) within group (order by id) from t':
        ['', '(t.id)', 't.id', 't.note', 't.id'],
      'select m, id from t, other.mine(id) m': ['? t.id', 't.id'],
      'select m.* from t, other.mine(id) with ordinality m': ['? t.id', '? (t.id)'],
      'select row_to_json(t), t::text as whole, other.mine(id), id from t': [ROW, ROW, '? t.id', 't.id'],
    };
    await expectTraced('postgresql', cases, async (name, sql) => {
      await run(`create view ${name} as ${sql}`);
      const [view] = await run(`select pg_get_viewdef('${name}'::regclass, true) as text,
        array(select attname::text from pg_attribute where attrelid = '${name}'::regclass order by attnum) as columns`);
      return view;
    });
  });

  it('has the functions that are taken for built in', async () => {
    const { run } = await mart('postgres');
    const names = await run('select proname as name from pg_proc union select word from pg_get_keywords()');
    expect([...FUNCTIONS.postgresql].filter((own) => !names.some(({ name }) => name === own))).toEqual([]);
  });
});

it.skipIf(!services.mysql)('MySQL prints views that are traced', async () => {
  const { run, database } = await mart('mysql');
  await run('create table t (id int, tags json, sizes json, note text, doc json)');
  const cases = {
    "select j.*, id from t, json_table(doc, '$[*]' columns (n for ordinality, a text path '$.a', nested path '$.b[*]' columns (b int path '$'))) j":
      ['(t.doc)', 't.doc', 't.doc', 't.id'],
    "select doc ->> '$.a' a, year(note) y, concat(note, id) c, timestampdiff(day, note, now()) d, cast(id as char) e, convert(note using latin1) f from t":
      ['t.doc', 't.note', 't.id t.note', 't.note', 't.id', 't.note'],
    'select count(*) n, group_concat(note) g, round(avg(id), 2) r from t': ['', 't.note', 't.id'],
  };
  await expectTraced('mysql', cases, async (name, sql) => {
    await run(`create view ${name} as ${sql}`);
    const [{ text }] = await run(
      'select view_definition as text from information_schema.views where table_schema = ? and table_name = ?',
      [database, name],
    );
    const columns = (await run(`show columns from ${name}`)).map(({ Field }) => Field);
    return { text: text.replaceAll(database, 's'), columns };
  });
});

it('DuckDB prints views that are traced, and has the functions that are taken for built in', async () => {
  const instance = await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' });
  onTestFinished(() => instance.closeSync());
  const connection = await instance.connect();
  const run = async (sql) => (await connection.runAndReadAll(sql)).getRows().flat();
  await run('create table t (id int, tags text[], sizes int[], note text, doc struct(a int, b text))');
  const cases = {
    'select id, unnest(tags) from t': ['t.id', 't.tags'],
    'select u.*, id from t, unnest(tags) with ordinality u(x, n)': ['t.tags', '(t.tags)', 't.id'],
    "select regexp_split_to_table(note, ',') w, doc.b, [id, 1] l, tags[1] f from t": [
      't.note',
      't.doc',
      't.id',
      't.tags',
    ],
    'select id, unnest(doc), note from t': ['? t.id', '? t.doc', '? t.doc', '? t.note'],
    "select count(*), extract(year from max(note)::date), sum(case when id > 0 then 1 end), max(note like 'a%') from t":
      ['', 't.note', '(t.id)', '(t.note)'],
  };
  await expectTraced('duckdb', cases, async (name, sql) => {
    await run(`create view ${name} as ${sql}`);
    const [text] = await run(`select sql from duckdb_views() where view_name = '${name}'`);
    return { text, columns: await run(`select name from pragma_table_info('${name}')`) };
  });
  const names = await run(
    'select function_name from duckdb_functions() union select keyword_name from duckdb_keywords()',
  );
  // DuckDB's grammar rewrites these.
  expect([...FUNCTIONS.duckdb].filter((own) => !names.includes(own))).toEqual(['date', 'ifnull']);
});
