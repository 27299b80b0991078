import { parse } from '@polyglot-sql/sdk';
import { expect, it } from 'vitest';
import { Lineage } from '../../catalog/lineage/graph.ts';
import { Tracer } from '../../catalog/lineage/tracer.ts';

const TABLES = { fact: ['id', 'cents', 'note'], raw: ['id', 'amount', 'note'], rates: ['id', 'rate'] };

function traced(dialect, sql) {
  const tables = Object.entries(TABLES).map(([name, columns]) => ({
    ...{ schema: 's', name, kind: 'table' },
    columns: columns.map((column) => ({ name: column })),
  }));
  const lineage = new Lineage(new Set());
  new Tracer(lineage, 'm', { tables, defaultSchema: 's' }, dialect, parse).traceScript(sql, 'sql', 'etl');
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
