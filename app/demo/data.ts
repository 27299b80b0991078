import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type DuckDBConnection, DuckDBInstance } from '@duckdb/node-api';
import { literal } from '../../engines/duckdb/dialect.ts';

/** What is wrong with the lake on one day. The rounded fees and the trimmed topics are there on every day. */
export interface Faults {
  /** Customers' local times were taken for instants. */
  timeZone?: boolean;
  /** The day, counted from 1, whose orders are gone. */
  lostPartition?: number;
  /** The latest day's refunds were loaded twice. */
  doubleLoad?: boolean;
  /** The stock's export broke off in the middle of a value. */
  brokenExport?: boolean;
}

const pick = (choices: string[], seed: string): string =>
  `[${choices.map(literal).join(', ')}][CAST(1 + hash(${seed}) % ${choices.length} AS INT)]`;

const ORDERS_A_DAY = 120;

const MARTS = `
  CREATE TABLE shop.products (id INTEGER PRIMARY KEY, title VARCHAR NOT NULL, category VARCHAR NOT NULL, price DECIMAL(8, 2) NOT NULL);
  CREATE TABLE shop.stock (product_id INTEGER PRIMARY KEY REFERENCES products (id), on_hand INTEGER NOT NULL, batch INTEGER NOT NULL);
  CREATE TABLE shop.orders (id BIGINT PRIMARY KEY, customer_id INTEGER NOT NULL, product_id INTEGER NOT NULL,
    order_date DATE NOT NULL, amount DECIMAL(10, 2) NOT NULL);
  CREATE TABLE shop.payments (id BIGINT PRIMARY KEY, order_id BIGINT NOT NULL, currency VARCHAR NOT NULL,
    amount DECIMAL(10, 2) NOT NULL, fee DECIMAL(10, 4) NOT NULL);
  CREATE TABLE shop.refunds (id BIGINT PRIMARY KEY, order_id BIGINT NOT NULL, refunded_on DATE NOT NULL, amount DECIMAL(10, 2) NOT NULL);
  CREATE TABLE crm.customers (customer_id INTEGER PRIMARY KEY, email VARCHAR NOT NULL, segment VARCHAR NOT NULL, created_at TIMESTAMP NOT NULL);
  CREATE TABLE crm.tickets (id INTEGER PRIMARY KEY, customer_id INTEGER NOT NULL, order_id BIGINT, topic VARCHAR NOT NULL);
  CREATE VIEW shop.daily_revenue AS SELECT o.order_date, sum(p.amount) AS gross, sum(p.amount - p.fee) AS net
    FROM orders o JOIN payments p ON p.order_id = o.id GROUP BY o.order_date;
  CREATE VIEW shop.stock_value AS SELECT p.category, sum(p.price * s.on_hand) AS worth
    FROM products p JOIN stock s ON s.product_id = p.id GROUP BY p.category;
  INSERT INTO shop.products SELECT i, ${pick(['Oak', 'Steel', 'Linen', 'Glass'], 'i')} || ' ' || ${pick(['lamp', 'shelf', 'chair', 'vase'], '-i')},
    ${pick(['Living', 'Office', 'Garden'], 'i, 7')}, (500 + hash(i) % 20000) * 0.01 FROM range(1, 201) r(i);
  INSERT INTO shop.stock SELECT id, hash(id, 5) % 400, 0 FROM shop.products;`;

const ids = (day: number, perDay: number): string => `range(${(day - 1) * perDay + 1}, ${day * perDay + 1}) r(i)`;

function business(day: number, date: string): string {
  return `
    INSERT INTO crm.customers SELECT i, 'customer' || i || '@example.com', ${pick(['Business', 'Consumer', 'Education'], 'i')},
      ${date} + to_seconds(30000 + hash(i) % 30000) FROM ${ids(day, 40)};
    INSERT INTO shop.orders SELECT i, 1 + hash(i, 1) % ${day * 40}, 1 + hash(i, 2) % 200, ${date},
      (500 + hash(i, 3) % 400 * (hash(i, 4) % 100)) * 0.01 FROM ${ids(day, ORDERS_A_DAY)};
    INSERT INTO shop.payments SELECT id, id, if(id % 12 = 0, 'CHF', 'EUR'), amount, if(id % 12 = 0, amount * 0.0175, round(amount * 0.012, 2))
      FROM shop.orders WHERE order_date = ${date};
    INSERT INTO shop.refunds SELECT id // 15, id, order_date, amount FROM shop.orders WHERE order_date = ${date} AND id % 15 = 0;
    INSERT INTO crm.tickets SELECT i, 1 + hash(i, 6) % ${day * 40}, if(i % 3 = 0, NULL, 1 + hash(i, 8) % ${day * ORDERS_A_DAY}),
      ${pick(['Late delivery', 'Damaged in transit', 'Wrong colour', 'Invoice copy'], 'i')} || if(i <= 6, ${pick([' ', '  ', '\t'], '-i')}, '')
      FROM ${ids(day, 12)};
    UPDATE shop.stock SET on_hand = hash(product_id, ${day}) % 400, batch = ${day};`;
}

/** Two marts that do a day's business at a time, and the lake that is loaded from them. */
export class Company {
  private day = 0;

  private constructor(
    private readonly folder: string,
    private readonly firstDate: string,
  ) {}

  static async found(folder: string, firstDate: string): Promise<Company> {
    const company = new Company(folder, firstDate);
    await company.withMarts((connection) => connection.run(`USE shop; ${MARTS}`));
    return company;
  }

  async passDay(faults: Faults): Promise<void> {
    await this.withMarts(async (connection) => {
      this.day++;
      await connection.run(business(this.day, this.dateOf(this.day)));
      await this.load(connection, faults);
    });
  }

  reload(faults: Faults): Promise<void> {
    return this.withMarts((connection) => this.load(connection, faults));
  }

  private dateOf(day: number): string {
    return `(DATE ${literal(this.firstDate)} + ${day - 1})`;
  }

  private async load(connection: DuckDBConnection, faults: Faults): Promise<void> {
    const { timeZone, lostPartition = 0, doubleLoad = false, brokenExport } = faults;
    const createdAt = timeZone ? "timezone('Europe/Berlin', created_at) AT TIME ZONE 'UTC'" : 'created_at';
    const files: Record<string, string> = {
      'products.parquet': '(FROM shop.products)',
      'stock.csv': '(SELECT * REPLACE (batch + 9000 AS batch) FROM shop.stock)',
      orders: `(FROM shop.orders WHERE order_date <> ${this.dateOf(lostPartition)})`,
      'payments.parquet': '(SELECT * REPLACE (CAST(fee AS DECIMAL(10, 2)) AS fee) FROM shop.payments)',
      'refunds.parquet': `(FROM shop.refunds UNION ALL FROM shop.refunds WHERE ${doubleLoad} AND refunded_on = ${this.dateOf(this.day)})`,
      'customers.parquet': `(SELECT * REPLACE (${createdAt} AS created_at) FROM crm.customers)`,
      'tickets.parquet': "(SELECT * REPLACE (rtrim(topic, ' \t') AS topic) FROM crm.tickets)",
    };
    const lake = join(this.folder, 'lake');
    rmSync(lake, { recursive: true, force: true });
    mkdirSync(lake);
    for (const [path, query] of Object.entries(files)) {
      const format = path === 'orders' ? '(FORMAT parquet, PARTITION_BY order_date)' : '';
      await connection.run(`COPY ${query} TO ${literal(join(lake, path))} ${format}`);
    }
    if (brokenExport) writeFileSync(join(lake, 'stock.csv'), 'product_id,on_hand,batch\n1,"2');
  }

  /** The marts are closed in between, since a cycle needs their locks. */
  private async withMarts(work: (connection: DuckDBConnection) => Promise<unknown>): Promise<void> {
    const database = await DuckDBInstance.create();
    const connection = await database.connect();
    try {
      for (const mart of ['shop', 'crm'])
        await connection.run(`ATTACH ${literal(join(this.folder, `${mart}.duckdb`))} AS ${mart}`);
      await work(connection);
      await connection.run('USE memory; DETACH shop; DETACH crm');
    } finally {
      connection.closeSync();
      database.closeSync();
    }
  }
}
