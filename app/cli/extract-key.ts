import { readText } from '../../config/text.ts';
import { UsageError } from '../errors.ts';

const SHORTEST_KEY = 16;
export const KEY_SOURCES = 'Name a file that holds it with --key-file, or set LAKEPROOF_EXTRACT_KEY.';

/** Never a flag's own value, which other users of the machine could read. */
export function extractKey(file: string | undefined): string | undefined {
  const key = (file === undefined ? process.env.LAKEPROOF_EXTRACT_KEY || undefined : readText(file))?.trim();
  if (key !== undefined && key.length < SHORTEST_KEY)
    throw new UsageError(
      `The key must have ${SHORTEST_KEY} characters or more. \`openssl rand -base64 32\` makes one.`,
    );
  return key;
}
