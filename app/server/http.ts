import { createHash, timingSafeEqual } from 'node:crypto';
import Fastify, { type FastifyError, type FastifyInstance, type FastifyRequest } from 'fastify';
import type { Logger } from 'pino';
import { z } from 'zod';
import { ConfigError } from '../../config/text.ts';
import { Refusal, UsageError } from '../errors.ts';
import { NotFound, type Service } from '../service.ts';

export interface HttpOptions {
  service: Service;
  token: string;
  isHealthy(): Promise<boolean>;
  log: Logger;
}

/** The home folder's token stands for one person. */
const TOKEN_HOLDER = 'owner';

const reason = z
  .string({ error: '`reason` is missing.' })
  .trim()
  .min(1, '`reason` must not be empty.')
  .max(2000, '`reason` is too long.');
const bodies = {
  run: z.object({ full: z.boolean().default(false) }),
  approve: z.object({ reason }),
  accept: z.object({ reason, tables: z.string().min(1).max(500).default('*') }),
};

function bodyOf<T>(schema: z.ZodType<T>, request: FastifyRequest): T {
  const result = schema.safeParse(request.body ?? {});
  if (result.success) return result.data;
  throw new UsageError(result.error.issues[0]?.message);
}

function statusOf(error: FastifyError): number {
  if (error instanceof Refusal) return 409;
  if (error instanceof NotFound) return 404;
  return error instanceof UsageError || error instanceof ConfigError ? 400 : (error.statusCode ?? 500);
}

export function createHttpServer({ service, token, isHealthy, log }: HttpOptions): FastifyInstance {
  const server = Fastify({
    bodyLimit: 64 * 1024,
    forceCloseConnections: true,
    routerOptions: { maxParamLength: 1000 },
  });
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

  server.setErrorHandler((error: FastifyError, _, reply) => {
    const status = statusOf(error);
    if (status === 500) log.error(error.message);
    return reply
      .code(status)
      .send({ error: error.message, blockers: error instanceof Refusal ? error.blockers : undefined });
  });
  server.get('/healthz', async (_, reply) => {
    const ready = await isHealthy();
    return reply.code(ready ? 200 : 503).send({ ready });
  });
  server.get(
    '/',
    () =>
      'Lakeproof is running. Use the `lakeproof` command, or the API under /api/ with the token in the home folder.\n',
  );

  const api = async (routes: FastifyInstance): Promise<void> => {
    routes.addHook('onRequest', async (request, reply) => {
      if (timingSafeEqual(digest(request.headers.authorization ?? ''), digest(`Bearer ${token}`))) return;
      await reply.code(401).header('www-authenticate', 'Bearer').send({ error: 'The token is missing or wrong.' });
    });
    routes.setNotFoundHandler((_, reply) => reply.code(404).send({ error: 'There is no such route.' }));
    const nameOf = (request: FastifyRequest): string => (request.params as { name: string }).name;
    const post = (action: string, handle: (name: string, request: FastifyRequest) => Promise<unknown>): void => {
      routes.post(`/migrations/:name/${action}`, (request) => handle(nameOf(request), request));
    };
    routes.get('/migrations/:name', (request) => service.status(nameOf(request)));
    routes.get<{ Params: { cycle: string } }>('/migrations/:name/cycles/:cycle(^\\d{1,9}$)', (request) =>
      service.cycle(nameOf(request), Number(request.params.cycle)),
    );
    post('start', (name) => service.start(name));
    post('run', (name, request) => service.run(name, bodyOf(bodies.run, request).full));
    for (const change of ['pause', 'resume', 'abort'] as const) post(change, (name) => service.change(name, change));
    post('approve', (name, request) => service.approve(name, TOKEN_HOLDER, bodyOf(bodies.approve, request).reason));
    post('accept', (name, request) => {
      const body = bodyOf(bodies.accept, request);
      return service.accept(name, body.tables, TOKEN_HOLDER, body.reason);
    });
  };
  void server.register(api, { prefix: '/api' });
  return server;
}
