import { createHash } from 'node:crypto';
import { digestOf } from '../../catalog/digest.ts';
import type { LinkSettings } from '../../catalog/linkage.ts';
import { type Raw, raw } from '../../catalog/raw.ts';
import { onBothSides, SIDES } from '../../catalog/rules.ts';
import { say } from '../../catalog/sentence.ts';
import type { FuzzyPairs } from '../../cutover/results.ts';
import { count } from '../../cutover/wording.ts';
import { literal } from '../../engines/duckdb/dialect.ts';
import { matchSides } from '../../tools/linkage/match.ts';
import { columnNamed, sourceOf, type Workbench } from '../../tools/workbench.ts';
import type { ComparedColumn, Comparison } from '../comparison.ts';
import { underMartNames } from '../quality/copy.ts';
import type { Fault } from './fault.ts';

const MOST_LISTED = 1000;

/**
 * Makes the table `key_pairs` with the matcher. A pair is fuzzy unless its rows agree exactly on every matched column,
 * so a row that is new and alike on both sides does not make an acceptance lapse.
 */
export async function pairByLikeness(
  bench: Workbench,
  comparison: Comparison,
  surrogate: ComparedColumn,
  settings: LinkSettings,
): Promise<{ faults: Fault[]; fuzzyPairs: FuzzyPairs<Raw>; applied: string[] }> {
  const { name } = surrogate;
  const labels = { source: 'the mart', target: 'the lake' };
  const pinned = onBothSides((side) => underMartNames(side, comparison.sides[side], comparison.columns));
  const sources = onBothSides((side) => sourceOf(labels[side], pinned[side]));
  const matches = await matchSides(bench, sources, { ...settings, id: onBothSides(() => [name]) });
  await bench.create('key_pairs', `FROM ${matches.pairs.table}`);
  for (const side of SIDES) {
    const columns = [name, ...settings.attributes.flatMap((attribute) => attribute.columns[side])].map((written) =>
      columnNamed(pinned[side].snapshot.columns, written, labels[side]),
    );
    const cells = columns.map((_, at) => `c${at}`).slice(1);
    await bench.read(pinned[side], columns, (from) =>
      bench.create(`alike_${side}`, `SELECT c0 AS id, sha256(to_json([${cells}])::VARCHAR) AS cells FROM ${from}`),
    );
  }
  await bench.create(
    'fuzzy_pairs',
    `SELECT source, target, score FROM key_pairs JOIN alike_source s ON s.id = source JOIN alike_target t ON t.id = target
     WHERE s.cells <> t.cells ORDER BY source`,
  );
  const hash = createHash('sha256');
  for await (const page of bench.pages('fuzzy_pairs', 'source, target'))
    for (const pair of page) hash.update(JSON.stringify(pair));
  const weakest = await bench.session.rows(`FROM fuzzy_pairs ORDER BY score, source LIMIT ${MOST_LISTED}`);
  const fuzzyPairs: FuzzyPairs<Raw> = {
    column: name,
    count: await bench.count('fuzzy_pairs'),
    digest: hash.digest('hex').slice(0, 16),
    weakest: weakest.map(([source, target, score]) => ({
      source: raw(source as string),
      target: raw(target as string),
      score: Number(score),
    })),
  };
  const shown = (id: string): string => `CAST(json_object(${literal(name)}, ${id}) AS VARCHAR) AS shown`;
  const faults = SIDES.flatMap((side): Fault[] => [
    {
      ...{ kind: 'ambiguous', side, select: `SELECT DISTINCT ${shown(side)} FROM ${matches.doubtful.table}` },
      describe: (rows) => say`The key map is ambiguous: \`match\` is in doubt about ${rows}`,
    },
    {
      ...{ kind: 'unmapped', side, select: `SELECT ${shown('id')} FROM ${matches.unmatched[side].table}` },
      describe: (rows) => say`The key map lacks ${rows}, for which \`match\` found no partner`,
    },
  ]);
  const applied = [
    `match: ${settings.attributes.map((attribute) => attribute.name).join(', ')}, settings ${digestOf(settings).slice(0, 8)}`,
    `fuzzy pairs: ${count(fuzzyPairs.count)}, digest ${fuzzyPairs.digest}`,
  ];
  return { faults, fuzzyPairs, applied };
}
