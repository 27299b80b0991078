import { setMaxListeners } from 'node:events';
import type { FastifyError, FastifyReply } from 'fastify';
import { UsageError } from '../errors.ts';
import { failureOf } from '../server/failures.ts';

/** What stands in place of the answer when the work fails after the status 200 has gone out. */
export interface LateFailure {
  failed: { status: number; error: string; blockers?: string[] };
}

/** Proxies give up on a silent server after a minute, and Node's `fetch` after five. */
const HEARTBEAT_MS = 20_000;

/**
 * For work that may take as long as a table does. It is stopped when the caller hangs up. While it lasts, spaces are
 * sent ahead of the JSON, which keeps the connection open.
 */
export async function keepingAlive<T>(
  reply: FastifyReply,
  work: (signal: AbortSignal) => Promise<T>,
  heartbeatMs = HEARTBEAT_MS,
): Promise<T> {
  const { raw, request } = reply;
  const hangUp = new AbortController();
  // Every table that is sampled listens.
  setMaxListeners(0, hangUp.signal);
  raw.once('close', () => hangUp.abort(new UsageError('The caller has gone.')));
  const heartbeat = setInterval(() => {
    if (!raw.headersSent) {
      reply.hijack().type('application/json').header('x-accel-buffering', 'no');
      raw.writeHead(200, reply.getHeaders() as Record<string, string>);
    }
    raw.write(' ');
  }, heartbeatMs);
  try {
    const answer = await work(hangUp.signal);
    if (raw.headersSent) raw.end(JSON.stringify(answer));
    return answer;
  } catch (error) {
    if (!raw.headersSent) throw error;
    const late: LateFailure = { failed: failureOf(error as FastifyError, request.service.configs.secrets) };
    raw.end(JSON.stringify(late));
    // The reply has been taken from Fastify, which ignores what is returned.
    return undefined as T;
  } finally {
    clearInterval(heartbeat);
  }
}
