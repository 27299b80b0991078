import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { listen } from './loopback.ts';

export const listenOnPort = async (handle) => Number(new URL(await listen(handle)).port);

/**
 * Stands between the product and the real Trino. `before` sees each request, and answers it itself by returning true;
 * `after` may alter the text of Trino's answer.
 */
export async function proxyTo(trino, { before = () => false, after = (page) => page } = {}) {
  const statements = [];
  const port = await listenOnPort(async (incoming, response) => {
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
