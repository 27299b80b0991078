import http from 'node:http';
import https from 'node:https';
import { buffer } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';
import { checkServerIdentity } from 'node:tls';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { say, words } from '../../catalog/sentence.ts';
import { codeOf, Interrupted, messageOf, Unverifiable } from '../errors.ts';
import { CONNECT_TIMEOUT_MS, cannotConnect } from '../server-settings.ts';
import { tlsOptions } from '../tls.ts';
import type { Cluster } from './cluster.ts';

export interface Call {
  method: 'GET' | 'POST' | 'DELETE';
  path: string;
  headers?: Record<string, string>;
  body?: string;
  signal: AbortSignal;
}

interface Answer {
  status: number;
  retryAfter?: string;
  text: string;
}

/** The protocol asks clients to repeat a request that gets one of these. */
const BUSY = [429, 502, 503, 504];
const PAUSES_MS = [50, 200, 800, 2000];
/** Trino gives up a query that nobody has polled for this long. */
const MOST_WAITED_MS = 300_000;
const SHORTEST_WAIT_MS = 500;
const LOST = /^(ECONNRESET|EPIPE|ERR_STREAM_PREMATURE_CLOSE)$/;

/** How long a busy server wants to be left alone, if it says so. The header holds seconds or a date. */
function askedWaitMs({ status, retryAfter = '' }: Answer): number | undefined {
  if (!BUSY.includes(status) || !/^\d+$|GMT$/.test(retryAfter)) return undefined;
  const wait = retryAfter.endsWith('GMT') ? Date.parse(retryAfter) - Date.now() : Number(retryAfter) * 1000;
  return Number.isNaN(wait) ? undefined : Math.max(wait, SHORTEST_WAIT_MS);
}

/** HTTP to the configured coordinator and to nowhere else: a call names only a path, and no redirect is followed. */
export class Coordinator {
  private agent?: http.Agent;

  constructor(private readonly cluster: Cluster) {}

  /** Every request of the protocol may be repeated: a page is served again, and a query starts only when it is polled. */
  async call(call: Call): Promise<string> {
    for (let attempt = 0; ; attempt++) {
      try {
        return this.accepted(await this.sendWhenWelcome(call), call);
      } catch (error) {
        call.signal.throwIfAborted();
        const isLost = LOST.test(codeOf(error));
        if (!isLost && !(error instanceof Interrupted)) throw cannotConnect(this.cluster, error);
        if (attempt === PAUSES_MS.length)
          throw isLost ? new Interrupted(say`The connection to Trino was lost: ${words(messageOf(error))}.`) : error;
        await pause(PAUSES_MS[attempt]);
      }
    }
  }

  close(): void {
    this.agent?.destroy();
  }

  private async sendWhenWelcome(call: Call): Promise<Answer> {
    const deadline = Date.now() + MOST_WAITED_MS;
    for (;;) {
      const answer = await this.send(call);
      const wait = askedWaitMs(answer);
      if (wait === undefined) return answer;
      // Not `Interrupted`, after which the table would be tried again at once.
      if (Date.now() + wait > deadline)
        throw new Unverifiable(
          say`Trino is not available (HTTP ${answer.status}), and its Retry-After asks for more than ${MOST_WAITED_MS / 60_000} minutes in all.`,
        );
      await pause(wait, undefined, { signal: call.signal });
    }
  }

  private accepted({ status, text }: Answer, { method }: Call): string {
    if (status === 200 || status === 204) return text;
    if (BUSY.includes(status)) throw new Interrupted(say`Trino is not available (HTTP ${status}).`);
    if ((status === 404 || status === 410) && method === 'GET') throw new Interrupted('Trino has forgotten the query.');
    if (status === 401 || status === 403) {
      const { password, token } = this.cluster;
      const cause =
        password || token ? `the ${token ? 'token' : 'password'} was refused` : 'it wants a password or token';
      throw new Error(`${cause} (HTTP ${status}).`);
    }
    if (status >= 300 && status < 400)
      throw new Error("it answers with a redirect, which is not followed. Give the coordinator's own address.");
    throw new Error(`it answers with HTTP ${status}.`);
  }

  private send({ method, path, headers, body, signal }: Call): Promise<Answer> {
    const { host, port, tls } = this.cluster;
    return new Promise((resolve, reject) => {
      const options = {
        ...{ host, port, method, path, signal },
        agent: this.connections(),
        headers: { ...this.identity(), 'Accept-Encoding': 'gzip', ...headers },
      };
      const request = (tls.mode === 'disable' ? http : https).request(options, (response) => {
        const isZipped = response.headers['content-encoding'] === 'gzip';
        buffer(response)
          .then((bytes) => (isZipped ? promisify(gunzip)(bytes) : bytes))
          .then(
            (bytes) =>
              resolve({
                status: response.statusCode ?? 0,
                retryAfter: response.headers['retry-after'],
                text: bytes.toString(),
              }),
            reject,
          );
      });
      const connecting = setTimeout(() => {
        if (request.socket?.connecting) request.destroy(Object.assign(new Error(), { code: 'ETIMEDOUT' }));
      }, CONNECT_TIMEOUT_MS);
      request.on('close', () => clearTimeout(connecting));
      request.on('error', reject).end(body);
    });
  }

  private identity(): Record<string, string> {
    const { user, password, token } = this.cluster;
    return {
      ...(user && { 'X-Trino-User': user }),
      ...(password && { Authorization: `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}` }),
      ...(token && { Authorization: `Bearer ${token}` }),
    };
  }

  private connections(): http.Agent {
    if (this.agent) return this.agent;
    const secure = tlsOptions(this.cluster);
    const reuse = { keepAlive: true, timeout: 5000 };
    const checksName = this.cluster.tls.mode === 'verify-full';
    this.agent = secure
      ? new https.Agent({
          ...reuse,
          ...secure,
          checkServerIdentity: checksName ? checkServerIdentity : () => undefined,
        })
      : new http.Agent(reuse);
    return this.agent;
  }
}
