import { describe, expect, it } from 'vitest';
import { FUNCTIONS } from '../../catalog/lineage/builtins.ts';
import { sketch, tracerOver } from '../support/tracing.ts';

const TABLES = { c: ['id', 'email', 'pay', 'doc'], o: ['total', 'id', 'd'], cased: ['Note', 'note'] };
const outputs = (dialect, sql) => tracerOver(dialect, TABLES).outputsOf(sql)?.map(sketch);
const ROW = '? c.doc c.email c.id c.pay';

describe.each(['postgresql', 'mysql', 'duckdb', 'trino'])('in %s', (dialect) => {
  it.each([
    ['count(*)', ''],
    ['count(distinct email)', '(c.email)'],
    ['sum(total)', 'o.total'],
    ['extract(year from d)', 'o.d'],
    ['round(avg(total), 2)', 'o.total'],
    ["case when email like '%x' then 'a' else 'b' end", '(c.email)'],
    ['case when pay > 1 then email end', '(c.pay) c.email'],
    ["'x'", ''],
    [':as_of', ''],
    ['current_date', ''],
    ['coalesce(nullif(total, 0), -1) * 1.5', 'o.total'],
    ['cast(total as decimal(10, 2))', 'o.total'],
    ["d + interval '1' day", 'o.d'],
    ['min(email)', 'c.email'],
    ['substring(email, 1, 3)', 'c.email'],
    ["lpad('', pay, 'x')", 'c.pay'],
    ['lower(trim(email))', 'c.email'],
    ['lag(email) over (partition by pay order by d)', '(c.pay) (o.d) c.email'],
    ['row_number() over (order by pay)', '(c.pay)'],
    ['sum(total) over (order by d rows between 1 preceding and current row)', '(o.d) o.total'],
    ['(select max(x.email) from c x)', 'c.email'],
    ['exists (select 1 from c x where x.pay > 0)', ''],
    ['mine(total)', '? o.total'],
    ['other.lower(total)', '? o.total'],
    ['absent', '?'],
    ['current_salary', '?'],
    ['c.absent', '?'],
    ['(select max(total) from absent)', '? o.total'],
  ])('%s', (expression, expected) =>
    expect(outputs(dialect, `select ${expression} from c join o on c.id = o.id where d <= :as_of`)).toEqual([expected]),
  );

  it.each([
    [
      'with x(a) as (select email from c) select a, 1 from x union all select d, total from o',
      ['c.email o.d', 'o.total'],
    ],
    ['select d, sum(total) from o group by rollup (d) order by 1 limit 5;', ['o.d', 'o.total']],
    ['select o.*, email from s.c, o', ['o.total', 'o.id', 'o.d', 'c.email']],
    ['select sum(total) over w from o window w as (partition by d)', ['(o.d) o.total']],
    ['with c as (select total as email from o) select email from c', ['o.total']],
    ['select z.e from c, lateral (select 1 as email, email as e) z', ['c.email']],
    [
      `with recursive r(a, b, e, f, g, h) as (select 1, 1, 1, 1, 1, email from c
       union all select b, e, f, g, h, h from r) select a from r`,
      ['c.email'],
    ],
    ['select count(*) from absent', ['?']],
    ['select *, 1 from absent', ['?', '?']],
    ['select total from o union all select * from absent', ['? o.total', '?']],
    ['select total from o_', ['? o.total']],
    ['select Note from cased', ['? cased.Note']],
    ['select from from', undefined],
    ['select 1; select email from c', undefined],
    ['delete from c', undefined],
  ])('%s', (sql, expected) => expect(outputs(dialect, sql)).toEqual(expected));
});

it.each([
  ['postgresql', "select date_trunc('month', d), to_char(d, 'YYYY'), d::date from o", ['o.d', 'o.d', 'o.d']],
  ['postgresql', "select string_agg(email, ',' order by pay), left(email, 3) from c", ['(c.pay) c.email', 'c.email']],
  ['postgresql', 'select percentile_cont(0.5) within group (order by pay) from c', ['c.pay']],
  ['postgresql', 'select mode() within group (order by email) from c', ['c.email']],
  [
    'postgresql',
    "select sum(id) filter (where pay > 0), doc ->> 'a', count(c.*) from c",
    ['(c.pay) c.id', 'c.doc', ''],
  ],
  ['postgresql', 'select row_to_json(c), c::text, to_json(c.*), (c).id from c', [ROW, ROW, ROW, ROW]],
  ['postgresql', 'select (doc).*, id from c', ['? c.doc', '? c.id']],
  ['postgresql', "select query_to_xml('table c', true, true, ''), year(d), nvl(d, d) from o", ['?', '? o.d', '? o.d']],
  ['postgresql', 'select total operator(s.+) 1, $1 from o', ['? o.total', '?']],
  ['postgresql', "select a from dblink('x', 'y') as t(a)", ['?']],
  [
    'postgresql',
    'select * from o full join (select pay, id from c) x using (id)',
    ['c.id o.id', 'o.total', 'o.d', 'c.pay'],
  ],
  ['postgresql', 'with recursive a as (select total from o), o as (select pay as total from c) select * from a', ['?']],
  ['mysql', "select year(d), date_format(d, '%Y'), timestampdiff(day, d, now()) from o", ['o.d', 'o.d', 'o.d']],
  ['mysql', 'select if(pay > 0, 1, 0), group_concat(email), ifnull(id, 0) from c', ['(c.pay)', 'c.email', 'c.id']],
  ['mysql', "select @kept, load_file('f') from c", ['?', '?']],
  ['mysql', 'select 1 /*! + pay */ from c', ['?']],
  ['duckdb', "select date_trunc('year', d), strftime(d, '%Y'), year(d), count() from o", ['o.d', 'o.d', 'o.d', '']],
  ['duckdb', "select c, {'row': c}, to_json(c) from c", [ROW, ROW, ROW]],
  ['duckdb', "select id, min(columns('e.*')), 1 from c", ['c.id', '?', '?']],
  ['duckdb', 'select unnest(doc), id from c', ['c.doc', '? c.id']],
  ['duckdb', "select unnest(string_split(email, '@')), id from c", ['c.email', 'c.id']],
  ['duckdb', 'select doc.*, id from c', ['? c.doc', '? c.id']],
  ['duckdb', 'select #2 from c', ['?']],
  ['duckdb', 'select * exclude (doc, pay) replace (email as id) from c', ['c.email', 'c.email']],
  [
    'duckdb',
    "select email.upper(), upper(doc -> 'a'), list_transform(doc, x -> x + pay) from c",
    ['c.email', 'c.doc', 'c.doc c.pay'],
  ],
  ['duckdb', 'select * from o join (select pay, id from c) x using (id)', ['o.total', 'o.id', 'o.d', 'c.pay']],
  ['duckdb', 'select *, 1 from o semi join c using (id)', ['o.total', 'o.id', 'o.d', '']],
  [
    'duckdb',
    'select id, total from o union all by name select pay as total, id from c',
    ['c.id o.id', 'c.pay o.total'],
  ],
  ['duckdb', "select total, count(*) from read_parquet('o.parquet')", ['?', '?']],
  ['duckdb', "select count(*) from 'o.parquet'", ['?']],
  ['trino', "select date_trunc('year', d), year(d), approx_distinct(id) from o", ['o.d', 'o.d', '(o.id)']],
  ['trino', 'select total from elsewhere.s.o', ['? o.total']],
])('in %s, %s', (dialect, sql, expected) => expect(outputs(dialect, sql)).toEqual(expected));

it('names the outputs that the SQL names, and adds nothing to the lineage', () => {
  const tracer = tracerOver('postgresql', TABLES);
  const [first, ...others] = tracer.outputsOf('select o.d, sum(total) as "Sum", count(*), absent from o');
  expect(first).toEqual({ name: 'd', sources: [{ table: 'm.s.o', column: 'd', direct: true }], isTraced: true });
  expect(others.map(({ name }) => name)).toEqual(['Sum', undefined, 'absent']);
  expect([tracer.lineage.edges, tracer.lineage.unparsed, tracer.lineage.untraced.size]).toEqual([[], [], 0]);
});

it("knows which of a view's columns are in doubt, also through other views and in a query", () => {
  const tracer = tracerOver(
    'postgresql',
    { ...TABLES, above: ['id', 'made', 'n'], v: ['id', 'made', 'whole'], broken: ['a'], hidden: ['a'] },
    {
      above: 'select id, made, count(made) from v',
      v: 'select id, mine(id), row_to_json(o.*) from o',
      broken: 'select from from',
      hidden: undefined,
    },
  );
  const { lineage } = tracer;
  expect([...lineage.untraced].sort()).toEqual(
    ['above.made', 'broken.a', 'hidden.a', 'v.made', 'v.whole'].map((id) => `m.s.${id}`),
  );
  expect(lineage.baseColumns('m.s.v.whole')).toEqual(['m.s.o.d', 'm.s.o.id', 'm.s.o.total']);
  expect(tracer.outputsOf('select id, made from above').map(sketch)).toEqual(['above.id', '? above.made']);
});

it.each([
  ['postgresql', 'emp', 'emp.id'],
  ['postgresql', 'EMP', 'emp.id'],
  ['postgresql', 'S."EMP"', 'EMP.id'],
  ['mysql', 'EMP', 'EMP.id'],
  ['mysql', 'Emp', '? emp.id'],
  ['duckdb', 'emp', '? emp.id'],
])('in %s, of the tables emp and EMP, %s gives %s', (dialect, table, expected) => {
  const tracer = tracerOver(dialect, { emp: ['id'], EMP: ['id'] });
  expect(tracer.outputsOf(`select id + 1 from ${table}`).map(sketch)).toEqual([expected]);
});

it("follows DuckDB's whole-number division", () =>
  expect(outputs('duckdb', "select id // pay, 'http://' || email\nfrom c")).toEqual(['c.id c.pay', 'c.email']));

it.each(['postgresql', 'duckdb'])("in %s, trusts no function that has the name of one of the users' own", (dialect) => {
  const isTrusted = (name, own) =>
    ['id', 'id, id', 'id, id, id'].some(
      (list) => tracerOver(dialect, TABLES, {}, own).outputsOf(`select ${name}(${list}) from c`)?.[0].isTraced,
    );
  expect([...FUNCTIONS[dialect]].filter((name) => isTrusted(name, [name]))).toEqual([]);
  expect(isTrusted('age', ['lower', 'column', 'mine'])).toBe(true);
});

it.each([
  ['upper(email)', ['m.s.g.email true']],
  ["length(email) || 'pay'", ['m.s.g.email false']],
  ['mine(pay)', ['m.s.g.pay true']],
  ['email <<<>>> ] "a""b"', ['m.s.g.email true', 'm.s.g.a"b true']],
])('a column generated as %s has its sources', (formula, expected) => {
  const tracer = tracerOver('postgresql', {});
  const columns = [{ name: 'email' }, { name: 'pay' }, { name: 'a"b' }, { name: 'x', formula }];
  tracer.traceFormulas({ schema: 's', name: 'g', columns });
  expect(tracer.lineage.edgesInto('m.s.g.x').map(({ from, direct }) => `${from} ${direct}`)).toEqual(expected);
});
