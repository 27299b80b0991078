import { stands } from '../../cutover/findings.ts';
import type { Person } from '../../cutover/people.ts';
import type { Proposal, Waiver } from '../../store/waivers.ts';
import { UsageError } from '../errors.ts';
import { type MigrationContext, requireOpen, signatureOf } from '../migration-context.ts';
import { type FindingsFilter, filtered, groupingOf } from '../views/findings.ts';

/** Findings by their numbers, by a filter, or by both, as they are picked from a filtered list. */
export interface Assignment {
  owner: string | null;
  findings?: number[];
  filter?: FindingsFilter;
  /** Leave out what stands under the numbered ones. */
  alone?: boolean;
}

export interface Assigned {
  owner: string | null;
  assigned: number[];
  /** They stand under one of the assigned, but somebody else had been given them. */
  kept: number[];
}

export async function assignFindings(
  context: MigrationContext,
  person: Person,
  request: Assignment,
): Promise<Assigned> {
  const { id, store, results, today, now } = context;
  const { findings: numbers, filter, alone } = request;
  if (!numbers && !filter) throw new UsageError('Give `findings`, a `filter`, or both.');
  const owner = request.owner && (await store.users.named(request.owner)).name;
  // A search is of what people are shown, or it would tell what a mask hides.
  const listed = filter ? filtered(await results.findings(today), filter) : await store.findings.list(id, today);
  const named = new Set(numbers ?? listed.filter(({ state }) => filter?.state || stands(state)).map((own) => own.id));

  const grouping = groupingOf(alone ? [] : listed);
  const assigned = new Set(named);
  const others = new Set<number>();
  for (const cause of listed.filter((own) => named.has(own.id)))
    for (const member of grouping.under(cause))
      ([undefined, cause.owner, owner].includes(member.owner) ? assigned : others).add(member.id);
  await store.findings.assign(id, [...assigned], owner, person.name, now);
  return { owner, assigned: [...assigned], kept: [...others].filter((own) => !assigned.has(own)) };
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
