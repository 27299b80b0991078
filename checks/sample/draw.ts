import { hash } from 'node:crypto';
import { LIMITS } from '../../catalog/limits.ts';
import { groupBy } from '../../catalog/names.ts';
import type { SampleRules, SideName } from '../../catalog/rules.ts';
import { count } from '../../cutover/wording.ts';
import { enclose, fromClause } from '../../engines/engine.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { columnsNamed } from '../columns.ts';
import { type ComparedColumn, type Comparison, dated, narrowed, textOf } from '../comparison.ts';
import type { KeyId, Keys } from '../keyed.ts';
import { isPlainInteger } from '../rows/buckets.ts';
import { rowHash } from '../rows/encoding.ts';

export interface Stratum {
  /** Its condition, or its value of `stratify_by`. */
  name: string | null;
  /** What the stratum's SQL gives for its rows. */
  label: string | null;
  rows: number;
  wanted: number;
  ids: KeyId[];
  /** For each watched column, over all the stratum's rows in the mart. */
  moments: { values: number; mean: number; variance: number }[];
}

export interface Draw {
  strata: Stratum[];
  /** The mart's rows that are in no stratum. */
  outside: number;
  /** Keys drawn from the lake by the same ranks. Those that the mart lacks show extra rows. */
  fromLake: KeyId[];
}

const RANKS = 2_147_483_647;
/** Above 2^31, so that every engine multiplies in 64 bits, and low enough not to overflow them. */
const MULTIPLIER = 2_654_435_761;

/** Draws the keys of the lowest ranks in each stratum. A rank depends on the key and the seed, and on nothing else. */
export async function draw(
  comparison: Comparison,
  keys: Keys,
  rules: SampleRules,
  watched: ComparedColumn[],
): Promise<Draw> {
  const { source, target } = comparison.sides;
  const label = labelSql(comparison, rules);
  const { strata, outside } = await countStrata(comparison, rules, label, watched);
  const select = (name: SideName, first: string): string =>
    `SELECT ${[first, ...keys.columns.map((column) => textOf(column, name, comparison.sides[name]))].join(', ')}`;

  // A bound on the rank spares the mart a sort. It lets enough rows through in all but about one draw in 100,000.
  const bound = ({ wanted, rows }: Stratum): number =>
    wanted === 0 ? 0 : Math.ceil(Math.min(1, (wanted + 4 * Math.sqrt(wanted) + 8) / rows) * RANKS);
  const bounds = rules.strata
    ? `CASE ${label} ${strata.map((stratum) => `WHEN ${stratum.label} THEN ${bound(stratum)}`).join(' ')} ELSE 0 END`
    : Math.max(0, ...strata.map(bound));
  const rank = rankSql(comparison, keys, 'source', rules.seed);
  const found = await source.snapshot.query(
    `${select('source', `${label}, ${rank}`)} ${fromClause(narrowed(source, `${rank} < ${bounds}`).rows)}`,
  );
  const candidates = groupBy(found, ([own = null]) => own);
  const taken = new Set<KeyId>();
  let lowestCut = RANKS;
  for (const stratum of strata) {
    const drawn = (candidates.get(stratum.label) ?? [])
      .map(([, own, ...texts]) => ({ rank: Number(own), id: keys.idOf('source', texts) }))
      .sort((a, b) => a.rank - b.rank || (a.id < b.id ? -1 : 1))
      .slice(0, stratum.wanted);
    stratum.ids = drawn.map(({ id }) => id).filter((id) => !taken.has(id) && taken.add(id));
    if (drawn.length < stratum.rows) lowestCut = Math.min(lowestCut, drawn.at(-1)?.rank ?? RANKS);
  }

  const lakeRank = rankSql(comparison, keys, 'target', rules.seed);
  const lowest = { ...narrowed(target, `${lakeRank} <= ${lowestCut}`).rows, orderBy: ['1'], limit: rules.size };
  const inLake = await target.snapshot.query(`${select('target', lakeRank)} ${fromClause(lowest)}`);
  const fromLake = inLake.map(([, ...texts]) => keys.idOf('target', texts)).filter((id) => !taken.has(id));
  return { strata, outside, fromLake: [...new Set(fromLake)] };
}

/** An integer key is scrambled by arithmetic, which costs the mart a fraction of a hash. */
function rankSql({ sides }: Comparison, { columns }: Keys, name: SideName, seed: number): string {
  const offset = Number.parseInt(hash('sha256', String(seed)).slice(0, 7), 16);
  const scrambled = (number: string): string => `((abs(${number} % ${RANKS}) * ${MULTIPLIER} + ${offset}) % ${RANKS})`;
  const [only] = columns;
  if (!only || columns.length > 1 || !isPlainInteger(only)) return scrambled(rowHash(columns, name, sides[name]));
  const once = scrambled(sides[name].snapshot.dialect.sortable(only.sides[name].value));
  // Squaring breaks the even steps in which consecutive keys would otherwise be drawn.
  return `((${once} * ${once}) % ${RANKS})`;
}

function labelSql({ sides: { source }, columns, asOf }: Comparison, { strata, stratify_by }: SampleRules): string {
  if (strata)
    return `CASE ${strata.map(({ where }, at) => `WHEN ${enclose(dated(where, asOf))} THEN ${at}`).join(' ')} END`;
  if (stratify_by === undefined) return '(0 + 0)';
  const text = textOf(
    columnsNamed('sample.stratify_by', [stratify_by], columns)[0] as ComparedColumn,
    'source',
    source,
  );
  return source.snapshot.dialect.byCodePoint?.(text) ?? text;
}

async function countStrata(
  { sides: { source } }: Comparison,
  rules: SampleRules,
  label: string,
  watched: ComparedColumn[],
): Promise<Omit<Draw, 'fromLake'>> {
  const moments = watched
    .map((column) => source.snapshot.dialect.approximate(column.sides.source.value))
    .flatMap((sql) => [`count(${sql})`, `avg(${sql})`, `var_pop(${sql})`]);
  const rows = await source.snapshot.query(
    `SELECT ${[label, 'count(*)', ...moments].join(', ')} ${fromClause(source.rows)} GROUP BY 1 LIMIT ${LIMITS.strata + 1}`,
  );
  if (rows.length > LIMITS.strata)
    throw new Unverifiable(
      `The sample has more than the limit of ${count(LIMITS.strata)} strata. Stratify by a coarser column.`,
    );
  const counted = new Map(rows.map(([own = null, ...figures]) => [own, figures.map(Number)]));
  const labels = rules.strata?.map((_, at) => String(at)) ?? [...counted.keys()].sort();
  const sizes = labels.map((own) => counted.get(own)?.[0] ?? 0);
  const shares = apportion(rules.size, rules.strata?.map(({ weight }) => weight) ?? sizes);
  const strata = labels.map((own, at): Stratum => {
    const [, ...figures] = counted.get(own) ?? [];
    const size = sizes[at] as number;
    return {
      name: rules.strata?.[at]?.where ?? (rules.stratify_by === undefined ? null : own),
      label: own,
      rows: size,
      wanted: rules.strata ? (shares[at] as number) : Math.min(size, shares[at] as number),
      ids: [],
      moments: watched.map((_, index) => {
        const [values = 0, mean = 0, variance = 0] = figures.slice(index * 3);
        return { values, mean, variance };
      }),
    };
  });
  return { strata, outside: rules.strata ? (counted.get(null)?.[0] ?? 0) : 0 };
}

/** Whole numbers in the ratio of the weights, by largest remainder. */
function apportion(size: number, weights: number[]): number[] {
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const exact = weights.map((weight) => (size * weight) / total);
  const spare = size - exact.reduce((sum, share) => sum + Math.floor(share), 0);
  const byRemainder = [...exact.keys()].sort((a, b) => ((exact[b] as number) % 1) - ((exact[a] as number) % 1));
  const roundedUp = new Set(byRemainder.slice(0, spare));
  return exact.map((share, at) => Math.floor(share) + Number(roundedUp.has(at)));
}
