import { say, words } from '../../catalog/sentence.ts';
import type { TableName } from '../../catalog/table.ts';
import { diskFull, isDiskFull, messageOf, Unverifiable, withheld } from '../errors.ts';
import { holdsData } from '../sql/data.ts';

const MEANINGS: Record<string, string> = {
  Binder: 'a name or a type in the SQL does not fit',
  Conversion: 'a value does not fit the type that it is cast to',
  IO: 'a file cannot be read, and may be damaged',
  Invalid: 'a file may be damaged',
  'Invalid Input': 'a function refused a value, or a file is damaged',
  'Out of Range': 'a value or a result overflows its type',
};

/** More telling than the class, where DuckDB's text has these words. None of the text is passed on. */
const KNOWN_CAUSES: [RegExp, string][] = [
  [/string encoding|invalid unicode/i, 'a text is not valid UTF-8'],
  [/Unsupported compression codec/, 'a file has an unsupported compression codec'],
  [/BYTE_STREAM_SPLIT encoding is only supported/, 'BYTE_STREAM_SPLIT encoding is only supported for floats'],
];

/** The lines after the first quote the statement, or a line of a file. */
export function firstLineOf(error: unknown): string {
  return messageOf(error).split('\n')[0] ?? '';
}

/** DuckDB itself puts the class in front, whatever text follows. */
function classOf(error: unknown): string | undefined {
  return /^([A-Za-z ]{2,30}?) Error: /.exec(messageOf(error))?.[1];
}

/** DuckDB looks into such files while it compiles the statement. */
export function opensFiles(sql: string): boolean {
  return /\b(read_(csv|json|ndjson|parquet)|parquet_(scan|schema))|\.(csv|tsv|parquet|jsonl?)(\.gz)?'/i.test(sql);
}

/** Whether the statement's own text may be at fault, and holds nothing that was read. */
export function mayBeMiswritten(error: unknown, sql: string): boolean {
  const isOfCompiling = /^(Parser|Binder|Catalog|Permission)$/.test(classOf(error) ?? '');
  return isOfCompiling && !holdsData(sql) && !opensFiles(sql);
}

/** A statement names a table that DuckDB does not have. */
export class MissingTable extends Unverifiable {
  constructor(
    readonly table: TableName,
    { sentence }: Unverifiable,
  ) {
    super(sentence);
  }
}

/** DuckDB gives the schema only if that is missing too. */
export function missingTableOf(error: unknown): TableName | undefined {
  const text = firstLineOf(error);
  const [, schema = '', name = /^Catalog Error: Table with name (.+) does not exist!/.exec(text)?.[1]] =
    /^Catalog Error: Table with name "(.+)\.(.+)" does not exist because schema "\1" does/.exec(text) ?? [];
  return name === undefined ? undefined : { schema, name };
}

/** For what arose before any row was read. */
export function errorInFull(error: unknown): Unverifiable {
  return error instanceof Unverifiable ? error : new Unverifiable(words(firstLineOf(error)));
}

/** For what arose while rows were read. */
export function duckdbError(error: unknown): Unverifiable {
  if (isDiskFull(error)) return diskFull();
  const text = firstLineOf(error);
  const kind = classOf(error);
  const meaning = KNOWN_CAUSES.find(([sign]) => sign.test(text))?.[1] ?? MEANINGS[kind ?? ''];
  if (kind === 'Out of Memory')
    return new Unverifiable(
      'DuckDB needs more memory than LAKEPROOF_DUCKDB_MEMORY allows. Set it higher, such as to 4GB, or `ignore` a column of very large values.',
    );
  const name = words(kind ? `DuckDB ${kind} Error` : 'DuckDB failed');
  return new Unverifiable(withheld(text, meaning ? say`${name}: ${words(meaning)}` : say`${name}`));
}
