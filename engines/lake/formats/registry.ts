import { avro, orc } from './copied.ts';
import { delta } from './delta.ts';
import type { FileFormat, Format, TableFormat } from './format.ts';
import { iceberg } from './iceberg.ts';
import { parquet } from './parquet.ts';
import { hiveAcid, hudi, paimon, sparkStreaming } from './refused.ts';
import { csv, jsonl, tsv } from './text.ts';

export const FILE_FORMATS: readonly FileFormat[] = [parquet, orc, avro, csv, tsv, jsonl];

/** The first that matches counts: a table may carry a second format's metadata for other readers, which lags behind. */
export const TABLE_FORMATS: readonly TableFormat[] = [hudi, delta, paimon, iceberg, hiveAcid, sparkStreaming];

export function readableTableFormats(): Format[] {
  return TABLE_FORMATS.filter((format) => format.open);
}

/** What `lake_rules.format` may name. */
export function formatNames(): string[] {
  return [...FILE_FORMATS, ...readableTableFormats()].map((format) => format.name);
}
