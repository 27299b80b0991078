import { crc32, inflateRawSync } from 'node:zlib';
import avro from 'avsc';
import { type Sentence, say, words } from '../../../catalog/sentence.ts';
import { unsnappy, unzstd } from '../copies/codecs.ts';
import type { ReadBytes } from '../copies/source.ts';
import { unsupported } from '../unsupported.ts';
import { Cursor } from './cursor.ts';

/* An Avro file is a header and blocks. The library's own reader ends quietly at a block that is cut short. */

const MAGIC = 'Obj\x01';
const MARKER_BYTES = 16;
/** Two numbers of at most ten bytes each. */
const BLOCK_START_BYTES = 20;

const HEADER = avro.Type.forSchema({
  type: 'record',
  name: 'Header',
  fields: [
    { name: 'meta', type: { type: 'map', values: 'bytes' } },
    { name: 'marker', type: { type: 'fixed', name: 'Marker', size: MARKER_BYTES } },
  ],
});

function checkedSnappy(bytes: Buffer): Buffer {
  const plain = unsnappy(bytes.subarray(0, -4));
  if (crc32(plain) !== bytes.readUInt32BE(bytes.length - 4)) throw new RangeError('wrong checksum');
  return plain;
}

const CODECS = new Map<string, (bytes: Buffer) => Buffer>([
  ['null', (bytes) => bytes],
  ['deflate', (bytes) => inflateRawSync(bytes)],
  ['snappy', checkedSnappy],
  ['zstandard', unzstd],
]);

export interface Header {
  meta: Record<string, Buffer>;
  marker: Buffer;
  /** Where the first block starts. */
  end: number;
  decompress(bytes: Buffer): Buffer;
}

export interface Block {
  rows: number;
  content(): Buffer;
}

/** Undefined if the header goes on beyond these bytes. */
export function readHeader(bytes: Buffer, name: Sentence): Header | undefined {
  if (bytes.toString('latin1', 0, MAGIC.length) !== MAGIC) throw new RangeError('no magic number');
  const { value, offset } = HEADER.decode(bytes, MAGIC.length);
  if (offset < 0) return undefined;
  const codec = String(value.meta['avro.codec'] ?? 'null');
  const decompress = CODECS.get(codec);
  if (!decompress) throw unsupported(say`${name} is compressed with ${words(codec)}`);
  return { meta: value.meta, marker: value.marker, end: offset, decompress };
}

export function blocksOf({ marker, end, decompress }: Header, read: ReadBytes, fileBytes: number): Block[] {
  const blocks: Block[] = [];
  for (let at = end; at < fileBytes; ) {
    const cursor = new Cursor(read(at, Math.min(fileBytes, at + BLOCK_START_BYTES)));
    const [rows, size] = [cursor.length(), cursor.length()];
    const start = at + cursor.at;
    at = start + size + MARKER_BYTES;
    if (at > fileBytes || !read(start + size, at).equals(marker)) throw new RangeError('wrong marker');
    blocks.push({ rows, content: () => decompress(read(start, start + size)) });
  }
  return blocks;
}
