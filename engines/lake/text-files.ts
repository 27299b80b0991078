import { LIMITS } from '../../catalog/limits.ts';
import type { Sentence } from '../../catalog/sentence.ts';
import { observe } from '../../catalog/spelling.ts';
import type { Column } from '../../catalog/table.ts';
import { addSpellings, noSpellings, type Spellings } from '../../catalog/types.ts';
import type { PinRequest } from '../engine.ts';
import { BlockWriter, rowTooLarge } from '../lines.ts';
import { newFile } from '../scratch.ts';
import type { DataFile } from './listing.ts';
import { type Part, pathLiteral } from './part.ts';
import { readRecords, type TextRequest } from './text-records.ts';
import { textSample } from './text-sample.ts';

const ROWS_FOR_NAMES = 1000;

function untypedColumn(name: string, spelling?: Spellings): Column {
  return { name, nativeType: 'text', type: { kind: 'text', untyped: true, spelling } };
}

/** The columns of a text file, from its first rows alone. */
export async function textColumns(file: DataFile, request: TextRequest): Promise<Column[]> {
  let rows = 0;
  const wantsMore = (): boolean => file.format === 'jsonl' && ++rows < ROWS_FOR_NAMES;
  const { names } = await readRecords(file, request, wantsMore);
  return names.map((name) => untypedColumn(name));
}

/**
 * Copies text files to the scratch disk in one plain form, so that DuckDB has nothing left to guess.
 * Files with the same columns form one part.
 */
export async function textParts(all: DataFile[], request: PinRequest, notes: Sentence[]): Promise<Part[]> {
  const groups = new Map<string, { files: DataFile[]; copies: string[]; names: string[]; spellings: Spellings[][] }>();
  let longest = 0;
  const { files, read } = request.sampleRows === undefined ? { files: all, read: readRecords } : textSample(all);
  for (const file of files) {
    const writer = new BlockWriter(newFile(request.folder));
    const spellings: Spellings[] = [];
    const shape = await read(file, request, (row, hintsAtCommas) => {
      while (spellings.length < row.length) spellings.push(noSpellings());
      for (let index = 0; index < row.length; index++) {
        const cell = row[index];
        if (cell) observe(spellings[index] as Spellings, cell, hintsAtCommas);
      }
      const line = JSON.stringify(row);
      if (line.length > LIMITS.rowBytes) throw rowTooLarge();
      longest = Math.max(longest, line.length);
      writer.write(`${line}\n`);
      return true;
    });
    notes.push(...shape.notes);
    const id = JSON.stringify(shape.names);
    const group = groups.get(id) ?? { files: [], copies: [], names: shape.names, spellings: [] };
    groups.set(id, group);
    group.files.push(file);
    group.copies.push(writer.flush());
    group.spellings.push(spellings);
  }
  const options = `format = 'newline_delimited', records = false, columns = {cells: 'VARCHAR[]'}, hive_partitioning = false,
    compression = 'uncompressed', maximum_object_size = ${Math.max(2 ** 24, longest * 3)}`;
  return [...groups.values()].map(({ files: members, copies, names, spellings }) => ({
    files: members,
    scan: `read_json([${copies.map(pathLiteral).join(', ')}], ${options})`,
    columns: names.map((name, index) => ({
      ...untypedColumn(name, spellings.map((ofFile) => ofFile[index] ?? noSpellings()).reduce(addSpellings)),
      sql: `cells[${index + 1}]`,
    })),
  }));
}
