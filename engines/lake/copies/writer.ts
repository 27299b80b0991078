import { appendFile, writeFile } from 'node:fs/promises';
import { ByteWriter, type KeyValue, type SchemaElement } from 'hyparquet-writer';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import { serializeTCompactProtocol } from 'hyparquet-writer/src/thrift.js';
import { snappyCompressor } from 'hysnappy';
import { Bytes } from './bytes.ts';
import type { CopiedColumn, Scalar } from './column.ts';
import { encodeLevels, type Levels, levelsIn, levelsOfRows } from './levels.ts';

type RowGroup = Parameters<typeof writeMetadata>[1]['row_groups'][number];
type ColumnChunk = RowGroup['columns'][number];

const MAGIC = Buffer.from('PAR1');
const INNER_GROUPS = { list: 'list', map: 'key_value' };
/** Parquet's numbers for them. */
const [DATA_PAGE, PLAIN, RLE] = [0, 0, 3];

const compress = snappyCompressor();

export function schemaOf({ name, id, shape, children }: CopiedColumn): SchemaElement[] {
  const own = { name, field_id: id, repetition_type: 'OPTIONAL' } as const;
  const inner = children.flatMap(schemaOf);
  if (typeof shape === 'object') return [{ ...own, ...shape }];
  if (shape === 'struct') return [{ ...own, num_children: children.length }, ...inner];
  return [
    { ...own, num_children: 1, converted_type: shape === 'list' ? 'LIST' : 'MAP' },
    { name: INNER_GROUPS[shape], repetition_type: 'REPEATED', num_children: children.length },
    ...inner,
  ];
}

/** Writes the values that wait in some columns to a Parquet file. A library's writer would want an object for each. */
export class CopyWriter {
  private readonly groups: RowGroup[] = [];
  private readonly page = new Bytes();
  private bytes = MAGIC.length;

  private constructor(
    private readonly path: string,
    private readonly columns: CopiedColumn[],
  ) {}

  static async create(path: string, columns: CopiedColumn[]): Promise<CopyWriter> {
    await writeFile(path, MAGIC, { mode: 0o600 });
    for (const column of columns) column.clear();
    return new CopyWriter(path, columns);
  }

  /** Empties the columns into a row group. */
  async writeGroup(rows: number): Promise<void> {
    const output = new ByteWriter();
    const chunksOf = (column: CopiedColumn, outer: Levels, above: string[]): ColumnChunk[] => {
      const { name, shape, children } = column;
      const levels = levelsIn(column, outer);
      if (typeof shape === 'object') return [this.writeChunk(output, shape, column.values, levels, [...above, name])];
      const path = [...above, name, ...(shape === 'struct' ? [] : [INNER_GROUPS[shape]])];
      return children.flatMap((child) => chunksOf(child, levels, path));
    };
    const top = levelsOfRows(rows);
    const columns = this.columns.flatMap((column) => chunksOf(column, top, []));
    this.groups.push({ columns, num_rows: BigInt(rows), total_byte_size: BigInt(output.offset) });
    for (const column of this.columns) column.clear();
    await this.append(output);
  }

  /** Gives the file's size. */
  async finish(metadata: KeyValue[]): Promise<number> {
    const output = new ByteWriter();
    writeMetadata(output, {
      version: 1,
      schema: [{ name: 'root', num_children: this.columns.length }, ...this.columns.flatMap(schemaOf)],
      num_rows: this.groups.reduce((sum, group) => sum + group.num_rows, 0n),
      row_groups: this.groups,
      key_value_metadata: metadata.length > 0 ? metadata : undefined,
      metadata_length: 0,
    });
    output.appendBytes(MAGIC);
    await this.append(output);
    return this.bytes;
  }

  /** A chunk of one page. */
  private writeChunk(output: ByteWriter, { type }: Scalar, values: Bytes, levels: Levels, path: string[]): ColumnChunk {
    const { page } = this;
    page.length = 0;
    if (levels.repeated > 0) page.addSized(encodeLevels(levels.repetitions));
    page.addSized(encodeLevels(levels.definitions));
    page.add(type === 'BOOLEAN' ? asBits(values.content) : values.content);
    const compressed = compress(page.content);

    const start = output.offset;
    const entries = levels.definitions.length;
    // Thrift knows a header's fields by number: the page's type, its two sizes, and its entries with their encodings.
    serializeTCompactProtocol(output, {
      ...{ field_1: DATA_PAGE, field_2: page.length, field_3: compressed.length },
      field_5: { field_1: entries, field_2: PLAIN, field_3: RLE, field_4: RLE },
    });
    const headerBytes = output.offset - start;
    output.appendBytes(compressed);
    return {
      file_offset: 0n,
      meta_data: {
        type: type ?? 'BYTE_ARRAY',
        encodings: ['PLAIN', 'RLE'],
        path_in_schema: path,
        codec: 'SNAPPY',
        num_values: BigInt(entries),
        total_uncompressed_size: BigInt(headerBytes + page.length),
        total_compressed_size: BigInt(headerBytes + compressed.length),
        data_page_offset: BigInt(this.bytes + start),
      },
    };
  }

  private append(output: ByteWriter): Promise<void> {
    this.bytes += output.offset;
    return appendFile(this.path, output.getBytes());
  }
}

function asBits(flags: Uint8Array): Uint8Array {
  const bits = new Uint8Array(Math.ceil(flags.length / 8));
  flags.forEach((flag, at) => {
    bits[at >> 3] = (bits[at >> 3] as number) | (flag << (at & 7));
  });
  return bits;
}
