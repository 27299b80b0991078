import { createHash } from 'node:crypto';

/** Names a value that JSON can spell by its content. */
export function digestOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex');
}
