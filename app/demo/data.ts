import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { literal } from '../../engines/duckdb/dialect.ts';

const pick = (choices: string[], seed: string): string =>
  `[${choices.map(literal).join(', ')}][CAST(1 + hash(${seed}) % ${choices.length} AS INT)]`;

const MARTS = `
  CREATE TABLE shop.products (id INTEGER PRIMARY KEY, title VARCHAR NOT NULL, price DECIMAL(8, 2) NOT NULL);
  INSERT INTO shop.products SELECT i, ${pick(['Oak', 'Steel', 'Linen', 'Glass'], 'i')} || ' ' || ${pick(['lamp', 'shelf', 'chair', 'vase'], '-i')},
    (500 + hash(i) % 20000) * 0.01 FROM range(1, 201) r(i);
  CREATE TABLE shop.orders (id BIGINT PRIMARY KEY, customer_id INTEGER NOT NULL, product_id INTEGER NOT NULL,
    order_date DATE NOT NULL, amount DECIMAL(10, 2) NOT NULL);
  INSERT INTO shop.orders SELECT i, 1 + hash(i, 1) % 3112, 1 + hash(i, 2) % 200, DATE '2025-03-01' + CAST((i - 1) // 1000 AS INT),
    (500 + hash(i, 3) % 40000) * 0.01 FROM range(1, 20001) r(i);
  CREATE TABLE shop.payments (id BIGINT PRIMARY KEY, order_id BIGINT NOT NULL, amount DECIMAL(10, 2) NOT NULL, fee DECIMAL(10, 4) NOT NULL);
  INSERT INTO shop.payments SELECT id, id, amount, amount * 0.015 FROM shop.orders;
  CREATE TABLE crm.customers (id INTEGER PRIMARY KEY, email VARCHAR NOT NULL, city VARCHAR, created_at TIMESTAMP NOT NULL);
  INSERT INTO crm.customers SELECT i, 'customer' || i || '@example.com', ${pick(['Berlin', 'Köln', 'Hamburg', 'München'], 'i')},
    TIMESTAMP '2024-01-01 09:00' + to_days(CAST(i % 365 AS INT)) + to_seconds(hash(i) % 30000) FROM range(1, 3113) r(i);
  CREATE TABLE crm.segments (code VARCHAR PRIMARY KEY, label VARCHAR NOT NULL);
  INSERT INTO crm.segments VALUES ('B2B', 'Business'), ('B2C', 'Consumer'), ('EDU', 'Education');`;

const CONFIG = `# Generated data, for trying Lakeproof.
name: demo
connections:
  shop: { type: duckdb, path: shop.duckdb }
  crm: { type: duckdb, path: crm.duckdb }
  lake: { type: files, path: lake } # lake-repaired is the same lake without its faults
compare:
  - { source: shop.*, target: lake.* }
  - { source: crm.*, target: lake.* }
cutover: { clean_cycles: 2, min_days: 1 }
`;

/** The files of a lake, as paths and queries. */
function lakeFiles(faulty: boolean): [string, string, string?][] {
  const local = "timezone('Europe/Berlin', created_at) AT TIME ZONE 'UTC'";
  const payments = `SELECT * REPLACE (${faulty ? 'CAST(fee AS DECIMAL(10, 2))' : 'fee'} AS fee) FROM shop.payments`;
  return [
    ['products.parquet', 'FROM shop.products'],
    ['segments.csv', 'FROM crm.segments'],
    [
      'orders',
      `FROM shop.orders WHERE NOT (${faulty} AND order_date = '2025-03-14')`,
      '(FORMAT parquet, PARTITION_BY order_date)',
    ],
    ['payments/part-1.parquet', payments],
    ...(faulty ? [['payments/part-2.parquet', `${payments} WHERE id > 19750`] as [string, string]] : []),
    ['customers.parquet', `SELECT * REPLACE (${faulty ? local : 'created_at'} AS created_at) FROM crm.customers`],
  ];
}

/** Writes two marts, a lake with four faults, a repaired lake and a config. Returns the config's path. */
export async function generateDemo(folder: string): Promise<string> {
  mkdirSync(folder, { recursive: true });
  const database = await DuckDBInstance.create();
  const connection = await database.connect();
  for (const mart of ['shop', 'crm'])
    await connection.run(`ATTACH ${literal(join(folder, `${mart}.duckdb`))} AS ${mart}`);
  await connection.run(MARTS);
  for (const lake of ['lake', 'lake-repaired']) {
    mkdirSync(join(folder, lake, 'payments'), { recursive: true });
    for (const [path, query, format = ''] of lakeFiles(lake === 'lake'))
      await connection.run(`COPY (${query}) TO ${literal(join(folder, lake, path))} ${format}`);
  }
  await connection.run('DETACH shop; DETACH crm');
  connection.closeSync();
  database.closeSync();
  writeFileSync(join(folder, 'lakeproof.yaml'), CONFIG);
  return join(folder, 'lakeproof.yaml');
}
