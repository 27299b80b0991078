import { describe, expect, it } from 'vitest';
import { lakeproof } from '../support/cli.ts';
import { Project } from '../support/project.ts';
import { applyAll, applySpelling, configOf, errorsIn, suggest, titlesOf } from '../support/suggesting.ts';

const rows = (name, size = 40) =>
  `select i as id, '${name} ' || md5(i::text)[:6] as label, (i * 37 % 101)::int as qty from range(${size}) r(i)`;

/** A DuckDB mart and a Parquet lake, each table from a query. */
async function estate(mart, lake, compare = [{ source: 'mart.*', target: 'lake.*' }], more = {}) {
  const project = new Project();
  const connection = await project.duckMart(
    Object.entries(mart)
      .map(([name, sql]) => `create table "${name}" as ${sql}`)
      .join(';'),
  );
  for (const [name, sql] of Object.entries(lake)) await project.parquet(`${name}.parquet`, sql);
  return project.configure({ connections: { mart: connection }, compare, ...more });
}

const targetsOf = async (project) =>
  (await project.check()).tables.map(
    ({ source, target, verdict }) => `${source.split('.').at(-1)} ${target} ${verdict}`,
  );

describe('pairing tables', () => {
  it('writes one pattern, by which an empty and a wholly wrong table are paired too', async () => {
    const project = await estate(
      { a: rows('a'), b: rows('b'), c: rows('c', 0), d: rows('d') },
      { xx_a: rows('a'), xx_b: rows('b'), xx_c: rows('c', 0), xx_d: 'select 900 as id, 1 as other' },
    );
    await applySpelling(project);
    expect(configOf(project).compare[0]).toEqual({ source: 'mart.*', target: 'lake.xx_{table}' });
    expect(await targetsOf(project)).toEqual([
      'a lake.xx_a equal',
      'b lake.xx_b equal',
      'c lake.xx_c equal',
      'd lake.xx_d different',
    ]);
    expect(await suggest(project)).not.toContainEqual(expect.objectContaining({ kind: 'spelling' }));
  });

  it('finds large tables by their values alone, in any order', async () => {
    const large = (seed) => `select i as id, hash(i, ${seed}) % 1000000000 as n, i % 7 as day from range(60000) r(i)`;
    const copy = (seed) => `select day as c1, n as c2, id as c3 from (${large(seed)}) order by hash(id)`;
    const project = await estate({ one: large(1), two: large(2) }, { x: copy(2), y: copy(1) });
    await applySpelling(project);
    expect(await targetsOf(project)).toEqual(['one lake.y equal', 'two lake.x equal']);
  });

  it.each([
    ['two twins', { orders: rows('o') }, { sales_eu: rows('o'), sales_us: rows('o') }, 2],
    [
      'a faulty partner and a faultless copy',
      { orders: rows('o') },
      { dim_orders: rows('o', 38), orders_extract: rows('o') },
      2,
    ],
    ['an empty partner and a full copy', { orders: rows('o') }, { dim_orders: rows('o', 0), sales: rows('o') }, 2],
    ['one partner for two tables', { left: rows('o'), right: rows('o') }, { middle: rows('o') }, 2],
    ['another year, in short', { sales_2023: rows('a') }, { f_sls_24: rows('a') }, 1],
    ['two rows of small numbers', { store: 'from range(2)' }, { tienda: 'select range as nr from range(2)' }, 1],
    ['another year', { sales_2023: rows('a') }, { fact_sales_2024: rows('a') }, 1],
    ['swapped tables', { cars: rows('a'), vans: rows('b') }, { dim_car: rows('b'), dim_van: rows('a') }, 4],
    ['a second copy of another table', { a: rows('o'), b: rows('o') }, { a: rows('o'), a2: rows('o') }, 1],
    ...[
      'orders_bak',
      'OrdersBackup',
      'ordersold',
      'stg_orders',
      'orders_20240101',
      'backup/orders',
      'sales_tmp',
      'orders_rejected',
    ].map((name) => [name, { orders: rows('o'), other: rows('x') }, { [name]: rows('o'), other: rows('x') }, 1]),
  ])('asks about %s, even under all', async (_, mart, lake, questions) => {
    const project = await estate(mart, lake);
    const suggestions = await applyAll(project);
    expect(titlesOf(suggestions, 'question')).toHaveLength(questions);
    expect(errorsIn(await project.check()).join()).toContain('missing_table');
  });

  it('goes by the values where the lake numbers its tables otherwise', async () => {
    const project = await estate({ t1: rows('a'), t2: rows('b') }, { x2: rows('a'), x1: rows('b') });
    await applySpelling(project);
    expect(await targetsOf(project)).toEqual(['t1 lake.x2 equal', 't2 lake.x1 equal']);
  });

  it('finds a calendar by its days as numbers', async () => {
    const days = "select date '2000-01-01' + i::int as day, i * 7 % 13 as n from range(300) r(i)";
    const project = await estate(
      { days },
      { calendar: `select strftime(day, '%Y%m%d')::int as nr, n as cnt from (${days})` },
    );
    await applySpelling(project);
    expect(await targetsOf(project)).toEqual(['days lake.calendar equal']);
  });

  it('does not overrule a target that is written out', async () => {
    const project = await estate({ orders: rows('o') }, { sales: rows('o') }, [
      { source: 'mart.orders', target: 'lake.orders' },
    ]);
    expect(titlesOf(await applyAll(project), 'question')).toEqual(['Pair mart.main.orders with lake.sales']);
  });

  it('does not pair tables that share only their ids, nor take the partner of another', async () => {
    const project = await estate(
      { a: rows('a'), b: rows('a') },
      { a: rows('a'), z: 'select i as id, i * i as area from range(40) r(i)' },
    );
    expect((await suggest(project)).filter(({ subject }) => subject === 'tables')).toEqual([]);
  });
});

describe('pairing columns', () => {
  const columns = (mart, lake, entry = {}) =>
    estate({ t: `select i as id, ${mart} from range(60) r(i)` }, { t: `select i as id, ${lake} from range(60) r(i)` }, [
      { source: 'mart.t', target: 'lake.t', key: ['id'], ...entry },
    ]);

  it.each([
    ['constants', "'EU' as region", "'EU' as market"],
    ['NULLs', 'null::int as discount', 'null::int as rebate'],
    ['flags that are never set', 'false as cancelled', 'false as _fivetran_deleted'],
    ['a backup', 'i * 3 as amount', 'i * 3 as amount_old'],
    ['twins', 'i * 3 as amount', 'i * 3 as gross, i * 3 as net'],
    ['a second copy of another column', 'i * 3 as gross, i * 3 as net', 'i * 3 as gross, i * 3 as gross_eur'],
    ['another currency', 'i * 3 as amount_eur', 'i * 3 as amount_usd'],
    ['its other end', 'i * 3 as start_no', 'i * 3 as valid_to'],
    ['its opposite', 'i % 2 = 0 as is_active', 'i % 2 = 0 as is_inactive'],
    ['a stranger, while its namesake is empty', "'x' || i as remark", "'x' || i as title, null::text as remark_body"],
    ['a counter', 'i * 3 as amount', 'i + 500 as position'],
    ['values of other rows', 'i % 10 as floor', '(i * 7 + i // 10) % 10 as level'],
  ])('leaves a lost column lost beside %s', async (_, mart, lake) => {
    const project = await columns(mart, lake);
    await applySpelling(project);
    expect(errorsIn(await project.check()).join()).toContain('missing_column');
  });

  it.each([
    ['a recode', "['O', 'S'][i % 2 + 1] as phase", "['open', 'shipped'][i % 2 + 1] as step"],
    [
      'a time zone',
      "timestamp '2024-01-01' + to_minutes(i * 7) as born",
      "timestamp '2024-01-01 05:00' + to_minutes(i * 7) as since",
    ],
    ['capitals and padding', "'n' || i as code", "'N' || i || '  ' as tag"],
    ['cents', '(i * 37 % 101 + 1)::int as price', '(i * 37 % 101 + 1) * 100 as price_cents'],
    ['padding', "'n' || i as code", "'n' || i || '  ' as tag"],
  ])('pairs a column under %s, and leaves that to be decided', async (_, mart, lake) => {
    const project = await columns(mart, lake);
    await applySpelling(project);
    expect(errorsIn(await project.check())).toEqual([expect.stringMatching(/^t changed \w+ 60$/)]);
    await applyAll(project);
    expect((await project.check()).verdict).toBe('equal');
  });

  it.each([
    [
      'contractions',
      "i * 7 as rental_id, i * 3 as inventory_id, date '2006-02-15' as last_update",
      "i * 7 as RNTLID, i * 3 as INVTID, date '2006-02-15' as LSTUPD",
    ],
    [
      'a name that another type has',
      "date '2024-01-01' + i::int as day, i / 8 as rate",
      "date '2024-01-01' + i::int as rate_dt, i / 8 as fx",
    ],
    ['two letters', "'s' || i as state, i * 3 as support_rep_id", "'s' || i as ST, i * 3 as SPREID"],
  ])('is not misled by %s', async (_, mart, lake) => {
    const project = await columns(mart, lake);
    await applySpelling(project);
    expect((await project.check()).verdict).toBe('equal');
  });

  it('takes no encoding unasked that the name of the column denies', async () => {
    const project = await columns('to_seconds(i + 1) as gap', '(i + 1) * 1000 as gap_seconds');
    expect(titlesOf(await applySpelling(project), 'meaning')).toEqual([
      'Set encoding: milliseconds for mart.main.t.gap',
    ]);
  });

  it('tells apart two columns that mostly agree', async () => {
    const [billing, shipping] = ["'city ' || i", "'city ' || if(i % 10 = 0, 99, i)"];
    const project = await columns(
      `${billing} as billing, ${shipping} as shipping`,
      `${shipping} as c1, ${billing} as c2`,
    );
    await applySpelling(project);
    expect(configOf(project).compare[0].columns).toEqual({ billing: { target: 'c2' }, shipping: { target: 'c1' } });
  });

  it.each([['i * 5 as debit_amt, i * 2 as credit_amt'], ['i * 5 as debit_amount, i * 2 as credit_amount']])(
    'leaves columns swapped in %s',
    async (lake) => {
      const project = await columns('i * 2 as debit_amt, i * 5 as credit_amt', lake);
      await applySpelling(project);
      expect(errorsIn(await project.check())).toEqual(['t changed credit_amt 59', 't changed debit_amt 59']);
    },
  );

  it('goes on comparing a column that only an expression gives the mart', async () => {
    const entry = { columns: { source_system: { expression: { source: "'ERP'" } } } };
    const project = await columns("'WRONG' as origin", "'WRONG' as source_system", entry);
    expect(titlesOf(await applySpelling(project), 'spelling')).toEqual([]);
    expect(errorsIn(await project.check())).toContain('t changed source_system 60');
  });

  it("keeps the warnings about a loader's marks for rows that are gone", async () => {
    const project = await columns(
      '1 as n',
      '1 as n, true as _tombstone, false as _is_current, current_date as dbt_valid_to, false as _removed',
    );
    await applySpelling(project);
    expect(configOf(project).compare[0].lake_columns).toEqual({ _removed: 'added by the loader' });
  });

  it('widens no tolerance to a cell that is simply wrong, and does not wait for late rows', async () => {
    const exact = '(i * 1.0437 + 0.1111)::decimal(9, 4)';
    const project = await columns(`${exact} as fee`, `if(i = 13, 14, round(${exact}, 2))::decimal(9, 2) as fee`, {
      lag: '2h',
    });
    await applyAll(project);
    expect(configOf(project).compare[0].columns).toEqual({ fee: { tolerance: 0.005 } });
  });
});

describe('one rule for many tables', () => {
  const dated = (name, day) => `select *, ${day} from (${rows(name)})`;
  const DAY = "date '2024-01-01' + id::int";
  const COUNT = '19723 + id::int';

  it('is written for a type, unless some column of that type does without it', async () => {
    const mart = { a: dated('a', `${DAY} as born`), b: dated('b', `${DAY} as sold`) };
    const lake = { a: dated('a', `${COUNT} as born`), b: dated('b', `${COUNT} as sold`) };
    const project = await estate(mart, lake);
    await applySpelling(project);
    expect(configOf(project).types).toEqual({ date: { encoding: 'days' } });

    const mixed = await estate(
      { ...mart, c: dated('c', `${DAY} as paid`) },
      { ...lake, c: dated('c', `(${DAY})::text as paid`) },
    );
    await applySpelling(mixed);
    expect(configOf(mixed).types).toBeUndefined();
    expect((await mixed.check()).verdict).toBe('equal');
  });

  it('reaches no mart that could not be read', async () => {
    const renamed = (name) => `select id, label as title, qty from (${rows(name)})`;
    const project = await estate({ a: rows('a'), b: rows('b') }, { a: renamed('a'), b: renamed('b') });
    const { connections, compare } = configOf(project);
    const crm = { type: 'duckdb', path: 'absent.duckdb' };
    project.configure({
      connections: { ...connections, crm },
      compare: [...compare, { source: 'crm.*', target: 'lake.*' }],
    });
    const { status, json } = await lakeproof(project, 'suggest --apply --json');
    expect([status, json.unverified]).toEqual([
      2,
      [expect.objectContaining({ message: expect.stringContaining('crm') })],
    ]);
    expect(configOf(project).columns).toBeUndefined();
    expect(configOf(project).compare[0].columns).toEqual({ label: { target: 'title' } });
  });

  it('stays with the wildcard where a query could have columns of those names', async () => {
    const renamed = (name) => `select id, label as title, qty from (${rows(name)})`;
    const report = {
      source: 'mart.report',
      target: 'lake.report',
      query: { source: 'select label from a', target: 'select title as label from a' },
    };
    const project = await estate({ a: rows('a'), b: rows('b') }, { a: renamed('a'), b: renamed('b') }, [
      { source: 'mart.*', target: 'lake.*' },
      report,
    ]);
    await applySpelling(project);
    expect(configOf(project).compare[0].columns).toEqual({ label: { target: 'title' } });
    expect((await project.check()).verdict).toBe('equal');
  });

  it("never lets the loader's column hide a mart's of the same name", async () => {
    const project = await estate(
      { a: rows('a'), b: rows('b'), c: dated('c', 'id as batch_id') },
      { a: dated('a', '1 as batch_id'), b: dated('b', '1 as batch_id'), c: dated('c', '1 as batch_id') },
    );
    await applySpelling(project);
    expect(configOf(project).lake_columns).toEqual({ batch_id: 'added by the loader' });
    const report = await project.check();
    expect(errorsIn(report)).toEqual(['c changed batch_id 39']);
    expect(report.tables.flatMap(({ findings }) => findings).filter(({ kind }) => kind === 'extra_column')).toEqual([]);
  });
});

describe('keys and change logs', () => {
  it('takes no key that repeats beyond the sample', async () => {
    const lines = 'select if(i = 2501, 7, i) as order_id, i % 3 as line_no, i * 1.5 as price from range(9000) r(i)';
    const project = await estate({ t: lines }, { t: lines });
    await applySpelling(project);
    expect(configOf(project).compare[1]).toEqual({ source: 'mart.main.t', key: ['order_id', 'line_no'] });
  });

  it('reads a change log only when asked, and keeps the warning about its deletions', async () => {
    const log = `select *, 2 as _lsn, 'U' as op from (${rows('a')})
      union all select id, 'stale', qty, 1, 'I' from (${rows('a', 42)})
      union all select id, 'stale', qty, 3, 'D' from (${rows('a', 42)}) where id >= 40`;
    const project = await estate({ t: rows('a') }, { t: log });
    await applySpelling(project);
    const report = await project.check();
    expect(report.verdict).toBe('different');
    expect(report.tables[0].findings).toContainEqual(expect.objectContaining({ kind: 'extra_column', column: 'op' }));
    await applyAll(project);
    expect(configOf(project).compare[1]).toMatchObject({ latest_by: ['_lsn'], deleted_when: `"op" = 'D'` });
    expect((await project.check()).verdict).toBe('equal');
  });
});

describe('text files', () => {
  const MART = "select i as id, 'name ' || i as name, date '2024-01-02' + (i % 9)::int as day from range(1, 21) r(i)";
  const lines = (line) => Array.from({ length: 20 }, (_, at) => line(at + 1, 2 + ((at + 1) % 9))).join('\n');
  const iso = (day) => `2024-01-${String(day).padStart(2, '0')}`;
  const withFile = async (text, entry = {}) => {
    const project = await estate({ t: MART }, {}, [{ source: 'mart.*', target: 'lake.*', ...entry }]);
    project.write('lake/t.csv', `${text}\n`);
    return project;
  };

  it.each([
    ['a rare separator', `id~name~day\n${lines((id, day) => `${id}~name ${id}~${iso(day)}`)}`],
    ['a separator of three characters', `id~|~name~|~day\n${lines((id, day) => `${id}~|~name ${id}~|~${iso(day)}`)}`],
    ['a header of other names', `nr,title,since\n${lines((id, day) => `${id},name ${id},${iso(day)}`)}`],
    ['more columns and no header', lines((id, day) => `77,${id},name ${id},${iso(day)}`)],
    ['days that could be months', `id,name,day\n${lines((id, day) => `${id},name ${id},01/${day}/2024`)}`],
    ['years without a century', `id,name,day\n${lines((id, day) => `${id},name ${id},${day}.01.24`)}`],
  ])('reads %s', async (_, text) => {
    const project = await withFile(text);
    expect((await project.check()).verdict).not.toBe('equal');
    const suggestions = await applySpelling(project);
    expect((await project.check()).verdict, JSON.stringify(suggestions)).toBe('equal');
  });

  it('places a constant column between the others, and sees which one a file has lost', async () => {
    const project = await estate({ t: `select id, 1 as qty, name from (${MART})`, u: MART }, {});
    project.write('lake/t.csv', `${lines((id) => `${id},1,name ${id},77`)}\n`);
    project.write('lake/u.csv', `${lines((id, day) => `${id},${iso(day)}`)}\n`);
    await applySpelling(project);
    expect(errorsIn(await project.check())).toEqual(['u missing_column name']);
  });

  it("keeps a wildcard's options for the table", async () => {
    const project = await withFile(`id~name~day\n${lines((id, day) => `${id}~name ${id}~${iso(day)}`)}`, {
      csv: { null_marker: 'NA' },
    });
    await applySpelling(project);
    expect(configOf(project).compare[1].csv).toEqual({ null_marker: 'NA', delimiter: '~' });
  });

  it.each([
    ['rows above the header', `9,9,9\nid,name,day\n${lines((id, day) => `${id},name ${id},${iso(day)}`)}`],
    [
      'one cell in quotes',
      `id,name,day\n${lines((id, day) => `${id},${id === 7 ? "'name 7'" : `name ${id}`},${iso(day)}`)}`,
    ],
    ['columns in another order', lines((id, day) => `${id},${iso(day)},name ${id}`)],
  ])('accepts %s only when asked', async (_, text) => {
    const project = await withFile(text);
    await applySpelling(project);
    expect((await project.check()).verdict).not.toBe('equal');
    const suggestions = await applyAll(project);
    expect((await project.check()).verdict, JSON.stringify(suggestions)).toBe('equal');
  });
});
