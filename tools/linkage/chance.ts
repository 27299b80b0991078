import type { Workbench } from '../workbench.ts';
import { LEVEL } from './levels.ts';
import { type Field, populationOf, possiblePairs, type Records } from './records.ts';

/* How likely each agreement is between rows that have nothing to do with one another. */

const RANDOM_PAIRS_PER_ROW = 5;
const MOST_RANDOM_PAIRS = 100_000;
const DEPENDENCE_SAMPLE = 30_000;
/** In a table of ten rows every value would seem common. */
const UNSEEN_ROWS = 40;
/** Of the other holders of a value, how many may have it in an altered form. */
const MISSPELT_SHARE = 0.25;
/** Texts are often alike only because they repeat other fields, as a title does the brand. So that says little. */
const LEAST_CHANCE_OF_LIKENESS = 0.02;

/** The fewest look-alikes that a value is assumed to have by chance, where the sample shows none. */
const LEAST_NEIGHBOURS: Record<number, number> = {
  [LEVEL.different]: 1,
  [LEVEL.similar]: 1,
  [LEVEL.variant]: 0.3,
  [LEVEL.contained]: 0.04,
  [LEVEL.close]: 0.01,
  [LEVEL.swapped]: 0.02,
  [LEVEL.typo]: 0.01,
};

/** The same on every run. */
export function randomPairs(records: Records): string {
  const { source, target } = records.profiles;
  const partners = records.across ? target : source;
  const offset = records.across ? source : 0;
  const pairs = source * partners > 0 ? Math.min(MOST_RANDOM_PAIRS, RANDOM_PAIRS_PER_ROW * (source + target)) : 0;
  return `SELECT DISTINCT least(a, b)::INTEGER AS x, greatest(a, b)::INTEGER AS y FROM (
    SELECT hash(2 * i + 1) % ${source || 1} AS a, hash(2 * i + 2) % ${partners || 1} + ${offset} AS b FROM range(${pairs}) r(i))
    WHERE a <> b`;
}

/** Where one field tends to agree because another does, as a town does with its postcode. */
interface Dependence {
  on: Field;
  field: Field;
  chance: number;
}

async function dependences(bench: Workbench, records: Records): Promise<Dependence[]> {
  const fields = records.fields.filter(({ slots }) => slots.length === 1);
  if (fields.length < 2) return [];
  const total = records.profiles.source + records.profiles.target;
  const every = Math.ceil(total / DEPENDENCE_SAMPLE) || 1;
  const slots = fields.map(({ slots: [slot] }) => slot);
  const together: number[][] = [];
  for (const slot of slots) {
    const counted = await bench.numbers(`SELECT field, sum(c * (c - 1)) FROM (
      SELECT field, count(*) AS c FROM (
        SELECT ${slot} AS a, unnest([${slots}]) AS b, unnest(range(${slots.length})) AS field FROM link_profiles WHERE hash(n) % ${every} = 0)
      WHERE a IS NOT NULL AND b IS NOT NULL GROUP BY field, a, b) GROUP BY field`);
    together.push(slots.map((_, at) => counted.find(([field]) => field === at)?.[1] ?? 0));
  }
  const alone = together.map((row, at) => row[at] ?? 0);
  return fields.flatMap((on, from) => {
    const own = alone[from] ?? 0;
    const shares = together[from]?.map((pairs) => pairs / own) ?? [];
    // Duplicates agree on everything. Where they are most of a value's holders, no dependence can be seen.
    const byDuplicates = Math.min(...shares);
    if ((own * every * every) / total < 3 || byDuplicates > 0.2) return [];
    return fields.flatMap((field, to) => {
      const chance = (shares[to] ?? 0) - 2 * byDuplicates;
      const isBroader = (alone[to] ?? 0) > own || (alone[to] === own && to > from);
      return isBroader && chance > 0.2 ? { on, field, chance } : [];
    });
  });
}

/**
 * For each field, SQL over a row of `link_pairs` that gives the chance of its level. A row's best candidate may be its
 * true partner, so only its other neighbours count as chance.  A common value makes any agreement likelier.
 */
export async function chanceOfLevels(bench: Workbench, records: Records): Promise<string[]> {
  const { fields, profiles } = records;
  const rows = profiles.source + profiles.target + UNSEEN_ROWS;
  const dependent = await dependences(bench, records);
  const chances: string[] = [];
  for (const field of fields) {
    const level = `l${field.at}`;
    const holders = `k${field.at}`;
    const counts = await bench.numbers(`SELECT ${level}, count(*) FILTER (is_random), count(*) FILTER (NOT is_random)
      FROM link_pairs WHERE NOT is_best AND ${level} <> ${LEVEL.missing} GROUP BY 1`);
    const sampled = counts.reduce((sum, [, random = 0]) => sum + random, 0);
    const cases = Object.entries(LEAST_NEIGHBOURS).map(([one, neighbours]) => {
      const [, random = 0, candidates = 0] = counts.find(([found]) => found === Number(one)) ?? [];
      const chance = Math.max(
        // One hit may be luck, and some candidates are a row's second duplicate.
        (random + (Number(one) === LEVEL.different ? 1 : -1)) / (sampled + 1),
        candidates / 2 / possiblePairs(records),
        Number(one) === LEVEL.similar ? LEAST_CHANCE_OF_LIKENESS : 0,
        neighbours / populationOf(records),
      );
      return `WHEN ${one} THEN greatest(${chance}::DOUBLE, (${holders} - 1) * ${Number(one) >= LEVEL.close ? MISSPELT_SHARE : 1} / ${rows})`;
    });
    const floors = dependent
      .filter((dependence) => dependence.field === field)
      .map(({ on, chance }) => `CASE WHEN least(l${on.at}, ${level}) >= ${LEVEL.close} THEN ${chance}::DOUBLE END`);
    const own = `CASE ${level} ${cases.join(' ')} WHEN ${LEVEL.exact} THEN greatest(${holders} - 1.5, 0.5) / ${rows} ELSE 1 END`;
    chances.push(`least(1, greatest(${[own, ...floors]}))`);
  }
  return chances;
}
