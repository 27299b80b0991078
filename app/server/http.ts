import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import cookies from '@fastify/cookie';
import staticFiles from '@fastify/static';
import Fastify, { type FastifyError, type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import type { Logger } from 'pino';
import { ConfigError } from '../../config/text.ts';
import { hasRole, type Person } from '../../cutover/people.ts';
import { withoutSecrets } from '../../engines/errors.ts';
import { openApiDocument, ROUTES } from '../api/openapi.ts';
import { Download, IDEMPOTENCY_KEY, type Route, takesIdempotencyKey } from '../api/route.ts';
import { Forbidden, NotFound, Refusal, UsageError } from '../errors.ts';
import type { Home } from '../home.ts';
import type { Service } from '../service.ts';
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

function statusOf(error: FastifyError): number {
  if (error instanceof Forbidden) return 403;
  if (error instanceof Refusal) return 409;
  if (error instanceof NotFound) return 404;
  return error instanceof UsageError || error instanceof ConfigError ? 400 : (error.statusCode ?? 500);
}

function inputOf({ method, input }: Route, request: FastifyRequest): unknown {
  const result = input?.safeParse((method === 'GET' ? request.query : request.body) ?? {});
  if (!result || result.success) return result?.data;
  const { path = [], message = '' } = result.error.issues[0] ?? {};
  throw new UsageError(message.endsWith('.') ? message : `\`${path.join('.') || 'the body'}\`: ${message}.`);
}

function idempotencyKeyOf(route: Route, { headers }: FastifyRequest): string | undefined {
  const key = takesIdempotencyKey(route) ? headers[IDEMPOTENCY_KEY] : undefined;
  if (key === undefined || (typeof key === 'string' && /^[ -~]{1,200}$/.test(key))) return key;
  throw new UsageError('An Idempotency-Key must be 1 to 200 printable ASCII characters.');
}

export function createHttpServer(options: HttpOptions): FastifyInstance {
  const { service, home, urls, oidc, isHealthy, log } = options;
  const server = Fastify({
    bodyLimit: 64 * 1024,
    forceCloseConnections: true,
    routerOptions: { maxParamLength: 1000 },
  });
  const signIn = new SignIn({
    users: service.resources.store.users,
    token: home.secret('token'),
    urls,
    oidc,
    log,
    now: service.now,
  });

  server.setErrorHandler((error: FastifyError, _, reply) => {
    const status = statusOf(error);
    if (status === 500) log.error(error.message);
    return reply.code(status).send({
      error: withoutSecrets(error.message, service.configs.secrets),
      blockers: status === 409 && error instanceof Refusal ? error.blockers : undefined,
    });
  });
  guardOrigins(server, urls);
  void server.register(cookies);
  server.get('/healthz', async (_, reply) => {
    const ready = await isHealthy();
    return reply.code(ready ? 200 : 503).send({ ready });
  });
  server.get('/openapi.json', openApiDocument);
  server.get('/metrics', (_, reply) => reply.redirect('/api/metrics'));
  void server.register(signIn.routes, { prefix: '/auth' });
  void server.register(async (routes) => addApi(routes, signIn, options), { prefix: '/api' });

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

function addApi(routes: FastifyInstance, signIn: SignIn, { service, home }: HttpOptions): void {
  const people = new WeakMap<FastifyRequest, Person>();
  routes.addHook('onRequest', async (request, reply) => {
    const person = await signIn.personOf(request);
    if (person) people.set(request, person);
    else await reply.code(401).header('www-authenticate', 'Bearer').send({ error: 'The token is missing or wrong.' });
  });
  routes.setNotFoundHandler((_, reply) => reply.code(404).send({ error: 'There is no such route.' }));

  const answer = async (route: Route, request: FastifyRequest, reply: FastifyReply): Promise<unknown> => {
    const person = people.get(request) as Person;
    if (!hasRole(person, route.role)) throw new Forbidden(person, route.role);
    const { name = '', id } = request.params as { name?: string; id?: string };
    const hangUp = new AbortController();
    reply.raw.once('close', () => hangUp.abort(new Error('The caller has gone.')));
    const input = inputOf(route, request);
    const key = idempotencyKeyOf(route, request);
    const handle = (): Promise<unknown> =>
      route.handle({
        input,
        params: { name, id: Number(id) },
        person,
        service,
        home,
        signal: hangUp.signal,
        subject: () => service.subject(name),
      });
    const content = [route.method, route.path, name, id, input];
    const result = await (key === undefined
      ? handle()
      : service.resources.store.requests.once({ person: person.name, key, content, at: service.now() }, handle));
    if (!(result instanceof Download)) return result;
    if (result.fileName)
      reply.header('content-disposition', `attachment; filename="${result.fileName.replace(/[^\w.-]/g, '_')}"`);
    return reply.type(route.output as string).send(Buffer.from(result.content));
  };
  for (const route of ROUTES)
    routes.route({
      method: route.method,
      url: route.path.replace(':id', ':id(^\\d{1,9}$)'),
      handler: (request, reply) => answer(route, request, reply),
    });
}
