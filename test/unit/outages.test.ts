import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { withRetries } from '../../activities/retry.ts';
import { ServerDown, Unverifiable } from '../../engines/errors.ts';
import { MysqlSession } from '../../engines/mysql/session.ts';
import { PostgresSession } from '../../engines/postgres/session.ts';

const CONNECT = {
  postgres: (server) => PostgresSession.connect(server),
  mysql: (server) => MysqlSession.connect(server, () => undefined),
};

/** The error of a connection to a server that does `greet`, or to a closed port. */
async function failureOf(engine, greet?) {
  const listener = createServer((socket) => greet(socket.on('error', () => undefined))).listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const { port } = listener.address();
  if (greet) onTestFinished(() => void listener.close());
  else await once(listener.close(), 'close');
  const server = { host: '127.0.0.1', port, user: 'reader', password: 'x', tls: { mode: 'disable' }, options: {} };
  return { port, error: await CONNECT[engine](server).catch((error) => error) };
}

/** Answers a login with PostgreSQL's ErrorResponse. */
const refusing = (code, message) => (socket) => {
  const fields = Buffer.from(`SFATAL\0C${code}\0M${message}\0\0`);
  socket.once('data', () => socket.end(Buffer.concat([Buffer.from([0x45, 0, 0, 0, fields.length + 4]), fields])));
};
const closing = (socket) => socket.resume().end();

it.each([
  ['postgres', 'nothing listens', undefined, 'the connection was refused; is the server down?'],
  ['mysql', 'nothing listens', undefined, 'the connection was refused; is the server down?'],
  ['postgres', 'it hangs up', closing, 'Connection terminated unexpectedly'],
  ['mysql', 'it hangs up', closing, 'Connection lost: The server closed the connection.'],
  ['postgres', 'it is starting, in any language', refusing('57P03', 'System startet'), 'System startet'],
])('%s is down when %s', async (engine, _, greet, cause) => {
  const { port, error } = await failureOf(engine, greet);
  expect(error).toBeInstanceOf(ServerDown);
  expect([error.server, error.message]).toEqual([`127.0.0.1:${port}`, `Cannot connect to 127.0.0.1:${port}: ${cause}`]);
});

it('a server that refuses the password is not down', async () => {
  const { error } = await failureOf('postgres', refusing('28P01', 'password refused'));
  expect(error.constructor).toBe(Unverifiable);
});

it.each([
  ['waits for a server that is down', new ServerDown('down', 'a:1'), true, 2],
  ['does not wait at a terminal', new ServerDown('down', 'b:1'), false, 1],
  ['does not go by the words', new Unverifiable('Cannot connect to c:1: the password was refused'), true, 1],
])('a retry %s', async (_, error, waitsOutOutages, expected) => {
  let attempts = 0;
  const work = async () => {
    if (++attempts === 1) throw error;
  };
  await withRetries(new AbortController().signal, work, { waitsOutOutages }).catch(() => undefined);
  expect(attempts).toBe(expected);
});
