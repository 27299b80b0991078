import { configChangeText } from '../../cutover/config-changes.ts';
import { isAboutReading, stands } from '../../cutover/findings.ts';
import { selectionText } from '../../cutover/planned.ts';
import { count, plural } from '../../cutover/wording.ts';
import { isoTime } from '../status.ts';
import { barChart, legend, strip } from './charts.ts';
import { type Evidence, MARKS } from './document.ts';
import { type Content, html, list, Markup, table } from './markup.ts';

const STYLE = new Markup(`
body { font: 14px/1.45 system-ui, sans-serif; color: #1b1f24; max-width: 62rem; margin: 2rem auto; padding: 0 1rem; print-color-adjust: exact }
h1 { margin-bottom: 0 } h2 { margin: 2rem 0 .5rem; border-bottom: 1px solid #bbb; break-after: avoid }
table { border-collapse: collapse; width: 100% } tr, figure { break-inside: avoid }
th, td { text-align: left; vertical-align: top; padding: .3rem .6rem .3rem 0; border-bottom: 1px solid #e2e2e2; overflow-wrap: break-word }
th { font-size: 12px; color: #555 } ul { margin: 0; padding-left: 1.1rem } code { overflow-wrap: anywhere; font-size: 12px }
time { white-space: nowrap } figure { margin: 1rem 0 } figcaption { font-weight: 600 } text { font-size: 11px; fill: #555 }
.outcome { font-size: 18px; border: 2px solid; padding: .7rem 1rem } .legend { margin: 0; font-size: 12px } .legend span { margin-right: 1rem }
.e { fill: #2f9e63 } .c { fill: #4c9fd8 } .w { fill: #8b6fd0 } .i { fill: #777 } .d { fill: #cf2e3c } .u { fill: #e8b339 }
@page { margin: 15mm } @media print { body { margin: 0; font-size: 11px } }`);

const when = (at: number | string): Markup =>
  html`<time>${isoTime(new Date(at).getTime()).slice(0, 16).replace('T', ' ')}</time>`;
const section = (title: string, ...content: Content[]): Markup => html`<h2>${title}</h2>\n${content}\n`;
const by = (act: { person: string; at: number } | undefined): Content => act && html`${act.person}, ${when(act.at)}`;

function outcome({ status: { phase, gate, hasExceptions, approvals } }: Evidence): string {
  if (phase === 'approved')
    return `Cutover was approved by ${approvals.given.map(({ person }) => person).join(' and ')}.`;
  if (phase === 'aborted') return 'The migration was aborted. Cutover is NOT approved.';
  const ready = hasExceptions ? 'ready for approval, with exceptions' : 'ready for approval';
  return `Cutover is NOT approved. The gate is ${gate.ready ? ready : 'blocked'}.`;
}

/** Each with the reason. */
function notCompared({ ledger, status }: Evidence): [string, string][] {
  const reasonOf = ({ state, why = '' }: Evidence['ledger'][number]): string =>
    state === 'excused' ? `Excused by ${why}` : why;
  return [
    ...ledger.filter(({ compared }) => !compared).map((line): [string, string] => [line.id, reasonOf(line)]),
    ...status.scope.uncovered.map((id): [string, string] => [id, 'The config does not name it.']),
  ];
}

/** What a reader must not miss, however little else they read. Each table is counted once outside the brackets. */
function reservations(evidence: Evidence): string {
  const idsOf = <Item extends { id: string }>(items: Item[], test: (item: Item) => unknown): Set<string> =>
    new Set(items.filter(test).map(({ id }) => id));
  const compared = idsOf(evidence.ledger, (line) => line.compared);
  const tables = evidence.tables.filter(({ id }) => compared.has(id));
  const remarks: [Set<string>, string][] = [
    [idsOf(tables, ({ standing }) => standing.waivedUntil), 'clean only under a waiver'],
    [idsOf(tables, ({ result }) => result.applied.length > 0), 'compared with filters or options'],
    [idsOf(tables, ({ result }) => result.empty), 'with no row to compare'],
    [idsOf(evidence.ledger, ({ state }) => state === 'excused'), 'excused from proof'],
  ];
  const part = (what: string, ids: string[]): string[] => {
    const among = remarks.flatMap(([having, remark]) => {
      const own = ids.filter((id) => having.has(id)).length;
      return own > 0 ? `${count(own)} ${remark}` : [];
    });
    return ids.length > 0
      ? [`${count(ids.length)} ${what}${among.length > 0 ? ` (of which ${among.join(', ')})` : ''}`]
      : [];
  };
  const parts = [
    ...['equal', 'consistent', 'different', 'unverified'].flatMap((verdict) =>
      part(verdict, [...idsOf(tables, ({ result }) => result.verdict === verdict)]),
    ),
    ...part(
      'not compared',
      notCompared(evidence).map(([id]) => id),
    ),
  ];
  return `Tables: ${parts.join(', ') || 'none'}.`;
}

function decision({ status, checklist }: Evidence): Content {
  const decisions = [
    ...status.waves,
    ...(status.waves.some(({ digest }) => digest === status.digest) ? [] : [{ ...status, name: '' }]),
  ];
  const approvals = decisions.flatMap(({ name, approvals: { given }, digest }) =>
    given.map(({ person, groups, reason, at }) => [
      `${person}${groups.length > 0 ? ` (${groups.join(', ')})` : ''}`,
      when(at),
      `${name && `Wave ${name}: `}${reason}`,
      html`<code>${digest}</code>`,
    ]),
  );
  const lapsed = decisions.flatMap(({ name, approvals: own }) =>
    own.lapsed.map(({ person, at, lapsedAt, why }) => [
      `${person}${name && `, wave ${name}`}`,
      when(at),
      when(lapsedAt),
      why,
    ]),
  );
  return [
    section(
      'The gate',
      table(
        ['Rule', 'State'],
        checklist.map(({ title, blockers }) => [
          title,
          blockers.length > 0 ? html`✗ Not met${list(blockers)}` : '✓ Met',
        ]),
      ),
    ),
    section('Approvals', table(['Person', 'When', 'Reason', 'Digest signed'], approvals)),
    lapsed.length > 0 && section('Approvals that lapsed', table(['Person', 'Given', 'Lapsed', 'Why'], lapsed)),
  ];
}

function history({ cycles, status }: Evidence): Content {
  const whole = cycles.filter(({ partial }) => !partial);
  const verdicts = (['equal', 'consistent', 'different', 'unverified'] as const).map(
    (verdict): [typeof verdict, string, string] => [verdict, MARKS[verdict], verdict],
  );
  return section(
    'The run',
    html`<p>${plural(cycles.length, 'cycle')} from ${cycles[0]?.day ?? '–'} to ${cycles.at(-1)?.day ?? '–'}.${status.asOf && ` The latest business date is ${status.asOf}.`}</p>`,
    list(
      status.gaps.map(
        ({ missed, beforeCycle }) => `${plural(missed, 'scheduled cycle')} did not run before cycle ${beforeCycle}.`,
      ),
    ),
    barChart('Tables by verdict, in each cycle', whole, verdicts),
    barChart('Errors that stood after each cycle', whole, [
      ['openErrors', 'd', 'open'],
      ['waivedErrors', 'w', 'waived'],
    ]),
  );
}

function findingSections({ findings, status }: Evidence): Content {
  const listing = (title: string, own: Evidence['findings']): Markup =>
    section(
      title,
      table(
        ['Table', 'State', 'Finding', 'First seen'],
        own.map(({ table: id, state, message, firstSeen }) => [id, state, message, when(firstSeen.at)]),
      ),
    );
  const errors = findings.filter(({ severity }) => severity === 'error');
  const standing = errors.filter(({ state }) => stands(state));
  const arisen = new Set(status.errorsSinceCutover.map(({ finding }) => finding));
  const later = standing.filter(({ id }) => arisen.has(id));
  const others: [string, Evidence['findings']][] = [
    ['Errors found after the cutover was approved', later],
    [
      'Errors that are no longer checked, and were never seen fixed',
      errors.filter(({ state }) => state === 'unchecked'),
    ],
    ['Warnings about what was read', findings.filter((own) => isAboutReading(own) && stands(own.state))],
  ];
  return [
    listing(
      'Errors that stand',
      standing.filter((own) => !later.includes(own)),
    ),
    others.map(([title, own]) => own.length > 0 && listing(title, own)),
  ];
}

/** Everything that a verdict does not cover, or that was allowed to differ. */
function exceptions(evidence: Evidence): Content {
  const { tables, waivers, incidents, acceptances, excuses } = evidence;
  const options = tables
    .filter(({ result }) => result.applied.length > 0 || result.empty)
    .map(({ id, result: { applied, absorbed = {}, leftOut, empty } }) => [
      id,
      list(applied),
      selectionText({ leftOut, empty }),
      list(
        Object.entries(absorbed).map(
          ([column, { cells, net, gross }]) => `${column}: ${plural(cells, 'value')}, net ${net}, gross ${gross}`,
        ),
      ),
    ]);
  const hidden = (hid: Evidence['waivers'][number]['hid']): string => {
    const last = hid.at(-1);
    return last
      ? `In ${plural(hid.length, 'cycle')}; last ${plural(last.rows ?? 0, 'row')}${last.amount ? `, a sum of ${last.amount}` : ''}`
      : 'Nothing';
  };
  return [
    findingSections(evidence),
    section(
      'Waivers',
      table(
        ['Waiver', 'Owner and reason', 'Decision', 'What it hid'],
        waivers.map((own) => [
          `${own.text}. ${own.allows}`,
          `${own.owner}: ${own.reason}`,
          own.revoked
            ? html`Revoked by ${by(own.revoked)}`
            : own.accepted
              ? html`Accepted by ${by(own.accepted)}`
              : 'Proposed',
          hidden(own.hid),
        ]),
      ),
    ),
    section(
      'Incidents',
      table(
        ['Table', 'Cycles', 'Accepted by', 'Reason'],
        incidents.map((own) => [own.table, own.cycles.join(', '), by(own), own.reason]),
      ),
    ),
    section(
      'Filters and tolerances',
      table(['Table', 'Applied', 'Rows not compared', 'What tolerances let through'], options),
    ),
    section(
      'Accepted without comparing every row',
      table(
        ['Table', 'Accepted by', 'Reason'],
        acceptances.map((own) => [own.table, by(own), own.reason]),
      ),
    ),
    section(
      'Excused from proof',
      table(
        ['Table', 'Excused by', 'Reason', 'Ended'],
        excuses.map((own) => [
          own.table,
          by(own),
          own.reason,
          own.ended && html`${when(own.ended.at)}: ${own.ended.person ?? 'lapsed'}, ${own.ended.reason}`,
        ]),
      ),
    ),
    section('Not compared', table(['Table', 'Reason'], notCompared(evidence))),
  ];
}

function records({ tables, config, audit }: Evidence): Content {
  const rows = tables.map(({ id, result: { target, verdict, rows: counts, statistics }, standing, history: marks }) => {
    const sizes = counts ?? statistics?.rows;
    return [
      html`${id}<br>→ ${target}`,
      verdict === standing.latest
        ? `${verdict}${standing.waivedUntil ? ', waived' : ''}`
        : `${verdict} when last compared`,
      sizes && `${count(sizes.source)} / ${count(sizes.target)}`,
      `${standing.cleanCycles} / ${standing.cleanDays}`,
      strip(marks),
    ];
  });
  const changes = config.versions
    .filter(({ number }) => number > 1)
    .reverse()
    .map((own) => [
      own.number,
      when(own.at),
      list(own.changes.map((change) => `${configChangeText(change)}${change.loosens ? ' (loosens)' : ''}`)),
      own.accepted ? html`${by(own.accepted)}: ${own.accepted.reason}` : own.loosened.length > 0 && 'Not accepted',
    ]);
  return [
    section(
      'Tables',
      legend(
        Object.entries(MARKS)
          .slice(0, -1)
          .map(([label, mark]) => [mark, label]),
      ),
      table(['Table', 'Verdict', 'Rows, mart / lake', 'Clean cycles / days', 'History'], rows),
    ),
    section('Changes to the config', table(['Version', 'When', 'Changes', 'Accepted by'], changes)),
    section(
      'Audit log',
      table(
        ['Entry', 'When', 'Who', 'What', 'Hash'],
        audit.map(({ number, at, person, summary, hash }) => [
          number,
          when(at),
          person,
          summary,
          html`<code>${hash.slice(0, 12)}</code>`,
        ]),
      ),
    ),
  ];
}

/** One printable page that loads nothing and runs nothing. */
export function reportHtml(evidence: Evidence, fingerprint: string): string {
  const { status, writtenAt, lakeproof, audit } = evidence;
  const simulated = audit.find(({ kind }) => kind === 'simulated');
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="content-security-policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Cutover evidence: ${status.name}</title><style>${STYLE}</style></head><body>
<h1>Cutover evidence: ${status.name}</h1>
<p>Written by Lakeproof ${lakeproof} on ${when(writtenAt)}. Times are UTC.</p>
${simulated && html`<p class="outcome">${simulated.summary}</p>`}<p class="outcome">${outcome(evidence)}<br>${reservations(evidence)}</p>
<p>Evidence digest <code>${status.digest}</code><br>Signing key <code>${fingerprint}</code></p>
<p>evidence.json, beside this file, holds each table’s SQL, snapshots, counts and statistics. <code>lakeproof verify</code> checks that no file has changed.</p>
${[decision, history, exceptions, records].map((part) => part(evidence))}</body></html>
`.text;
}
