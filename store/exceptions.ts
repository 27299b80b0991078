import { didYouMean, globMatcher } from '../catalog/names.ts';
import { NotFound, Refusal } from '../cutover/errors.ts';
import type { Account } from '../cutover/ledger.ts';
import { isTooShallow, mishapIn } from '../cutover/streak.ts';
import { someOf } from '../cutover/wording.ts';
import { appendAudit } from './audit.ts';
import { acceptConfig, latestConfig, unacceptedIn } from './config-versions.ts';
import { tablesCutOver } from './cutovers.ts';
import type { Database } from './database.ts';
import { excusesInForce, revokeExcuses, saveExcuses } from './excuses.ts';
import { unrepairedIn } from './findings.ts';
import type { GateStatus } from './gate-status.ts';
import type { Signature } from './signature.ts';
import { historyOf, replayStanding, standingsOf } from './standings.ts';
import { waiversInForce } from './waivers.ts';

/* What a lead may allow in place of an unbroken streak over every row. Waivers have a file of their own. */

/** A glob over the ids of the ledger. With `exact` it is one id, which for a pattern looks like a glob. */
export interface Naming {
  tables: string;
  exact?: boolean;
}

export interface Incident {
  table: string;
  cycles: number[];
}

/** Frees from proof the matching entries that lack it now. What enters the ledger later is not excused. */
export async function excuse(
  store: Database,
  migration: number,
  status: GateStatus,
  naming: Naming,
  signature: Signature,
): Promise<Account[]> {
  const matching = entriesNamed(status, naming);
  const chosen = matching.filter(({ state }) => state === 'unproved');
  if (chosen.length === 0) throw new Refusal(`Nothing that matches ${naming.tables} lacks proof.`);
  await saveExcuses(store, migration, chosen, signature);
  return chosen;
}

export async function revokeExcuse(
  store: Database,
  migration: number,
  status: GateStatus,
  naming: Naming,
  signature: Signature,
): Promise<string[]> {
  const inForce = await excusesInForce(store, migration);
  const ids = entriesNamed(status, naming)
    .filter(({ id, isCutOver }) => inForce.has(id) && !isCutOver)
    .map(({ id }) => id);
  if (ids.length === 0) throw new Refusal(`Nothing that matches ${naming.tables} has an excuse that can be revoked.`);
  await revokeExcuses(store, migration, ids, signature);
  return ids;
}

/** Accepts that the matching tables, which are `consistent`, are checked no deeper. It lapses when their rules change. */
export async function acceptDepth(
  store: Database,
  migration: number,
  glob: string,
  signature: Signature,
): Promise<string[]> {
  const shallow = [...(await standingsOf(store, migration))].filter(
    ([, standing]) => standing.latest === 'consistent' || isTooShallow(standing),
  );
  const chosen = shallow.filter(([id]) => globMatcher(glob)(id));
  const ids = chosen.map(([id]) => id);
  if (ids.length === 0) return ids;
  for (const [table_id, { rules = '' }] of chosen)
    await store
      .insertInto('acceptances')
      .values({ migration, table_id, rules_digest: rules, ...signature })
      .execute();
  const { person, reason, at } = signature;
  await appendAudit(store, migration, {
    at,
    person,
    kind: 'depth_accepted',
    summary: `Accepted the depth of ${someOf(ids)}: ${reason}`,
    detail: { tables: ids },
  });
  // Where the config has lost nothing but this depth, the lead has just said all that there is to say about it.
  const config = await latestConfig(store, migration);
  const loosened = unacceptedIn(config);
  const onlyDepth = ({ setting, after = '' }: (typeof loosened)[number]): boolean =>
    setting.endsWith('.watermark') || (setting.endsWith('.checks') && !after.includes('"rows"'));
  if (config && loosened.length > 0 && loosened.every(onlyDepth) && chosen.length === shallow.length)
    await acceptConfig(store, migration, config, signature);
  return ids;
}

/** Lets the streaks of repaired tables carry on across their latest difference. */
export async function acceptIncident(
  store: Database,
  migration: number,
  glob: string,
  signature: Signature,
): Promise<Incident[]> {
  const waivers = await waiversInForce(store, migration);
  const gone = await tablesCutOver(store, migration);
  const ids = [...(await standingsOf(store, migration)).keys()].filter(globMatcher(glob)).filter((id) => !gone.has(id));
  if (ids.length === 0) throw new NotFound(`No compared table matches ${glob}.`);
  const incidents: Incident[] = [];
  const obstacles: string[] = [];
  for (const table_id of ids) {
    const own = waivers.get(table_id) ?? [];
    const mishap = mishapIn(await historyOf(store, migration, table_id), own);
    if ('obstacle' in mishap) {
      obstacles.push(`${table_id}: ${mishap.obstacle}`);
      continue;
    }
    if ((await unrepairedIn(store, migration, table_id, mishap.cycles)).length > 0) {
      obstacles.push(`${table_id}: no later cycle has read the rows that differed, so nothing shows their repair`);
      continue;
    }
    await store
      .updateTable('observations')
      .set({ incident: 1 })
      .where((where) => where.and({ migration, table_id }))
      .where('cycle', 'in', mishap.cycles)
      .execute();
    await store
      .insertInto('incidents')
      .values({ migration, table_id, cycles: JSON.stringify(mishap.cycles), ...signature })
      .execute();
    await replayStanding(store, migration, table_id, own);
    incidents.push({ table: table_id, ...mishap });
  }
  if (incidents.length === 0) throw new Refusal('There is no incident to accept.', obstacles.slice(0, 10));
  const { person, reason, at } = signature;
  await appendAudit(store, migration, {
    at,
    person,
    kind: 'incident',
    summary: `Accepted an incident in ${someOf(incidents.map(({ table }) => table))}: ${reason}`,
    detail: { incidents },
  });
  return incidents;
}

/** A table may be named without its connection and schema. */
function entriesNamed({ ledger }: GateStatus, { tables: written, exact }: Naming): Account[] {
  const readings = exact ? [(id: string): boolean => id === written] : [written, `*.${written}`].map(globMatcher);
  for (const matches of readings) {
    const found = ledger.filter(({ id }) => matches(id));
    if (found.length > 0) return found;
  }
  const ids = ledger.map(({ id }) => id);
  throw new NotFound(`Nothing that has been in scope matches ${written}.${didYouMean(written, ids)}`);
}
