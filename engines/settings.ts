import { existsSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { z } from 'zod';
import { parseDuration } from '../catalog/durations.ts';
import type { Connection } from './engine.ts';

/** One `type` of connection. Holding one loads no driver. */
export interface ConnectionType<Keys extends z.ZodRawShape = z.ZodRawShape> {
  /** What it takes in the config, beside the keys that every connection has. */
  keys: Keys;
  /** Other spellings of its `type`, in lower case. */
  aliases?: string[];
  /** Absent if one URL or path is not enough for `init` to write such a connection. */
  address?: Address;
  /** npm packages that the bundler must leave out: native code, WebAssembly, and large drivers. */
  packages?: string[];
  /** Throws a `SettingError` for settings that cannot be used. `folder` is where relative paths start. */
  create(settings: z.output<z.ZodObject<Keys>>, folder: string): Connection;
}

export type Role = 'mart' | 'lake';

/** How `init` knows a URL or path of one type, and how the help texts offer it. */
export interface Address {
  /** The key under which it is written. */
  key: 'url' | 'path';
  pattern?: RegExp;
  roles: Role[];
  /** For the help texts: the usual schemes of its URLs. */
  schemes?: string[];
  /** For the help texts: what a path leads to, such as "a DuckDB file". */
  path?: string;
}

/** Gives `create` the types of the keys. */
export function connectionType<Keys extends z.ZodRawShape>(type: ConnectionType<Keys>): ConnectionType {
  return type as unknown as ConnectionType;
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

export const word: z.ZodString = z.string().trim().min(1);

export const flag: z.ZodType<boolean, string> = parsed(
  (text) => ({ true: true, false: false })[text.trim().toLowerCase()],
  'true or false',
);

export const webAddress: z.ZodType<string, string> = parsed((text) => {
  const url = URL.canParse(text.trim()) ? new URL(text.trim()) : undefined;
  const isPlain = url && /^https?:$/.test(url.protocol) && !(url.username || url.password || url.search || url.hash);
  return isPlain ? url.href.replace(/\/+$/, '') : undefined;
}, 'an address such as https://host:9000, without a password or parameters');

/** Keys under one key of a connection. One without a value counts as not written, as elsewhere in the config. */
export function subsection<Keys extends z.ZodRawShape>(keys: Keys): z.ZodType<z.output<z.ZodObject<Keys>>> {
  const withoutBlanks = (value: unknown): unknown =>
    value && typeof value === 'object'
      ? Object.fromEntries(Object.entries(value).filter(([, item]) => item !== null))
      : value;
  return z.preprocess(withoutBlanks, z.strictObject(keys)) as never;
}

const LONGEST_TIMER_MS = 2 ** 31 - 1;

export const loadKeys = {
  max_connections: wholeNumber(1).default(4),
  statement_timeout: milliseconds.transform((value) => Math.min(value, LONGEST_TIMER_MS)).default(3_600_000),
};

export function resolvePath(folder: string, path: string): string {
  return path.startsWith('~/') ? join(homedir(), path.slice(2)) : resolve(folder, path);
}

/** A URL, a list of a driver's settings, or `user:password@host`. */
const ADDRESS_OF_SERVER = /:\/\/|\b(password|pwd|\w*token)\s*=|^[^/]*:[^/]*@/i;

/** A connection's `path`. It is shown and stored, so what may hold a password is refused. */
export function localPath(folder: string, path: string): string {
  if (!ADDRESS_OF_SERVER.test(path)) return resolvePath(folder, path);
  throw new SettingError('path', 'must be a place on this machine. A server has a `type` of its own, and a `url`');
}

/** The path with its links followed, as far as it exists. */
export function realPath(path: string): string {
  return existsSync(path) ? realpathSync(path) : join(realPath(dirname(path)), basename(path));
}
