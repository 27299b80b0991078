import { plannedColumns } from '../../catalog/column-pairs.ts';
import type { PlannedPair } from '../../catalog/pairing.ts';
import { deletionMarkOf, rankAsPosition } from '../../catalog/suggest/conventions.ts';
import { deletionIn } from '../../checks/suggest/deletions.ts';
import type { TableResult } from '../../cutover/results.ts';
import { resolved } from './column-candidates.ts';
import { type Options, optionsText, type Proposal } from './proposal.ts';
import type { Stage } from './stage.ts';

const MOST_POSITIONS = 3;

/** For a lake with extra rows: ways to read it as a change log, of which the first that works is suggested. */
export async function changeLogs(stage: Stage, pair: PlannedPair, { rows, key }: TableResult): Promise<Proposal[]> {
  const { source, target, rules } = pair;
  if (!rows?.extra || !source.table || !target.table || rules.query) return [];
  const own = [...resolved(pair, source.table.columns, target.table.columns).lakeOnly.keys()];

  const deletions: Options[] = [];
  for (const column of rules.deleted_when === undefined ? own.filter(({ name }) => deletionMarkOf(name)) : []) {
    const condition = await stage.samplerOf(pair, 'target').look((snapshot) => deletionIn(snapshot, column));
    if (condition) deletions.push({ deleted_when: condition });
  }

  const shared = plannedColumns(pair).flatMap(({ column, partner }) =>
    partner && !key?.includes(column.name) ? partner : [],
  );
  const rankOf = ({ name }: { name: string }): number => rankAsPosition(name) ?? Number.NaN;
  const columns = [own, shared].flatMap((some) =>
    some.filter((one) => rankOf(one) >= 0).sort((a, b) => rankOf(a) - rankOf(b)),
  );
  // MySQL's log counts its positions within each of its files.
  const file = own.find(({ name }) => /(^|_)file$/i.test(name));
  const orders = columns
    .slice(0, MOST_POSITIONS)
    .map(({ name }) => (file && /pos$/i.test(name) ? [file.name, name] : [name]));
  const latest: Options[] = key?.length && !rules.latest_by ? orders.map((latest_by) => ({ latest_by })) : [];

  const both = latest.flatMap((order) => deletions.map((deletion) => ({ ...order, ...deletion })));
  return [...deletions, ...both, ...latest].map((options) => ({
    kind: 'meaning',
    subject: 'change_log',
    title: `Read the lake's copy of ${pair.id} as a change log, with ${optionsText(options)}`,
    evidence: 'latest_by' in options ? ['this would also hide a load that ran twice'] : [],
    changes: [{ pair, options, clears: [] }],
  }));
}
