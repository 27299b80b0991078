import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

/** An HTTP server on loopback that ends with the test. */
export async function listen(handle) {
  const server = createServer(handle).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return server.address().port;
}

/**
 * Stands between the product and the real Trino. `before` sees each request, and answers it itself by returning true;
 * `after` may alter the text of Trino's answer.
 */
export async function proxyTo(trino, { before = () => false, after = (page) => page } = {}) {
  const statements = [];
  const port = await listen(async (incoming, response) => {
    const { method, url } = incoming;
    const sql = await text(incoming);
    if (method === 'POST') statements.push(sql);
    if ((await before({ method, url, sql }, response)) === true) return;
    const headers = { ...incoming.headers, 'accept-encoding': 'identity' };
    request({ host: '127.0.0.1', port: trino.port, method, path: url, headers, agent: false }, async (answer) =>
      response.writeHead(answer.statusCode).end(after(await text(answer))),
    )
      .on('error', () => response.destroy())
      .end(sql);
  });
  return { port, statements };
}
