import { say } from '../../../catalog/sentence.ts';
import type { ReadBytes, Section, Source, SourceFormat } from '../copies/source.ts';
import type { DataFile } from '../listing.ts';
import { fileSentence } from '../path-sentence.ts';
import { contentOf } from '../storage/storage.ts';
import { unsupported } from '../unsupported.ts';
import { decoderOf, KINDS } from './columns.ts';
import { decode, type Footer, type Postscript, type Stripe } from './messages.ts';
import type { AddValues } from './scalars.ts';
import { CODECS, Stream } from './stream.ts';
import { StripeStreams } from './stripe.ts';
import { Times } from './times.ts';

const MAGIC = 'ORC';
const LIKELY_TAIL_BYTES = 16 * 1024;
const UNUSED_BYTES = 'Files go on after their last stripe, as two that were joined do, and no engine reads that part';

export const orcSource: SourceFormat = { label: 'ORC', open };

async function open(file: DataFile, isLogged: boolean): Promise<Source> {
  const warnings = new Set<string>();
  const nothing: Source = { columns: [], metadata: [], warnings, sections: () => [] };
  // Hive leaves an empty file for an empty bucket.
  if (file.bytes === 0) return nothing;
  const { postscript, footer, start } = await readTail(file);
  if (footer.encryption?.keys.length) throw unsupported(say`${fileSentence(file)} has encrypted columns`);
  if (footer.metadata.some(({ key }) => key === 'hive.acid.key.index'))
    throw unsupported(say`${fileSentence(file)} is in Hive ACID format`);
  if (footer.stripes.reduce((sum, { rows }) => sum + rows, 0) !== footer.rows) throw new RangeError('rows are missing');

  const last = footer.stripes.at(-1);
  if (last && last.offset + last.indexLength + last.dataLength + last.footerLength < start) warnings.add(UNUSED_BYTES);

  const root = decoderOf({ types: footer.types, times: new Times(footer, isLogged), warnings }, 0, 'value');
  const isRecord = footer.types[0]?.kind === KINDS.struct;
  const columns = isRecord ? root.column.children : [root.column];
  if (columns.length === 0 && footer.rows > 0) throw new RangeError('rows without columns');

  const openStripe = (read: ReadBytes, stripe: Stripe): AddValues => {
    const addRows = root.open(new StripeStreams(read, stripe, postscript));
    if (!isRecord) return addRows;
    return (count) => {
      addRows(count);
      if (root.column.present.content.includes(0)) throw unsupported(say`${fileSentence(file)} has a row that is NULL`);
      root.column.present.length = 0;
    };
  };
  const sections = (read: ReadBytes): Section[] =>
    footer.stripes.map((stripe) => ({ rows: stripe.rows, open: () => openStripe(read, stripe) }));
  return { ...nothing, columns, sections };
}

/** A file ends in its statistics, its footer, a postscript that is never compressed, and the postscript's length. */
async function readTail(file: DataFile): Promise<{ postscript: Postscript; footer: Footer; start: number }> {
  const last = (count: number): Promise<Buffer> =>
    contentOf(file, { start: Math.max(0, file.bytes - count), end: file.bytes });
  const likely = await last(LIKELY_TAIL_BYTES);
  const afterFooter = (likely.at(-1) as number) + 1;
  const postscript = decode('Postscript', likely.subarray(-afterFooter, -1));
  // Hive 0.11 wrote the mark only at the start.
  const magic = postscript.magic || String(await contentOf(file, { start: 0, end: MAGIC.length }));
  const needed = postscript.footerLength + afterFooter;
  if (magic !== MAGIC || postscript.footerLength === 0 || needed > file.bytes) throw new RangeError('no postscript');
  if (postscript.compression !== 0 && !CODECS[postscript.compression])
    throw unsupported(say`${fileSentence(file)} is compressed with LZO, Brotli or a newer codec`);

  const tail = needed > likely.length ? await last(needed) : likely;
  const read: ReadBytes = (start, end) => tail.subarray(start, end);
  const bytes = new Stream(read, tail.length - needed, tail.length - afterFooter, postscript).all();
  return { postscript, footer: decode('Footer', bytes), start: file.bytes - needed - postscript.statisticsLength };
}
