import { join } from 'node:path';
import getPort from 'get-port';
import { jarsNamed } from '../jdbc/jars.ts';
import { launchJava } from '../jdbc/java-server.ts';
import { sqlRunner } from '../jdbc/sql-runner.ts';

export async function start({ folder }) {
  const [jars, port] = [await jarsNamed('derby'), await getPort({ host: '127.0.0.1' })];
  const words = ['org.apache.derby.drda.NetworkServerControl', 'start', '-h', '127.0.0.1', '-p', String(port)];
  return { port, jars, stop: await launchJava(join(folder, 'derby'), jars, port, [...words, '-noSecurityManager']) };
}

/** A new database, with a connection for the product and a writer. */
export async function derbyDatabase({ port, jars }, name) {
  const url = `jdbc:derby://127.0.0.1:${port}/memory:${name}`;
  const connection = { type: 'jdbc', url, user: 'app', password: 'derby-secret', driver: jars };
  return { connection, ...(await sqlRunner({ ...connection, url: `${url};create=true` })) };
}

export async function createTable(derby, name, rows) {
  const { connection, run, end } = await derbyDatabase(derby, 'smoke');
  await run(`CREATE TABLE ${name} AS ${rows} WITH NO DATA`, `INSERT INTO ${name} ${rows}`).finally(end);
  return connection;
}
