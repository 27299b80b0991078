import { say } from '../../catalog/sentence.ts';
import { literal } from '../../engines/duckdb/dialect.ts';
import { Unverifiable } from '../../engines/errors.ts';
import type { Access } from '../../engines/lake/access.ts';
import type { FileFormat, FormatReader } from '../../engines/lake/formats/format.ts';
import type { DataFile } from '../../engines/lake/listing.ts';
import { type Part, pathLiteral } from '../../engines/lake/part.ts';
import { fileSentence } from '../../engines/lake/path-sentence.ts';

/* The file format of docs/extending.md: one column, `item`, with a value on each line. */

export const list: FileFormat = {
  name: 'list',
  label: 'a list',
  extension: /\.list$/i,
  loadReader: async (): Promise<FormatReader> => ({
    describe: async (_, files) => files.map((file) => partOf(file, file.path)),
    open: (access, files) => Promise.all(files.map((file) => openList(access, file))),
  }),
};

async function openList({ folder }: Access, file: DataFile): Promise<Part> {
  for await (const last of file.storage.stream(file, { start: file.bytes - 1, end: file.bytes }))
    if (last.toString() !== '\n') throw new Unverifiable(say`${fileSentence(file)} ends within a line.`);
  return partOf(file, (await file.storage.scannable(file, folder)).path);
}

function partOf(file: DataFile, path: string): Part {
  const lines = `string_split(content[:-2], ${literal('\n')})`;
  return {
    files: [file],
    scan: `(SELECT unnest(${lines}) AS item FROM read_text(${pathLiteral(path)}))`,
    columns: [{ name: 'item', nativeType: 'text', type: { kind: 'text' }, sql: 'item' }],
  };
}
