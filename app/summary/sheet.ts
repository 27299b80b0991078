import { count, plural } from '../../cutover/wording.ts';
import { type Content, html, Markup } from '../evidence/markup.ts';
import { prose } from '../evidence/prose.ts';
import type { Progress, Summary, TableCounts } from './document.ts';
import type { ErrorCounts } from './findings.ts';
import { SHEET_STYLE } from './style.ts';
import { forecastText, outcomeText, provisosText } from './wording.ts';

/** With these limits the fullest sheet fits one page, A4 or Letter. The JSON lists every wave and owner. */
const MOST_WAVES = 8;
const MOST_OWNERS = 5;

/** Where a finding's page is, if the sheet is shown in the UI. */
export type FindingPath = (id: number) => string;

/** A heading, and the class that sets its column's width and alignment. */
type Column = [heading: string, look?: string];

function head(columns: Column[]): Markup {
  return html`<thead><tr>${columns.map(([heading, look]) => html`<th scope="col" class="${look}">${heading}</th>`)}</tr></thead>`;
}

const figures = (values: number[]): Markup[] => values.map((value) => html`<td class="figure">${count(value)}</td>`);
const nameCell = (name: string): Markup => html`<td title="${name}">${name}</td>`;

function bar(counts: TableCounts): Markup {
  let left = 0;
  const shapes = (['proved', 'clean', 'failing', 'excused'] as const).map((kind) => {
    left += counts[kind];
    return html`<rect class="${kind}" x="${left - counts[kind]}" width="${counts[kind]}" height="1"/>`;
  });
  return html`<svg aria-hidden="true" viewBox="0 0 ${counts.tables || 1} 1" preserveAspectRatio="none">${shapes}</svg>`;
}

const STATES = { approved: 'Approved', ready: 'Ready', blocked: 'Not ready' };
const isQualified = ({ state, hasExceptions }: Progress): boolean => hasExceptions && state !== 'blocked';
const stateText = (own: Progress): string => `${STATES[own.state]}${isQualified(own) ? '*' : ''}`;

function progressRow(name: string, own: TableCounts | Progress, look?: string): Markup {
  const decided = 'state' in own ? own : undefined;
  return html`<tr class="${look}">${nameCell(name)}<td>${bar(own)}</td>${figures([own.tables, own.proved, own.clean, own.failing, own.excused])}
<td>${decided && stateText(decided)}</td><td>${decided && (decided.approvedOn ?? decided.earliestCutover ?? 'No date')}</td></tr>\n`;
}

function progressSection(summary: Summary): Markup {
  const { waves, outsideWaves, progress } = summary;
  const isApproved = ({ state }: Progress): number => Number(state === 'approved');
  // Where not all fit, those that are still to come matter more.
  const chosen = new Set(waves.toSorted((a, b) => isApproved(a) - isApproved(b)).slice(0, MOST_WAVES));
  const others = waves.filter((wave) => !chosen.has(wave));
  const inState = (wanted: Progress['state']): string => count(others.filter(({ state }) => state === wanted).length);
  const columns: Column[] = [
    ['Wave'],
    ['Progress', 'wide'],
    ...['Tables', 'Proved', 'Clean', 'Failing', 'Excused'].map((heading): Column => [heading, 'figure']),
    ['Gate', 'wide'],
    ['Cutover', 'wide'],
  ];
  return html`<h2>${waves.length > 0 ? 'Progress by wave' : 'Progress'}</h2>
<table>${head(columns)}<tbody>${waves.filter((wave) => chosen.has(wave)).map((wave) => progressRow(wave.name, wave))}
${others.length > 0 && html`<tr><td colspan="${columns.length}">And ${plural(others.length, 'more wave')}: ${inState('approved')} approved, ${inState('ready')} ready, ${inState('blocked')} not ready</td></tr>`}
${outsideWaves && progressRow('In no wave', outsideWaves)}${progressRow('All tables', progress, 'total')}</tbody></table>
<p class="note">Proved: its streak meets the gate. Clean: it needs more time. Failing: different, unverified or not compared.${[...chosen, progress].some(isQualified) && ' * With exceptions.'}</p>
<p>${provisosText(summary)}</p>`;
}

function weekSection({ since, findings }: Summary): Markup {
  const tiles = Object.entries({
    Opened: findings.opened,
    'Closed by a repair': findings.repaired,
    'No longer checked': findings.unchecked,
    'Open today': findings.open,
    'Ageing: 7+ days': findings.ageing,
    'Waived today': findings.waived,
  });
  const ages = findings.ages.map(({ fromDays, open }, at) => {
    const next = findings.ages[at + 1];
    return `${next ? `${fromDays}–${next.fromDays - 1} days` : `${fromDays} days or more`}: ${count(open)}`;
  });
  return html`<h2>Findings since ${since}</h2>
<dl>${tiles.map(([label, value]) => html`<div><dt>${label}</dt><dd>${count(value)}</dd></div>`)}</dl>
${findings.open > 0 && html`<p>Open for ${ages.join(' · ')}</p>`}
<p class="note">What is waived or no longer checked is not repaired. Only errors are counted.${findings.warnings > 0 && ` Warnings, which block nothing: ${count(findings.warnings)}.`}</p>`;
}

function ownersSection({ findings: { owners } }: Summary): Content {
  const row = (name: string, own: ErrorCounts[]): Markup => {
    const sums = (['open', 'ageing', 'opened', 'repaired', 'waived'] as const).map((field) =>
      own.reduce((sum, counts) => sum + counts[field], 0),
    );
    const ages = own.flatMap(({ oldestDays }) => oldestDays ?? []);
    return html`<tr>${nameCell(name)}${figures(sums)}<td class="figure">${ages.length > 0 && plural(Math.max(...ages), 'day')}</td></tr>\n`;
  };
  const named = owners.filter(({ owner }) => owner !== null);
  const others = named.slice(MOST_OWNERS);
  const unowned = owners.filter(({ owner }) => owner === null);
  const headings = ['Open', 'Ageing', 'Opened', 'Closed', 'Waived', 'Oldest'];
  return (
    owners.length > 0 &&
    html`<h2>Owners</h2>
<table>${head([['Owner'], ...headings.map((heading): Column => [heading, 'figure wide'])])}<tbody>
${named.slice(0, MOST_OWNERS).map((own) => row(own.owner ?? '', [own]))}
${others.length > 0 && row(`And ${plural(others.length, 'more owner')}`, others)}${unowned.length > 0 && row('Unassigned', unowned)}</tbody></table>`
  );
}

function oldestSection({ findings: { oldest, faults } }: Summary, pathOf?: FindingPath): Content {
  const rows = oldest.map(
    ({ id, table, column, message, owner = 'Unassigned', related, days }) =>
      html`<tr><td class="figure">${pathOf ? html`<a href="${pathOf(id)}">${id}</a>` : id}</td>${nameCell(table)}
<td>${prose(message, [table, column])}</td><td class="figure">${count(related + 1)}</td>${nameCell(owner)}<td class="figure">${plural(days, 'day')}</td></tr>\n`,
  );
  return (
    faults > 0 &&
    html`<h2>Faults open the longest${faults > oldest.length && `: ${oldest.length} of ${count(faults)}`}</h2>
<table>${head([['No.', 'figure short'], ['Table', 'wider'], ['Finding'], ['Errors', 'figure'], ['Owner', 'wide'], ['Age', 'figure']])}<tbody>${rows}</tbody></table>`
  );
}

/** The sheet alone, for a page that has `SHEET_STYLE`. */
export function sheet(summary: Summary, pathOf?: FindingPath): Markup {
  const { name, today, timezone, cycles, latestCycleOn, simulated, unmet, phase } = summary;
  const lacks = phase !== 'aborted' && unmet.length > 0;
  return html`<article class="sheet"><h1>Summary: ${name}</h1>
<p class="note line">As of ${today} (${timezone}), after ${plural(cycles, 'cycle')}${latestCycleOn && `, the latest on ${latestCycleOn}`}.${simulated && ' This is a demo, and its history is simulated.'}</p>
<div class="outcome"><strong>${outcomeText(summary)}</strong><p>${forecastText(summary)}</p>
${lacks && html`<p class="note unmet">${plural(unmet.length, 'rule')} of the gate not met: ${unmet.map((title) => `“${title}”`).join(', ')}.</p>`}</div>
${[progressSection(summary), weekSection(summary), ownersSection(summary), oldestSection(summary, pathOf)]}</article>`;
}

/** A file that loads nothing and runs nothing. */
export function sheetHtml(summary: Summary): string {
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="content-security-policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Summary: ${summary.name}</title><style>body { margin: 0 }${new Markup(SHEET_STYLE)}</style></head>
<body>${sheet(summary)}</body></html>
`.text;
}
