import { join } from 'node:path';
import getPort from 'get-port';
import { jarsNamed } from '../jdbc/jars.ts';
import { launchJava } from '../jdbc/java-server.ts';
import { sqlRunner } from '../jdbc/sql-runner.ts';

export async function start({ folder }) {
  const [jars, port] = [await jarsNamed('h2'), await getPort({ host: '127.0.0.1' })];
  const words = ['-Dh2.bindAddress=127.0.0.1', 'org.h2.tools.Server', '-tcp', '-tcpPort', String(port), '-ifNotExists'];
  return { port, jars, stop: await launchJava(join(folder, 'h2'), jars, port, words) };
}

/** The database is made at the first connection, and lasts as long as the server. */
export function h2Connection({ port, jars }, database, mode = 'REGULAR') {
  const url = `jdbc:h2:tcp://127.0.0.1:${port}/mem:${database};DB_CLOSE_DELAY=-1;MODE=${mode}`;
  return { type: 'jdbc', url, user: 'sa', password: 'h2-secret', driver: jars };
}

export async function createTable(h2, name, rows) {
  const connection = h2Connection(h2, 'smoke');
  const writer = await sqlRunner(connection);
  await writer.run(`CREATE TABLE ${name} AS ${rows}`).finally(writer.end);
  return connection;
}
