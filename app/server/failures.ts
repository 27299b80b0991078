import type { FastifyError } from 'fastify';
import { ConfigError } from '../../config/text.ts';
import { withoutSecrets } from '../../engines/errors.ts';
import { Forbidden, NotFound, Refusal, UsageError } from '../errors.ts';

function statusOf(error: FastifyError): number {
  if (error instanceof Forbidden) return 403;
  if (error instanceof Refusal) return 409;
  if (error instanceof NotFound) return 404;
  return error instanceof UsageError || error instanceof ConfigError ? 400 : (error.statusCode ?? 500);
}

/** What a caller is told of an error. */
export function failureOf(
  error: FastifyError,
  secrets: readonly string[],
): { status: number; error: string; blockers?: string[] } {
  const status = statusOf(error);
  const blockers = status === 409 && error instanceof Refusal ? error.blockers : undefined;
  return { status, error: withoutSecrets(error.message, secrets), blockers };
}
