import { z } from 'zod';
import type { Person, Role } from '../../cutover/people.ts';
import type { Home } from '../home.ts';
import type { MigrationContext } from '../migration-context.ts';
import type { Service } from '../service.ts';

export interface Call<Input> {
  /** The query of a GET, or else the body. */
  input: Input;
  params: { name: string; id: number };
  person: Person;
  service: Service;
  home: Home;
  /** Aborts when the caller hangs up. */
  signal: AbortSignal;
  /** The migration that the path names. */
  subject(): Promise<MigrationContext>;
}

/** An answer that is not JSON. */
export class Download {
  constructor(
    readonly content: Uint8Array | string,
    readonly fileName?: string,
  ) {}
}

/** One description serves routing, validation, access control and /openapi.json. */
export interface Route<Input = unknown, Output = unknown> {
  method: 'GET' | 'POST' | 'DELETE';
  /** Under /api. `:name` is text, and `:id` a number. */
  path: string;
  summary: string;
  /** The least role that may call it. */
  role: Role;
  input?: z.ZodType<Input>;
  /** The answer must not be stored, so the route takes no idempotency key. */
  isSecret?: boolean;
  /** The schema of the JSON, or the media type of a Download. */
  output: z.ZodType<Output> | string;
  handle(call: Call<Input>): Promise<NoInfer<Output> | Download>;
}

export function route<Input, Output>(definition: Route<Input, Output>): Route {
  return definition as Route;
}

export const IDEMPOTENCY_KEY = 'idempotency-key';

export function takesIdempotencyKey({ method, isSecret }: Route): boolean {
  return method !== 'GET' && !isSecret;
}

export const MIGRATION = '/migrations/:name';

export function words(field: string, most = 2000): z.ZodString {
  return z
    .string({ error: `\`${field}\` is missing.` })
    .trim()
    .min(1, `\`${field}\` must not be empty.`)
    .max(most, `\`${field}\` is too long.`)
    .regex(/^[^\0]*$/, `\`${field}\` must not hold a NUL character.`);
}

export const reason = words('reason');

/** The id of a table or column, exactly as it is spelled. */
export const identifier = z
  .string()
  .min(1)
  .max(1000)
  .regex(/^[^\0]*$/, 'A name must not hold a NUL character.');

export const version = identifier
  .optional()
  .describe('The version that was read. If it is stale, the decision is refused');

export const paging = {
  offset: z.coerce.number().int().min(0).default(0),
  limit: z.coerce.number().int().min(1).max(1000).default(50),
  search: z.string().max(200).optional(),
};
