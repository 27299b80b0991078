import { configChangeText } from '../../../cutover/config-changes.ts';
import { obstacleToListing } from '../../../cutover/finding-rows.ts';
import { isExampleOf, stands } from '../../../cutover/findings.ts';
import type { ConfigVersion } from '../../../store/config-versions.ts';
import { UsageError } from '../../errors.ts';
import { isoTime } from '../../status.ts';
import type { FindingsFilter, ListedFinding } from '../../views/findings.ts';
import type { WaiverView } from '../../views/waivers.ts';
import { ServerClient } from '../client.ts';
import { assignedText, dayOf, findingsText, findingText, lines, section } from '../findings-text.ts';
import type { CommonOptions } from '../options.ts';
import { print, printable } from '../terminal.ts';

const PAGE = 1000;

type ListOptions = CommonOptions & FindingsFilter & { all?: boolean; assign?: string; alone?: boolean };

function waiverRow({ id, text, allows, caution, owner, reason, accepted, revoked }: WaiverView): string[] {
  const state = revoked ? `revoked by ${revoked.person}` : accepted ? `accepted by ${accepted.person}` : 'proposed';
  return [`waiver ${id}`, state, `${text}. ${allows}${caution ? ` ${caution}` : ''} ${owner}: ${reason}`];
}

export async function findings(name: string, written: string | undefined, options: ListOptions): Promise<number> {
  const client = new ServerClient(options.config, name);
  const numbers = written?.split(',').map((own) => numberIn(own.trim(), 'finding')) ?? [];
  const filter: FindingsFilter = Object.fromEntries(
    (['table', 'severity', 'owner', 'search'] as const).flatMap((key) =>
      options[key] === undefined ? [] : [[key, options[key]]],
    ),
  );
  if (options.assign !== undefined) return assignMany(client, numbers, filter, options);
  if (numbers.length > 0)
    throw new UsageError(`Numbers go with --assign. \`lakeproof finding ${name} ${numbers[0]}\` shows a finding.`);
  const all: ListedFinding[] = [];
  for (let total = 1; all.length < total; ) {
    const page = await client.get('/findings', { ...filter, limit: PAGE, offset: all.length });
    all.push(...page.items);
    total = page.items.length > 0 ? page.total : 0;
  }
  const shown = all.filter(({ state }) => options.all || stands(state));
  print(options.json, { findings: shown }, () => findingsText(shown, options.verbose));
  return 0;
}

async function assignMany(
  client: ServerClient,
  numbers: number[],
  filter: FindingsFilter,
  { assign, alone, json }: ListOptions,
): Promise<number> {
  const isFiltered = Object.values(filter).some((text) => text.trim());
  if (numbers.length === 0 && !isFiltered)
    throw new UsageError(
      'Name the findings to assign by their numbers, or by --table, --severity, --owner or --search.',
    );
  const outcome = await client.post('/findings/assign', {
    owner: assign || null,
    findings: numbers.length > 0 ? numbers : undefined,
    filter: isFiltered ? filter : undefined,
    alone,
  });
  print(json, outcome, () => assignedText(outcome));
  return 0;
}

export async function finding(
  name: string,
  id: string,
  options: CommonOptions & { assign?: string; alone?: boolean; comment?: string },
): Promise<number> {
  const client = new ServerClient(options.config, name);
  const number = numberIn(id, 'finding');
  const { assign, alone, comment } = options;
  if (assign !== undefined) await client.post('/findings/:id/assign', { id: number, owner: assign || null, alone });
  if (comment !== undefined) await client.post('/findings/:id/comments', { id: number, text: comment });
  const view = await client.get('/findings/:id', { id: number });
  const { table, check, lastSeen } = view.finding;
  const seen = table && check === 'rows' ? await client.get('/table', { id: table, cycle: lastSeen.cycle }) : undefined;
  const examples = seen?.result.examples?.filter((own) => isExampleOf(view.finding, own)) ?? [];
  const repair = `\`lakeproof differences ${name} --finding ${number} --out FILE\` writes all of its rows.`;
  print(options.json, { ...view, examples }, () => [
    ...findingText(view, examples),
    ...section('For the repair', obstacleToListing(view.finding) ? [] : [repair]),
    ...section('Waivers', lines(view.waivers.map(waiverRow))),
    ...section(
      'Comments',
      view.comments.map(({ person, at, text }) => printable(`${person} on ${dayOf(at)}: ${text}`)),
    ),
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
