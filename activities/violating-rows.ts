import type { Constraint } from '../catalog/pairing.ts';
import { rawCells } from '../catalog/raw.ts';
import { words } from '../catalog/sentence.ts';
import { openTable } from '../checks/opening.ts';
import { verified } from '../checks/outcome.ts';
import { eachViolation, originOf } from '../checks/quality/blame.ts';
import { checkRules } from '../checks/quality/check.ts';
import { checkConstraint, identityOfConstraint } from '../checks/quality/orphans.ts';
import { type FindingName, identityOf } from '../cutover/findings.ts';
import type { RawFinding, RawResult } from '../cutover/results.ts';
import { Unverifiable } from '../engines/errors.ts';
import { BlockWriter } from '../engines/lines.ts';
import { newFile } from '../engines/scratch.ts';
import type { Work } from '../store/cycles.ts';
import type { Masker } from '../store/masking.ts';
import { type Workbench, withWorkbench } from '../tools/workbench.ts';
import { compareAfresh, type FindingRows, type FreshRead } from './finding-rows.ts';
import { visitorOf } from './foreign-keys.ts';

/** Writes the violations of one finding as they are blamed. */
class ViolationsFile {
  private readonly writer: BlockWriter;
  private readonly identity: string;
  private count = 0;

  /** Only a comparison of the rows tells the masker which columns hold another's values. */
  constructor(
    folder: string,
    named: FindingName,
    private readonly result: RawResult,
    private readonly masker: Masker,
  ) {
    this.writer = new BlockWriter(newFile(folder));
    this.identity = identityOf(named);
  }

  async take(bench: Workbench, blamed: RawFinding[]): Promise<void> {
    for (const { kind, column } of blamed.filter((own) => identityOf(own) === this.identity))
      await eachViolation(bench, kind, (shown) => {
        const { key } = this.masker.difference({ kind: 'extra', key: rawCells(shown) });
        this.writer.write(`${JSON.stringify({ kind: 'violation', key, column })}\n`);
        this.count++;
      });
  }

  finish(blamed: RawFinding[]): FindingRows {
    const findings = [...this.result.findings, ...blamed].map((own) => this.masker.finding(own, this.result));
    const finding = findings.find((own) => identityOf(own) === this.identity);
    return { findings, finding, file: this.writer.flush(), count: this.count };
  }
}

/** The foreign key that a finding of the table is about, if any. */
export function constraintOf({ pair }: Work, finding: FindingName): Constraint | undefined {
  return pair.constraints?.find((constraint) => {
    const { kind, column } = identityOfConstraint(pair.id, constraint);
    return finding.kind === kind + originOf(finding.kind).suffix && finding.column === column;
  });
}

/** The rows that break one of the entry's `rules`. */
export function rowsBreakingRule(read: FreshRead, named: FindingName): Promise<FindingRows> {
  return compareAfresh(
    read,
    () => false,
    async ({ pinned, result, masker }) => {
      const file = new ViolationsFile(read.folder, named, result, masker);
      const table = await openTable(read.work.pair, pinned);
      const rowsAreEqual = !result.findings.some(({ check }) => check === 'rows');
      const state = { now: pinned.pinning.from, rowsAreEqual };
      const blamed = await checkRules(table, state, (bench, own) => file.take(bench, own));
      await verified(table.comparison);
      return file.finish(blamed);
    },
  );
}

/** The rows without a parent. `read` is of their own table, also where the finding is the parent's. */
export async function orphanRows(read: FreshRead, constraint: Constraint, named: FindingName): Promise<FindingRows> {
  const { work, config, resources, signal, folder } = read;
  if (constraint.obstacle) throw new Unverifiable(words(constraint.obstacle));
  const { result, masker } = await compareAfresh(
    read,
    () => false,
    async (compared) => compared,
  );
  const { kind, column } = identityOfConstraint(work.pair.id, constraint);
  const ofChild: FindingName = { check: 'rules', kind: kind + originOf(named.kind).suffix, column };
  const file = new ViolationsFile(folder, ofChild, result, masker);
  const visit = visitorOf(work, config, resources.connections, signal);
  return withWorkbench({ folder, signal }, async (bench) => {
    const { findings } = await checkConstraint(bench, result, constraint, visit);
    await file.take(bench, findings);
    return file.finish(findings);
  });
}
