import { readFileSync, statSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { LIMITS } from '../catalog/limits.ts';
import { detectEncoding, INVALID_TEXT, strictDecoder } from '../engines/encoding.ts';
import { codeOf } from '../engines/errors.ts';

/** A mistake in something that the user wrote. The message has the file, the line and the cause. */
export class ConfigError extends Error {}

const CAUSES: Record<string, string> = {
  ENOENT: 'does not exist',
  EISDIR: 'is a folder',
  [INVALID_TEXT]: 'is not text in a known encoding. Save it as UTF-8',
};

/** Reads a small text file in whatever encoding an editor saved it. An error begins with `name`. */
export function readText(file: string, name = file, mostBytes: number = LIMITS.configBytes): string {
  const tooLarge = (): ConfigError =>
    new ConfigError(`${name} is larger than the limit of ${mostBytes / 2 ** 20} MiB.`);
  try {
    if (statSync(file).size > mostBytes) throw tooLarge();
    const stored = readFileSync(file);
    const bytes =
      stored[0] === 0x1f && stored[1] === 0x8b ? gunzipSync(stored, { maxOutputLength: mostBytes }) : stored;
    const decode = strictDecoder(detectEncoding(bytes), bytes);
    return (decode(bytes) + decode()).replace(/\r\n?/g, '\n');
  } catch (error) {
    if (error instanceof ConfigError) throw error;
    if (codeOf(error) === 'ERR_BUFFER_TOO_LARGE') throw tooLarge();
    throw new ConfigError(`${name} ${CAUSES[codeOf(error)] ?? `cannot be read (${codeOf(error)})`}.`);
  }
}
