import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import mysql from 'mysql2/promise';
import pg from 'pg';
import { createMart, services } from './marts.ts';

/** Public sample data is kept beside the checkout, never in it. */
export const DATA = resolve(import.meta.dirname, '../../../shared/data');
export const hasData = existsSync(DATA);

const DUMPS = {
  sakila: {
    postgres: ['sakila-postgres/schema.sql', 'sakila-postgres/data.sql.gz'],
    mysql: ['sakila-mysql/schema.sql', 'sakila-mysql/data.sql.gz'],
  },
  chinook: { postgres: ['chinook/Chinook_PostgreSql.sql.gz'], mysql: ['chinook/Chinook_MySql.sql.gz'] },
};

/** Loads a dump with the engine's own client, into a fresh database instead of the one that it names. */
export async function loadSample(sample, engine) {
  const mart = await createMart(engine);
  const read = (file) =>
    (file.endsWith('.gz') ? gunzipSync : (bytes) => bytes)(readFileSync(join(DATA, file))).toString('latin1');
  const script = DUMPS[sample][mart.connection.type]
    .map(read)
    .join('\n')
    .replace(/^(\xef\xbb\xbf)?((DROP|CREATE) (SCHEMA|DATABASE)|USE|\\c) .*$/gm, '');
  const input = Buffer.from(script.replaceAll('sakila.', ''), 'latin1');
  const port = String(services[engine].port);
  if (engine === 'postgres') {
    execFileSync(
      join(services.postgres.bin, 'psql'),
      ['-q', '-h', '127.0.0.1', '-p', port, '-U', 'postgres', '-d', mart.database],
      { input, stdio: 'pipe', env: { PGDATESTYLE: 'ISO, YMD' } },
    );
    await mart.run(`GRANT USAGE ON SCHEMA public TO ${mart.user}`);
  } else {
    const words = [
      '--no-defaults',
      '-h127.0.0.1',
      `-P${port}`,
      '-uroot',
      '--default-character-set=utf8mb4',
      "--init-command=SET sql_mode = '', time_zone = '+00:00'",
      mart.database,
    ];
    execFileSync(join(services.mysql.bin, 'mysql'), words, { input, stdio: 'pipe' });
  }
  return mart;
}

function lakeType({ type, digits, scale }) {
  if (/int|year/.test(type)) return 'bigint';
  if (/numeric|decimal/.test(type)) return `decimal(${digits}, ${scale})`;
  if (/timestamp|datetime/.test(type)) return 'timestamp';
  return (
    { date: 'date', boolean: 'boolean', ARRAY: 'varchar[]', bytea: 'blob', blob: 'blob', mediumblob: 'blob' }[type] ??
    'varchar'
  );
}

async function rowsOf({ engine, database }, table) {
  const target = { host: '127.0.0.1', port: services[engine].port, database };
  if (engine === 'postgres') {
    const client = new pg.Client({ ...target, user: 'postgres' });
    await client.connect();
    const { rows } = await client
      .query(`select row_to_json(t)::text as json from "${table}" t`)
      .finally(() => client.end());
    return rows.map(({ json }) => json);
  }
  const connection = await mysql.createConnection({ ...target, user: 'root', dateStrings: true });
  await connection.query("set time_zone = '+00:00'");
  const [rows] = await connection.query(`select * from \`${table}\``).finally(() => connection.end());
  return rows.map((row) =>
    JSON.stringify(row, (_, value) =>
      value?.type === 'Buffer' ? `\\x${Buffer.from(value.data).toString('hex')}` : value,
    ),
  );
}

/** Exports a mart's tables to Parquet by way of JSON, which shares nothing with how the product reads them. */
export async function exportToLake(mart, project) {
  const columns =
    await mart.run(`select c.table_name as tbl, column_name as name, data_type as type, numeric_precision as digits, numeric_scale as scale
    from information_schema.columns c join information_schema.tables t using (table_schema, table_name)
    where table_schema = '${mart.schema}' and table_type = 'BASE TABLE' and c.table_name not like 'payment_p%' order by ordinal_position`);
  for (const table of new Set(columns.map(({ tbl }) => tbl))) {
    const own = columns.filter(({ tbl }) => tbl === table);
    const file = project.write(`export/${table}.jsonl`, (await rowsOf(mart, table)).join('\n'));
    const types = own.map((column) => `"${column.name}": '${lakeType(column).replace('blob', 'varchar')}'`);
    const items = own.map((column) =>
      lakeType(column) === 'blob' ? `unhex(substr("${column.name}", 3)) as "${column.name}"` : `"${column.name}"`,
    );
    await project.parquet(
      `${table}.parquet`,
      `select ${items} from read_json('${file}', format = 'newline_delimited', columns = {${types}})`,
    );
  }
}
