import { identityOf } from '../../cutover/findings.ts';
import type { Finding, TableResult } from '../../cutover/results.ts';
import { count, plural } from '../../cutover/wording.ts';
import type { Change, Proposal } from './proposal.ts';

/* A proposal is held against a comparison of all rows with it, and one without. */

/** What a proposal did for the better. Undefined if it did nothing, or broke what was equal. */
type Gain = string | undefined;

const unpairedIn = ({ rows }: TableResult): number => (rows?.missing ?? 0) + (rows?.extra ?? 0);

function cellsIn({ changedCells = {} }: TableResult, column?: string): number {
  const counted = Object.entries(changedCells).filter(([name]) => column === undefined || name === column);
  return counted.reduce((sum, [, cells]) => sum + cells, 0);
}

/** It bears on one column's cells alone, so it can be tried beside those for other columns. */
export function isForCells({ changes: [first, second] }: Proposal, { key = [], verdict }: TableResult): boolean {
  const column = first?.column;
  return verdict !== 'unverified' && !second && column !== undefined && key.length > 0 && !key.includes(column);
}

function gainInReading({ isProved }: Proposal, before: TableResult, after: TableResult): Gain {
  if (after.verdict !== 'unverified') {
    const pairsNothing = after.rows?.source && after.rows.missing === after.rows.source;
    return pairsNothing && !isProved ? undefined : 'makes the table readable';
  }
  const [obstacle] = after.findings;
  const isNext = obstacle?.message !== before.findings[0]?.message && obstacle?.suggestion !== undefined;
  return isProved || isNext ? 'removes one reason why the table is unverified' : undefined;
}

function gainAsChangeLog(before: TableResult, after: TableResult): Gain {
  const { missing = 0, extra = 0 } = before.rows ?? {};
  const leftOut = extra - (after.rows?.extra ?? extra);
  const isSafe = (after.rows?.missing ?? 0) <= missing && cellsIn(after) <= cellsIn(before);
  return leftOut > 0 && isSafe ? `leaves out ${count(leftOut)} of ${plural(extra, 'extra row')}` : undefined;
}

function gainInCells(proposal: Proposal, before: TableResult, after: TableResult): Gain {
  const [{ column, cells = 1, clears }] = proposal.changes as [Change];
  const scope = isForCells(proposal, before) ? column : undefined;
  const cleared = cellsIn(before, scope) - cellsIn(after, scope);
  // Under another spelling, a cell may still differ for a reason of its own.
  const least = proposal.kind === 'spelling' ? 1 : cells;
  if (cleared >= least) return `clears ${count(cleared)} of ${plural(cellsIn(before, scope), 'differing cell')}`;
  const isEncoded = (own: Pick<Finding, 'column' | 'cause'>): boolean =>
    own.column === column && own.cause === 'encoded';
  const isDecoded = cleared === 0 && clears.some(isEncoded) && !after.findings.some(isEncoded);
  return isDecoded ? 'makes the values readable, though they still differ' : undefined;
}

function gainOf(proposal: Proposal, before: TableResult, after: TableResult): Gain {
  if (before.verdict === 'unverified') return gainInReading(proposal, before, after);
  if (after.verdict === 'unverified') return undefined;
  if (proposal.subject === 'change_log') return gainAsChangeLog(before, after);
  // In a table that is being loaded, other rows are late each time.
  if (isForCells(proposal, before)) return gainInCells(proposal, before, after);
  const paired = unpairedIn(before) - unpairedIn(after);
  if (paired === 0) return gainInCells(proposal, before, after);
  return paired > 0 ? `ends ${count(paired)} of ${count(unpairedIn(before))} missing and extra rows` : undefined;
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
  const evidence = [
    `${gain}, tried on ${after.rows ? plural(after.rows.source, 'row') : 'the table'}`,
    ...proposal.evidence,
  ];
  return { ...proposal, evidence, changes: [{ ...first, clears }, ...others] };
}
