import { count, plural } from '../../cutover/wording.ts';
import type { Evidence } from './document.ts';
import { notCompared } from './exceptions.ts';
import { html, type Markup } from './markup.ts';
import { sortedOptions } from './options.ts';

function outcome({ status: { phase, gate, hasExceptions, approvals } }: Evidence): string {
  if (phase === 'approved')
    return `Cutover was approved by ${approvals.given.map(({ person }) => person).join(' and ')}.`;
  if (phase === 'aborted') return 'The migration was aborted. Cutover is NOT approved.';
  const ready = hasExceptions ? 'ready for approval, with exceptions' : 'ready for approval';
  return `Cutover is NOT approved. The gate is ${gate.ready ? ready : 'blocked'}.`;
}

/** What a reader must not miss, however little else they read. Each table is counted once outside the brackets. */
function reservations(evidence: Evidence): Markup {
  const idsOf = <Item extends { id: string }>(items: Item[], test: (item: Item) => unknown): Set<string> =>
    new Set(items.filter(test).map(({ id }) => id));
  const compared = idsOf(evidence.ledger, (line) => line.compared);
  const tables = evidence.tables.filter(({ id }) => compared.has(id));
  const remarks: [Set<string>, string][] = [
    [idsOf(tables, ({ standing }) => standing.waivedUntil), 'clean only under a waiver'],
    [idsOf(tables, ({ result }) => sortedOptions(result).others.length > 0), 'compared with filters or options'],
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
  const groups: [what: string, ids: string[]][] = [
    ...['equal', 'consistent', 'different', 'unverified'].map((verdict): [string, string[]] => [
      verdict,
      [...idsOf(tables, ({ result }) => result.verdict === verdict)],
    ]),
    ['not compared', notCompared(evidence).map(([id]) => id)],
  ];
  const parts = groups.flatMap(([what, ids]) => part(what, ids));
  const all = groups.reduce((sum, [, ids]) => sum + ids.length, 0);
  return html`Tables: ${parts.join(', ') || 'none'}.${parts.length > 1 && html`<br>That is ${plural(all, 'table')} in all.`}`;
}

export function headline(evidence: Evidence): Markup {
  return html`<p class="outcome">${outcome(evidence)}<br>${reservations(evidence)}</p>`;
}
