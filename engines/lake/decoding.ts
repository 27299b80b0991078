import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import iconv from 'iconv-lite';
import { type Decoder, detectEncoding, strictDecoder } from '../encoding.ts';
import { codeOf, messageOf, Unverifiable } from '../errors.ts';
import { startsAsGzip } from './gzip.ts';
import type { DataFile } from './listing.ts';
import { contentOf } from './storage/storage.ts';

export interface Text {
  /** Enough of the text to find its header in. */
  start: string;
  notes: string[];
  /** The whole text, in pieces. */
  read(): AsyncGenerator<string>;
}

const SAMPLE_BYTES = 256 * 1024;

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

/** Reads the start of a file, which may be gzipped, and detects its encoding there unless one is given. */
export async function openText(file: DataFile, given: string | undefined): Promise<Text> {
  if (given !== undefined && !iconv.encodingExists(given))
    throw new Unverifiable(`\`csv.encoding\` names an unknown encoding, ${given}.`);
  let sample = Buffer.alloc(0);
  for await (const bytes of bytesOf(file)) {
    sample = Buffer.concat([sample, bytes]);
    if (sample.length >= SAMPLE_BYTES) break;
  }
  const encoding = given ?? detectEncoding(sample);

  const decoded = (decode: Decoder, bytes?: Buffer): string => {
    try {
      return decode(bytes);
    } catch {
      throw new Unverifiable(`${file.name} is not valid ${encoding}. Name its encoding with \`csv.encoding\`.`);
    }
  };
  const isGuess = given === undefined && !encoding.startsWith('UTF-');
  return {
    start: decoded(strictDecoder(encoding, sample), sample),
    notes: isGuess
      ? [`${file.name} is not UTF-8 and was read as ${encoding}. \`csv.encoding\` names another encoding.`]
      : [],
    async *read() {
      const decode = strictDecoder(encoding, sample);
      for await (const bytes of bytesOf(file)) yield decoded(decode, bytes);
      yield decoded(decode);
    },
  };
}
