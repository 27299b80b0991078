import type { CsvOptions } from '../../catalog/table.ts';

/* Some writers are known by how they name their files. */

/** Impala writes Hive's text. */
export type Writer = 'Spark' | 'Hive' | 'Sqoop';

/** An entry's options, and the writer whose defaults hold where they are silent. */
export type FileOptions = CsvOptions & { writer?: Writer };

const NAMES: [Writer, RegExp][] = [
  ['Spark', /(^|\/)part-\d{5}-[^/]*c\d{3}\.csv[^/]*$/],
  ['Hive', /(^|\/)\d{6}_\d+(_copy_\d+)?(\.(gz|zst|bz2|deflate))?$/],
  ['Hive', /(^|\/)[\da-f]+-[\da-f]+_\d+_data\.\d+(\.|\.txt)?(\.(gz|zst|bz2|deflate))?$/],
  ['Sqoop', /(^|\/)part-m-\d{5}(\.(gz|zst|bz2|deflate))?$/],
];

export function writerOf(name: string): Writer | undefined {
  return NAMES.find(([, pattern]) => pattern.test(name))?.[0];
}

export function optionsFor(name: string, options: CsvOptions): FileOptions {
  return { ...options, writer: writerOf(name) };
}
