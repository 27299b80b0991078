import type { Section, Source, SourceFormat } from '../copies/source.ts';
import type { DataFile } from '../listing.ts';
import { fileSentence } from '../path-sentence.ts';
import { contentOf } from '../storage/storage.ts';
import { Decoders } from './columns.ts';
import { type Block, blocksOf, type Header, readHeader } from './container.ts';
import { Cursor } from './cursor.ts';

const LIKELY_HEADER_BYTES = 32 * 1024;
const MOST_HEADER_BYTES = 32 * 2 ** 20;

export const avroSource: SourceFormat = { label: 'Avro', open };

async function open(file: DataFile): Promise<Source> {
  const header = await headerOf(file);
  const schema = JSON.parse(String(header.meta['avro.schema']));
  const root = new Decoders(fileSentence(file)).of('value', schema, '');
  const isRecord = schema.type === 'record';
  const columns = isRecord ? root.column.children : [root.column];
  if (columns.length === 0) throw new RangeError('a record without fields');

  const sectionOf = ({ rows, content }: Block): Section => ({
    rows,
    open: () => {
      const cursor = new Cursor(content());
      let left = rows;
      return (count) => {
        for (let row = 0; row < count; row++) root.add(cursor);
        if (isRecord) root.column.present.length = 0;
        left -= count;
        if (left === 0 && cursor.at < cursor.bytes.length) throw new RangeError('more rows than the block counts');
      };
    },
  });
  return {
    columns,
    // Spark marks its old calendar with the same keys as in Parquet.
    metadata: Object.entries(header.meta)
      .filter(([key]) => key.startsWith('org.apache.spark.'))
      .map(([key, value]) => ({ key, value: String(value) })),
    sections: (read) => blocksOf(header, read, file.bytes).map(sectionOf),
    warnings: new Set(),
  };
}

async function headerOf(file: DataFile, bytes = LIKELY_HEADER_BYTES): Promise<Header> {
  const start =
    file.bytes > 0 ? await contentOf(file, { start: 0, end: Math.min(bytes, file.bytes) }) : Buffer.alloc(0);
  const header = readHeader(start, fileSentence(file));
  if (header) return header;
  if (bytes >= Math.min(file.bytes, MOST_HEADER_BYTES)) throw new RangeError('cut short');
  return headerOf(file, bytes * 32);
}
