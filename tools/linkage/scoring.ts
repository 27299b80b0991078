import type { LinkSettings } from '../../catalog/linkage.ts';
import type { Workbench } from '../workbench.ts';
import { findCandidates } from './candidates.ts';
import { chanceOfLevels, randomPairs } from './chance.ts';
import { identityOf } from './identity.ts';
import { comparePairs, LEVEL } from './levels.ts';
import { learn } from './model.ts';
import { populationOf, type Records } from './records.ts';

const MOST_TRAINING_PAIRS = 60_000;
/** Rows that are the same in every field, and lack none that tells much, are one thing however common their values are. */
const IDENTICAL_BITS = 10;
const HOPELESS_BITS = -7;
/** Two such odds can be multiplied without overflow. */
const MOST_BITS = 400;

/** Marks the candidates that are the best of one of their rows, or join the ends of two such, before any weight is known. */
async function markBest(bench: Workbench, { fields }: Records): Promise<void> {
  const points = fields.map(({ at }) => `CASE l${at} WHEN ${LEVEL.missing} THEN 3 ELSE l${at}::INTEGER END`);
  await bench.create(
    'link_best',
    `WITH best AS (SELECT n, -(max({points: points, other: n - x - y})).other AS first FROM (
       SELECT x, y, ${points.join(' + ')} AS points, unnest([x, y]) AS n FROM link_pairs WHERE NOT is_random AND x <> y) GROUP BY n)
     SELECT a.n, a.first, b.first AS second FROM best a JOIN best b ON b.n = a.first`,
  );
  await bench.create(
    'link_pairs',
    `SELECT p.*, (x = y OR y IN (a.first, a.second) OR x IN (b.first, b.second) OR a.first = b.first) IS TRUE AS is_best
     FROM link_pairs p LEFT JOIN link_best a ON a.n = x LEFT JOIN link_best b ON b.n = y`,
  );
  await bench.drop('link_best');
}

/**
 * Finds, compares and weighs the candidates. It leaves `link_scored (x, y, bits, credible)`, and returns how many pairs
 * were compared. `bits` is the log-odds that two profiles are one thing, and `credible` the model's share for their conflict.
 */
export async function scorePairs(bench: Workbench, records: Records, settings: LinkSettings): Promise<number> {
  const { fields, across } = records;
  await findCandidates(bench, records, settings);
  const compared = await bench.count('link_candidates');
  await bench.create(
    'link_pairs',
    `SELECT x, y, false AS is_random FROM link_candidates UNION ALL SELECT x, y, true FROM (${randomPairs(records)})`,
  );
  await bench.drop('link_candidates');
  await comparePairs(bench, records, settings.similarity);
  await markBest(bench, records);

  const identity = identityOf(records);
  const chances = await chanceOfLevels(bench, records);
  const surprise = fields.map(({ weight, at }) => `${weight}::DOUBLE * -log2(${chances[at]})`).join(' + ');
  const levels = fields.map(({ at }) => `l${at}`);
  const required = fields
    .filter(({ mustMatch }) => mustMatch)
    .map(({ at, within }) => `l${at} >= ${within ? LEVEL.close : LEVEL.exact}`);
  await bench.create(
    'link_pairs',
    `SELECT x, y, is_best, ${surprise} AS surprise, ${identity.conflict} AS conflict, ${levels}
     FROM link_pairs WHERE ${['NOT is_random', ...required].join(' AND ')}`,
  );

  const training = `link_pairs WHERE surprise > ${Math.log2(populationOf(records)) + HOPELESS_BITS} ${across ? 'AND is_best' : ''}`;
  const scale = Math.ceil((await bench.count(training)) / MOST_TRAINING_PAIRS) || 1;
  const patterns = await bench.numbers(`SELECT count(*), round(surprise * 2) / 2, conflict, ${levels}
    FROM ${training} AND hash(x::BIGINT * 1000003 + y) % ${scale} = 0 GROUP BY ALL ORDER BY ALL`);
  const model = learn(
    patterns.map(([pairs = 0, bits = 0, conflict = 0, ...own]) => ({ pairs, surprise: bits, conflict, levels: own })),
    scale,
    records,
    identity,
  );

  const evidence = fields.map(
    ({ at, weight }) => `[${model.shares[at]?.map((share) => `${weight * Math.log2(share)}::DOUBLE`)}][l${at} + 1]`,
  );
  const exact = levels.map((level) => `(${level} = ${LEVEL.exact})::INTEGER`).join(' + ');
  const isIdentical = across
    ? `${exact} = ${fields.length}`
    : `x = y AND 2 * (${exact}) > ${fields.length} AND l${records.mostTelling.at} = ${LEVEL.exact}`;
  const credible = [[0, 1], ...model.credible].map(([conflict, share]) => `(${conflict}, ${share}::DOUBLE)`);
  await bench.create(
    'link_scored',
    `SELECT x, y, bits, coalesce(credible, 0) AS credible FROM (
       SELECT x, y, conflict, round(least(${MOST_BITS}, greatest(${model.prior} + surprise + ${evidence.join(' + ')},
         CASE WHEN ${isIdentical} THEN ${IDENTICAL_BITS} END)), 6) AS bits FROM link_pairs)
     LEFT JOIN (SELECT DISTINCT * FROM (VALUES ${credible}) c(conflict, credible)) USING (conflict) WHERE bits > ${HOPELESS_BITS}`,
  );
  await bench.drop('link_pairs');
  return compared;
}
