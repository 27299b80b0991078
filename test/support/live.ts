import { onTestFinished } from 'vitest';
import { createMart } from './marts.ts';

export async function serverWith(engine, sql) {
  const server = await createMart(engine);
  onTestFinished(() => server.end());
  await server.run(sql);
  return server;
}

/**
 * Options for a check under which each step is done before the next look at a waiting table. The steps are
 * synchronous with the looks, so no test depends on how long one takes.
 */
export function betweenLooks(...steps) {
  return { onWait: () => steps.shift()?.() };
}
