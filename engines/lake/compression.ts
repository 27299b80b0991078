import { pipeline } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { createGunzip, createInflate } from 'node:zlib';
import { type Sentence, say, words } from '../../catalog/sentence.ts';
import { codeOf, Unverifiable } from '../errors.ts';
import { startsAsGzip } from './gzip.ts';
import { contentOf, type StoredFile } from './storage/storage.ts';

type Bytes = AsyncIterable<Buffer>;

interface Compression {
  label: string;
  /** `start` is the file's first bytes. */
  matches(start: Buffer, path: string): boolean;
  /** It throws unless the file ends where its last stream does. */
  expand(bytes: Bytes, file: StoredFile): Bytes;
}

const START_BYTES = 10;
/** Zstandard expands whatever it is given at once, perhaps ten thousandfold. */
const ZSTD_STEP = 4096;

const COMPRESSIONS: Compression[] = [
  { label: 'gzip', matches: startsAsGzip, expand: gunzip },
  {
    label: 'Zstandard',
    // A frame, or one to be skipped, with which pzstd starts.
    matches: (start) => /^(28b52ffd|5.2a4d18)/.test(start.toString('hex')),
    expand: expandZstd,
  },
  {
    label: 'bzip2',
    // The header, then the mark of a block or of the end.
    matches: (start) => /^425a683[1-9](314159265359|177245385090)/.test(start.toString('hex')),
    expand: async function* (bytes) {
      yield* (await import('./bzip2.ts')).expandBzip2(bytes);
    },
  },
  // Hadoop's default codec has too short a header to be told by.
  { label: 'deflate', matches: (_, path) => /\.deflate$/i.test(path), expand: inflate },
];

export function compressionOf(start: Buffer, path: string): Compression | undefined {
  return COMPRESSIONS.find(({ matches }) => matches(start, path));
}

/** A file's content, expanded if it is compressed. `name` is the file's, for messages. */
export async function* expandedBytes(file: StoredFile, name: Sentence): AsyncGenerator<Buffer> {
  const unreadable = (error: unknown): Unverifiable =>
    error instanceof Unverifiable ? error : new Unverifiable(say`${name} cannot be read (${words(codeOf(error))}).`);
  async function* stored(): Bytes {
    try {
      yield* file.storage.stream(file);
    } catch (error) {
      throw unreadable(error);
    }
  }
  if (file.bytes === 0) return;
  const start = await contentOf(file, { start: 0, end: START_BYTES }).catch((error: unknown) => {
    throw unreadable(error);
  });
  const compression = compressionOf(start, file.path);
  if (!compression) return yield* stored();
  try {
    yield* compression.expand(stored(), file);
  } catch (error) {
    if (error instanceof Unverifiable) throw error;
    throw new Unverifiable(say`${name} is a damaged ${words(compression.label)} file, or was cut short.`);
  }
}

async function* gunzip(bytes: Bytes, file: StoredFile): Bytes {
  const decoder = createGunzip();
  yield* pipeline(bytes, decoder, () => undefined);
  if (decoder.bytesWritten >= file.bytes) return;
  // zlib takes a zero byte after a stream for padding, and passes over all that follows.
  for await (const rest of file.storage.stream(file, { start: decoder.bytesWritten, end: file.bytes }))
    if (rest.some((byte) => byte !== 0)) throw new Error('More follows the padding.');
}

async function* expandZstd(bytes: Bytes): Bytes {
  const { Decompress } = await import('fzstd');
  const blocks: Buffer[] = [];
  const decoder = new Decompress((block) => blocks.push(Buffer.from(block)));
  for await (const chunk of bytes) {
    for (let at = 0; at < chunk.length; at += ZSTD_STEP) {
      decoder.push(chunk.subarray(at, at + ZSTD_STEP));
      for (const block of blocks.splice(0)) {
        yield block;
        await setImmediate();
      }
    }
  }
  decoder.push(new Uint8Array(), true);
  yield* blocks;
}

async function* inflate(bytes: Bytes, file: StoredFile): Bytes {
  const decoder = createInflate();
  yield* pipeline(bytes, decoder, () => undefined);
  // zlib passes over whatever follows the first stream.
  if (decoder.bytesWritten < file.bytes) throw new Error('More follows the stream.');
}
