import { configChangeText } from '../../cutover/config-changes.ts';
import { count, plural } from '../../cutover/wording.ts';
import { barChart, legend, strip } from './charts.ts';
import { type Evidence, MARKS } from './document.ts';
import { exceptions } from './exceptions.ts';
import { headline } from './headline.ts';
import { type Content, html, list, Markup, table } from './markup.ts';
import { sortedOptions } from './options.ts';
import { by, section, when } from './parts.ts';
import { mayMislead, prose } from './prose.ts';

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

/** Where each connection pointed when the cycles read it. One that has moved has a row for each place. */
function places({ connections, cycles }: Evidence): Content {
  const days = new Map(cycles.map(({ cycle, day }) => [cycle, day]));
  const cycleText = (cycle = 0): Markup => html`${cycle}, <time>${days.get(cycle)}</time>`;
  return section(
    'What was read',
    table(
      ['Connection', 'Host and database, or path', 'Cycles', 'First cycle', 'Last cycle'],
      connections.map(({ connection, location, cycles: own }) => [
        connection,
        location ? html`<code>${location}</code>` : 'Not recorded',
        count(own.length),
        cycleText(own[0]),
        cycleText(own.at(-1)),
      ]),
    ),
  );
}

function decision({ status, checklist, ledger, config }: Evidence): Content {
  const usersTexts = [
    ...ledger.map(({ id }) => id),
    ...config.versions.flatMap(({ loosened }) => loosened.map(configChangeText)),
  ].filter(mayMislead);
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
          blockers.length > 0 ? html`✗ Not met${list(blockers.map((blocker) => prose(blocker, usersTexts)))}` : '✓ Met',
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
  const renames = tables.flatMap(({ id, result }) => {
    const pairs = sortedOptions(result).renames.map(({ mart, lake }) => `${mart} → ${lake}`);
    return pairs.length > 0 ? [[id, pairs.join(', ')]] : [];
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
    renames.length > 0 && section('Columns with another name in the lake', table(['Table', 'Mart → lake'], renames)),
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
${simulated && html`<p class="outcome">${simulated.summary}</p>`}${headline(evidence)}
<p>Evidence digest <code>${status.digest}</code><br>Signing key <code>${fingerprint}</code></p>
<p>evidence.json, beside this file, holds each table’s SQL, snapshots, counts and statistics. <code>lakeproof verify</code> checks that no file has changed.</p>
${[places, decision, history, exceptions, records].map((part) => part(evidence))}</body></html>
`.text;
}
