import { onBothSides, type SideName, type Sides } from '../../catalog/rules.ts';
import type { Cause, Difference, Finding } from '../../cutover/results.ts';
import { count } from '../../cutover/wording.ts';
import type { Row } from '../../engines/engine.ts';
import { BlockWriter, eachLine, parseLine, sizeOf } from '../../engines/lines.ts';
import { newFile } from '../../engines/scratch.ts';
import { type Comparison, textOf } from '../comparison.ts';
import { dayColumn, dayOf, Locator, partitionColumns } from './locator.ts';
import { eachPartition, PARTITION_BYTES } from './partitions.ts';

const DESCRIPTIONS = {
  missing: 'mart rows are missing from the lake',
  extra: 'lake rows are not in the mart',
  missing_partition: 'mart rows belong to partitions that the lake lacks',
  duplicate_load: 'lake rows are surplus copies of rows that were loaded already',
};

/** Visits lines among which is every lake row that is identical to an extra one. */
export type LakeLines = (visit: (line: string) => void) => Promise<void>;

/** The rows that pair with none. They wait on disk until the judging is done, because their causes depend on it. */
export class Strays {
  readonly rows: Sides<number> = { source: 0, target: 0 };
  private readonly writers: Sides<BlockWriter>;
  private readonly locators = new Map<keyof typeof DESCRIPTIONS, Locator>();

  constructor(
    private readonly comparison: Comparison,
    private readonly keyOf: (row: Row) => Difference['key'],
    private readonly report: (difference: Difference, row: Row) => void,
  ) {
    this.writers = onBothSides(() => new BlockWriter(newFile(comparison.folder)));
  }

  add(side: SideName, line: string): void {
    this.rows[side]++;
    this.writers[side].write(`${line}\n`);
  }

  async explain(lake: LakeLines): Promise<void> {
    if (this.rows.source > 0) await this.explainMissing();
    if (this.rows.target > 0) await this.explainExtra(lake);
  }

  findings(totals: Sides<number>): Finding[] {
    return [...this.locators].map(([group, locator]) => {
      const kind = group.startsWith('missing') ? 'missing' : 'extra';
      const total = totals[kind === 'missing' ? 'source' : 'target'];
      return {
        ...{ check: 'rows', severity: 'error', kind, cause: group === kind ? undefined : (group as Cause) },
        message: `${count(locator.rows)} of ${count(total)} ${DESCRIPTIONS[group]}.`,
        count: locator.rows,
        share: locator.rows / total,
        location: locator.location(),
      };
    });
  }

  private record(kind: 'missing' | 'extra', row: Row, cause: 'missing_partition' | 'duplicate_load' | undefined): void {
    const locator =
      this.locators.get(cause ?? kind) ?? new Locator(this.comparison, kind === 'missing' ? 'source' : 'target');
    this.locators.set(cause ?? kind, locator);
    locator.add(row);
    this.report({ kind, key: this.keyOf(row), cause }, row);
  }

  private async explainMissing(): Promise<void> {
    const { columns, signal } = this.comparison;
    const lacksPartition = await this.partitionTest();
    await eachLine([this.writers.source.flush()], signal, (line) => {
      const row = parseLine(line, columns.length);
      this.record('missing', row, lacksPartition(row) ? 'missing_partition' : undefined);
    });
  }

  /** Where partitions are derived, as year= and month= are, a day without any lake row stands for a lost one. */
  private async partitionTest(): Promise<(row: Row) => boolean> {
    const { sides, columns } = this.comparison;
    const { partitions } = sides.target.snapshot;
    const by = partitionColumns(this.comparison);
    if (partitions && by.length > 0) {
      const present = new Set(
        partitions.values.map((values) =>
          JSON.stringify(by.map((column, at) => column.rule.read.target(values[at] ?? null))),
        ),
      );
      return (row) =>
        !present.has(JSON.stringify(by.map((column) => column.rule.read.source(row[columns.indexOf(column)] ?? null))));
    }
    const dated = dayColumn(this.comparison);
    if (!partitions || !dated?.rule.native.target) return () => false;
    const { snapshot, rows } = sides.target;
    const daySql = snapshot.dialect.prefix(textOf(dated, 'target', sides.target), 10);
    const days = await snapshot.query({ ...rows, columns: [daySql], groupBy: [daySql] });
    const present = new Set(days.map(([day]) => day ?? undefined));
    return (row) => !present.has(dayOf(dated.rule.read.source(row[columns.indexOf(dated)] ?? null)));
  }

  /** An extra row is a surplus copy when the lake holds its line more often than it is extra. */
  private async explainExtra(lake: LakeLines): Promise<void> {
    const { columns, signal, folder } = this.comparison;
    const extras = [this.writers.target.flush()];
    const wanted = sizeOf(extras) < PARTITION_BYTES ? new Set<string>() : undefined;
    if (wanted) await eachLine(extras, signal, (line) => wanted.add(line));
    const twins = new BlockWriter(newFile(folder));
    await lake((line) => wanted?.has(line) !== false && twins.write(`${line}\n`));
    await eachPartition(
      { source: [twins.flush()], target: extras },
      {
        ...this.comparison,
        keyOf: (line) => line,
        visit: (lines) => {
          for (const [line, { source: inLake, target: extra }] of lines) {
            for (let copy = 0; copy < extra; copy++)
              this.record('extra', parseLine(line, columns.length), inLake > extra ? 'duplicate_load' : undefined);
          }
        },
      },
    );
  }
}
