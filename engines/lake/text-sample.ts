import { Unverifiable } from '../errors.ts';
import { NEWLINE } from '../lines.ts';
import { evenlyChosen, MOST_SCANNED, STRETCHES } from '../spread.ts';
import { compressionOf } from './compression.ts';
import { dialectOf } from './csv-dialect.ts';
import type { DataFile } from './listing.ts';
import { contentOf } from './storage/storage.ts';
import { readRecords } from './text-records.ts';
import type { RowVisitor, TextRequest, TextShape } from './text-request.ts';

const WINDOW_BYTES = 128 * 1024;
const SAMPLE_BYTES = STRETCHES * WINDOW_BYTES;
const QUOTE = '"'.charCodeAt(0);

const bytesOf = (files: DataFile[]): number => files.reduce((sum, file) => sum + file.bytes, 0) || 1;

/** The files that a sample reads, and a reader that gives a part of each. */
export function textSample(all: DataFile[]): { files: DataFile[]; read: typeof readRecords } {
  const affordable = Math.floor((all.length * SAMPLE_BYTES) / bytesOf(all));
  const files = evenlyChosen(all, Math.max(STRETCHES, affordable), (file) => file.bytes);
  const bytes = bytesOf(files);
  return { files, read: (file, request, visit) => readPart(file, file.bytes / bytes, request, visit) };
}

/** `share` is the file's share of the sample. */
async function readPart(file: DataFile, share: number, request: TextRequest, visit: RowVisitor): Promise<TextShape> {
  const windows = Math.max(2, Math.round(share * STRETCHES));
  const head = file.bytes > windows * WINDOW_BYTES ? await seekableHead(file, request) : undefined;
  let rows = 0;
  const inOrder: RowVisitor = (...row) => visit(...row) && ++rows < share * MOST_SCANNED;
  if (!head) return readRecords(file, request, inOrder);

  const shape = await readRecords(holding(file, head), request, inOrder);
  for (let window = 1; window < windows; window++) {
    const start = Math.floor(((file.bytes - WINDOW_BYTES) * window) / (windows - 1));
    const bytes = await contentOf(file, { start, end: start + WINDOW_BYTES });
    // The head goes first each time, since it names the columns.
    const excerpt = holding(file, Buffer.concat([head, wholeLines(bytes.subarray(bytes.indexOf(NEWLINE) + 1), file)]));
    const found: Parameters<RowVisitor>[] = [];
    const { names } = await readRecords(excerpt, request, (...row) => found.push(row) > 0).catch((error: unknown) => {
      // A window that starts within a quoted cell does not parse, and is left out.
      if (error instanceof Unverifiable) return { names: [] as string[] };
      throw error;
    });
    // Later JSON objects may have keys that earlier ones lack.
    for (const name of names) if (file.format === 'jsonl' && !shape.names.includes(name)) shape.names.push(name);
    const places = shape.names.map((name) => names.indexOf(name));
    for (const [row, layout, areNumbers] of names.length > 0 ? found.slice(rows) : [])
      visit(
        places.map((place) => row[place] ?? null),
        layout,
        places.map((place) => areNumbers?.[place] === true),
      );
  }
  return shape;
}

/**
 * The file's first lines. Undefined where no row can be found from its middle: in a compressed file, in UTF-16, among
 * long lines, where a line break may be escaped, and where JSON objects are not one on each line.
 */
async function seekableHead(file: DataFile, { csv = {} }: TextRequest): Promise<Buffer | undefined> {
  const bytes = await contentOf(file, { start: 0, end: WINDOW_BYTES });
  const head = wholeLines(bytes, file);
  if (compressionOf(bytes, file.path) || bytes.includes(0) || head.length < WINDOW_BYTES * 0.9) return undefined;
  const { escape: escaper, quote = '"' } = dialectOf(csv, csv.delimiter);
  const lines = head.toString().trim().split('\n');
  const hasPlainLines =
    file.format === 'jsonl' ? lines.every((line) => /^(\{.*\})?\s*$/s.test(line)) : !escaper && quote === '"';
  return hasPlainLines ? head : undefined;
}

/** Up to the last line break that is not within a quoted cell. */
function wholeLines(bytes: Buffer, { format }: DataFile): Buffer {
  let end = 0;
  let isQuoted = false;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] === QUOTE && format !== 'jsonl') isQuoted = !isQuoted;
    if (bytes[at] === NEWLINE && !isQuoted) end = at + 1;
  }
  return bytes.subarray(0, end);
}

/** The file as if these bytes were all of it. */
function holding(file: DataFile, bytes: Buffer): DataFile {
  const stream: DataFile['storage']['stream'] = async function* (_, range) {
    yield bytes.subarray(range?.start, range?.end);
  };
  return { ...file, bytes: bytes.length, storage: Object.assign(Object.create(file.storage), { stream }) };
}
