import { crc32, inflateRawSync } from 'node:zlib';
import avro from 'avsc';
import { decompress as unzstd } from 'fzstd';
import { snappyUncompress } from 'hysnappy';
import { type Sentence, say, words } from '../../../catalog/sentence.ts';
import { Unverifiable } from '../../errors.ts';
import { damaged } from '../managed/documents.ts';
import { unsupported } from '../unsupported.ts';

/** Snapshot ids use all 64 bits. */
const LONG = avro.types.LongType.__with({
  fromBuffer: (bytes: Buffer) => bytes.readBigInt64LE(),
  toBuffer: (value: bigint) => Buffer.from(BigInt64Array.of(value).buffer),
  fromJSON: BigInt,
  toJSON: Number,
  isValid: (value: unknown) => typeof value === 'bigint',
  compare: (a: bigint, b: bigint) => Number(a - b),
});

const SYNC = { type: 'fixed', name: 'Sync', size: 16 } as const;
const HEADER = avro.Type.forSchema({
  type: 'record',
  name: 'Header',
  fields: [
    { name: 'magic', type: { type: 'fixed', name: 'Magic', size: 4 } },
    { name: 'meta', type: { type: 'map', values: 'bytes' } },
    { name: 'sync', type: SYNC },
  ],
});
const BLOCK = avro.Type.forSchema({
  type: 'record',
  name: 'Block',
  fields: [
    { name: 'count', type: 'long' },
    { name: 'data', type: 'bytes' },
    { name: 'sync', type: SYNC },
  ],
});

/** A block starts with its plain length, seven bits to a byte, and ends with a checksum. */
function unsnappy(bytes: Buffer): Uint8Array {
  const digits = bytes.subarray(0, bytes.findIndex((byte) => byte < 128) + 1);
  const plain = snappyUncompress(
    bytes.subarray(0, -4),
    digits.reduceRight((sum, byte) => sum * 128 + (byte % 128), 0),
  );
  if (crc32(plain) !== bytes.readUInt32BE(bytes.length - 4)) throw new RangeError('wrong checksum');
  return plain;
}

const CODECS = new Map<string, (bytes: Buffer) => Uint8Array>([
  ['null', (bytes) => bytes],
  ['deflate', (bytes) => inflateRawSync(bytes)],
  ['snappy', unsnappy],
  ['zstandard', (bytes) => unzstd(bytes)],
]);

const FIRST_PARTITION_ID = 1000;
const MOST_TYPES = 1000;
const types = new Map<string, avro.Type>();

/** The key of a partition field in a manifest's records. Its name may have changed, or be one that Avro forbids. */
export function partitionKey(id: unknown, position: number): string {
  return `field${id ?? FIRST_PARTITION_ID + position}`;
}

function typeFor(schemaText: string): avro.Type {
  if (types.size > MOST_TYPES) types.clear();
  const tidy = (
    key: string,
    node: { name?: string; type?: { fields?: Record<string, unknown>[] } } | null,
  ): unknown => {
    if (node?.name === 'partition')
      for (const [position, field] of node.type?.fields?.entries() ?? [])
        field.name = partitionKey(field['field-id'], position);
    return key === 'default' ? undefined : node;
  };
  const typeHook = (schema: unknown): avro.Type | undefined =>
    schema === 'long' || (schema as { type?: unknown }).type === 'long' ? LONG : undefined;
  const type =
    types.get(schemaText) ?? avro.Type.forSchema(JSON.parse(schemaText, tidy), { typeHook, wrapUnions: false });
  types.set(schemaText, type);
  return type;
}

function decodeAt<Value>(type: avro.Type, bytes: Buffer, at: number): { value: Value; offset: number } {
  const decoded = type.decode(bytes, at);
  if (decoded.offset < 0) throw new RangeError('cut short');
  return decoded;
}

/** The library's own file reader ends quietly at a block that is cut short, which would lose files. */
export function readAvro<Item>(
  bytes: Buffer,
  name: Sentence,
  convert: (record: unknown) => Item,
): { meta: Record<string, Buffer>; items: Item[] } {
  try {
    if (bytes.toString('latin1', 0, 4) !== 'Obj\x01') throw new RangeError('no magic number');
    const header = decodeAt<{ meta: Record<string, Buffer>; sync: Buffer }>(HEADER, bytes, 0);
    const { meta, sync } = header.value;
    const codec = String(meta['avro.codec'] ?? 'null');
    const decompress = CODECS.get(codec);
    if (!decompress) throw unsupported(say`${name} is compressed with ${words(codec)}`);
    const type = typeFor(String(meta['avro.schema']));
    const items: Item[] = [];
    for (let at = header.offset; at < bytes.length; ) {
      const block = decodeAt<{ count: number; data: Buffer; sync: Buffer }>(BLOCK, bytes, at);
      if (!block.value.sync.equals(sync)) throw new RangeError('wrong marker');
      const data = Buffer.from(decompress(block.value.data));
      let inner = 0;
      for (let left = block.value.count; left > 0; left--) {
        const record = decodeAt(type, data, inner);
        items.push(convert(record.value));
        inner = record.offset;
      }
      at = block.offset;
    }
    return { meta, items };
  } catch (error) {
    throw error instanceof Unverifiable ? error : damaged(name, say`it is not a whole Avro file`);
  }
}
