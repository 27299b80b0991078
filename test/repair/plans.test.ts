import { describe, expect, it, onTestFinished } from 'vitest';
import { createMart, services } from '../support/marts.ts';
import { handover, pipeline } from './pipeline.ts';

const ORDERS = {
  create: `create table $t (id int primary key, placed date, region text, amount int);
    insert into $t select n, date '2013-06-01' + n / 2, (array['east', 'it''s; -- x', null])[n % 3 + 1], n
    from generate_series(1, 900) n`,
  columns: 'id int, placed date, region text, amount int',
};
const HOSTILE = ["a'); drop table t; --", 'b\\', "c\\'", 'd\n-- e */', 'É', 'é', 'Z', 'z ', '😀'];
const hostile = (quoted) => HOSTILE.map((text, at) => `(${quoted(text)}, ${at})`);
const CODES = { columns: 'code text, v int', entry: { key: ['code'] } };

/** `rows` is how many differ, and `most` how many of the mart's the plans may reload. */
const POSTGRES = {
  derived_month: {
    ...ORDERS,
    load: "select *, strftime(placed, '%Y-%m') as order_month from mart",
    fault: "delete from t where order_month not in ('2013-06', '2013-07', '2014-08')",
    write: 'parquet, partition_by order_month',
    // August 2013 to July 2014.
    expected: { by: 'partitions', rows: 730, most: 730, steps: 12 },
  },
  year_month_region: {
    ...ORDERS,
    load: 'select *, year(placed) as y, month(placed) as m from mart',
    fault: 'update t set amount = 0 where id in (1, 2, 700)',
    write: 'parquet, partition_by (y, m, region)',
    expected: { by: 'partitions', rows: 3, most: 62, steps: 3 },
  },
  moved_partition: {
    ...ORDERS,
    fault: "update t set region = 'west' where id = 3",
    write: 'parquet, partition_by region',
    expected: { by: 'partitions', rows: 1, most: 300, steps: 2 },
  },
  // To reload the partition of the changed amount would double the row that has moved out of it.
  straddling: {
    ...ORDERS,
    fault: "update t set region = 'west' where id = 3; update t set amount = 0 where id = 6",
    write: 'parquet, partition_by region',
    expected: { rows: 2, most: 301 },
  },
  by_batch: {
    ...ORDERS,
    load: 'select *, id % 4 as batch from mart',
    fault: 'delete from t where id between 100 and 199 or id = 500',
    write: 'parquet, partition_by batch',
    expected: { by: 'ranges', rows: 101, most: 101, steps: 2 },
  },
  scattered: {
    ...ORDERS,
    fault: 'update t set amount = amount + 1 where id % 4 = 0 and (id <= 600 or id > 880)',
    expected: { by: 'ranges', rows: 155, most: 320, steps: 100 },
  },
  renamed_filtered: {
    ...ORDERS,
    load: 'select id as "Order ""No""", placed as day, region, amount from mart',
    fault: 'update t set amount = 0 where "Order ""No""" between 10 and 40',
    entry: {
      columns: { id: { target: 'Order "No"' }, placed: { target: 'day' } },
      where: "region = 'east' or amount < 0 -- a comment",
    },
    expected: { by: 'ranges', rows: 10, most: 10 },
  },
  as_text: {
    ...ORDERS,
    load: 'select columns(*)::text from mart',
    fault: "delete from t where id::int between 8 and 101; insert into t select * from t where id = '700'",
    write: 'csv',
    entry: { where: 'id > 8' },
    expected: { by: 'ranges', rows: 94, most: 94 },
  },
  queried: {
    ...ORDERS,
    load: 'select id, amount from mart',
    fault: 'delete from t where id > 890',
    entry: { key: ['id'], query: { source: 'select id, amount from queried -- all' } },
    expected: { by: 'ranges', rows: 10, most: 10, steps: 1 },
  },
  composite: {
    create: `create table $t (tenant int, id bigint, v int);
      insert into $t select t, 9007199254740990 + n, n from generate_series(1, 3) t, generate_series(1, 200) n;
      insert into $t values (null, 1, -1), (2, null, -1)`,
    columns: 'tenant int, id bigint, v int',
    fault: 'delete from t where v < 0 or (tenant = 2 and v in (3, 4, 5, 7))',
    entry: { key: ['tenant', 'id'] },
    expected: { by: 'ranges', rows: 6, most: 6, steps: 4 },
  },
  hostile: {
    ...CODES,
    create: `create table $t (code text, v int);
      insert into $t values ${hostile((text) => `'${text.replaceAll("'", "''")}'`)}, (null, 9), ('z', -1), ('e', -1)`,
    fault: 'update t set v = v + 100 where v >= 0',
    expected: { by: 'keys', rows: 10, most: 10 },
  },
  many_texts: {
    ...CODES,
    create: `create table $t (code text, v int);
      insert into $t select (array['a', 'B', 'é', '_'])[n % 4 + 1] || n, n from generate_series(1, 24000) n`,
    fault: 'delete from t where v % 4 in (1, 2)',
    expected: { by: 'ranges', rows: 12_000, most: 18_000 },
  },
  respelled: {
    create:
      "create table $t (code text primary key, v int); insert into $t select ' k' || n, n from generate_series(1, 50) n",
    columns: 'code text, v int',
    load: 'select upper(trim(code)) as code, v from mart',
    fault: "update t set v = 0 where v = 7; delete from t where v = 9; insert into t values ('K77', 1)",
    entry: { columns: { code: { trim: true, ignore_case: true } } },
    expected: { by: 'keys', rows: 3, most: 2 },
  },
  zoned: {
    create: `create table $t (taken timestamp primary key, v int);
      insert into $t select timestamp '2024-01-01' + n * interval '1 hour', n from generate_series(1, 50) n`,
    columns: 'taken timestamp, v int',
    load: 'select (taken + interval 5 hour)::timestamptz as taken, v from mart',
    fault: 'update t set v = 0 where v in (7, 8)',
    entry: { columns: { taken: { timezone: 'America/New_York' } } },
    expected: { by: 'keys', rows: 2, most: 2 },
  },
  keyless: {
    create: "create table $t (kind text, v int); insert into $t select 'k', n / 3 from generate_series(1, 90) n",
    columns: 'kind text, v int',
    fault: 'delete from t where rowid = (select min(rowid) from t where v = 5); insert into t from t where v = 20',
    expected: { by: 'ranges', rows: 4, most: 6 },
  },
  change_log: {
    ...ORDERS,
    load: "select *, 5 as seq, 'u' as op from mart",
    fault: `insert into t select * replace (1 as seq, 0 as amount) from t;
      delete from t where id = 5 and seq = 5; update t set op = 'd' where id = 9 and seq = 5`,
    write: 'parquet, partition_by seq',
    entry: { latest_by: 'seq', deleted_when: "op = 'd'" },
    expected: { by: 'ranges', rows: 2, most: 2 },
  },
  masked_key: {
    create: `create table $t (email text primary key, joined date);
      insert into $t select 'zq' || n || '@example.com', date '2020-01-01' + n / 2 from generate_series(1, 60) n`,
    columns: 'email text, joined date',
    fault: "delete from t where email = 'zq7@example.com'",
    expected: { by: 'ranges', rows: 1, most: 2, note: 'Masked values cannot stand in a plan' },
  },
  all_masked: {
    create: `create table $t (email text primary key);
      insert into $t select 'zq' || n || '@example.com' from generate_series(1, 60) n`,
    columns: 'email text',
    fault: "delete from t where email = 'zq7@example.com'",
    expected: { by: 'table', rows: 1, most: 60, note: 'Masked values cannot stand in a plan' },
  },
};

const MYSQL = {
  // The mart's collation takes 'z' and 'Z', and 'e' and 'é', for the same.
  hostile: {
    ...CODES,
    create: `create table $t (code varchar(40), v int) character set utf8mb4;
      insert into $t values ${hostile((text) => `x'${Buffer.from(text).toString('hex')}'`)}, ('z', -1), ('e', -1)`,
    fault: 'update t set v = v + 100 where v >= 0',
    expected: { by: 'keys', rows: 9, most: 9 },
  },
  numbered: {
    create: 'create table $t (`order` int primary key, v int); insert into $t values (1, 1), (2, 2), (3, 3), (4, 4)',
    columns: '"order" int, v int',
    fault: 'delete from t where v in (2, 3)',
    expected: { by: 'ranges', rows: 2, most: 2, steps: 1 },
  },
};

describe.each([
  ['postgres', POSTGRES],
  ['mysql', MYSQL],
])('a reload plan for %s', (engine, tables) => {
  it.skipIf(!services[engine])('makes every table equal when it is carried out', async () => {
    const mart = await createMart(engine);
    onTestFinished(mart.end);
    const own = await pipeline(mart, tables);
    await own.cycle(0);
    for (const [name, { expected }] of Object.entries(tables)) {
      const reads = [];
      for (const finding of await own.findingsOf(name)) {
        const read = await handover(own, finding.id);
        const { kind, column = null, cause = null } = finding;
        expect(read.lines, name).toMatchObject(Array(finding.count).fill({ kind, column, cause }));
        expect(JSON.stringify(read) + (await read.download('sql')).body, name).not.toMatch(/zq\d/);
        reads.push(read);
      }
      const plans = reads.map(({ plan }) => plan);
      const steps = plans.flatMap((plan) => plan.steps);
      const counts = [];
      for (const plan of plans) counts.push(...(await own.carryOut(name, plan)));
      const sum = (numbers) => numbers.reduce((all, one) => all + one, 0);
      expect.soft(sum(reads.map(({ rows }) => rows)), name).toBe(expected.rows);
      expect.soft(sum(counts.map(({ source }) => source)), name).toBeLessThanOrEqual(expected.most);
      expect.soft(steps.length, name).toBe(expected.steps ?? steps.length);
      for (const { by, notes } of expected.by ? plans : []) {
        expect.soft(by, name).toBe(expected.by);
        expect.soft(notes.join(), name).toContain(expected.note ?? '');
      }
      if (plans.length === 1)
        expect
          .soft(
            steps.map(({ rows }) => rows),
            name,
          )
          .toEqual(counts);
    }
    const verdicts = (await own.cycle(1)).tables.map(({ id, verdict }) => [id, verdict]);
    expect(verdicts).toHaveLength(Object.keys(tables).length);
    expect(verdicts.filter(([, verdict]) => verdict !== 'equal')).toEqual([]);
  });
});
