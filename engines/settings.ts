import { existsSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { z } from 'zod';
import { parseDuration } from '../catalog/durations.ts';
import type { Connection } from './engine.ts';

/** One `type` of connection: the keys that it takes, and how they become a connection. */
export interface ConnectionType {
  keys: z.ZodRawShape;
  /** `folder` is where relative paths start. */
  create(settings: unknown, folder: string): Connection;
}

export function connectionType<Keys extends z.ZodRawShape>(
  keys: Keys,
  create: (settings: z.output<z.ZodObject<Keys>>, folder: string) => Connection,
): ConnectionType {
  return { keys, create: (settings, folder) => create(settings as z.output<z.ZodObject<Keys>>, folder) };
}

/** A setting that is well formed but cannot be used. The loader adds the file and line of `key`. */
export class SettingError extends Error {
  constructor(
    readonly key: string,
    message: string,
  ) {
    super(message);
  }
}

/** The config loader hands every scalar over as the text that was written. */
export function parsed<T>(read: (text: string) => T | undefined, expected: string): z.ZodType<T, string> {
  return z
    .string({ error: (issue) => (issue.input === undefined ? undefined : `must be ${expected}`) })
    .transform((text, context) => {
      const value = read(text);
      if (value === undefined) context.addIssue({ code: 'custom', message: `must be ${expected}` });
      return value as T;
    });
}

export function wholeNumber(least: number): z.ZodType<number, string> {
  return parsed(
    (text) => (/^\d{1,9}$/.test(text.trim()) && Number(text) >= least ? Number(text) : undefined),
    `a whole number, ${least} or more`,
  );
}

export const milliseconds: z.ZodType<number, string> = parsed((text) => {
  const nanoseconds = parseDuration(text);
  return nanoseconds === undefined || nanoseconds < 1_000_000n ? undefined : Number(nanoseconds / 1_000_000n);
}, 'a duration with its unit, such as 30s, 10m, 2h or 8d');

const LONGEST_TIMER_MS = 2 ** 31 - 1;

export const loadKeys = {
  max_connections: wholeNumber(1).default(4),
  statement_timeout: milliseconds.transform((value) => Math.min(value, LONGEST_TIMER_MS)).default(3_600_000),
};

export function resolvePath(folder: string, path: string): string {
  return path.startsWith('~/') ? join(homedir(), path.slice(2)) : resolve(folder, path);
}

/** The path with its links followed, as far as it exists. */
export function realPath(path: string): string {
  return existsSync(path) ? realpathSync(path) : join(realPath(dirname(path)), basename(path));
}
