import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { cycleText } from '../../app/cli/cycle-text.ts';
import { folded } from '../../app/views/findings.ts';
import { Grouping } from '../../cutover/grouping.ts';
import { column, IcebergWriter, identity } from '../support/iceberg-writer.ts';
import { monthlyLake } from '../support/lost-partition.ts';
import { compareQueries, duck, errorsOf, Project } from '../support/project.ts';

const short = (text) => text.replaceAll('mart.main.', '');
const textOf = (report) => short(cycleText(report).join('\n'));

/** The groups that begin with an error, each as "table kind count", without the statistics that only repeat. */
function faultsIn(report) {
  const findings = report.tables.flatMap(({ id, findings: own }) => own.map((one) => ({ ...one, table: id })));
  return new Grouping(findings.filter(({ check }) => check !== 'statistics')).groups
    .filter(({ lead }) => lead.severity === 'error')
    .map(({ lead, members }) => [lead, ...members].map(({ table, kind, count }) => short(`${table} ${kind} ${count}`)));
}

describe('a lost partition', () => {
  it('is named, and has its total, its hole and its orphans under it, from whichever end they are seen', async () => {
    const project = await monthlyLake({ payments: { foreign_keys: true } });
    project.lose('orders');
    const report = await project.check();
    expect(faultsIn(report)).toEqual([
      [
        'orders missing 62',
        'orders total 1',
        'orders hole 31',
        'orders foreign_key_from_order_lines.order_id 186',
        'payments foreign_key_to_orders 62',
      ],
    ]);
    expect(report.tables.map(({ verdict }) => verdict)).toEqual(['different', 'equal', 'different']);
    // The overview's news, on the day of the loss and on that of a repair that left the total wrong.
    const news = (stateOf) =>
      folded(
        report.tables.flatMap(({ id, findings }) =>
          findings
            .filter(({ check }) => check !== 'statistics' && check !== 'schema')
            .map((own) => ({ ...own, table: id, state: stateOf(own) })),
        ),
      ).map(({ kind, members }) => `${kind} ${members?.total ?? 0}`);
    expect(news(() => 'new')).toEqual(['missing 4']);
    expect(news(({ kind }) => (kind === 'total' ? 'regressed' : 'fixed')).sort()).toEqual(['missing 3', 'total 0']);
    const text = textOf(report);
    expect(text).toContain('in order_month=2013-08; keys 63 to 124\n      ↳ as a result: The control total');
    expect(text).toContain('1 finding under “Missing partition” at orders');
    expect(text.match(/.*extra column.*/g)).toEqual([
      'warning for 3 tables (orders, order_lines, payments): The lake has an extra column order_month.',
    ]);
  });

  it('takes along the rows that refer to it, but not a table that has lost one more', async () => {
    const project = await monthlyLake();
    await project.load('payments', 'from t where id <> 1');
    for (const table of ['orders', 'order_lines', 'payments']) project.lose(table);
    expect(faultsIn(await project.check())).toEqual([
      ['orders missing 62', 'orders total 1', 'orders hole 31', 'order_lines missing 186', 'payments missing 62'],
      ['payments missing 1'],
    ]);

    await project.load('order_lines', 'from t where id <> 0');
    project.lose('order_lines');
    const report = await project.check();
    expect(faultsIn(report)).toContainEqual(['order_lines missing 187']);
    expect(textOf(report)).toContain('“Missing partition” at orders can explain only 186 of its 187 rows.');
  });

  it('takes along no row whose like did arrive', async () => {
    const project = await monthlyLake();
    await project.load('order_lines', 'from t where id <> 200');
    project.lose('orders');
    expect(faultsIn(await project.check())).toContainEqual(['order_lines missing 1']);

    // Of two lost months, one took its lines along.
    await project.load('order_lines');
    project.lose('orders', '2013-09');
    project.lose('order_lines', '2013-09');
    expect(faultsIn(await project.check())[0]).toContain('order_lines missing 180');
  });

  it('covers no fault of another origin', async () => {
    const project = await monthlyLake();
    await project.load('orders', 'select * replace (if(id = 1, 11, total)::decimal(9, 2) as total) from t');
    await project.load('order_lines', 'select * replace (if(id = 0, -1, order_id) as order_id) from t');
    await project.load('payments');
    project.lose('orders');
    project.lose('payments', '2013-09');
    const report = await project.check();
    expect(faultsIn(report)).toEqual([
      ['orders missing 62', 'orders hole 31', 'orders foreign_key_from_payments.order_id 62'],
      ['orders changed 1'],
      ['orders total 1'],
      ['orders foreign_key_from_order_lines.order_id 187', 'order_lines foreign_key_to_orders 187'],
      ['order_lines changed 1'],
      ['payments missing 60'],
    ]);
    expect(textOf(report)).toContain('can explain only 186 of its 187 rows.');
  });

  it('does not explain a total that a tolerance has moved too', async () => {
    const project = await monthlyLake({ orders: { columns: { total: { tolerance: 1 } } } });
    await project.load('orders', 'select * replace (if(id = 1, 11, total)::decimal(9, 2) as total) from t');
    project.lose('orders');
    expect(faultsIn(await project.check())).toContainEqual(['orders total 1']);
  });
});

it('a double load takes along the rows that were loaded again with their parents, and no other repeats', async () => {
  const project = await monthlyLake();
  const twice = (table, rows) => project.load(table, `from t union all from t where ${rows}`);
  await twice('orders', 'id between 63 and 124');
  await twice('order_lines', 'order_id between 63 and 124');
  await twice('payments', 'id = 70');
  expect(faultsIn(await project.check())).toEqual([
    ['orders extra 62', 'orders total 1', 'order_lines extra 186'],
    ['payments extra 1'],
  ]);
});

describe('the name of a derived partition', () => {
  const DAYS = `select id, date '2013-07-01' + id::int as day, ['eu', 'us'][id % 2 + 1] as region from range(123) t(id)`;
  const namesIn = (table) =>
    errorsOf(table).flatMap(({ location }) => location.partitions?.map(({ name }) => name) ?? []);
  const without = (lost, derived, by, rows = DAYS) =>
    compareQueries(
      rows,
      `select *, ${derived} from (${rows}) where not (${lost})`,
      { key: ['id'] },
      `PARTITION_BY (${by})`,
    );

  it.each([
    ['month(day) = 8', "strftime(day, '%Y%m') as p", 'p', ['p=201308']],
    ['month(day) = 8', 'year(day) as y, month(day) as m', 'y, m', ['y=2013/m=8']],
    ['month(day) = 8', "strftime(day, '%m') as m", 'm', ['m=08']],
    ["month(day) = 8 and region = 'us'", "strftime(day, '%Y-%m') as p", 'region, p', ['region=us/p=2013-08']],
    // The partition is there, and only a day of it is not.
    ["day = '2013-08-05'", "strftime(day, '%Y-%m') as p", 'p', []],
    // These look like months, but are not those of the rows.
    ['month(day) = 8', "strftime(day + 3, '%Y-%m') as p", 'p', []],
    ['month(day) = 8', 'id % 3 as p', 'p', []],
  ])('without %s, by %s', async (lost, derived, by, names) => {
    const table = await without(lost, derived, by);
    expect(table.verdict).toBe('different');
    expect(namesIn(table)).toEqual(names);
  });

  it('is not guessed where the other partitions leave its spelling open', async () => {
    const autumn = DAYS.replace('2013-07-01', '2013-09-01').replace('123', '122');
    expect(namesIn(await without('month(day) = 9', 'month(day) as m', 'm', autumn))).toEqual([]);
  });

  it('is found in text files, and from a date that is not the first', async () => {
    const project = new Project();
    const rows = `select id, date '2020-01-01' as audited, day from (${DAYS})`;
    await duck(
      `copy (select *, strftime(day, '%Y-%m') as p from (${rows})) to '${join(project.lake, 't')}' (format csv, partition_by p)`,
    );
    rmSync(join(project.lake, 't/p=2013-08'), { recursive: true });
    const table = await project.compare(await project.duckMart(`create table t as ${rows}`), { key: ['id'] });
    expect(namesIn(table)).toEqual(['p=2013-08']);
  });

  it('is that of the folder under Iceberg’s hidden partitioning', async () => {
    const project = new Project();
    const ice = new IcebergWriter(project, column(1, 'id', 'long'), column(2, 'day', 'date'));
    ice.specs.push([{ ...identity(2), name: 'day_month', transform: 'month' }]);
    // July 2013 is the 522nd month since January 1970.
    const month = (number) =>
      ice.file(`select id, day from (${DAYS}) where month(day) = ${number}`, '{id: 1, day: 2}', {
        spec: 1,
        partition: { 1000: ['int', 515 + number] },
      });
    await ice.commit(await month(7), await month(9), await month(10));
    const mart = await project.duckMart(`create table t as select id, day from (${DAYS})`);
    expect(namesIn(await project.compare(mart, { key: ['id'] }))).toEqual(['day_month=2013-08']);
  });

  const hours = (every) =>
    `select id, timestamp '2024-01-01 12:00' + to_hours(id * ${every}) as placed from range(${2400 / every}) t(id)`;
  const IN_UTC = 'placed - interval 9 hour';
  it.each([
    ['at noon', hours(24), 'placed', 29],
    ['by the local day', hours(1), 'placed', 29 * 24],
    ['by the day in UTC', hours(1), IN_UTC, 29 * 24],
  ])('is found under a `timezone`, %s', async (_, rows, clock, count) => {
    const table = await compareQueries(
      rows,
      `select id, ${IN_UTC} as placed, p from (select *, strftime(${clock}, '%Y-%m') as p from (${rows})) where p <> '2024-02'`,
      { key: ['id'], columns: { placed: { timezone: 'Asia/Tokyo' } } },
      'PARTITION_BY p',
    );
    expect(errorsOf(table).filter(({ check }) => check === 'rows')).toMatchObject([
      { cause: 'missing_partition', count, location: { partitions: [{ name: 'p=2024-02', rows: count }] } },
    ]);
  });

  it('is found from a date key', async () => {
    const rows = `select id, strftime(day, '%Y%m%d')::int as date_key from (${DAYS})`;
    const table = await without('date_key // 100 = 201308', 'date_key // 100 as p', 'p', rows);
    expect(namesIn(table)).toEqual(['p=201308']);
  });

  it('is masked where its date is', async () => {
    const rows = DAYS.replace('as day', 'as birth_date');
    const table = await without('month(birth_date) = 8', "strftime(birth_date, '%Y-%m') as p", 'p', rows);
    expect(namesIn(table)).toEqual([expect.stringMatching(/^p=9999-99#/)]);
    expect(errorsOf(table)[0].cause).toBe('missing_partition');
    expect(JSON.stringify(table.findings)).not.toContain('2013-08');
  });
});

it('tells one zone, one trim and one double load once, however many tables have them', async () => {
  const rows = `select id, timestamp '2024-01-01' + to_minutes(id * 7) as seen, 'c' || id as code from range(50) t(id)`;
  const shifted = (hours) => `select * replace (seen + to_hours(${hours}) as seen) from t`;
  const lakes = {
    a: shifted(5),
    b: shifted(5),
    c: shifted(2),
    d: "select * replace (code || ' ' as code) from t",
    e: "select * replace (code || '  ' as code) from t",
    f: 'from t union all from t',
    g: 'from t union all from t',
  };
  const project = new Project();
  for (const [name, lake] of Object.entries(lakes))
    await project.parquet(`${name}.parquet`, `with t as (${rows}) ${lake}`);
  const tables = Object.keys(lakes).map((name) => `create table ${name} as ${rows}`);
  const mart = await project.duckMart(tables.join(';'));
  const report = await project.check({
    connections: { mart },
    compare: [{ source: 'mart.*', target: 'lake.*', key: ['id'] }],
  });
  expect(faultsIn(report)).toEqual([
    ['a changed 50', 'b changed 50'],
    ['c changed 50'],
    ['d changed 50', 'e changed 50'],
    ['f extra 50', 'g extra 50'],
  ]);
});
