import { createReadStream } from 'node:fs';
import { extname } from 'node:path';
import { createInterface } from 'node:readline';
import { Mutex } from 'async-mutex';
import type { Difference } from '../../cutover/results.ts';
import { BlockWriter } from '../../engines/lines.ts';
import { newFile, type Scratch } from '../../engines/scratch.ts';
import { UsageError } from '../errors.ts';
import { csvLine } from './csv.ts';
import type { OutputFile } from './output-file.ts';

const FIELDS = ['table', 'kind', 'key', 'column', 'source', 'target', 'cause'] as const;
const FORMATS: Record<string, DifferencesFormat> = {
  '.csv': 'csv',
  '.jsonl': 'jsonl',
  '.ndjson': 'jsonl',
  '.parquet': 'parquet',
};

export type DifferencesFormat = 'csv' | 'jsonl' | 'parquet';

export function differencesFormat(path: string, flag = '--differences'): DifferencesFormat {
  const format = FORMATS[extname(path).toLowerCase()];
  if (!format) throw new UsageError(`The name of the ${flag} file must end in .csv, .jsonl or .parquet.`);
  return format;
}

/** Writes one row for each differing cell, and one for each missing or extra row. */
export class DifferencesWriter {
  private readonly format: DifferencesFormat;
  private readonly writer: BlockWriter;
  private readonly inTurn = new Mutex();
  private longest = 0;

  constructor(
    private readonly output: Pick<OutputFile, 'path' | 'draft' | 'publish'>,
    private readonly scratch: Scratch,
    folder = scratch.path,
  ) {
    this.format = differencesFormat(output.path);
    this.writer = new BlockWriter(this.format === 'parquet' ? newFile(folder) : output.draft);
    if (this.format === 'csv') this.writer.write(csvLine([...FIELDS]));
  }

  /** `file` holds a table's differences as lines of JSON. */
  append(table: string, file: string): Promise<void> {
    return this.inTurn.runExclusive(async () => {
      for await (const line of createInterface({ input: createReadStream(file) })) {
        const { kind, key, column = null, source = null, target = null, cause = null } = JSON.parse(line) as Difference;
        const row = {
          table,
          kind,
          key: this.format === 'jsonl' ? key : JSON.stringify(key),
          column,
          source,
          target,
          cause,
        };
        const text =
          this.format === 'csv' ? csvLine(Object.values(row) as (string | null)[]) : `${JSON.stringify(row)}\n`;
        this.longest = Math.max(this.longest, text.length);
        this.writer.write(text);
      }
    });
  }

  async finish(): Promise<void> {
    const lines = this.writer.flush();
    if (this.format === 'parquet') {
      const { writeParquet } = await import('../../engines/duckdb/parquet-writer.ts');
      await writeParquet(
        { jsonLines: lines, fields: FIELDS, longestLine: this.longest * 3 },
        this.output.draft,
        this.scratch,
      );
    }
    this.output.publish();
  }
}
