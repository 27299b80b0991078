import { groupBy, looseName } from '../../catalog/names.ts';
import type { PlannedPair } from '../../catalog/pairing.ts';
import { choose } from '../../catalog/suggest/choosing.ts';
import { RELATED, SYNONYMS } from '../../catalog/suggest/resemblance.ts';
import { eitherOf } from '../../cutover/wording.ts';
import { type ColumnCandidate, columnCandidates, PROVES_LITTLE, resolved } from './column-candidates.ts';
import type { Proposal } from './proposal.ts';
import { hasBothSides, type Stage } from './stage.ts';
import { isHeaderless } from './text-files.ts';

/** The catalog does not have the columns of a query, nor surely those of a text file. */
function mayLackPartners(pair: PlannedPair): boolean {
  const { source, target, rules } = pair;
  if (!source.table || !target.table || rules.query) return true;
  if (target.table.reading) return !rules.csv?.columns;
  const { missing, lakeOnly } = resolved(pair, source.table.columns, target.table.columns);
  return missing.length > 0 && lakeOnly.size > 0;
}

const renameOf = ({ mart, lake }: ColumnCandidate): string => JSON.stringify([mart, lake].map(looseName));

/** Partners for the mart's columns that have none. */
export async function proposeColumns(stage: Stage, pairs: PlannedPair[]): Promise<Proposal[]> {
  const open = pairs.filter((pair) => hasBothSides(pair) && mayLackPartners(pair));
  const found = await stage.each('Pairing columns', open, async (pair) => {
    const aligned = await stage.samplesOf(pair);
    if (!aligned || isHeaderless(aligned.samples.target)) return { pair, candidates: [] };
    const candidates = columnCandidates(pair, aligned);
    const { source, target } = aligned.samples;
    // Names that nothing bears out may be a row of data, which a header would swallow.
    const named = resolved(pair, source.columns, target.columns).partners.size;
    const isBorneOut =
      named > 0 ||
      candidates.some(({ names }) => names >= RELATED) ||
      aligned.sketches.target.columns.some((own) => own.isCommonplace && own.distinct > 1);
    return { pair, candidates: pair.target.table?.reading && !isBorneOut ? [] : candidates };
  });

  // What the values prove in one table holds for the same names in a table where they are constant.
  const proved = new Set(
    found
      .flatMap(({ candidates }) => choose(candidates.filter((own) => own.isProved && !own.doubt)).chosen)
      .map(renameOf),
  );
  return found.flatMap(({ pair, candidates }) => {
    const known = candidates.map((own): ColumnCandidate => {
      if (own.isProved || own.isTaken || !proved.has(renameOf(own))) return own;
      const doubt = own.doubt === PROVES_LITTLE ? undefined : own.doubt;
      return {
        ...own,
        names: SYNONYMS,
        isHint: false,
        doubt,
        evidence: 'the values of another table prove these names',
      };
    });
    return proposalsFor(pair, known);
  });
}

/** Where the values cross between pairs of names that mean the same, the names count. Swapped columns then differ. */
function withoutCrossings(candidates: ColumnCandidate[]): ColumnCandidate[] {
  const synonyms = candidates.filter(({ names, doubt, isTaken }) => names === SYNONYMS && !doubt && !isTaken);
  const crosses = (one: ColumnCandidate): boolean =>
    one.names < SYNONYMS &&
    synonyms.some(({ mart }) => mart === one.mart) &&
    synonyms.some(({ lake }) => lake === one.lake);
  // A namesake that has the values too needs no question.
  const isOutdone = (one: ColumnCandidate): boolean =>
    one.names < SYNONYMS && synonyms.some((other) => other.mart === one.mart && other.fit >= one.fit);
  return candidates.filter((one) => !crosses(one) && !isOutdone(one));
}

function proposalsFor(pair: PlannedPair, all: ColumnCandidate[]): Proposal[] {
  const candidates = withoutCrossings(all);
  const { chosen, open } = choose(candidates.filter(({ doubt }) => !doubt));
  const hints = candidates
    .filter((one) => one.isHint && !open.flat().includes(one))
    .map((one) => ({ ...one, doubt: 'they are only a little alike' }));
  const questions = open.flatMap((own) =>
    own.map((one) => {
      const lakes = own.filter((other) => other !== one).map(({ lake }) => lake);
      const marts = candidates.filter((other) => other.lake === one.lake && other !== one).map(({ mart }) => mart);
      return { ...one, doubt: `the names or the values also fit ${eitherOf(lakes.length > 0 ? lakes : marts)}` };
    }),
  );
  const isFree = (one: ColumnCandidate): boolean =>
    !chosen.some(({ mart, lake }) => mart === one.mart || lake === one.lake);
  const doubtful = [
    ...groupBy(
      [...candidates, ...hints].filter((one) => one.doubt && isFree(one)),
      ({ mart }) => mart,
    ).values(),
  ];
  return [...chosen, ...questions, ...doubtful.flatMap((own) => own.sort((a, b) => b.names - a.names).slice(0, 3))].map(
    ({ mart, lake, evidence, doubt }): Proposal => ({
      kind: doubt ? 'question' : 'spelling',
      subject: 'columns',
      title: `Pair ${pair.id}.${mart} with ${lake}`,
      evidence: doubt ? [evidence, `but ${doubt}`] : [evidence],
      changes: [
        {
          pair,
          column: mart,
          options: { target: lake },
          clears: [
            { kind: 'missing_column', column: mart },
            { kind: 'extra_column', column: lake },
          ],
        },
      ],
    }),
  );
}
