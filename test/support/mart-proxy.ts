import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { onTestFinished } from 'vitest';

/**
 * Stands before a PostgreSQL server, and returns its own port. `before(user, message)` sees what each client sends,
 * without TLS, and may delay it.
 */
export async function martProxy(port, before) {
  const sockets = new Set();
  const proxy = createServer((client) => {
    const server = connect(port, '127.0.0.1');
    for (const socket of [client, server]) {
      sockets.add(socket);
      socket.setNoDelay();
      socket.on('error', () => undefined);
      socket.on('close', () => [client, server].map((own) => own.destroy()));
    }
    server.pipe(client);
    let user: string;
    let sent = Promise.resolve();
    client.on('data', (bytes) => {
      const message = bytes.toString();
      user ??= /\0user\0(\w+)/.exec(message)?.[1];
      sent = sent.then(() => before(user, message)).then(() => void server.write(bytes));
    });
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    proxy.close();
  });
  return proxy.address().port;
}
