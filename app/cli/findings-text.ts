import { findingTitle, inPartitions, membersText, messageOf, optionOf, placesOf } from '../../cutover/finding-text.ts';
import { stands } from '../../cutover/findings.ts';
import { Grouping } from '../../cutover/grouping.ts';
import type { Difference } from '../../cutover/results.ts';
import { count, percentText, plural, someOf } from '../../cutover/wording.ts';
import type { Assigned } from '../commands/findings.ts';
import { isoTime } from '../status.ts';
import type { FindingView, RelatedFinding } from '../views/findings.ts';
import { exampleText } from './difference-text.ts';
import { aligned, printable, styled } from './terminal.ts';

const MOST_MEMBERS = 8;
const MOST_NUMBERS = 20;

export const dayOf = (at: number): string => isoTime(at).slice(0, 10);

export const lines = (rows: string[][]): string[] =>
  aligned(rows.map((row) => row.map(printable))).map((row) => row.join('  '));

/** Nothing, if it is empty. */
export function section(title: string, content: string[]): string[] {
  return content.length > 0 ? ['', styled('bold', title), ...content.map((line) => `  ${line}`)] : [];
}

function findingRow(finding: RelatedFinding, mark = ''): string[] {
  const { id, state, severity, table, firstSeen, owner = '', message, relation } = finding;
  const text = `${message}${inPartitions(finding)}${relation ? ` ${relation}` : ''}`;
  return [`${mark}${id}`, state, severity, table, `since ${dayOf(firstSeen.at)}`, owner, text];
}

/** Each group once, where its most urgent finding would be. */
export function findingsText(findings: RelatedFinding[], verbose = false): string[] {
  const grouping = new Grouping(findings.filter(({ state }) => stands(state)).sort((a, b) => a.id - b.id));
  const leads = [...new Set(findings.map((finding) => grouping.groupOf(finding).lead))];
  const rows = leads.flatMap((lead) => {
    const members = grouping.under(lead);
    if (lead.severity === 'warning' && members.length > 0 && !verbose)
      return [findingRow({ ...lead, relation: `Likewise ${membersText(members)}.` })];
    const shown = verbose || members.length < MOST_MEMBERS + 2 ? members : members.slice(0, MOST_MEMBERS);
    const rest = members.slice(shown.length);
    return [
      findingRow(lead),
      ...shown.map((member) => findingRow(member, '↳ ')),
      ...(rest.length > 0 ? [['↳', '', '', '', '', '', `and ${membersText(rest)}; --verbose shows them`]] : []),
    ];
  });
  const inGroups = leads.length < findings.length ? ` in ${plural(leads.length, 'group')}` : '';
  return [...lines(rows), `${plural(findings.length, 'finding')}${inGroups}`];
}

/** What the finding's page shows, up to its waivers and comments. */
export function findingText({ finding, causes, members }: FindingView, examples: Difference[]): string[] {
  const { id, state, relation, location } = finding;
  const option = optionOf(finding);
  const advice = "If that is intended, add this to the table's entry. A lead must then accept the change.";
  const found = [messageOf(finding), ...placesOf(location), ...(option ? [advice, `  ${option}`] : [])];
  const { items = [], total = 0 } = members ?? {};
  return [
    styled('bold', printable(`Finding ${id}, ${state}: ${findingTitle(finding)}`)),
    ...found.map((line) => printable(`  ${line}`)),
    ...section('Details', lines(detailsOf(finding))),
    ...section('Its cause', relation ? [relation, ...lines(causes.map((cause) => findingRow(cause)))] : []),
    ...section('Under it', [
      ...lines(items.map((member) => findingRow(member))),
      ...(total > items.length ? [`and ${count(total - items.length)} more`] : []),
    ]),
    ...section(
      'Differing rows',
      examples.map((example) => printable(exampleText(example))),
    ),
  ];
}

function detailsOf(finding: RelatedFinding): string[][] {
  const { owner = 'nobody', table, check, kind, severity, count: size, share, amount, firstSeen, lastSeen } = finding;
  const seen = ({ cycle, at }: typeof firstSeen): string => `${isoTime(at)}, cycle ${cycle}`;
  return Object.entries({
    Owner: owner,
    Table: table,
    Check: `${check}, ${kind}`,
    Severity: severity,
    Size: size !== undefined && `${count(size)}${share ? ` (${percentText(share)} of the rows)` : ''}`,
    'Gross amount': amount,
    'First seen': seen(firstSeen),
    'Last seen': seen(lastSeen),
  }).flatMap(([label, value]) => (value ? [[label, value]] : []));
}

export function assignedText({ owner, assigned, kept }: Assigned): string[] {
  const numbers = (ids: number[]): string => someOf(ids.map(String), MOST_NUMBERS);
  if (assigned.length === 0) return ['No finding matches, so none was assigned.'];
  return [
    printable(`Assigned ${plural(assigned.length, 'finding')} to ${owner ?? 'nobody'}: ${numbers(assigned)}.`),
    ...(kept.length > 0 ? [`Left with another owner: ${numbers(kept)}. Name them to assign them too.`] : []),
  ];
}
