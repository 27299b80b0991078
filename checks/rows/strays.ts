import type { Row } from '../../engines/engine.ts';
import { BlockWriter, eachLine, parseLine, sizeOf } from '../../engines/lines.ts';
import { newFile } from '../../engines/scratch.ts';
import { type Comparison, textOf } from '../comparison.ts';
import { derivedPartitions } from './derived-partitions.ts';
import type { Differences } from './differences.ts';
import { dayColumn, dayReader, partitionColumns } from './locator.ts';
import { eachPartition, PARTITION_BYTES } from './partitions.ts';

/** Visits lines among which is every lake row that is identical to an extra one. */
export type LakeLines = (visit: (line: string) => void) => Promise<void>;

/** Adds the mart's rows in the files, which pair with none, to the differences. */
export async function explainMissing(comparison: Comparison, files: string[], differences: Differences): Promise<void> {
  const lacksPartition = await partitionTest(comparison);
  const partitionOf = await derivedPartitions(comparison);
  await eachLine(files, comparison.signal, (line) => {
    const row = parseLine(line, comparison.columns.length);
    const partition = partitionOf?.(row, 'source');
    // A partition that is there says less than the days do, and would read as if it were lost.
    const lost = partition?.isPresent ? undefined : partition;
    differences.addStray(lacksPartition(row) ? 'missing_partition' : 'missing', row, lost);
  });
}

/** Where partitions are derived, as year= and month= are, a day without any lake row stands for a lost one. */
export async function partitionTest(comparison: Comparison): Promise<(row: Row) => boolean> {
  const { sides, columns } = comparison;
  const { snapshot, rows } = sides.target;
  const { partitions } = snapshot;
  const by = partitionColumns(comparison);
  if (partitions && by.length > 0) {
    const present = new Set(
      partitions.values.map((values) =>
        JSON.stringify(by.map((column, at) => column.rule.read.target(values[at] ?? null))),
      ),
    );
    return (row) =>
      !present.has(JSON.stringify(by.map((column) => column.rule.read.source(row[columns.indexOf(column)] ?? null))));
  }
  const dated = dayColumn(comparison);
  if (!partitions || !snapshot.dialect.spellsText) return () => false;
  // The days come first where SQL can list them, since waivers are bound to the causes that they give.
  if (!dated?.rule.native.target) {
    const partitionOf = await derivedPartitions(comparison);
    return (row) => partitionOf?.(row, 'source')?.isPresent === false;
  }
  const daySql = snapshot.dialect.prefix(textOf(dated, 'target', sides.target), 10);
  const days = await snapshot.query({ ...rows, columns: [daySql], groupBy: [daySql] });
  const present = new Set(days.map(([day]) => day ?? undefined));
  const dayOf = dayReader(dated, 'source');
  return (row) => !present.has(dayOf(row[columns.indexOf(dated)] ?? null));
}

/** The same for the lake's. An extra row is a surplus copy when the lake holds its line more often than it is extra. */
export async function explainExtra(
  comparison: Comparison,
  files: string[],
  lake: LakeLines,
  differences: Differences,
): Promise<void> {
  const { columns, signal, folder } = comparison;
  const wanted = sizeOf(files) < PARTITION_BYTES ? new Set<string>() : undefined;
  if (wanted) await eachLine(files, signal, (line) => wanted.add(line));
  const twins = new BlockWriter(newFile(folder));
  await lake((line) => wanted?.has(line) !== false && twins.write(`${line}\n`));
  const partitionOf = await derivedPartitions(comparison);
  await eachPartition(
    { source: [twins.flush()], target: files },
    {
      ...comparison,
      keyOf: (line) => line,
      visit: (lines) => {
        for (const [line, { source: inLake, target: extra }] of lines) {
          const reason = inLake > extra ? 'duplicate_load' : 'extra';
          for (let copy = 0; copy < extra; copy++) {
            const row = parseLine(line, columns.length);
            differences.addStray(reason, row, partitionOf?.(row, 'target'));
          }
        }
      },
    },
  );
}
