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
  if (issue.code === 'unrecognized_keys') return Object.keys((issue.inst as z.ZodObject).shape).join(', ');
  if (issue.input === undefined) return 'is missing';
  if (issue.code === 'invalid_type') return `must be ${EXPECTED[issue.expected] ?? issue.expected}`;
  if (issue.code === 'invalid_value') return oneOf(issue.input, issue.values.map(String));
  return issue.code === 'too_small' ? 'must not be empty' : undefined;
};

/** Checks a part of the file, and reports every mistake in it with its line. */
export function validate<T>(schema: z.ZodType<T>, data: unknown, source: YamlSource, at: Path = []): T {
  const result = schema.safeParse(data, { error: describeIssue });
  if (result.success) return result.data;
  const mistakes = result.error.issues.flatMap((issue) => {
    const path = [...at, ...issue.path];
    if (issue.code === 'unrecognized_keys') {
      const advice = (key: string): string =>
        didYouMean(key, issue.message.split(', ')) || ` The keys here are ${issue.message}.`;
      return issue.keys.map((key) => ({
        first: true,
        error: source.error([...path, key], `${named(key)} is not a known key.${advice(key)}`),
      }));
    }
    const key = path.findLast((step) => typeof step === 'string');
    const sentence = `${key === undefined ? 'The file' : named(key)} ${issue.message}`;
    return { first: false, error: source.error(path, /[.?]$/.test(sentence) ? sentence : `${sentence}.`) };
  });
  const ordered = mistakes.sort((a, b) => Number(b.first) - Number(a.first)).slice(0, MOST_MISTAKES);
  throw new ConfigError(ordered.map(({ error }) => error.message).join('\n'));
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
