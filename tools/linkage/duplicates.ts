import type { DuplicateSettings } from '../../catalog/linkage.ts';
import type { Source, Workbench } from '../workbench.ts';
import { loadRecords } from './records.ts';
import { scorePairs } from './scoring.ts';

export interface Duplicates {
  rows: number;
  comparedPairs: number;
  groups: number;
  /** How many rows are in a group. */
  members: number;
  /** The workbench's table `(ids VARCHAR[], survivor)`: a row for each group, in the order of their first ids. */
  table: string;
}

/** Sorts ids that are numbers by their value, and the others as text. */
export function idOrder(id: string): string {
  return `TRY_CAST(${id} AS DOUBLE), ${id}`;
}

/** Labels each profile in `link_edges` with the least one that it is connected to. */
async function connect(bench: Workbench): Promise<void> {
  await bench.create('link_labels', 'SELECT x AS n, least(x, min(y)) AS label FROM link_edges GROUP BY x');
  for (;;) {
    // Whole labels are merged, and then followed, so a long chain takes few rounds.
    await bench.create(
      'link_merges',
      `SELECT a.label, min(b.label) AS lesser FROM link_edges JOIN link_labels a ON a.n = x JOIN link_labels b ON b.n = y
       WHERE b.label < a.label GROUP BY a.label`,
    );
    if ((await bench.count('link_merges')) === 0) return;
    await bench.create(
      'link_labels',
      'SELECT n, coalesce(lesser, label) AS label FROM link_labels LEFT JOIN link_merges USING (label)',
    );
    await bench.create('link_labels', 'SELECT a.n, b.label FROM link_labels a JOIN link_labels b ON b.n = a.label');
  }
}

/** Groups the rows of a table that stand for one thing. */
export async function findDuplicates(bench: Workbench, side: Source, settings: DuplicateSettings): Promise<Duplicates> {
  const records = await loadRecords(bench, { source: side }, settings);
  const comparedPairs = await scorePairs(bench, records, settings);
  await bench.create(
    'link_edges',
    `SELECT unnest([x, y]) AS x, unnest([y, x]) AS y FROM link_scored WHERE credible / (1 + 2 ** -bits) > ${settings.threshold}`,
  );
  await connect(bench);
  const direction = settings.keep?.which === 'oldest' ? 'ASC' : 'DESC';
  const preference = settings.keep ? `age.a ${direction} NULLS LAST, age.b ${direction} NULLS LAST, place` : 'place';
  const table = 'duplicate_groups';
  await bench.create(
    'link_members',
    `SELECT label, id, place, row_number() OVER (PARTITION BY label ORDER BY ${preference}) = 1 AS survives
     FROM (SELECT *, row_number() OVER (ORDER BY ${idOrder('id')}) AS place FROM link_members JOIN link_labels USING (n))`,
  );
  await bench.create(
    table,
    `SELECT list_transform(list_sort(list({place: place, id: id})), lambda member: member.id) AS ids,
       min(id) FILTER (survives) AS survivor FROM link_members GROUP BY label ORDER BY min(place)`,
  );
  const members = await bench.count('link_members');
  await bench.drop('link_edges', 'link_labels', 'link_merges', 'link_members', 'link_profiles', 'link_scored');
  return { rows: records.rows.source, comparedPairs, groups: await bench.count(table), members, table };
}
