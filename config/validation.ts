import { z } from 'zod';
import { didYouMean } from '../catalog/names.ts';
import type { Path, YamlSource } from './source.ts';
import { ConfigError } from './text.ts';

const MOST_MISTAKES = 10;
const EXPECTED: Record<string, string> = {
  object: 'a section of keys',
  record: 'a section of keys',
  array: 'a list',
  string: 'a single value',
};

/** Only what looks like a name is repeated: a misplaced comma can turn half a password into a key. */
export function named(text: string): string {
  return /^[\p{L}\d_ .*-]{1,60}$/u.test(text) ? `\`${text}\`` : 'this';
}

export function oneOf(given: unknown, choices: readonly string[]): string {
  return `must be one of ${choices.join(', ')}.${typeof given === 'string' ? didYouMean(given, choices) : ''}`;
}

const describeIssue: z.core.$ZodErrorMap = (issue) => {
  if (issue.code === 'unrecognized_keys') return JSON.stringify(Object.keys((issue.inst as z.ZodObject).shape));
  if (issue.input === undefined) return 'is missing';
  if (issue.code === 'invalid_type') return `must be ${EXPECTED[issue.expected] ?? issue.expected}`;
  if (issue.code === 'invalid_value') return oneOf(issue.input, issue.values.map(String));
  return issue.code === 'too_small' ? 'must not be empty' : undefined;
};

/** What is wrong at one place. `key` is absent if that is the whole file. */
interface Mistake {
  path: Path;
  key?: string;
  isUnknownKey?: boolean;
  /** The sentence after the key. */
  complaint: string;
}

function mistakesOf(issue: z.core.$ZodIssue, at: Path): Mistake[] {
  const path = [...at, ...issue.path];
  if (issue.code !== 'unrecognized_keys') {
    const complaint = /[.?]$/.test(issue.message) ? issue.message : `${issue.message}.`;
    return [{ path, key: path.findLast((step) => typeof step === 'string'), complaint }];
  }
  // The message is all that zod keeps of the section, so `describeIssue` puts its keys there.
  const known: string[] = JSON.parse(issue.message);
  return issue.keys.map((key) => ({
    path: [...path, key],
    key,
    isUnknownKey: true,
    complaint: `is not a known key.${didYouMean(key, known) || ` The keys here are ${known.join(', ')}.`}`,
  }));
}

/**
 * Checks a part of the file, and reports every mistake in it with its line.
 * `flagOf` gives the flag for a key that came from the command line, and so has no line.
 */
export function validate<T>(
  schema: z.ZodType<T>,
  data: unknown,
  source: YamlSource,
  at: Path = [],
  flagOf?: (key: string) => string | undefined,
): T {
  const result = schema.safeParse(data, { error: describeIssue });
  if (result.success) return result.data;
  const mistakes = result.error.issues.flatMap((issue) => mistakesOf(issue, at));
  const ordered = [...mistakes.filter((one) => one.isUnknownKey), ...mistakes.filter((one) => !one.isUnknownKey)];
  const lines = ordered.slice(0, MOST_MISTAKES).map(({ path, key, complaint }) => {
    const flag = key && /^\w+$/.test(key) && flagOf?.(key);
    if (flag) return `${flag} ${complaint}`;
    return source.error(path, `${key === undefined ? 'The file' : named(key)} ${complaint}`).message;
  });
  throw new ConfigError(lines.join('\n'));
}

/** A key without a value counts as not written. */
export function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<z.output<z.ZodObject<Shape>>> {
  const withoutBlanks = (value: unknown): unknown =>
    value && typeof value === 'object' && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).filter(([key, item]) => item !== null || !Object.hasOwn(shape, key)))
      : (value ?? {});
  return z.preprocess(withoutBlanks, z.strictObject(shape)) as never;
}

/** One item may be written without brackets. */
export function list<T>(item: z.ZodType<T>, least = 1): z.ZodType<T[]> {
  return z.preprocess((value) => (typeof value === 'string' ? [value] : value), z.array(item).min(least));
}
