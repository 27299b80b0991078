import { isAboutReading, stands } from '../../cutover/findings.ts';
import { selectionText } from '../../cutover/planned.ts';
import { plural } from '../../cutover/wording.ts';
import type { Evidence } from './document.ts';
import { type Content, html, list, type Markup, table } from './markup.ts';
import { sortedOptions } from './options.ts';
import { by, section, when } from './parts.ts';
import { prose } from './prose.ts';

/** Each with the reason. */
export function notCompared({ ledger, status }: Evidence): [string, string][] {
  const reasonOf = ({ state, why = '' }: Evidence['ledger'][number]): string =>
    state === 'excused' ? `Excused by ${why}` : why;
  return [
    ...ledger.filter(({ compared }) => !compared).map((line): [string, string] => [line.id, reasonOf(line)]),
    ...status.scope.uncovered.map((id): [string, string] => [id, 'The config does not name it.']),
  ];
}

function findingSections({ findings, status }: Evidence): Content {
  const listing = (title: string, own: Evidence['findings']): Markup =>
    section(
      title,
      table(
        ['No.', 'Table', 'State', 'Finding', 'First seen'],
        own.map(({ id, table: tableId, column, state, waiver, message, firstSeen }) => [
          id,
          tableId,
          waiver === undefined ? state : `waived, by waiver ${waiver}`,
          prose(message, [tableId, column]),
          when(firstSeen.at),
        ]),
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
export function exceptions(evidence: Evidence): Content {
  const { tables, waivers, incidents, acceptances, excuses } = evidence;
  const options = tables
    .map(({ id, result }) => ({ id, result, applied: sortedOptions(result).others }))
    .filter(({ result, applied }) => applied.length > 0 || result.empty)
    .map(({ id, applied, result: { absorbed = {}, leftOut, empty } }) => [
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
        ['Waiver', 'Terms', 'Owner and reason', 'Decision', 'What it hid'],
        waivers.map((own) => [
          `Waiver ${own.id}, of finding ${own.finding}`,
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
        ['Table', 'When', 'Cause', 'Accepted by', 'Reason'],
        incidents.map((own) => [
          own.table,
          html`<time>${own.days.join(', ')}</time> (${own.cycles.length > 1 ? 'cycles' : 'cycle'} ${own.cycles.join(', ')})`,
          list(
            own.causes.map(
              ({ kind, cause = kind, column, message }) =>
                html`${cause.replaceAll('_', ' ')}: ${prose(message, [own.table, column])}`,
            ),
          ),
          by(own),
          own.reason,
        ]),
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
