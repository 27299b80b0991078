import { randomBytes } from 'node:crypto';
import mysql from 'mysql2/promise';
import pg from 'pg';
import { inject } from 'vitest';

export const services = inject('services');

export const uniqueName = (prefix) => `${prefix}_${randomBytes(5).toString('hex')}`;

/** An administrator's own connection, which shares no code with the product. */
export async function connectAsAdmin(engine, database, port = services[engine].port) {
  if (engine === 'postgres') {
    const client = new pg.Client({ host: '127.0.0.1', port, user: 'postgres', database });
    client.on('error', () => undefined);
    await client.connect();
    await client.query("SET datestyle = 'ISO, YMD'; SET intervalstyle = 'postgres'; SET extra_float_digits = 3");
    return { run: async (sql, values) => (await client.query(sql, values)).rows, end: () => client.end() };
  }
  const connection = await mysql.createConnection({
    host: '127.0.0.1',
    port,
    user: 'root',
    database,
    multipleStatements: true,
    charset: 'utf8mb4',
  });
  connection.on('error', () => undefined);
  return { run: async (sql, values) => (await connection.query(sql, values))[0], end: () => connection.end() };
}

/** An empty database, and a reader who has nothing but SELECT on it. */
export async function createMart(engine, { options = '', grants = true } = {}) {
  const [database, user, password] = [uniqueName('db'), uniqueName('reader'), uniqueName('secret')];
  const server = await connectAsAdmin(engine);
  await server.run(`CREATE DATABASE ${database} ${options}`);
  const isPostgres = engine === 'postgres';
  await server.run(
    isPostgres
      ? `CREATE USER ${user} PASSWORD '${password}'`
      : `CREATE USER ${user}@localhost IDENTIFIED BY '${password}'`,
  );
  if (grants && !isPostgres) await server.run(`GRANT SELECT ON ${database}.* TO ${user}@localhost`);
  await server.end();
  const admin = await connectAsAdmin(engine, database);
  if (grants && isPostgres) {
    await admin.run(`ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO ${user}`);
    // Before PostgreSQL 10, schemas have no default privileges.
    const [{ server_version_num: version }] = await admin.run('SHOW server_version_num');
    if (Number(version) >= 100_000) await admin.run(`ALTER DEFAULT PRIVILEGES GRANT USAGE ON SCHEMAS TO ${user}`);
  }
  const type = isPostgres ? 'postgres' : 'mysql';
  const { port, query = '' } = services[engine];
  const url = `${type}://${user}:${password}@127.0.0.1:${port}/${database}${query}`;
  return {
    ...admin,
    engine,
    database,
    user,
    password,
    url,
    schema: isPostgres ? 'public' : database,
    connection: { type, url },
  };
}

export const SERVERS = ['postgres', 'mysql', 'mariadb'];
