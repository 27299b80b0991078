/** Far above real use: each exists so that a runaway input is refused with a reason. Listed in docs/equality.md. */
export const LIMITS = {
  configBytes: 4 * 2 ** 20,
  sheetBytes: 64 * 2 ** 20,
  configAliases: 10_000,
  configValues: 1_000_000,
  configDepth: 32,
  columns: 4096,
  rowBytes: 32 * 2 ** 20,
  /** DuckDB takes twice as long to bind each further level. */
  typeDepth: 16,
  valueDepth: 500,
  groups: 100_000,
  differingRowsPerKey: 250_000,
  differingBytesPerKey: 64 * 2 ** 20,
  recheckedKeys: 50_000,
  sampleRows: 20_000,
  strata: 1000,
  /** Of one dimension, held in memory while a table is compared through them. */
  mappedKeys: 2_000_000,
  /** Of a change log's keys or positions that SQL cannot read, and is told one by one: in DuckDB, and on a server. */
  translatedTexts: 2_000_000,
  translatedTextsInSql: 1000,
  /** Of one side's rows, held in memory for a sample or a recheck. */
  keptBytes: 64 * 2 ** 20,
  /** A waiver can be bound to so many differences. */
  boundDifferences: 100_000,
  /** Of so many, it still covers the others after some are repaired. */
  markedDifferences: 10_000,
} as const;
