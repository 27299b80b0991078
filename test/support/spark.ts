import { request } from 'node:http';
import { text } from 'node:stream/consumers';

/** Runs statements in a new session, sharing no code with the product, and gives the last one's rows as objects. */
export async function runOnSpark({ writerPort }, ...statements: string[]) {
  const response = await new Promise((resolve, reject) => {
    request(`http://127.0.0.1:${writerPort}`, { method: 'POST', agent: false }, resolve)
      .on('error', reject)
      .end(statements.join('\0'));
  });
  const body = await text(response);
  if (response.statusCode !== 200)
    throw new Error(`${body.slice(0, 1000)}\nin: ${statements.join('; ').slice(0, 500)}`);
  return JSON.parse(body);
}

/** `path` is what follows the port in the URL. */
export function sparkConnection({ port, driver }, path: string) {
  return { type: 'jdbc', url: `jdbc:hive2://127.0.0.1:${port}/${path}`, user: 'reader', driver };
}
