import { expect, it } from 'vitest';
import { tracerOver } from '../support/tracing.ts';

const TABLES = { fact: ['id', 'cents', 'note'], raw: ['id', 'amount', 'note'], rates: ['id', 'rate'] };

function traced(dialect, sql) {
  const tracer = tracerOver(dialect, TABLES);
  const { lineage } = tracer;
  tracer.traceScript(sql, 'sql', 'etl');
  const edges = lineage.edges.map(({ from, to }) => `${from}>${to}`.replaceAll('m.s.', ''));
  return { edges: edges.sort().join(' '), problems: lineage.unparsed.map(({ problem }) => problem) };
}

it.each([
  [
    'postgresql',
    `with c as (select id, rate from rates)
    update s.fact f set cents = r.amount * c.rate, note = 'x' from raw r join c using (id) where r.id = f.id`,
    'rates.rate>fact.cents raw.amount>fact.cents',
  ],
  [
    'postgresql',
    'update fact set cents = cents + (select amount from raw where raw.id = fact.id)',
    'raw.amount>fact.cents',
  ],
  [
    'mysql',
    'update fact f join raw r on r.id = f.id set f.cents = r.amount, r.note = f.note',
    'fact.note>raw.note raw.amount>fact.cents',
  ],
  ['mysql', 'update rates, fact set cents = rate', 'rates.rate>fact.cents'],
  [
    'postgresql',
    `with c as (select * from raw) merge into fact f using c r on r.id = f.id
    when matched and r.amount = 0 then delete when matched and r.amount = 1 then do nothing
    when matched then update set cents = f.cents + r.amount
    when not matched then insert (note, id) values (upper(note), id)`,
    'raw.amount>fact.cents raw.id>fact.id raw.note>fact.note',
  ],
  [
    'postgresql',
    'merge into fact using (select id, amount * 100 as c from raw) r on r.id = fact.id when not matched then insert values (r.id, c, null)',
    'raw.amount>fact.cents raw.id>fact.id',
  ],
  [
    'duckdb',
    'merge into fact using (select note, id from raw) as r using (id) when matched then update set * when not matched then insert *',
    'raw.id>fact.id raw.note>fact.note',
  ],
])('in %s, follows %s', (dialect, sql, edges) => expect(traced(dialect, sql)).toEqual({ edges, problems: [] }));

it.each([
  ['merge into fact using raw on true when matched then update', 'lists no values'],
  ['update fact set cents = absent', 'no table in scope has absent'],
])('lists %s as not followed', (sql, problem) =>
  expect(traced('duckdb', sql)).toEqual({ edges: '', problems: [expect.stringContaining(problem)] }),
);

it.each([
  [
    'postgresql',
    "update fact set (cents, note) = (r.amount, 'a, b' || r.note) from raw r",
    'raw.amount>fact.cents raw.note>fact.note',
  ],
  [
    'postgresql',
    'update fact set id = 1, (note, cents) = row(array[r.id, 2], rate) from raw r, rates',
    'rates.rate>fact.cents raw.id>fact.note',
  ],
  [
    'postgresql',
    'update fact f set (note, cents) = (select note, amount + f.id from raw where id = f.id)',
    'fact.id>fact.cents raw.amount>fact.cents raw.note>fact.note',
  ],
  ['duckdb', 'update fact set (id, cents) = (select * from rates)', 'rates.id>fact.id rates.rate>fact.cents'],
  ['postgresql', 'update fact set note[1] = r.note from raw r', 'raw.note>fact.note'],
  [
    'postgresql',
    'merge into fact using raw r on true when matched then update set (cents, note) = (r.amount, r.note)',
    'raw.amount>fact.cents raw.note>fact.note',
  ],
  [
    'postgresql',
    `insert into fact as f (id, cents) select id, amount from raw on conflict (id)
    do update set note = excluded.cents || excluded.note || f.id where f.cents > 0`,
    'fact.id>fact.note raw.amount>fact.cents raw.amount>fact.note raw.id>fact.id',
  ],
  [
    'postgresql',
    `insert into fact values (1, (select max(amount) from raw)) on conflict (id)
    do update set (note, id) = (excluded.cents, (select rate from rates))`,
    'rates.rate>fact.id raw.amount>fact.cents raw.amount>fact.note',
  ],
  ['postgresql', 'insert into fact (id) select id from raw on conflict do nothing', 'raw.id>fact.id'],
  [
    'duckdb',
    'insert into fact by name select amount as cents from raw on conflict do update set note = excluded.cents + id',
    'fact.id>fact.note raw.amount>fact.cents raw.amount>fact.note',
  ],
  [
    'mysql',
    'insert into fact (cents) select amount from raw r on duplicate key update note = concat(values(cents), r.note)',
    'raw.amount>fact.cents raw.amount>fact.note raw.note>fact.note',
  ],
  [
    'mysql',
    'insert into fact (cents) values ((select rate from rates)) as n on duplicate key update note = n.cents',
    'rates.rate>fact.cents rates.rate>fact.note',
  ],
  [
    'mysql',
    'insert into fact (cents) values ((select rate from rates)) as n(x) on duplicate key update fact.note = x',
    'rates.rate>fact.cents rates.rate>fact.note',
  ],
  [
    'mysql',
    'insert into fact (cents) select * from (select rate from rates) as n on duplicate key update note = n.rate',
    'rates.rate>fact.cents rates.rate>fact.note',
  ],
  [
    'postgresql',
    'insert into fact (cents, note) select a, b from raw, jsonb_to_recordset(note) as (a numeric(9, 2), b text)',
    'raw.note>fact.cents raw.note>fact.note',
  ],
  ['postgresql', "insert into fact (note) select w from raw, regexp_split_to_table(note, ',') w", 'raw.note>fact.note'],
  [
    'postgresql',
    'insert into fact (note) select value from raw cross join lateral jsonb_each(note)',
    'raw.note>fact.note',
  ],
  [
    'postgresql',
    'insert into fact select (note).* from raw',
    'raw.note>fact.cents raw.note>fact.id raw.note>fact.note',
  ],
  [
    'trino',
    'insert into fact select n, a, b from raw cross join unnest(amount, note) with ordinality as u(a, b, n)',
    'raw.amount>fact.cents raw.amount>fact.id raw.note>fact.id raw.note>fact.note',
  ],
  [
    'trino',
    'insert into fact (cents, note) select k, v from raw cross join unnest(note) as u(k, v)',
    'raw.note>fact.cents raw.note>fact.note',
  ],
  ['trino', 'insert into fact (note) select e.x from raw lateral view explode(note) e as x', 'raw.note>fact.note'],
  ['duckdb', 'insert into fact (note) select x from raw, unnest(raw.note) as u(x)', 'raw.note>fact.note'],
])('in %s, follows %s', (dialect, sql, edges) => expect(traced(dialect, sql)).toEqual({ edges, problems: [] }));

it.each([
  [
    'postgresql',
    "select 1;\n-- a;\n\nupdate fact set note = 'Ann;\nLee' 'Ann Lee' from from; select 2",
    'the statement at line 4 cannot be parsed',
  ],
  ['mysql', "update fact set note = 'Ann Lee", 'the statement at line 1 cannot be parsed'],
  [
    'duckdb',
    "create table copied as select * from 'Ann Lee.avro'",
    '* stands for the unknown columns of what is not followed',
  ],
])('in %s, quotes no constant of %s', (dialect, sql, problem) =>
  expect(traced(dialect, sql)).toEqual({ edges: '', problems: [problem] }),
);

it('takes an edge for direct if any statement copies the value', () => {
  const tracer = tracerOver('postgresql', TABLES);
  tracer.traceScript(
    'update fact set note = length(r.note) from raw r; update fact set note = r.note from raw r',
    'sql',
    'etl',
  );
  expect(tracer.lineage.edges).toMatchObject([{ from: 'm.s.raw.note', direct: true }]);
});
