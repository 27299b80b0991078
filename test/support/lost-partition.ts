import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { Project } from './project.ts';

/** Two orders a day from July to October 2013, so August has 62: those from 63 to 124. */
const ROWS = {
  orders: `select id::int as id, date '2013-07-01' + ((id - 1) // 2)::int as order_date, 10::decimal(9, 2) as total
    from range(1, 247) t(id)`,
  // Three for each order, and with no date of their own.
  order_lines: 'select id::int as id, (id // 3 + 1)::int as order_id from range(738) t(id)',
  payments: `select id::int as id, id::int as order_id, date '2013-07-01' + ((id - 1) // 2)::int as paid_on
    from range(1, 247) t(id)`,
};
const MONTHS = {
  orders: 'order_date',
  order_lines: "date '2013-07-01' + ((order_id - 1) // 2)::int",
  payments: 'paid_on',
};

/** A mart with foreign keys, and its lake, which is partitioned by an `order_month` that the mart lacks. */
export async function monthlyLake(entries = {}) {
  const project = new Project();
  const mart = await project.duckMart(`
    create table orders (id int primary key, order_date date, total decimal(9, 2));
    create table order_lines (id int primary key, order_id int references orders (id));
    create table payments (id int primary key, order_id int references orders (id), paid_on date);
    ${Object.entries(ROWS)
      .map(([name, rows]) => `insert into ${name} ${rows}`)
      .join(';')}`);
  /** `change` selects from `t`. */
  const load = (name, change = 'from t') => {
    rmSync(join(project.lake, name), { recursive: true, force: true });
    const rows = `with t as (${ROWS[name]}) select *, strftime(${MONTHS[name]}, '%Y-%m') as order_month from (${change})`;
    return project.parquet(name, rows, 'PARTITION_BY order_month');
  };
  const lose = (name, month = '2013-08') =>
    rmSync(join(project.lake, name, `order_month=${month}`), { recursive: true });
  for (const name of Object.keys(ROWS)) await load(name);
  const own = { orders: { totals: { sum: ['total'] }, loads: { by: 'order_date', from: '2999-01-01' } } };
  project.configure({
    connections: { mart },
    compare: Object.keys(ROWS).map((name) => ({
      source: `mart.${name}`,
      target: `lake.${name}`,
      ...own[name],
      ...entries[name],
    })),
    cutover: { clean_cycles: 1, min_days: 1 },
  });
  return Object.assign(project, { load, lose });
}
