import type { Person } from '../../cutover/people.ts';
import type { Proposal, Waiver } from '../../store/waivers.ts';
import { UsageError } from '../errors.ts';
import { type MigrationContext, requireOpen, signatureOf } from '../migration-context.ts';

export async function assignFinding(
  { id, store, now }: MigrationContext,
  person: Person,
  finding: number,
  owner: string | null,
): Promise<void> {
  const user = owner && (await store.users.named(owner)).name;
  await store.findings.assign(id, finding, user, person.name, now);
}

export async function commentOnFinding(
  { id, store, now }: MigrationContext,
  person: Person,
  finding: number,
  text: string,
): Promise<void> {
  await store.findings.comment(id, finding, { person: person.name, text, at: now });
}

export async function proposeWaiver(
  context: MigrationContext,
  person: Person,
  request: Omit<Proposal, 'owner'> & { owner?: string; reason: string },
): Promise<Waiver> {
  const { id, store, results, today } = requireOpen(context);
  if (request.until < today) throw new UsageError(`${request.until} is in the past.`);
  const { name: owner } = await store.users.named(request.owner ?? person.name);
  const [finding] = await store.findings.list(id, today, { id: request.finding });
  const masker = finding && (await results.maskerOfTable(finding.table));
  const signature = signatureOf(context, person, request.reason);
  return store.waivers.propose(id, { ...request, owner }, signature, (stored) => masker?.finding(stored) ?? stored);
}

export async function acceptWaiver(
  context: MigrationContext,
  lead: Person,
  number: number,
  { version }: { version?: string },
): Promise<Waiver> {
  const { id, store, now, today } = requireOpen(context);
  const waiver = await store.waivers.accept(id, number, lead.name, now, { version, today });
  await context.recordGate();
  return context.results.waiver(waiver);
}

export async function revokeWaiver(
  context: MigrationContext,
  lead: Person,
  number: number,
  { reason, version }: { reason: string; version?: string },
): Promise<Waiver> {
  const { id, store } = requireOpen(context);
  const waiver = await store.waivers.revoke(id, number, { ...signatureOf(context, lead, reason), version });
  await context.recordGate();
  return context.results.waiver(waiver);
}
