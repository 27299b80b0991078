import { SIDES, type Sides } from '../../catalog/rules.ts';
import type { ComparedColumn } from '../comparison.ts';
import { type Proposal, proposalsFor, type Surroundings } from './proposals.ts';
import type { Advice, CauseTally } from './tally.ts';

/*
 * Advice is given only if it accepts every cell of its finding, and leaves the equal rows equal. Those were never
 * looked at, so where an option could change them, the column is compared once more under it.
 */

/** Compares the columns on the same rows again, and gives the number of differing cells in each. */
export type Trial = (columns: ComparedColumn[]) => Promise<number[]>;

/** What is known of a table beside its differing cells. */
export interface Evidence {
  rows: Sides<number>;
  /** The rows that paired. */
  compared: number;
  /** By the columns' names. */
  figures?: Record<string, Sides<{ nulls: number; distinct?: number }> | undefined>;
  /** Absent where the rows cannot be read again. */
  trial?: Trial;
}

/** Fewer cells than this share of a column's values are faults rather than its rule, and not worth another reading. */
const LEAST_SHARE_TRIED = 0.02;

interface Candidate {
  proposal: Proposal;
  /** Of the column's cells, those that differ now and those that are to be mended. */
  differing: number;
  mended: number;
  needsTrial: boolean;
}

const cellsIn = (tallies: CauseTally[]): number => tallies.reduce((sum, { cells }) => sum + cells, 0);

/** At most so many paired rows are equal and not NULL. */
function equalRowsIn(tallies: CauseTally[], { rows, compared, figures }: Evidence): number {
  const own = figures?.[(tallies[0] as CauseTally).column.name];
  const bySide = SIDES.map(
    (side) => rows[side] - (own?.[side].nulls ?? 0) - tallies.reduce((sum, { present }) => sum + present[side], 0),
  );
  return Math.max(0, Math.min(compared - cellsIn(tallies), ...bySide));
}

/** For each finding of a column, the proposals that are proved or worth a trial, up to the first that is proved. */
function candidatesIn(tallies: CauseTally[], evidence: Evidence): Candidate[][] {
  const equalRows = equalRowsIn(tallies, evidence);
  const differing = cellsIn(tallies);
  const around: Surroundings = {
    tallies,
    compared: evidence.compared,
    hasEqualRows: equalRows > 0,
    distinct: evidence.figures?.[(tallies[0] as CauseTally).column.name]?.source.distinct,
  };
  return tallies.map((tally) => {
    const candidates: Candidate[] = [];
    // A proposal for several findings comes with the first of them.
    for (const proposal of proposalsFor(tally, around).filter((one) => one.tallies[0] === tally)) {
      const { isRisky, isUnproved, isExclusive, isPartial, witness, rule } = proposal;
      const cells = cellsIn(proposal.tallies);
      const needsTrial = Boolean(
        isUnproved || witness || (isRisky && equalRows > 0) || (isExclusive && differing > cells),
      );
      const mayBeTried = rule && evidence.trial && cells >= (cells + equalRows) * LEAST_SHARE_TRIED;
      if (!needsTrial || mayBeTried)
        candidates.push({ proposal, differing, mended: isPartial ? 0 : cells, needsTrial });
      if (!needsTrial) break;
    }
    return candidates;
  });
}

function adviceBy(candidates: Candidate[][], stands: (candidate: Candidate) => boolean): Map<CauseTally, Advice> {
  const chosen = candidates.flatMap((rivals) => rivals.find(stands)?.proposal ?? []);
  return new Map(chosen.flatMap((proposal) => proposal.tallies.map((tally) => [tally, proposal])));
}

/** `columns` holds each column's findings. It reads nothing, and so gives only the advice that needs no trial. */
export function provedAdvice(columns: CauseTally[][], evidence: Evidence): Map<CauseTally, Advice> {
  const candidates = columns.flatMap((tallies) => candidatesIn(tallies, evidence));
  return adviceBy(candidates, ({ needsTrial }) => !needsTrial);
}

/** One trial serves all the proposals of a table. */
export async function testedAdvice(columns: CauseTally[][], evidence: Evidence): Promise<Map<CauseTally, Advice>> {
  const candidates = columns.flatMap((tallies) => candidatesIn(tallies, evidence));
  const tried = candidates.flat().flatMap(({ needsTrial, proposal }) => (needsTrial ? proposal : []));
  const witnessed = tried.filter(({ witness }) => witness);
  const probes = [...tried.map(probeFor), ...witnessed.map(witnessProbeFor)];
  const counts = (probes.length > 0 && (await evidence.trial?.(probes))) || [];
  return adviceBy(candidates, ({ proposal, differing, mended, needsTrial }) => {
    if (!needsTrial) return true;
    if (proposal.witness && !counts[tried.length + witnessed.indexOf(proposal)]) return false;
    const left = counts[tried.indexOf(proposal)] ?? Infinity;
    return proposal.isExclusive ? left === differing - mended : left <= differing - mended;
  });
}

function probeFor({ tallies, rule }: Proposal): ComparedColumn {
  return { ...tallies[0]?.column, rule } as ComparedColumn;
}

/** A column whose cells differ just where the mart's text is a witness. */
function witnessProbeFor(proposal: Proposal): ComparedColumn {
  const column = probeFor(proposal);
  const read = { source: (text: string | null) => (proposal.witness?.(text) ? '0' : null), target: () => null };
  return { ...column, rule: { ...column.rule, input: undefined, provable: false, read } };
}
