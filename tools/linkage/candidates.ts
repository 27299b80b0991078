import type { LinkSettings } from '../../catalog/linkage.ts';
import type { Workbench } from '../workbench.ts';
import type { Field, Records } from './records.ts';

/** How hard to search. Every figure is per row, so the work grows with the rows and never with their square. */
interface Effort {
  hashes: number;
  /** Trades memory for fewer statements. */
  bandsAtOnce: number;
  /** How many rows that follow in a bucket are proposed. */
  reach: number;
  /** How many of its proposals each row keeps. */
  kept: number;
}

const SMALL_TABLE = 50_000;
const THOROUGH: Effort = { hashes: 16, bandsAtOnce: 16, reach: 5, kept: 4 };
const THRIFTY: Effort = { hashes: 12, bandsAtOnce: 1, reach: 3, kept: 3 };
/** In a larger bucket, one shared token says too little. */
const SMALL_BUCKET = 12;
/** With fewer words than this in a row, one typing error can hide it. */
const FEW_WORDS = 7;
const MOST_WORDS = 40;
const MOST_LETTERS = 60;
const MOST_ORDERS = 6;
const METRES_PER_DEGREE = 111_195;
const CHUNK_ROWS = 250_000;

const range = (length: number): number[] => Array.from({ length }, (_, at) => at);

/** Shifted grids, so that two values within the distance share a cell in at least one. */
function gridCells({ within, at }: Field): string {
  const amount = within?.amount ?? 1;
  if (within?.kind !== 'place')
    return `[${range(2).map((shift) => `concat('${at};${shift};', floor(text::DOUBLE / ${2 * amount} + ${shift / 2}))`)}]`;
  const latitude = `radians(split_part(text, ';', 1)::DOUBLE)`;
  const longitude = `radians(split_part(text, ';', 2)::DOUBLE)`;
  const axes = [`cos(${latitude}) * cos(${longitude})`, `cos(${latitude}) * sin(${longitude})`, `sin(${latitude})`];
  const size = (4 * amount) / ((METRES_PER_DEGREE * 180) / Math.PI);
  return `[${range(4).map((shift) => `concat_ws(';', ${at}, ${shift}, ${axes.map((axis) => `floor(${axis} / ${size} + ${shift / 4})`)})`)}]`;
}

const WORDS = `list_append(string_split(text, ' ')[:${MOST_WORDS}], key)`;
const TRIGRAMS = `list_transform(range(least(length(key), ${MOST_LETTERS})), lambda i: substr(' ' || key || ' ', i + 1, 3))`;

/**
 * Weighted MinHash. A token does not know its column, so swapped fields do no harm. Rare tokens are drawn more often,
 * and one that no possible partner has is never drawn.
 */
async function sign(bench: Workbench, records: Records, tokens: string, { hashes }: Effort): Promise<void> {
  const total = records.profiles.source + records.profiles.target;
  await bench.run('CREATE OR REPLACE TABLE link_tokens (n INTEGER, token UBIGINT)');
  for (const field of records.fields) {
    await bench.run(`INSERT INTO link_tokens SELECT n, token
      FROM (SELECT n, unnest([${field.slots}]) AS h FROM link_profiles)
      JOIN (SELECT DISTINCT h, hash(unnest) AS token
            FROM (SELECT h, unnest(${field.within ? gridCells(field) : tokens}) AS unnest FROM link_values${field.at})) USING (h)`);
  }
  const isShared = records.across
    ? `min(n) < ${records.profiles.source} AND max(n) >= ${records.profiles.source}`
    : 'min(n) < max(n)';
  await bench.create(
    'link_rarity',
    `SELECT token, ln(1 + ${total} / count(*)) AS rarity FROM link_tokens GROUP BY token HAVING ${isShared}`,
  );
  const draws = range(hashes).map(
    (at) =>
      `min(-ln((hash(xor(token, hash(${at + 1}))) + 1.0::DOUBLE) / 1.8446744073709556e19) / rarity)::FLOAT AS m${at}`,
  );
  await bench.run(
    `CREATE OR REPLACE TABLE link_signatures (n INTEGER, fence UBIGINT, ${range(hashes).map((at) => `m${at} FLOAT`)})`,
  );
  for (let first = 0; first < total; first += CHUNK_ROWS) {
    await bench.run(`INSERT INTO link_signatures SELECT n, fence, s.* EXCLUDE (n) FROM link_profiles JOIN (
      SELECT n, ${draws} FROM link_tokens JOIN link_rarity USING (token)
      WHERE n BETWEEN ${first} AND ${first + CHUNK_ROWS - 1} GROUP BY n) s USING (n)`);
  }
  await bench.drop('link_tokens', 'link_rarity');
}

function isCrossing({ across, profiles }: Records): string {
  return across ? `x < ${profiles.source} AND y >= ${profiles.source}` : 'true';
}

/** Each hash is a band. Its buckets are sorted by the next hashes, so that a crowded one still yields its closest rows. */
async function proposeByMinHash(bench: Workbench, records: Records, tokens: string, effort: Effort): Promise<void> {
  const { hashes, bandsAtOnce, reach, kept } = effort;
  await sign(bench, records, tokens, effort);
  await bench.run('CREATE OR REPLACE TABLE link_proposed (x INTEGER, y INTEGER)');
  const followers = range(reach).map(
    (step) => `CASE WHEN count(*) OVER bucket <= ${SMALL_BUCKET} OR lead(k1, ${step + 1}) OVER sorted = k1
      THEN lead(n, ${step + 1}) OVER sorted END`,
  );
  for (let first = 0; first < hashes; first += bandsAtOnce) {
    const bands = range(bandsAtOnce).map((step) => first + step);
    const keys = range(4).map((step) => `unnest([${bands.map((band) => `m${(band + step) % hashes}`)}]) AS k${step}`);
    await bench.run(`INSERT INTO link_proposed SELECT least(n, other) AS x, greatest(n, other) AS y FROM (
        SELECT n, unnest([${followers}]) AS other FROM (SELECT n, fence, unnest([${bands}]) AS band, ${keys} FROM link_signatures)
        WINDOW sorted AS (PARTITION BY band, fence, k0 ORDER BY k1, k2, k3, hash(n + band), n),
          bucket AS (sorted ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING))
      WHERE other IS NOT NULL AND ${isCrossing(records)}`);
  }
  const alike = range(hashes).map((at) => `(a.m${at} = b.m${at})::TINYINT`);
  await bench.create(
    'link_proposed',
    `SELECT x, y, ${alike.join(' + ')} AS alike FROM (SELECT DISTINCT x, y FROM link_proposed)
     JOIN link_signatures a ON a.n = x JOIN link_signatures b ON b.n = y`,
  );
  await bench.run(`INSERT INTO link_candidates SELECT x, y FROM (SELECT *, unnest([x, y]) AS n FROM link_proposed)
    QUALIFY rank() OVER (PARTITION BY n ORDER BY alike DESC, hash(x + y), x, y) <= ${kept}`);
  await bench.drop('link_proposed', 'link_signatures');
}

/** Sorted neighbourhoods: inside each block, the rows are sorted by one field after another. */
async function proposeByWindows(bench: Workbench, records: Records, window: number): Promise<void> {
  const fields = records.fields.slice(0, MOST_ORDERS);
  const keys = fields.map(({ at, within }) =>
    within && within.kind !== 'place' ? `v${at}.text::DOUBLE AS k${at}` : `v${at}.key AS k${at}`,
  );
  const joins = fields.map(({ at, slots }) => `LEFT JOIN link_values${at} v${at} ON v${at}.h = ${slots[0]}`);
  await bench.create('link_keys', `SELECT n, fence, ${keys} FROM link_profiles ${joins.join(' ')}`);
  for (const { at } of fields) {
    const order = fields.map((_, step) => `k${(at + step) % fields.length}`);
    await bench.create(
      'link_sorted',
      `SELECT n, fence, row_number() OVER (ORDER BY fence, ${order}, n) AS place FROM link_keys`,
    );
    await bench.run(`INSERT INTO link_candidates SELECT least(a.n, b.n) AS x, greatest(a.n, b.n) AS y
      FROM (SELECT n, fence, place + unnest(range(1, ${window + 1})) AS place FROM link_sorted) a
      JOIN link_sorted b USING (fence, place) WHERE ${isCrossing(records)}`);
  }
  await bench.drop('link_keys', 'link_sorted');
}

async function hasFewWords(bench: Workbench, { fields, profiles }: Records): Promise<boolean> {
  const sums = fields.map(
    ({ at }) => `(SELECT coalesce(sum(holders * len(string_split(text, ' '))), 0) FROM link_values${at})`,
  );
  const [[words = 0] = []] = await bench.numbers(`SELECT ${sums.join(' + ')}`);
  return words < FEW_WORDS * (profiles.source + profiles.target);
}

/** Fills `link_candidates (x, y)` with the pairs of profiles that are worth comparing. A profile with copies is its own. */
export async function findCandidates(bench: Workbench, records: Records, settings: LinkSettings): Promise<void> {
  await bench.run('CREATE OR REPLACE TABLE link_candidates (x INTEGER, y INTEGER)');
  if (settings.block.length > 0) await proposeByWindows(bench, records, settings.window);
  else {
    const isSmall = records.profiles.source + records.profiles.target <= SMALL_TABLE;
    const effort = isSmall ? THOROUGH : THRIFTY;
    await proposeByMinHash(bench, records, WORDS, effort);
    if (isSmall || (await hasFewWords(bench, records))) await proposeByMinHash(bench, records, TRIGRAMS, effort);
  }
  const same = records.fields.flatMap(({ slots }) => slots.map((slot) => `a.${slot} IS NOT DISTINCT FROM b.${slot}`));
  const identical = records.across
    ? `SELECT a.n, b.n FROM link_profiles a JOIN link_profiles b ON a.fence = b.fence AND ${same.join(' AND ')}
       WHERE a.side = 0 AND b.side = 1`
    : 'SELECT n, n FROM link_profiles WHERE copies > 1';
  await bench.create('link_candidates', `SELECT x, y FROM link_candidates UNION ${identical}`);
}
