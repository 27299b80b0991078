import type { IncomingMessage } from 'node:http';
import type { FastifyReply, FastifyRequest, RawServerDefault, RouteGenericInterface } from 'fastify';
import type { ZodTypeProvider } from 'fastify-type-provider-zod';
import type { z } from 'zod';
import type { Person, Role } from '../../cutover/people.ts';
import type { Home } from '../home.ts';
import type { Service } from '../service.ts';

declare module 'fastify' {
  interface FastifyRequest {
    person: Person;
    service: Service;
    home: Home;
  }
}

export type Method = 'GET' | 'POST' | 'DELETE';

interface RouteSchema {
  summary: string;
  params?: z.ZodObject;
  querystring?: z.ZodObject;
  body?: z.ZodObject;
  /** The JSON's schema, or a file's by its media type. */
  response: { 200: z.ZodType | { content: Record<string, { schema: z.ZodType }> } };
}

type TypedRequest<Schema extends RouteSchema> = FastifyRequest<
  RouteGenericInterface,
  RawServerDefault,
  IncomingMessage,
  Schema,
  ZodTypeProvider
>;

type Described<Schema extends RouteSchema> = Schema['response'][200] extends z.ZodType<infer Json> ? Json : unknown;

/** Fastify's options for a route, and who may call it. */
export interface Route<Verb = Method, Url = string, Schema extends RouteSchema = RouteSchema, Answer = unknown> {
  method: Verb;
  /** Under /api. */
  url: Url;
  /** The least role that may call it. */
  role: Role;
  /** The answer must not be stored, so the route takes no idempotency key. */
  isSecret?: boolean;
  schema: Schema;
  handler(request: TypedRequest<Schema>, reply: FastifyReply): Promise<Answer>;
}

/** Holds the handler to the schema, and keeps the route's exact type for the clients. */
export function route<
  Verb extends Method,
  Url extends string,
  Schema extends RouteSchema,
  Answer extends Described<Schema>,
>(definition: Route<Verb, Url, Schema, Answer>): Route<Verb, Url, Schema, Answer> {
  return definition;
}
