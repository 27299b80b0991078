import { didYouMean } from '../catalog/names.ts';
import { missingApprovals } from '../cutover/approvals.ts';
import { DAY_MS } from '../cutover/days.ts';
import { NotFound, Refusal } from '../cutover/errors.ts';
import { hasEnded } from '../cutover/gate.ts';
import { plural } from '../cutover/wording.ts';
import { cutoverText, lapseApprovals, type StoredApproval, saveApproval } from './approvals.ts';
import { AuditLog, appendAudit, nameOf } from './audit.ts';
import { saveCutover } from './cutovers.ts';
import type { Database } from './database.ts';
import type { Decision, GateSettings, GateStatus } from './gate-status.ts';
import { addNotice } from './notices.ts';
import type { Signature } from './signature.ts';

export interface Vote extends Signature {
  groups?: string[];
  wave?: string;
  /** The evidence that the person has read. If it is no longer the present one, they are refused. */
  digest?: string;
  /** The number in the audit log of the latest rejection that the person has read, or 0. A later one refuses them. */
  rejection?: number;
}

/** Nothing is recorded unless the gate is ready, nor if the person has approved already, which `isRepeat` tells. */
export async function approve(
  store: Database,
  migration: number,
  settings: GateSettings,
  status: GateStatus,
  vote: Vote,
): Promise<{ isRepeat: boolean }> {
  const { person, reason, at, wave, groups = [] } = vote;
  const decision = decisionIn(status, vote);
  const { gate, digest, approvals, covers } = decision;
  if (hasEnded(status.phase) || !gate.ready) return { isRepeat: false };
  if (approvals.some((approval) => approval.person === person)) return { isRepeat: true };
  await requireRejectionsRead(store, migration, vote);
  const what = cutoverText(wave);
  await saveApproval(store, migration, { person, reason, at, wave, digest, groups, tables: covers });
  await appendAudit(store, migration, {
    at,
    person,
    kind: 'approval',
    summary: `Approved ${what}: ${reason}`,
    detail: { wave, digest, groups, cycle: status.latestCycle },
  });
  const awaited = missingApprovals(settings.policy, [...approvals, { person, groups }]);
  const state = awaited.length > 0 ? `It still needs ${awaited.join(' and ')}.` : 'It is complete.';
  await addNotice(store, migration, { kind: 'approval', text: `${person} approved ${what}: ${reason}\n${state}` }, at);
  if (awaited.length === 0) await cutOver(store, migration, settings, status, decision, vote);
  return { isRepeat: false };
}

/** Voids the incomplete approvals of all that it rejects: every wave's for the whole, and the whole's for a wave. */
export async function reject(store: Database, migration: number, status: GateStatus, vote: Vote): Promise<void> {
  const { person, reason, at, wave } = vote;
  const { digest } = decisionIn(status, vote);
  const what = cutoverText(wave);
  await appendAudit(store, migration, {
    at,
    person,
    kind: 'rejection',
    summary: `Rejected ${what}: ${reason}`,
    detail: { wave, digest },
  });
  const isRejected = (own: StoredApproval): boolean => wave === undefined || (own.wave ?? wave) === wave;
  await lapseApprovals(store, migration, isRejected, { at, why: `${person} rejected ${what}`, announce: false });
  await addNotice(store, migration, { kind: 'approval', text: `${person} rejected ${what}: ${reason}` }, at);
}

/** A rejection leaves the evidence, and so the digest, as it was. */
async function requireRejectionsRead(store: Database, migration: number, { rejection }: Vote): Promise<void> {
  if (rejection === undefined) return;
  const [latest] = await new AuditLog(store).entries(await nameOf(store, migration), { kind: 'rejection', limit: 1 });
  if (latest && latest.number > rejection)
    throw new Refusal(`${latest.person} has rejected the evidence since it was read. Review it again.`, [
      latest.summary,
    ]);
}

async function cutOver(
  store: Database,
  migration: number,
  { policy }: GateSettings,
  { latestCycle: cycle = 0, asOf }: GateStatus,
  { digest, covers: tables, checklist, accounts, isLast }: Decision,
  { wave, at }: Vote,
): Promise<void> {
  const uncompared = accounts.filter(({ state, standing }) => state === 'excused' && !standing).map(({ id }) => id);
  const needed = policy.approvals;
  await saveCutover(store, migration, { wave, at, cycle, asOf, digest, tables, checklist, needed, uncompared });
  await appendAudit(store, migration, {
    at,
    kind: 'cutover',
    summary: `The approval of ${cutoverText(wave)} is complete, for ${plural(tables.length, 'table')}`,
    detail: { wave, digest, asOf },
  });
  if (!isLast) return;
  const watchMs = (policy.watchDays ?? 0) * DAY_MS;
  await store
    .updateTable('migrations')
    .set({ phase: 'approved', ended_at: at, watch_until: watchMs > 0 ? at + watchMs : null })
    .where('id', '=', migration)
    .execute();
}

function decisionIn(status: GateStatus, { wave, digest }: Pick<Vote, 'wave' | 'digest'>): Decision {
  const decision = wave === undefined ? status : status.waves.get(wave);
  if (!decision) throw new NotFound(`There is no wave ${wave}.${didYouMean(wave ?? '', status.waves.keys())}`);
  if (wave !== undefined && decision.approvedAt !== undefined)
    throw new Refusal(`Wave ${wave} has been cut over already.`);
  if (digest !== undefined && digest !== decision.digest)
    throw new Refusal('The evidence has changed since it was read. Review it again.');
  return decision;
}
