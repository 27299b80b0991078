import { LIMITS } from '../../catalog/limits.ts';
import { groupBy } from '../../catalog/names.ts';
import type { SampleRules } from '../../catalog/rules.ts';
import { say } from '../../catalog/sentence.ts';
import type { LogicalType } from '../../catalog/types.ts';
import { count } from '../../cutover/wording.ts';
import type { Rendering, Row } from '../../engines/engine.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { parseLine } from '../../engines/lines.ts';
import { RowReader } from '../../engines/row-reader.ts';
import { columnsNamed } from '../columns.ts';
import { type ComparedColumn, type Comparison, dated, type Side, textOf } from '../comparison.ts';
import type { KeyId } from '../key-ids.ts';
import type { Keys } from '../keyed.ts';
import { type Figures, mergeFigures, noFigures } from '../statistics/figures.ts';
import { RANKS, rankedKeys } from './ranks.ts';

export interface Stratum {
  /** Its condition, or its value of `stratify_by`. */
  name: string | null;
  /** What the stratum's SQL gives for its rows. Null too where there are no strata. */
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

/** For each label: its number of rows, then the count, mean and variance of each watched column. */
type Census = Map<string | null, number[]>;

/** Draws the keys of the lowest ranks in each stratum. */
export async function draw(
  comparison: Comparison,
  keys: Keys,
  rules: SampleRules,
  watched: ComparedColumn[],
): Promise<Draw> {
  const { source, target } = comparison.sides;
  const label = labelOf(comparison, rules);
  const { strata, outside } = await countStrata(comparison, rules, label, watched);
  const ranking = { key: keys.columns, seed: rules.seed };

  // A bound on the rank spares the mart a sort. It lets enough rows through in all but about one draw in 100,000.
  const bound = ({ wanted, rows }: Stratum): number =>
    wanted === 0 ? 0 : Math.ceil(Math.min(1, (wanted + 4 * Math.sqrt(wanted) + 8) / rows) * RANKS);
  const below = rules.strata
    ? new Map(strata.map((stratum) => [stratum.label, bound(stratum)]))
    : Math.max(0, ...strata.map(bound));
  const found = await rankedKeys('source', source, { ...ranking, label, below });
  const candidates = groupBy(found, (ranked) => ranked.label);
  const taken = new Set<KeyId>();
  let lowestCut = RANKS;
  for (const stratum of strata) {
    const drawn = (candidates.get(stratum.label) ?? [])
      .map(({ rank, texts }) => ({ rank, id: keys.idOf('source', texts) }))
      .sort((a, b) => a.rank - b.rank || (a.id < b.id ? -1 : 1))
      .slice(0, stratum.wanted);
    stratum.ids = drawn.map(({ id }) => id).filter((id) => !taken.has(id) && taken.add(id));
    if (drawn.length < stratum.rows) lowestCut = Math.min(lowestCut, drawn.at(-1)?.rank ?? RANKS);
  }

  const inLake = await rankedKeys('target', target, { ...ranking, below: lowestCut + 1, limit: rules.size });
  const fromLake = inLake.map(({ texts }) => keys.idOf('target', texts)).filter((id) => !taken.has(id));
  return { strata, outside, fromLake: [...new Set(fromLake)] };
}

function computed(sql: string, type: LogicalType): Rendering {
  return { value: { sql, column: { name: 'computed', nativeType: type.kind, type } }, peer: type };
}

/** Undefined where all rows are one stratum. */
function labelOf(
  { sides: { source }, columns, asOf }: Comparison,
  { strata, stratify_by }: SampleRules,
): Rendering | undefined {
  const { dialect } = source.snapshot;
  if (strata) {
    const cases = strata.map(({ where }, at) => `WHEN ${dialect.userSql(dated(where, asOf))} THEN ${at}`);
    return computed(`CASE ${cases.join(' ')} END`, { kind: 'integer', bits: 32, signed: true });
  }
  if (stratify_by === undefined) return undefined;
  const [column] = columnsNamed('sample.stratify_by', [stratify_by], columns);
  const text = textOf(column as ComparedColumn, 'source', source);
  return computed(dialect.byCodePoint?.(text) ?? text, { kind: 'text' });
}

function tooManyStrata(): Unverifiable {
  return new Unverifiable(
    say`The sample has more than the limit of ${count(LIMITS.strata)} strata. Stratify by a coarser column.`,
  );
}

async function takeCensus(side: Side, label: Rendering | undefined, numbers: string[]): Promise<Census> {
  const { dialect } = side.snapshot;
  const { variance } = dialect;
  // A collation may take two labels for one.
  const groupsExactly = dialect.byCodePoint !== undefined || label?.peer.kind !== 'text';
  if (!variance || !groupsExactly) return streamCensus(side, label, numbers);
  const grouping = label ? [label.value.sql] : [];
  const moments = numbers.flatMap((sql) => [dialect.count(sql), `avg(${sql})`, variance(sql)]);
  const rows = await side.snapshot.query({
    ...side.rows,
    columns: [...grouping, dialect.count(), ...moments],
    groupBy: grouping,
    limit: LIMITS.strata + 1,
  });
  if (rows.length > LIMITS.strata) throw tooManyStrata();
  const labelled = rows.map((row): Row => (label ? row : [null, ...row]));
  return new Map(
    labelled.filter(([, size]) => size !== '0').map(([own = null, ...figures]) => [own, figures.map(Number)]),
  );
}

async function streamCensus(side: Side, label: Rendering | undefined, numbers: string[]): Promise<Census> {
  const values = [...numbers.map((sql) => computed(sql, { kind: 'float', bits: 64 })), ...(label ? [label] : [])];
  const strata = new Map<string | null, { rows: number; figures: Figures[] }>();
  await new RowReader(side.snapshot.stream(values, side.rows)).eachLine((line) => {
    const cells = parseLine(line, values.length);
    const own = cells[numbers.length] ?? null;
    const stratum = strata.get(own) ?? { rows: 0, figures: numbers.map(noFigures) };
    if (strata.set(own, stratum).size > LIMITS.strata) throw tooManyStrata();
    stratum.rows++;
    stratum.figures = stratum.figures.map((before, at) =>
      cells[at] === null
        ? before
        : mergeFigures('number', before, { ...noFigures(), spread: [1, Number(cells[at]), 0] }),
    );
  });
  const momentsOf = ({ spread: [n, mean, squares] = [0, 0, 0] }: Figures): number[] => [n, mean, n && squares / n];
  return new Map([...strata].map(([own, { rows, figures }]) => [own, [rows, ...figures.flatMap(momentsOf)]]));
}

async function countStrata(
  { sides: { source } }: Comparison,
  rules: SampleRules,
  label: Rendering | undefined,
  watched: ComparedColumn[],
): Promise<Omit<Draw, 'fromLake'>> {
  const numbers = watched.map((column) => source.snapshot.dialect.approximate(column.sides.source.value));
  const counted = await takeCensus(source, label, numbers);
  const labels = rules.strata?.map((_, at) => String(at)) ?? [...counted.keys()].sort();
  const sizes = labels.map((own) => counted.get(own)?.[0] ?? 0);
  const shares = apportion(rules.size, rules.strata?.map(({ weight }) => weight) ?? sizes);
  const strata = labels.map((own, at): Stratum => {
    const [, ...figures] = counted.get(own) ?? [];
    const size = sizes[at] as number;
    return {
      name: rules.strata?.[at]?.where ?? own,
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
