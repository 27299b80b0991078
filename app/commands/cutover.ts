import { ConfigError } from '../../config/text.ts';
import type { Account } from '../../cutover/ledger.ts';
import type { Person } from '../../cutover/people.ts';
import type { ConfigVersion } from '../../store/config-versions.ts';
import type { Seen } from '../../store/decisions.ts';
import type { Incident, Naming } from '../../store/exceptions.ts';
import type { GateStatus } from '../../store/gate-status.ts';
import type { Vote } from '../../store/voting.ts';
import { Refusal } from '../errors.ts';
import { type MigrationContext, requireOpen, signatureOf } from '../migration-context.ts';
import { tableGlob } from '../table-glob.ts';

/* What a lead decides. Each command records the gate afterwards, so that one which it opens is announced. */

export type VoteRequest = Pick<Vote, 'reason' | 'wave' | 'digest' | 'rejection'>;

interface TablesRequest extends Naming {
  reason: string;
  /** Of the ledger, as it was read. */
  version?: string;
}

function seenIn({ settings }: MigrationContext, { version }: TablesRequest): Seen {
  return { settings, version };
}

export async function approve(context: MigrationContext, lead: Person, request: VoteRequest): Promise<GateStatus> {
  const { id, name, settings, store, now } = requireOpen(context);
  const { name: person, groups } = lead;
  // A config that does not load has no gate to ask.
  if (settings.problem) throw new ConfigError(settings.problem);
  const gateStatus = await store.decisions.approve(id, settings, { ...request, person, groups, at: now });
  const { gate, approvals } = gateStatus.waves.get(request.wave as string) ?? gateStatus;
  if (!gate.ready) throw new Refusal(`The cutover of ${name} cannot be approved yet.`, gate.blockers);
  if (gateStatus.isRepeat) throw new Refusal(`${person} has approved already. One person never counts as two.`);
  if (!approvals.some((own) => own.person === person)) throw new Refusal(`${name} was ${gateStatus.phase}.`);
  return gateStatus;
}

export async function reject(context: MigrationContext, lead: Person, request: VoteRequest): Promise<void> {
  const { id, settings, store, now } = requireOpen(context);
  await store.decisions.reject(id, settings, { ...request, person: lead.name, at: now });
  await context.recordGate();
}

export async function acceptDepth(context: MigrationContext, lead: Person, request: TablesRequest): Promise<string[]> {
  const { id, store } = requireOpen(context);
  const signature = signatureOf(context, lead, request.reason);
  const accepted = await store.decisions.accept(id, request.tables, signature, seenIn(context, request));
  if (accepted.length === 0)
    throw new Refusal(`No table that matches ${request.tables} was \`consistent\` in the latest cycle.`);
  await context.recordGate();
  return accepted;
}

export async function acceptIncident(
  context: MigrationContext,
  lead: Person,
  request: TablesRequest,
): Promise<Incident[]> {
  const { id, store } = requireOpen(context);
  const { tables } = await context.gateStatus();
  const glob = tableGlob(request.tables, [...tables.keys()]);
  const signature = signatureOf(context, lead, request.reason);
  const incidents = await store.decisions.acceptIncident(id, glob, signature, seenIn(context, request));
  await context.recordGate();
  return incidents;
}

export async function acceptConfig(
  context: MigrationContext,
  lead: Person,
  number: number,
  reason: string,
): Promise<ConfigVersion> {
  const { id, store, settings, now } = requireOpen(context);
  if (!settings.outline) throw new ConfigError(settings.problem);
  // The number that the lead has read may count versions that only reads have seen.
  await context.recordGate();
  const version = await store.configVersions.accept(id, number, settings.outline, {
    reason,
    person: lead.name,
    at: now,
  });
  await context.recordGate();
  return version;
}

export async function excuse(context: MigrationContext, lead: Person, request: TablesRequest): Promise<Account[]> {
  const { id, store } = requireOpen(context);
  const signature = signatureOf(context, lead, request.reason);
  const excused = await store.decisions.excuse(id, request, signature, seenIn(context, request));
  await context.recordGate();
  return excused;
}

export async function revokeExcuse(context: MigrationContext, lead: Person, request: TablesRequest): Promise<string[]> {
  const { id, store } = requireOpen(context);
  const signature = signatureOf(context, lead, request.reason);
  const revoked = await store.decisions.revokeExcuse(id, request, signature, seenIn(context, request));
  await context.recordGate();
  return revoked;
}
