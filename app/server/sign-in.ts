import { createHash, timingSafeEqual } from 'node:crypto';
import type { CookieSerializeOptions } from '@fastify/cookie';
import rateLimit from '@fastify/rate-limit';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Logger } from 'pino';
import { OWNER, type Person } from '../../cutover/people.ts';
import { messageOf } from '../../engines/errors.ts';
import type { Store } from '../../store/store.ts';
import { LIFETIMES_MS } from '../../store/users.ts';
import type { Oidc } from './oidc.ts';
import { originOf } from './origins.ts';

export interface SignInOptions {
  store: Store;
  /** The home folder's token. */
  token: string;
  urls: URL[];
  oidc?: Oidc;
  log: Logger;
  now(): number;
}

const ATTEMPTS_PER_MINUTE = 20;
const OIDC_COOKIE = 'lakeproof_oidc';

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

export function signInLink(url: string, code: string): string {
  return `${url}/auth/link?code=${code}`;
}

/** Turns tokens, one-time links and an identity provider's word into sessions, and tells who makes a request. */
export class SignIn {
  /** Browsers send a host's cookies to all its ports, so two servers on one machine need two names. */
  private readonly cookie: string;

  constructor(private readonly options: SignInOptions) {
    this.cookie = `lakeproof_${digest(`cookie ${options.token}`).toString('hex').slice(0, 8)}`;
  }

  async personOf({ headers, cookies, method }: FastifyRequest): Promise<Person | undefined> {
    const { store, now } = this.options;
    if (headers.authorization !== undefined)
      return this.holderOf(/^Bearer (.+)$/i.exec(headers.authorization)?.[1] ?? '');
    const session = cookies[this.cookie];
    // Every browser names the origin of a change, and it has been checked by now.
    if (!session || (headers.origin === undefined && method !== 'GET' && method !== 'HEAD')) return undefined;
    return store.read(({ users }) => users.holderOf(session, 'session', now()));
  }

  readonly routes = async (server: FastifyInstance): Promise<void> => {
    const { store, oidc, urls, log, now } = this.options;
    const { users } = store;
    await server.register(rateLimit, {
      global: false,
      errorResponseBuilder: (_, { statusCode, after }) =>
        Object.assign(new Error(`Too many attempts to sign in. Try again in ${after}.`), { statusCode }),
    });
    const limited = { config: { rateLimit: { max: ATTEMPTS_PER_MINUTE, timeWindow: 60_000 } } };
    const arrive = async (reply: FastifyReply, person: Person | undefined, problem: string): Promise<unknown> => {
      if (person) await this.beginSession(reply, person);
      return reply.redirect(person ? '/' : `/sign-in?problem=${problem}`);
    };

    server.get('/methods', () => ({ oidc: oidc !== undefined }));
    server.post<{ Body?: { token?: unknown } }>('/session', limited, async (request, reply) => {
      const person = await this.holderOf(String(request.body?.token ?? '').trim());
      if (!person) return reply.code(401).send({ error: 'The token is wrong, or has been revoked.' });
      await this.beginSession(reply, person);
      return person;
    });
    server.delete('/session', async (request, reply) => {
      await users.end(request.cookies[this.cookie] ?? '');
      return reply.clearCookie(this.cookie, this.cookieOptions(request)).send({ done: true });
    });
    // A program that only peeks at a link must not use it up.
    server.get<{ Querystring: { code?: string } }>(
      '/link',
      { ...limited, exposeHeadRoute: false },
      async (request, reply) => arrive(reply, await users.holderOf(String(request.query.code), 'link', now()), 'link'),
    );
    if (!oidc) return;

    // Lax, because the browser comes back from another site.
    const pending = (request: FastifyRequest): CookieSerializeOptions => ({
      ...this.cookieOptions(request),
      sameSite: 'lax',
      path: '/auth/oidc',
      maxAge: 600,
    });
    const failed = (reply: FastifyReply, error: unknown): Promise<unknown> => {
      log.warn(`Signing in with the identity provider failed: ${messageOf(error)}`);
      return arrive(reply, undefined, 'provider');
    };
    server.get('/oidc', limited, (request, reply) =>
      oidc.begin(`${originOf(request, urls)}/auth/oidc/callback`).then(
        ({ url, checks }) => reply.setCookie(OIDC_COOKIE, checks, pending(request)).redirect(url),
        (error: unknown) => failed(reply, error),
      ),
    );
    server.get('/oidc/callback', limited, (request, reply) => {
      reply.clearCookie(OIDC_COOKIE, pending(request));
      return oidc.finish(new URL(request.url, originOf(request, urls)), request.cookies[OIDC_COOKIE] ?? '').then(
        async ({ subject, name }) => arrive(reply, await users.identified(subject, name), 'unknown'),
        (error: unknown) => failed(reply, error),
      );
    });
  };

  private async holderOf(token: string): Promise<Person | undefined> {
    const { store, token: own, now } = this.options;
    if (timingSafeEqual(digest(token), digest(own))) return OWNER;
    return store.read(({ users }) => users.holderOf(token, 'token', now()));
  }

  private cookieOptions(request: FastifyRequest): CookieSerializeOptions {
    return {
      httpOnly: true,
      sameSite: 'strict',
      path: '/',
      secure: originOf(request, this.options.urls)?.startsWith('https:'),
    };
  }

  private async beginSession(reply: FastifyReply, { name }: Person): Promise<void> {
    const session = await this.options.store.users.issue(name, 'session', { by: name, at: this.options.now() });
    reply.setCookie(this.cookie, session, {
      ...this.cookieOptions(reply.request),
      maxAge: (LIFETIMES_MS.session ?? 0) / 1000,
    });
  }
}
