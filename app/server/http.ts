import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import cookies from '@fastify/cookie';
import staticFiles from '@fastify/static';
import swagger from '@fastify/swagger';
import Fastify, { type FastifyError, type FastifyInstance } from 'fastify';
import type { Logger } from 'pino';
import type { Home } from '../home.ts';
import type { Service } from '../service.ts';
import { api, OPENAPI } from './api.ts';
import { failureOf } from './failures.ts';
import type { Oidc } from './oidc.ts';
import { guardOrigins } from './origins.ts';
import { SignIn } from './sign-in.ts';

export interface HttpOptions {
  service: Service;
  home: Home;
  urls: URL[];
  oidc?: Oidc;
  isHealthy(): Promise<boolean>;
  log: Logger;
}

const PAGES = fileURLToPath(new URL('../public', import.meta.url));

export function createHttpServer(options: HttpOptions): FastifyInstance {
  const { service, home, urls, oidc, isHealthy, log } = options;
  const server = Fastify({
    bodyLimit: 64 * 1024,
    forceCloseConnections: true,
    routerOptions: { maxParamLength: 1000 },
  });
  const signIn = new SignIn({
    store: service.resources.store,
    token: home.secret('token'),
    urls,
    oidc,
    log,
    now: service.now,
  });

  server.setErrorHandler((error: FastifyError, _, reply) => {
    const { status, ...failure } = failureOf(error, service.configs.secrets);
    if (status === 500) log.error(error.message);
    return reply.code(status).send(failure);
  });
  guardOrigins(server, urls);
  void server.register(cookies);
  server.get('/healthz', async (_, reply) => {
    const ready = await isHealthy();
    return reply.code(ready ? 200 : 503).send({ ready });
  });
  server.get('/openapi.json', () => server.swagger());
  server.get('/metrics', (_, reply) => reply.redirect('/api/metrics'));
  void server.register(signIn.routes, { prefix: '/auth' });
  void server.register(swagger, OPENAPI);
  void server.register(api, { prefix: '/api', service, home, signIn });

  // The pages hold no data. Each has its own URL, which the script in index.html reads.
  const hasPages = existsSync(PAGES);
  if (hasPages) void server.register(staticFiles, { root: PAGES, wildcard: false, cacheControl: false });
  server.setNotFoundHandler((request, reply) =>
    hasPages && request.method === 'GET' && !/^\/(assets|auth)\//.test(request.url)
      ? reply.sendFile('index.html')
      : reply.code(404).send({ error: 'There is no such route.' }),
  );
  return server;
}
