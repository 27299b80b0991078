import type { FastifyInstance, FastifyRequest } from 'fastify';
import { UsageError } from '../errors.ts';

const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

const HEADERS = {
  'content-security-policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; font-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'cache-control': 'no-store',
};

/** The addresses, besides loopback, under which people reach the server. The first is the one put in links. */
export function publicUrls(): URL[] {
  return (process.env.LAKEPROOF_PUBLIC_URL ?? '')
    .split(',')
    .map((url) => url.trim())
    .filter((url) => url)
    .map((url) => {
      if (!/^https?:\/\/[^/@]+\/?$/.test(url) || !URL.canParse(url))
        throw new UsageError(
          'LAKEPROOF_PUBLIC_URL must be an address without a path, such as https://lakeproof.example.com.',
        );
      return new URL(url);
    });
}

/** The origin under which the request came, or undefined if the server has no such name. */
export function originOf({ headers: { host = '' } }: FastifyRequest, urls: URL[]): string | undefined {
  return (
    urls.find((url) => url.host === host.toLowerCase())?.origin ??
    (LOOPBACK_HOST.test(host) ? `http://${host}` : undefined)
  );
}

/** Keeps out pages of other sites, which could otherwise use a signed-in browser, or point their own name at this server. */
export function guardOrigins(server: FastifyInstance, urls: URL[]): void {
  server.addHook('onRequest', async (request, reply) => {
    reply.headers(HEADERS);
    if (request.routeOptions.url === '/healthz') return;
    const own = originOf(request, urls);
    const { origin } = request.headers;
    if (!own)
      await reply
        .code(403)
        .send({ error: 'The server does not answer to this host name. Add it to LAKEPROOF_PUBLIC_URL.' });
    else if (origin !== undefined && origin !== own && !urls.some((url) => url.origin === origin))
      await reply.code(403).send({ error: 'Requests from other sites are refused.' });
  });
}
