import { groupBy } from '../catalog/names.ts';
import { NotFound } from '../cutover/errors.ts';
import type { Grouping, PlacedFinding } from '../cutover/grouping.ts';
import { someOf } from '../cutover/wording.ts';
import { appendAudit } from './audit.ts';
import type { Database } from './database.ts';

interface Owned extends PlacedFinding {
  id: number;
  owner?: string;
}

/** A statement takes only so many parameters. */
const IDS_AT_ONCE = 1000;
const IDS_IN_A_SUMMARY = 10;

/** To be called in a transaction, so that all of the findings change hands or none. Without `person`, a cycle does it. */
export async function setOwner(
  store: Database,
  migration: number,
  ids: number[],
  owner: string | null,
  { person, at }: { person?: string; at: number },
): Promise<void> {
  if (ids.length === 0) return;
  for (let from = 0; from < ids.length; from += IDS_AT_ONCE) {
    const some = ids.slice(from, from + IDS_AT_ONCE);
    const changed = await store
      .updateTable('findings')
      .set({ owner })
      .where('migration', '=', migration)
      .where('id', 'in', some)
      .returning('id')
      .execute();
    const known = new Set(changed.map(({ id }) => id));
    const unknown = some.find((id) => !known.has(id));
    if (unknown !== undefined) throw new NotFound(`There is no finding ${unknown}.`);
  }
  const named = `${ids.length === 1 ? 'finding' : 'findings'} ${someOf(ids.map(String), IDS_IN_A_SUMMARY)}`;
  await appendAudit(store, migration, {
    at,
    person,
    kind: 'assigned',
    summary: `Assigned ${named} to ${owner ?? 'nobody'}${person ? '' : ', who looks after the same cause'}`,
    detail: ids.length > IDS_IN_A_SUMMARY ? { findings: ids } : undefined,
  });
}

/** Gives each finding that has just arisen the owner of its cause, or else of its group's lead. */
export async function inheritOwners(
  store: Database,
  migration: number,
  grouping: Grouping<Owned>,
  arisen: Set<number>,
  at: number,
): Promise<void> {
  const ownerAbove = (finding: Owned): string | undefined => {
    const cause = grouping.causeOf(finding);
    return cause ? (cause.owner ?? ownerAbove(cause)) : grouping.groupOf(finding).lead.owner;
  };
  const heirs = grouping.groups.flatMap(({ members }) => members).filter(({ id, owner }) => arisen.has(id) && !owner);
  for (const [owner, own] of groupBy(heirs, ownerAbove)) {
    const ids = own.map(({ id }) => id);
    if (owner) await setOwner(store, migration, ids, owner, { at });
  }
}
