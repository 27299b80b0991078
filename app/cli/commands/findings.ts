import { configChangeText } from '../../../cutover/config-changes.ts';
import { stands } from '../../../cutover/findings.ts';
import { plural } from '../../../cutover/wording.ts';
import type { ConfigVersion } from '../../../store/config-versions.ts';
import type { TrackedFinding } from '../../../store/findings.ts';
import { UsageError } from '../../errors.ts';
import { isoTime } from '../../status.ts';
import type { WaiverView } from '../../views/waivers.ts';
import { ServerClient } from '../client.ts';
import type { CommonOptions } from '../options.ts';
import { aligned, print, printable } from '../terminal.ts';

const PAGE = 1000;

const dayOf = (at: number): string => isoTime(at).slice(0, 10);
const lines = (rows: string[][]): string[] =>
  aligned(rows.map((row) => row.map(printable))).map((row) => row.join('  '));

function findingRow({ id, state, severity, table, firstSeen, owner, message }: TrackedFinding): string[] {
  return [String(id), state, severity, table, `since ${dayOf(firstSeen.at)}`, owner ?? '', message];
}

function waiverRow({ id, text, allows, caution, owner, reason, accepted, revoked }: WaiverView): string[] {
  const state = revoked ? `revoked by ${revoked.person}` : accepted ? `accepted by ${accepted.person}` : 'proposed';
  return [`waiver ${id}`, state, `${text}. ${allows}${caution ? ` ${caution}` : ''} ${owner}: ${reason}`];
}

export async function findings(name: string, options: CommonOptions & { all?: boolean }): Promise<number> {
  const client = new ServerClient(options.config, name);
  const all: TrackedFinding[] = [];
  for (let total = 1; all.length < total; ) {
    const page = await client.get('/findings', { limit: PAGE, offset: all.length });
    all.push(...page.items);
    total = page.items.length > 0 ? page.total : 0;
  }
  const shown = all.filter(({ state }) => options.all || stands(state));
  print(options.json, { findings: shown }, () => [...lines(shown.map(findingRow)), plural(shown.length, 'finding')]);
  return 0;
}

export async function finding(
  name: string,
  id: string,
  options: CommonOptions & { assign?: string; comment?: string },
): Promise<number> {
  const client = new ServerClient(options.config, name);
  const number = numberIn(id, 'finding');
  if (options.assign !== undefined)
    await client.post('/findings/:id/assign', { id: number, owner: options.assign || null });
  if (options.comment !== undefined) await client.post('/findings/:id/comments', { id: number, text: options.comment });
  const view = await client.get('/findings/:id', { id: number });
  print(options.json, view, () => [
    ...lines([findingRow(view.finding)]),
    ...lines(view.waivers.map((waiver) => ['', ...waiverRow(waiver)])),
    ...view.comments.map(({ person, at, text }) => printable(`  ${person} on ${dayOf(at)}: ${text}`)),
  ]);
  return 0;
}

export async function waive(
  name: string,
  id: string,
  options: CommonOptions & { rows?: number; amount?: string; until: string; owner?: string; reason: string },
): Promise<number> {
  const { rows: maxRows, amount: maxAmount, until, owner, reason } = options;
  const waiver = await new ServerClient(options.config, name).post('/waivers', {
    finding: numberIn(id, 'finding'),
    maxRows,
    maxAmount,
    until,
    owner,
    reason,
  });
  print(options.json, waiver, () => [
    ...lines([waiverRow(waiver)]),
    `It counts once a lead has run \`lakeproof waivers ${name} --accept ${waiver.id}\`.`,
  ]);
  return 0;
}

export async function waivers(
  name: string,
  options: CommonOptions & { accept?: number; revoke?: number; reason?: string },
): Promise<number> {
  const client = new ServerClient(options.config, name);
  const { accept, revoke, reason } = options;
  if (accept !== undefined) await client.post('/waivers/:id/accept', { id: accept });
  // The server says so if the reason is missing.
  if (revoke !== undefined) await client.post('/waivers/:id/revoke', { id: revoke, reason: reason as string });
  const all = await client.get('/waivers');
  print(options.json, { waivers: all }, () => (all.length > 0 ? lines(all.map(waiverRow)) : ['There are no waivers.']));
  return 0;
}

export async function incident(
  name: string,
  tables: string,
  options: CommonOptions & { reason: string },
): Promise<number> {
  const outcome = await new ServerClient(options.config, name).post('/incidents', { tables, reason: options.reason });
  print(options.json, outcome, () =>
    outcome.incidents.map(({ table, cycles }) =>
      printable(`${table} keeps its streak across cycle ${cycles.join(', ')}.`),
    ),
  );
  return 0;
}

export async function changes(
  name: string,
  options: CommonOptions & { accept?: number; reason?: string },
): Promise<number> {
  const client = new ServerClient(options.config, name);
  if (options.accept !== undefined)
    await client.post('/changes/:id/accept', { id: options.accept, reason: options.reason as string });
  const versions = await client.get('/changes');
  const [latest] = versions;
  const versionText = ({ number, at, changes: own, accepted }: ConfigVersion): string[] => [
    `Version ${number}, ${isoTime(at)}${accepted ? `, accepted by ${accepted.person}: ${accepted.reason}` : ''}`,
    ...own.map((change) => `  ${configChangeText(change)}${change.loosens ? '  (loosens)' : ''}`),
  ];
  const pending =
    latest && !latest.accepted && latest.loosened.length > 0
      ? [
          '',
          'Looser than what was agreed:',
          ...latest.loosened.map((change) => `  ${configChangeText(change)}`),
          `The gate is blocked until a lead runs \`lakeproof changes ${name} --accept ${latest.number} --reason "…"\`.`,
        ]
      : [];
  print(options.json, { versions }, () => [...versions.toReversed().flatMap(versionText), ...pending].map(printable));
  return 0;
}

export async function audit(name: string, options: CommonOptions & { last: number }): Promise<number> {
  const entries = (await new ServerClient(options.config, name).get('/audit', { limit: options.last })).reverse();
  print(options.json, { entries }, () =>
    lines(entries.map(({ number, at, person = '', summary }) => [String(number), isoTime(at), person, summary])),
  );
  return 0;
}

function numberIn(written: string, what: string): number {
  if (!/^\d{1,9}$/.test(written))
    throw new UsageError(`Name the ${what} by its number, which \`lakeproof findings\` shows.`);
  return Number(written);
}
