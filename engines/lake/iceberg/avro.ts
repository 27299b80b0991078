import avro from 'avsc';
import { type Sentence, say } from '../../../catalog/sentence.ts';
import { Unverifiable } from '../../errors.ts';
import { blocksOf, readHeader } from '../avro/container.ts';
import { damaged } from '../managed/documents.ts';

/** Snapshot ids use all 64 bits. */
const LONG = avro.types.LongType.__with({
  fromBuffer: (bytes: Buffer) => bytes.readBigInt64LE(),
  toBuffer: (value: bigint) => Buffer.from(BigInt64Array.of(value).buffer),
  fromJSON: BigInt,
  toJSON: Number,
  isValid: (value: unknown) => typeof value === 'bigint',
  compare: (a: bigint, b: bigint) => Number(a - b),
});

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

/** The records of a manifest, or of a list of manifests. */
export function readAvro<Item>(
  bytes: Buffer,
  name: Sentence,
  convert: (record: unknown) => Item,
): { meta: Record<string, Buffer>; items: Item[] } {
  try {
    const header = readHeader(bytes, name);
    if (!header) throw new RangeError('cut short');
    const type = typeFor(String(header.meta['avro.schema']));
    const items: Item[] = [];
    for (const block of blocksOf(header, (start, end) => bytes.subarray(start, end), bytes.length)) {
      const content = block.content();
      for (let left = block.rows, at = 0; left > 0; left--) {
        const { value, offset } = type.decode(content, at);
        if (offset < 0) throw new RangeError('cut short');
        items.push(convert(value));
        at = offset;
      }
    }
    return { meta: header.meta, items };
  } catch (error) {
    throw error instanceof Unverifiable ? error : damaged(name, say`it is not a whole Avro file`);
  }
}
