import type { Choice } from '../activities/plan.ts';
import { didYouMean, globMatcher, mayOverlap } from '../catalog/names.ts';
import type { PlannedPair } from '../catalog/pairing.ts';
import { withReferrers } from '../catalog/referrers.ts';
import { NotFound } from './errors.ts';

/** A table may be named without its connection and schema. */
export function tableGlob(written: string, ids: string[]): string {
  const glob = [written, `*.${written}`].find((own) => ids.some(globMatcher(own)));
  if (glob !== undefined) return glob;
  const names = ids.map((id) => id.split('.').at(-1) ?? id);
  throw new NotFound(`No compared table matches ${written}.${didYouMean(written, names)}`);
}

/** The tables that these names or globs stand for, and those that refer to them. */
export function onlyTables(names: string[]): Choice {
  return (pairs) => {
    const ids = withReferrers(
      pairs,
      names.flatMap((written) => idsNamed(written, pairs)),
    );
    return pairs.filter(({ id }) => ids.has(id));
  };
}

function idsNamed(written: string, pairs: PlannedPair[]): string[] {
  const ids = pairs.map(({ id }) => id);
  // The table may be one of those that could not be listed. Their line then says why.
  const unlistedUnder = (glob: string): string[] =>
    pairs.filter(({ id, placeholder }) => placeholder && mayOverlap(glob, id)).map(({ id }) => id);
  try {
    const glob = tableGlob(written, ids);
    return [...ids.filter(globMatcher(glob)), ...unlistedUnder(glob)];
  } catch (error) {
    const unlisted = [written, `*.${written}`].flatMap(unlistedUnder);
    if (error instanceof NotFound && unlisted.length > 0) return unlisted;
    throw error;
  }
}
