import { statSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import roaring from 'roaring-wasm';

const Z85 = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#';

export const padded = (version, width = 20) => String(version).padStart(width, '0');
export const field = (name, type, metadata = {}) => ({ name, type, nullable: true, metadata });
export const struct = (...fields) => ({ type: 'struct', fields });
export const protocol = (...readerFeatures) => ({
  protocol: { minReaderVersion: 3, minWriterVersion: 7, readerFeatures },
});
export const metaData = (fields, partitionColumns = [], configuration = {}) => ({
  metaData: {
    format: { provider: 'parquet' },
    schemaString: JSON.stringify(struct(...fields)),
    partitionColumns,
    configuration,
  },
});

function z85(bytes) {
  const whole = Buffer.concat([bytes], Math.ceil(bytes.length / 4) * 4);
  const words = Array.from({ length: whole.length / 4 }, (_, at) => whole.readUInt32BE(at * 4));
  return words.flatMap((word) => [4, 3, 2, 1, 0].map((power) => Z85[Math.floor(word / 85 ** power) % 85])).join('');
}

function bitmapOf(positions) {
  const head = Buffer.alloc(16);
  head.writeUInt32LE(1_681_511_377);
  head.writeUInt32LE(1, 4);
  const bitmap = new roaring.RoaringBitmap32(positions);
  bitmap.optimize();
  return Buffer.concat([head, bitmap.serialize(true)]);
}

/** A deletion vector between its size and its checksum, as Delta and Iceberg store it. */
export function framedBitmap(positions) {
  const bytes = bitmapOf(positions);
  const framed = Buffer.concat([Buffer.alloc(4), bytes, Buffer.alloc(4)]);
  framed.writeUInt32BE(bytes.length);
  framed.writeUInt32BE(crc32(bytes), framed.length - 4);
  return framed;
}

/** Writes `lake/t` action by action, for what Trino does not write. */
export class DeltaWriter {
  constructor(readonly project) {}

  log(name, actions) {
    return this.project.write(`lake/t/_delta_log/${name}`, actions.map((action) => JSON.stringify(action)).join('\n'));
  }

  commit(version, ...actions) {
    return this.log(`${padded(version)}.json`, actions);
  }

  /** A Parquet file of actions, as a checkpoint or sidecar is. */
  async checkpoint(name, actions) {
    const lines = this.project.write('actions.json', actions.map((action) => JSON.stringify(action)).join('\n'));
    const columns = `add: 'struct(path text, size bigint, "partitionValues" map(text, text))', remove: 'struct(path text)',
      "metaData": 'struct("schemaString" text, "partitionColumns" text[], configuration map(text, text))',
      protocol: 'struct("minReaderVersion" int, "readerFeatures" text[])', sidecar: 'struct(path text)'`;
    await this.project.parquet(`t/_delta_log/${name}`, `from read_json('${lines}', columns = {${columns}})`);
  }

  /** Writes a data file, and gives the action that adds it. */
  async add(name, sql, partitionValues = {}, options = '') {
    await this.project.parquet(`t/${name}`, sql, options);
    const path = name.split('/').map(encodeURIComponent).join('/');
    return {
      add: { path, partitionValues, size: statSync(join(this.project.lake, 't', name)).size, dataChange: true },
    };
  }

  inlineVector(positions) {
    const bytes = bitmapOf(positions);
    return { storageType: 'i', pathOrInlineDv: z85(bytes), sizeInBytes: bytes.length, cardinality: positions.length };
  }

  /** Always in the same file. */
  fileVector(positions) {
    const bytes = bitmapOf(positions);
    const framed = Buffer.concat([Buffer.of(1), framedBitmap(positions)]);
    // The name and its encoding are the protocol's own example.
    this.vectorFile = this.project.write('lake/t/ab/deletion_vector_d2c639aa-8816-431a-aaf6-d3fe2512ff61.bin', framed);
    return {
      storageType: 'u',
      pathOrInlineDv: 'ab^-aqEH.-t@S}K{vb[*k^',
      offset: 1,
      sizeInBytes: bytes.length,
      cardinality: positions.length,
    };
  }
}

export const withVector = ({ add }, deletionVector) => ({ add: { ...add, deletionVector } });
export const removal = ({ add }) => ({ remove: { path: add.path, deletionVector: add.deletionVector } });
