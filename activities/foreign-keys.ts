import type { Constraint } from '../catalog/pairing.ts';
import { type Sentence, say, words } from '../catalog/sentence.ts';
import { openTable } from '../checks/opening.ts';
import { verified } from '../checks/outcome.ts';
import {
  checkConstraint,
  constraintsInDoubt,
  identityOfConstraint,
  type WithOpenTable,
} from '../checks/quality/orphans.ts';
import type { Config } from '../config/load.ts';
import type { RawFinding, RawResult, RowsLink } from '../cutover/results.ts';
import { safeSentence, Unverifiable } from '../engines/errors.ts';
import type { Work } from '../store/cycles.ts';
import type { Connections } from './connections.ts';
import { relatedTo } from './pinning.ts';

/** Opens the table, or one that is related to it. */
export function visitorOf(work: Work, config: Config, connections: Connections, signal: AbortSignal): WithOpenTable {
  const related = relatedTo(work, config, connections, signal);
  return (id, use) =>
    related.pin(id, async (pinned) => {
      const table = await openTable(related.pair(id), pinned);
      await use(table);
      await verified(table.comparison);
    });
}

/** Adds what became of the mart's foreign keys, where the table's result leaves them in doubt. */
export async function withForeignKeys(
  result: RawResult,
  work: Work,
  config: Config,
  connections: Connections,
  signal: AbortSignal,
): Promise<RawResult> {
  const { pair } = work;
  const visit = visitorOf(work, config, connections, signal);
  const unchecked = (constraint: Constraint, reason: Sentence): RawFinding => {
    const { child, columns, parent } = constraint;
    const { kind, column } = identityOfConstraint(pair.id, constraint);
    const subject = words(`The foreign key from ${child} (${columns.join(', ')}) to ${parent}`);
    // The other table's values would be masked as if they were this one's, so every quote stays hidden.
    const message = say`${subject} was not checked: ${words(String(reason).replace(/\.$/, ''))}.`;
    return { check: 'rules', severity: 'warning', kind: `${kind}_unchecked`, column, message };
  };
  const findings: RawFinding[] = [];
  const leadsTo: RowsLink[] = [];
  let follows: RowsLink[] = [];
  const answered = new Set(pair.constraints);
  for (const constraint of constraintsInDoubt(pair, result)) {
    try {
      if (constraint.obstacle) throw new Unverifiable(words(constraint.obstacle));
      const { withWorkbench } = await import('../tools/workbench.ts');
      const found = await connections.scratch.withFolder((folder) =>
        withWorkbench({ folder, signal }, (bench) => checkConstraint(bench, result, constraint, visit)),
      );
      findings.push(...found.findings);
      leadsTo.push(...found.lost);
      if (follows.length === 0) follows = found.repeated;
    } catch (error) {
      signal.throwIfAborted();
      // Whoever asked for every foreign key must not be given a pass on one that could not be read.
      if (pair.rules.foreign_keys && !constraint.obstacle) throw error;
      answered.delete(constraint);
      findings.push(unchecked(constraint, safeSentence(error, config.secrets)));
    }
  }
  const breaks = findings.some(({ severity }) => severity === 'error');
  const traced = result.findings.map((finding) => ({
    ...finding,
    ...(finding.cause === 'missing_partition' && leadsTo.length > 0 && { leadsTo }),
    ...(finding.cause === 'duplicate_load' && follows.length > 0 && { follows }),
  }));
  return {
    ...result,
    verdict: breaks ? 'different' : result.verdict,
    findings: [...traced, ...findings],
    foreignKeys: pair.constraints && [...answered].map((constraint) => identityOfConstraint(pair.id, constraint).kind),
  };
}
