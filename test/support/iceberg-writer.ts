import { statSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { crc32, deflateRaw } from 'node:zlib';
import avro from 'avsc';
import { framedBitmap } from './delta-writer.ts';

export const column = (id, name, type, more = {}) => ({ id, name, type, required: false, ...more });
export const identity = (source, id = 1000) => ({
  name: 'a name Avro forbids',
  transform: 'identity',
  'source-id': source,
  'field-id': id,
});

const record = (name, fields) => ({
  type: 'record',
  name,
  fields: Object.entries(fields).map(([name, type]) => ({ name, type })),
});

/** Each stores its input as one literal run, which is valid in its format. */
const CODECS = {
  null: (bytes, done) => done(null, bytes),
  bzip2: (bytes, done) => done(null, bytes),
  deflate: deflateRaw,
  snappy: (bytes, done) => {
    const { length } = bytes;
    const sum = Buffer.alloc(4);
    sum.writeUInt32BE(crc32(bytes));
    done(
      null,
      Buffer.concat([
        Buffer.of(128 | (length % 128), length >> 7, 61 << 2, (length - 1) % 256, (length - 1) >> 8),
        bytes,
        sum,
      ]),
    );
  },
  zstandard: (bytes, done) => {
    const block = Buffer.alloc(3);
    block.writeUIntLE(bytes.length * 8 + 1, 0, 3);
    done(null, Buffer.concat([Buffer.from('28b52ffd0058', 'hex'), block, bytes]));
  },
};

/** Writes `lake/t` file by file, for what Trino does not write. Its paths say that it was moved from a bucket. */
export class IcebergWriter {
  location = 's3a://elsewhere/warehouse/t';
  version = 2;
  codec = 'deflate';
  properties = {};
  schemas = [];
  specs = [[]];
  private files = 0;
  private readonly manifests = [];
  private readonly snapshots = [];

  constructor(
    readonly project,
    ...fields
  ) {
    this.schemas.push(fields);
  }

  /** `ids` are the columns' field ids. `partition` maps a partition field's id to its Avro type and value. */
  async file(sql, ids, { content = 0, spec = 0, partition = {}, ...more } = {}) {
    const name = `data/${this.files++}.parquet`;
    await this.project.parquet(`t/${name}`, sql, ids && `FIELD_IDS ${ids}`);
    const local = join(this.project.lake, 't', name);
    const file = {
      content,
      file_path: `${this.location}/${name}`,
      file_format: 'PARQUET',
      file_size_in_bytes: statSync(local).size,
      equality_ids: null,
      record_count: null,
      referenced_data_file: null,
      content_offset: null,
      content_size_in_bytes: null,
    };
    return { ...file, spec, partition, local, ...more };
  }

  positions(of, positions, more = {}) {
    const sql = `select '${of.file_path}' as file_path, unnest(${JSON.stringify(positions)})::bigint as pos`;
    return this.file(sql, '{file_path: 2147483546, pos: 2147483545}', {
      content: 1,
      spec: of.spec,
      partition: of.partition,
      ...more,
    });
  }

  /** Writes one Puffin file, but for its footer, and gives an entry for each pair of a data file and positions. */
  vectors(...pairs) {
    const name = `data/${this.files++}.puffin`;
    const blobs = pairs.map(([, positions]) => framedBitmap(positions));
    const bytes = Buffer.concat([Buffer.from('PFA1'), ...blobs]);
    const local = this.project.write(`lake/t/${name}`, bytes);
    return pairs.map(([of, positions], at) => ({
      ...of,
      local,
      content: 1,
      file_path: `${this.location}/${name}`,
      file_format: 'PUFFIN',
      file_size_in_bytes: bytes.length,
      record_count: positions.length,
      referenced_data_file: of.file_path,
      content_offset: 4 + Buffer.concat(blobs.slice(0, at)).length,
      content_size_in_bytes: blobs[at].length,
    }));
  }

  /** Adds a manifest for each file, and gives the snapshot's id, which is beyond 2^53. */
  async commit(...files) {
    const sequence = this.snapshots.length + 1;
    for (const { status = 1, sequence_number = null, ...file } of files) {
      const values = Object.entries(file.partition);
      const fields = values.map(([id, [type]]) => ({ name: `p${id}`, 'field-id': Number(id), type: ['null', type] }));
      const data_file = record('r2', {
        ...{ content: 'int', file_path: 'string', file_format: 'string', file_size_in_bytes: 'long' },
        partition: { type: 'record', name: 'r102', fields },
        equality_ids: ['null', { type: 'array', items: 'int' }],
        record_count: ['null', 'long'],
        referenced_data_file: ['null', 'string'],
        content_offset: ['null', 'long'],
        content_size_in_bytes: ['null', 'long'],
      });
      const partition = Object.fromEntries(values.map(([id, [, value]]) => [`p${id}`, value]));
      const schema = record('manifest_entry', { status: 'int', sequence_number: ['null', 'long'], data_file });
      const manifest_path = await this.avro(`m${this.manifests.length}`, schema, [
        { status, sequence_number, data_file: { ...file, partition } },
      ]);
      this.manifests.push({
        manifest_path,
        partition_spec_id: file.spec,
        sequence_number: sequence,
        added_files_count: 1,
      });
    }
    const schema = record('manifest_file', {
      manifest_path: 'string',
      partition_spec_id: 'int',
      sequence_number: 'long',
      added_files_count: 'int',
    });
    const id = `900719925474099${sequence}001`;
    this.snapshots.push({
      'snapshot-id': `#${id}`,
      'schema-id': this.schemas.length - 1,
      'manifest-list': await this.avro(`snap-${sequence}`, schema, this.manifests),
    });
    this.save(`v${sequence}`);
    return id;
  }

  /** Text that starts with # becomes a JSON number. */
  metadata(more = {}) {
    const document = {
      'format-version': this.version,
      'table-uuid': 'one',
      location: this.location,
      schemas: this.schemas.map((fields, id) => ({ type: 'struct', 'schema-id': id, fields })),
      'current-schema-id': this.schemas.length - 1,
      'partition-specs': this.specs.map((fields, id) => ({ 'spec-id': id, fields })),
      properties: this.properties,
      'current-snapshot-id': this.snapshots.at(-1)?.['snapshot-id'] ?? -1,
      snapshots: this.snapshots,
      ...more,
    };
    return JSON.stringify(document).replace(/"#(-?\d+)"/g, '$1');
  }

  save(name, more) {
    return this.project.write(`lake/t/metadata/${name}.metadata.json`, this.metadata(more));
  }

  private async avro(name, schema, records) {
    const encoder = new avro.streams.BlockEncoder(schema, { codec: this.codec, codecs: CODECS });
    for (const one of records) encoder.write(one);
    this.project.write(`lake/t/metadata/${name}.avro`, await buffer(encoder.end()));
    return `${this.location}/metadata/${name}.avro`;
  }
}
