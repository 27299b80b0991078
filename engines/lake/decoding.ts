import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import iconv from 'iconv-lite';
import { codeOf, messageOf, Unverifiable } from '../errors.ts';
import { startsAsGzip } from './formats.ts';
import type { DataFile } from './listing.ts';
import { contentOf } from './storage/storage.ts';

export class WrongEncoding extends Unverifiable {}

async function* bytesOf(file: DataFile): AsyncGenerator<Buffer> {
  try {
    const isGzip = startsAsGzip(await contentOf(file, { start: 0, end: 2 }));
    const raw = file.storage.stream(file);
    yield* isGzip ? pipeline(raw, createGunzip(), () => undefined) : raw;
  } catch (error) {
    if (error instanceof Unverifiable) throw error;
    const cause = codeOf(error).startsWith('Z_')
      ? `is a damaged gzip file (${messageOf(error)})`
      : `cannot be read (${codeOf(error)})`;
    throw new Unverifiable(`${file.name} ${cause}.`);
  }
}

/** By its byte order mark, or by the zero bytes of UTF-16. */
export function detectEncoding(start: Buffer): string {
  if (start.length < 2) return 'utf-8';
  if (start.length >= 4 && start.readUInt32LE() === 0xfeff) return 'utf-32le';
  if (start.readUInt16LE() === 0xfeff || (start[0] !== 0 && start[1] === 0 && !start[3])) return 'utf-16le';
  return start.readUInt16BE() === 0xfeff || (start[0] === 0 && start[1] !== 0 && !start[2]) ? 'utf-16be' : 'utf-8';
}

/** Returns a function that decodes the next bytes, or the end when given none. It throws rather than replace a byte. */
function strictDecoder(encoding: string): (bytes?: Buffer) => string {
  if (/^utf-?(8|16le|16be)$/i.test(encoding)) {
    const decoder = new TextDecoder(encoding.replace(/^utf-?/i, 'utf-'), { fatal: true });
    return (bytes) => decoder.decode(bytes, { stream: bytes !== undefined });
  }
  if (!iconv.encodingExists(encoding))
    throw new Unverifiable(`\`csv.encoding\` names an unknown encoding, ${encoding}.`);
  const decoder = iconv.getDecoder(encoding);
  return (bytes) => {
    const text = bytes ? decoder.write(bytes) : (decoder.end() ?? '');
    if (text.includes('\uFFFD')) throw new RangeError('unmapped byte');
    return text;
  };
}

/** The text of a file, which may be gzipped. */
export async function* textOf(file: DataFile, given: string | undefined): AsyncGenerator<string> {
  let decode: ((bytes?: Buffer) => string) | undefined;
  let encoding = given;
  const next = (bytes?: Buffer): string => {
    try {
      return decode?.(bytes) ?? '';
    } catch {
      throw new WrongEncoding(`${file.name} is not valid ${encoding}. Name its encoding with \`csv.encoding\`.`);
    }
  };
  for await (const bytes of bytesOf(file)) {
    encoding ??= detectEncoding(bytes);
    decode ??= strictDecoder(encoding);
    yield next(bytes);
  }
  yield next();
}
