import { LIMITS } from '../../catalog/limits.ts';
import { groupBy, pairNames } from '../../catalog/names.ts';
import { type Sentence, say, words } from '../../catalog/sentence.ts';
import { LAYOUTS, observe } from '../../catalog/spelling.ts';
import type { Column } from '../../catalog/table.ts';
import { addByLayout, noSpellings, type SpellingsByLayout } from '../../catalog/types.ts';
import type { PinRequest } from '../engine.ts';
import { Unverifiable } from '../errors.ts';
import { BlockWriter, rowTooLarge } from '../lines.ts';
import { newFile } from '../scratch.ts';
import { Excerpt } from './csv-rivals.ts';
import { JsonEvidence } from './json-documents.ts';
import type { DataFile } from './listing.ts';
import { type Part, pathLiteral } from './part.ts';
import { fileSentence, someSentences } from './path-sentence.ts';
import { readRecords } from './text-records.ts';
import { type Header, partnersOf, type TextRequest } from './text-request.ts';
import { textSample } from './text-sample.ts';

const ROWS_FOR_NAMES = 1000;

function untypedColumn(name: string, spelling?: SpellingsByLayout, jsonNumbers?: boolean): Column {
  return {
    name,
    nativeType: 'text',
    type: { kind: 'text', untyped: true, spelling, ...(jsonNumbers && { jsonNumbers }) },
  };
}

/** The columns of text files, from the first rows alone. Writers leave empty files, often as the first. */
export async function textColumns(files: DataFile[], request: TextRequest): Promise<Column[]> {
  for (const file of files) {
    let rows = 0;
    const wantsMore = (): boolean => file.format === 'jsonl' && ++rows < ROWS_FOR_NAMES;
    const { names } = await readRecords(file, request, wantsMore);
    if (names.length > 0) return names.map((name) => untypedColumn(name));
  }
  return namesOfEmpty(request).map((name) => untypedColumn(name));
}

function namesOfEmpty({ expectedColumns }: TextRequest): string[] {
  return expectedColumns.map(({ name }) => name);
}

/** A text file's rows on the scratch disk. */
interface Copy {
  file: DataFile;
  path: string;
  names: string[];
  header?: Header;
  spellings: SpellingsByLayout[];
  /** Undefined if it has no rows. */
  layout?: string;
  longestLine: number;
}

/**
 * Copies text files to the scratch disk in one plain form, so that DuckDB has nothing left to guess.
 * Files with the same columns form one part.
 */
export async function textParts(all: DataFile[], pin: PinRequest, notes: Sentence[]): Promise<Part[]> {
  const request = { ...pin, excerpt: new Excerpt(pin.csv), documents: new JsonEvidence() };
  const { files, read } = pin.sampleRows === undefined ? { files: all, read: readRecords } : textSample(all);
  const copies: Copy[] = [];
  for (const file of files) copies.push(await copyOf(file, read, request, notes));

  const named = copies.filter(({ names }) => names.length > 0);
  for (const copy of named) requireRowsOfTable(copy, request);
  requireTrueHeaders(named);
  const absent = named.some(isJson) ? absentKeys(named, request) : [];
  if (absent.length > 0)
    notes.push(
      say`No JSON object has ${someSentences(absent.map((name) => say`${words(name)}`))}, which reads as NULL.`,
    );
  const namesOfRest = named[0]?.names ?? namesOfEmpty(request);
  const groups = groupBy(copies, ({ file, names }) => JSON.stringify([file.format === 'jsonl', names]));
  return [...groups.values()].map((group, at) => {
    const [first] = group as [Copy];
    const names = first.names.length > 0 ? first.names : namesOfRest;
    const columns = names.map((name, index) => {
      const spelling = group.map(({ spellings }) => spellings[index] ?? {}).reduce(addByLayout);
      const form = isJson(first) || first.names.length === 0 ? request.documents.formOf(name) : undefined;
      const cell = `cells[${index + 1}]`;
      const hasOnlyNumbers = named.length > 0 && named.every(isJson) && !request.documents.notNumbers.has(name);
      return {
        ...untypedColumn(name, spelling, hasOnlyNumbers),
        // Another form gives other values from the same files, so it must show, or earlier work would be reused.
        ...(form === 'values' && { nativeType: 'json' }),
        sql: form === 'strings' ? `(${cell} ->> '$')` : cell,
      };
    });
    const nulls = (isJson(first) ? absent : []).map((name) => ({
      ...untypedColumn(name),
      sql: 'CAST(NULL AS VARCHAR)',
    }));
    return {
      files: group.map(({ file }) => file),
      layouts: [...new Set(group.flatMap(({ layout }) => layout ?? []))],
      scan: scanOf(group),
      columns: [...columns, ...nulls],
      ...(at === 0 && { rivals: request.excerpt.rivals() }),
    };
  });
}

function isJson({ file }: Copy): boolean {
  return file.format === 'jsonl';
}

async function copyOf(
  file: DataFile,
  read: typeof readRecords,
  request: PinRequest & TextRequest,
  notes: Sentence[],
): Promise<Copy> {
  const writer = new BlockWriter(newFile(request.folder));
  const spellings: SpellingsByLayout[] = [];
  let longestLine = 0;
  let ownLayout: string | undefined;
  const shape = await read(file, request, (row, layout, areNumbers) => {
    ownLayout = layout;
    while (spellings.length < row.length) spellings.push({});
    for (let index = 0; index < row.length; index++) {
      const cell = row[index];
      if (!cell) continue;
      const column = spellings[index] as SpellingsByLayout;
      const origin = areNumbers?.[index] ? LAYOUTS.numbers : layout;
      column[origin] ??= noSpellings();
      observe(column[origin], cell, layout === ';');
    }
    const line = JSON.stringify(row);
    if (line.length > LIMITS.rowBytes) throw rowTooLarge();
    longestLine = Math.max(longestLine, line.length);
    writer.write(`${line}\n`);
    return true;
  });
  notes.push(...shape.notes);
  return {
    file,
    path: writer.flush(),
    names: shape.names,
    header: shape.header,
    spellings,
    layout: ownLayout,
    longestLine,
  };
}

function scanOf(copies: Copy[]): string {
  const longest = copies.reduce((most, { longestLine }) => Math.max(most, longestLine), 0);
  return `read_json([${copies.map(({ path }) => pathLiteral(path)).join(', ')}], format = 'newline_delimited',
    records = false, columns = {cells: 'VARCHAR[]'}, hive_partitioning = false, compression = 'uncompressed',
    maximum_object_size = ${Math.max(2 ** 24, longest * 3)})`;
}

/** A column that one file lacks reads as NULL, so a row that was taken for a header would vanish without an error. */
function requireTrueHeaders(copies: Copy[]): void {
  const doubtful = copies.find(({ header }) => header?.mayBeData);
  if (doubtful && new Set(copies.map(({ header }) => JSON.stringify(header?.cells))).size > 1)
    throw new Unverifiable(
      say`The first row of ${fileSentence(doubtful.file)} may be a header or a row of data, and the table's other files start otherwise. \`csv.header\` must hold for all of them.`,
    );
}

/** Much else is kept as JSON, so only the ending .jsonl promises rows. */
function requireRowsOfTable(copy: Copy, request: TextRequest): void {
  const { file, names } = copy;
  const { expectedColumns } = request;
  if (!isJson(copy) || /\.(jsonl|ndjson)\b/i.test(file.name) || file.name === file.folder) return;
  if (expectedColumns.length === 0 || expectedColumns.some(({ isComputed }) => isComputed)) return;
  if (partnersOf(names, request).size === 0)
    throw new Unverifiable(
      say`${fileSentence(file)} has none of the table's columns, so it is not known whether it holds rows. If it does not, start its name with _.`,
    );
}

/** Writers leave out a key whose value is NULL, so a column of NULLs is in no object. */
function absentKeys(copies: Copy[], { expectedColumns, isMart }: TextRequest): string[] {
  const expected = expectedColumns
    .filter(({ isComputed, isIgnored }) => !isComputed && !isIgnored)
    .map(({ name }) => name);
  const found = [...new Set(copies.flatMap(({ names }) => names))];
  const { partners, ambiguous } = pairNames(expected, found);
  const taken = new Set(found.map((name) => name.toLowerCase()));
  // Files that share no key with the table are something else, and their columns are reported as missing.
  if (isMart || partners.size === 0) return [];
  return expected.filter((name) => !partners.has(name) && !ambiguous.has(name) && !taken.has(name.toLowerCase()));
}
