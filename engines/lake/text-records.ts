import type { Sentence } from '../../catalog/sentence.ts';
import { readCsv } from './csv-records.ts';
import { textOf } from './decoding.ts';
import { readJson } from './json-records.ts';
import type { DataFile } from './listing.ts';
import type { RowVisitor, TextRequest, TextShape } from './text-request.ts';

export async function readRecords(file: DataFile, request: TextRequest, visit: RowVisitor): Promise<TextShape> {
  const ofEncoding: Sentence[] = [];
  const text = textOf(file, request.csv?.encoding, ofEncoding);
  const read = file.format === 'jsonl' ? readJson : readCsv;
  const shape = await read(file, text, request, visit);
  return { ...shape, notes: [...shape.notes, ...ofEncoding] };
}
