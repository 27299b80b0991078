import { hash } from 'node:crypto';
import type { SideName } from '../../catalog/rules.ts';
import type { Rendering, Row } from '../../engines/engine.ts';
import { parseLine } from '../../engines/lines.ts';
import { RowReader } from '../../engines/row-reader.ts';
import { hashOfTexts } from '../../engines/sql/hash.ts';
import { type ComparedColumn, narrowed, type Side, textOf } from '../comparison.ts';
import { isPlainInteger } from '../rows/buckets.ts';
import { canHash, hashFields, rowHash } from '../rows/encoding.ts';

export const RANKS = 2_147_483_647;
/** Above 2^31, so that every engine multiplies in 64 bits, and low enough not to overflow them. */
const MULTIPLIER = 2_654_435_761;

/** Which keys of a side are wanted. A rank depends on the key and the seed, and on nothing else. */
export interface RankRequest {
  key: ComparedColumn[];
  seed: number;
  /** What gives each row's stratum. */
  label?: Rendering;
  /** Only lower ranks are wanted. Where a map gives them by label, the labels are integers. */
  below: number | Map<string | null, number>;
  /** Of those, only so many of the lowest. */
  limit?: number;
}

export interface RankedKey {
  rank: number;
  label: string | null;
  texts: Row;
}

export function rankedKeys(name: SideName, side: Side, request: RankRequest): Promise<RankedKey[]> {
  const isRankable = canHash(side) || integerKey(request) !== undefined;
  return isRankable ? rankInEngine(name, side, request) : rankStreamed(name, side, request);
}

function integerKey({ key }: RankRequest): ComparedColumn | undefined {
  return key.length === 1 ? key.find(isPlainInteger) : undefined;
}

function offsetOf(seed: number): number {
  return Number.parseInt(hash('sha256', String(seed)).slice(0, 7), 16);
}

/** An integer key is scrambled by arithmetic, which costs the mart a fraction of a hash. */
function rankSql(name: SideName, side: Side, request: RankRequest): string {
  const { dialect } = side.snapshot;
  const wrapped = (number: string): string => dialect.remainder(number, RANKS);
  const scrambled = (number: string): string =>
    wrapped(`(abs(${wrapped(number)}) * ${MULTIPLIER} + ${offsetOf(request.seed)})`);
  const integer = integerKey(request);
  if (!integer) return scrambled(rowHash(request.key, name, side));
  const once = scrambled(dialect.sortable(integer.sides[name].value));
  // Squaring breaks the even steps in which consecutive keys would otherwise be drawn.
  return wrapped(`(${once} * ${once})`);
}

async function rankInEngine(name: SideName, side: Side, request: RankRequest): Promise<RankedKey[]> {
  const { key, label, below, limit } = request;
  const rank = rankSql(name, side, request);
  const bound =
    typeof below === 'number'
      ? below
      : `CASE ${label?.value.sql} ${[...below].map(([own, most]) => `WHEN ${own} THEN ${most}`).join(' ')} ELSE 0 END`;
  const found = await side.snapshot.query({
    ...narrowed(side, `${rank} < ${bound}`).rows,
    columns: [rank, ...key.map((column) => textOf(column, name, side)), ...(label ? [label.value.sql] : [])],
    orderBy: limit === undefined ? undefined : [rank],
    limit,
  });
  return found.map(([own, ...cells]) => toRankedKey(Number(own), cells, request));
}

/** Gives the ranks that an engine with a hash would. */
async function rankStreamed(name: SideName, side: Side, request: RankRequest): Promise<RankedKey[]> {
  const { key, label, below, limit = Number.POSITIVE_INFINITY } = request;
  const fields = hashFields(key, name);
  const values = label ? [...fields, label] : fields;
  const offset = BigInt(offsetOf(request.seed));
  const found: RankedKey[] = [];
  const keepLowest = (): void => void found.sort((a, b) => a.rank - b.rank).splice(limit);
  await new RowReader(side.snapshot.stream(values, side.rows)).eachLine((line) => {
    const cells = parseLine(line, values.length);
    const rank = ((hashOfTexts(fields, cells) % BigInt(RANKS)) * BigInt(MULTIPLIER) + offset) % BigInt(RANKS);
    const ranked = toRankedKey(Number(rank), cells, request);
    if (ranked.rank < (typeof below === 'number' ? below : (below.get(ranked.label) ?? 0))) found.push(ranked);
    if (found.length > 2 * limit) keepLowest();
  });
  keepLowest();
  return found;
}

function toRankedKey(rank: number, cells: Row, { key }: RankRequest): RankedKey {
  return { rank, texts: cells.slice(0, key.length), label: cells[key.length] ?? null };
}
