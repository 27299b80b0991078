import { plannedColumns } from '../../catalog/column-pairs.ts';
import type { PlannedPair } from '../../catalog/pairing.ts';
import { SIDES } from '../../catalog/rules.ts';
import { naturalKey } from '../../catalog/table.ts';
import { findKey } from '../../checks/suggest/keys.ts';
import type { Proposal } from './proposal.ts';
import type { Stage } from './stage.ts';

function lacksKey(pair: PlannedPair): boolean {
  const { key, surrogate, query } = pair.rules;
  const declaresNone = SIDES.every((side) => pair[side].table && naturalKey(pair[side].table).length === 0);
  return declaresNone && !pair.settled && !key && !surrogate && !query;
}

/** Without a key, a changed row counts as one missing and one extra, and no column is to blame. */
export async function proposeKeys(stage: Stage, pairs: PlannedPair[]): Promise<Proposal[]> {
  const found = await stage.each('Looking for keys', pairs.filter(lacksKey), async (pair): Promise<Proposal[]> => {
    const usable = plannedColumns(pair).filter(
      ({ partner, options }) => partner && !options.ignore && !options.expression,
    );
    const names = new Set(usable.map(({ column }) => column.name));
    const key = await stage.samplerOf(pair, 'source').look((snapshot) => findKey(snapshot, names));
    if (!key) return [];
    return [
      {
        kind: 'spelling',
        subject: 'key',
        title: `Pair the rows of ${pair.id} by ${key.join(', ')}`,
        evidence: ['it is unique, and never NULL, in all rows of the mart'],
        changes: [{ pair, options: { key }, clears: [] }],
      },
    ];
  });
  return found.flat();
}
