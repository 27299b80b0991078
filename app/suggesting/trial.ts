import { identityOf } from '../../cutover/findings.ts';
import type { Finding, TableResult } from '../../cutover/results.ts';
import { count, plural } from '../../cutover/wording.ts';
import type { Change, Proposal } from './proposal.ts';

/* A proposal is held against a comparison of all rows with it, and one without. */

const unpairedIn = ({ rows }: TableResult): number => (rows?.missing ?? 0) + (rows?.extra ?? 0);
const cellsIn = ({ changedCells = {} }: TableResult, column?: string): number =>
  Object.entries(changedCells).reduce(
    (sum, [name, cells]) => sum + (column === undefined || name === column ? cells : 0),
    0,
  );

/** It bears on one column's cells alone, so it can be tried beside those for other columns. */
export function isForCells({ changes: [first, second] }: Proposal, { key = [], verdict }: TableResult): boolean {
  const column = first?.column;
  return verdict !== 'unverified' && !second && column !== undefined && key.length > 0 && !key.includes(column);
}

/** What it did for the better. Undefined if it did nothing, or broke what was equal. */
function gainOf(proposal: Proposal, before: TableResult, after: TableResult): string | undefined {
  const [{ column, cells = 1, clears }] = proposal.changes as [Change];
  if (after.verdict === 'unverified') {
    // The next obstacle may have an option of its own.
    const isOther = before.verdict === 'unverified' && after.findings[0]?.message !== before.findings[0]?.message;
    return isOther && after.findings[0]?.suggestion ? 'gets past what keeps the table from being read' : undefined;
  }
  if (before.verdict === 'unverified')
    return unpairedIn(after) < (after.rows?.source ?? 0) + (after.rows?.target ?? 0) || after.verdict !== 'different'
      ? 'makes the table readable'
      : undefined;

  const paired = unpairedIn(before) - unpairedIn(after);
  if (paired < 0) return undefined;
  if (proposal.subject === 'change_log') {
    const isSafe = (after.rows?.missing ?? 0) <= (before.rows?.missing ?? 0) && cellsIn(after) <= cellsIn(before);
    return paired > 0 && isSafe
      ? `leaves out ${count(paired)} of ${plural(before.rows?.extra ?? 0, 'extra row')}`
      : undefined;
  }
  if (paired > 0) return `ends ${count(paired)} of ${count(unpairedIn(before))} missing and extra rows`;

  const scope = isForCells(proposal, before) ? column : undefined;
  const cleared = cellsIn(before, scope) - cellsIn(after, scope);
  if (cleared >= cells) return `clears ${count(cleared)} of ${plural(cellsIn(before, scope), 'differing cell')}`;
  // Once decoded, the same cells may differ for a reason that can be named.
  const isDecoded =
    clears.some(({ cause }) => cause === 'encoded') &&
    !after.findings.some((own) => own.column === column && own.cause === 'encoded');
  if (proposal.kind !== 'spelling' || cleared < 0) return undefined;
  if (cleared > 0) return `clears ${count(cleared)} of ${plural(cellsIn(before, scope), 'differing cell')}`;
  return isDecoded ? 'makes the values readable, though they still differ' : undefined;
}

/** The proposal with what the trial has shown, or undefined if it failed. */
export function tested(proposal: Proposal, before: TableResult, after: TableResult): Proposal | undefined {
  const gain = gainOf(proposal, before, after);
  if (!gain) return undefined;
  const remaining = new Set(after.findings.map(identityOf));
  const [first, ...others] = proposal.changes as [Change];
  const isOwn = ({ column }: Finding): boolean => !isForCells(proposal, before) || column === first.column;
  const gone = before.findings.filter((finding) => isOwn(finding) && !remaining.has(identityOf(finding)));
  const clears = gone.map(({ kind, column, cause }) => ({ kind, column, cause }));
  return {
    ...proposal,
    evidence: [`${gain}, tried on all rows`, ...proposal.evidence],
    changes: [{ ...first, clears }, ...others],
  };
}
