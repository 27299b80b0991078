import { z } from 'zod';
import { groupBy } from '../../catalog/names.ts';
import { VERSION } from '../../catalog/version.ts';
import { catalogRoutes } from './catalog.ts';
import { cutoverRoutes } from './cutover.ts';
import { findingRoutes } from './findings.ts';
import { ledgerRoutes } from './ledger.ts';
import { metricsRoute } from './metrics.ts';
import { migrationRoutes } from './migrations.ts';
import { peopleRoutes } from './people.ts';
import { IDEMPOTENCY_KEY, type Route, takesIdempotencyKey } from './route.ts';

export const ROUTES: Route[] = [
  ...migrationRoutes,
  ...findingRoutes,
  ...cutoverRoutes,
  ...ledgerRoutes,
  ...catalogRoutes,
  ...peopleRoutes,
  metricsRoute,
];

const failure = z.object({ error: z.string(), blockers: z.array(z.string()).optional() });

/** As an input, an object may have more fields than are listed, which holds for the answers too. */
function schemaOf(schema: z.ZodType): z.core.JSONSchema.BaseSchema {
  const { $schema: _, ...described } = z.toJSONSchema(schema, { io: 'input' });
  return described;
}

const json = (schema: z.ZodType): object => ({ 'application/json': { schema: schemaOf(schema) } });

const KEY_HEADER = {
  name: IDEMPOTENCY_KEY,
  in: 'header',
  description: 'A request that is sent again with the same key is not carried out again, and gets the first answer',
  schema: { type: 'string', maxLength: 200 },
};

function operationOf(route: Route): object {
  const { method, path, summary, role, input, output } = route;
  const query = input && method === 'GET' ? schemaOf(input) : {};
  const inPath = [...path.matchAll(/:(\w+)/g)].map(([, name]) => ({
    name,
    in: 'path',
    required: true,
    schema: { type: name === 'id' ? 'integer' : 'string' },
  }));
  const inQuery = Object.entries(query.properties ?? {}).map(([name, schema]) => ({
    name,
    in: 'query',
    required: query.required?.includes(name) ?? false,
    schema,
  }));
  return {
    summary,
    description: `Needs the role ${role} or a higher one.`,
    'x-role': role,
    parameters: [...inPath, ...inQuery, ...(takesIdempotencyKey(route) ? [KEY_HEADER] : [])],
    requestBody: input && method !== 'GET' ? { content: json(input) } : undefined,
    responses: {
      200: { description: 'Done', content: typeof output === 'string' ? { [output]: {} } : json(output) },
      default: {
        description: '400 bad input, 401 not signed in, 403 not allowed, 404 not found, 409 refused',
        content: json(failure),
      },
    },
  };
}

export function openApiDocument(): object {
  const paths = [...groupBy(ROUTES, ({ path }) => `/api${path.replace(/:(\w+)/g, '{$1}')}`)].map(([path, routes]) => [
    path,
    Object.fromEntries(routes.map((own) => [own.method.toLowerCase(), operationOf(own)])),
  ]);
  return {
    openapi: '3.1.0',
    info: { title: 'Lakeproof', version: VERSION },
    components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
    security: [{ token: [] }],
    paths: Object.fromEntries(paths),
  };
}
