import type { FastifyDynamicSwaggerOptions } from '@fastify/swagger';
import type { FastifyInstance, FastifyRequest, FastifySchemaValidationError, RouteOptions } from 'fastify';
import { createJsonSchemaTransform, validatorCompiler } from 'fastify-type-provider-zod';
import { z } from 'zod';
import { VERSION } from '../../catalog/version.ts';
import { hasRole } from '../../cutover/people.ts';
import type { KeyedRequest } from '../../store/requests.ts';
import { failure } from '../api/answers.ts';
import type { Route } from '../api/route.ts';
import { ROUTES } from '../api/routes.ts';
import { Forbidden, UsageError } from '../errors.ts';
import type { Home } from '../home.ts';
import type { Service } from '../service.ts';
import type { SignIn } from './sign-in.ts';

export const OPENAPI: FastifyDynamicSwaggerOptions = {
  openapi: {
    openapi: '3.1.0',
    info: { title: 'Lakeproof', version: VERSION },
    components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
    security: [{ token: [] }],
  },
  transform: createJsonSchemaTransform({
    zodToJsonConfig: {
      // An answer may have more fields than its schema lists.
      override({ jsonSchema }) {
        if (jsonSchema.additionalProperties === false) delete jsonSchema.additionalProperties;
      },
    },
  }),
};

const IDEMPOTENCY_KEY = 'idempotency-key';
const BAD_KEY = 'An Idempotency-Key must be 1 to 200 printable ASCII characters.';

const keyHeader = z.looseObject({
  [IDEMPOTENCY_KEY]: z
    .string()
    .max(200, BAD_KEY)
    .regex(/^[ -~]+$/, BAD_KEY)
    .optional()
    .describe('A request that is sent again with the same key is not carried out again, and gets the first answer'),
});

/** The plugin that serves the routes of `app/api`. */
export async function api(
  server: FastifyInstance,
  { service, home, signIn }: { service: Service; home: Home; signIn: SignIn },
): Promise<void> {
  server.setValidatorCompiler(validatorCompiler);
  server.setSchemaErrorFormatter(firstProblem);
  // The provider's serializer would drop the fields that a schema does not list, and reorder the others.
  server.setSerializerCompiler(() => (answer) => JSON.stringify(answer));
  server.decorateRequest('service', { getter: () => service });
  server.decorateRequest('home', { getter: () => home });
  server.decorateRequest('person');
  server.addHook('onRequest', async (request, reply) => {
    const person = await signIn.personOf(request);
    if (person) request.person = person;
    else await reply.code(401).header('www-authenticate', 'Bearer').send({ error: 'The token is missing or wrong.' });
  });
  server.setNotFoundHandler((_, reply) => reply.code(404).send({ error: 'There is no such route.' }));
  for (const [operationId, route] of Object.entries(ROUTES)) server.route(optionsOf(operationId, route));
}

function optionsOf(operationId: string, route: Route): RouteOptions {
  const { method, url, role, isSecret, schema } = route;
  const takesKey = method !== 'GET' && !isSecret;
  const access = { description: `Needs the role ${role} or a higher one.`, 'x-role': role };
  return {
    method,
    url: url.replace(':id', ':id(^\\d{1,9}$)'),
    schema: {
      operationId,
      ...schema,
      ...access,
      ...(takesKey && { headers: keyHeader }),
      response: { ...schema.response, default: failure },
    },
    async preValidation(request) {
      if (!hasRole(request.person, role)) throw new Forbidden(request.person, role);
      if (schema.body) request.body ??= {};
    },
    handler(request, reply) {
      const handle = (): Promise<unknown> => route.handler(request as Parameters<Route['handler']>[0], reply);
      const keyed = takesKey && keyedRequestOf(route, request);
      return keyed ? request.service.resources.store.requests.once(keyed, handle) : handle();
    },
  };
}

function keyedRequestOf({ method, url, schema }: Route, request: FastifyRequest): KeyedRequest | undefined {
  const key = request.headers[IDEMPOTENCY_KEY];
  if (typeof key !== 'string') return undefined;
  const { name = '', id } = request.params as { name?: string; id?: number };
  // Its digest is stored, so this form must stay.
  const content = [method, url, name, id?.toString(), schema.body && request.body];
  return { person: request.person.name, key, content, at: request.service.now() };
}

/** Our own messages are whole sentences. Zod's need the field's name. */
function firstProblem([problem]: FastifySchemaValidationError[]): UsageError {
  const { instancePath = '', message = '' } = problem ?? {};
  const field = instancePath.slice(1).replaceAll('/', '.') || 'the body';
  return new UsageError(message.endsWith('.') ? message : `\`${field}\`: ${message}.`);
}
