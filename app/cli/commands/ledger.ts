import { groupBy } from '../../../catalog/names.ts';
import { EXCUSE_TERMS } from '../../../cutover/ledger-text.ts';
import { count } from '../../../cutover/wording.ts';
import type { LedgerLine } from '../../views/ledger.ts';
import { ServerClient } from '../client.ts';
import type { CommonOptions } from '../options.ts';
import { aligned, print, printable } from '../terminal.ts';

/** The worst come last, where the eye lands. */
const ORDER: LedgerLine['state'][] = ['proved', 'covered', 'excluded', 'excused', 'unproved'];

function rowOf({ id, kind, target, state, why, cutOver, waivedUntil }: LedgerLine): string[] {
  const notes = [cutOver && 'cut over', waivedUntil && `under a waiver until ${waivedUntil}`, why];
  return [state, kind === 'table' && target ? `${id} → ${target}` : id, notes.filter((note) => note).join('; ')];
}

export async function scope(name: string, options: CommonOptions): Promise<number> {
  const view = await new ServerClient(options.config, name).get('/scope');
  const byState = groupBy(view.entries, ({ state }) => state);
  const groups = ORDER.map((state) => [state, byState.get(state) ?? []] as const).filter(([, own]) => own.length > 0);
  print(options.json, view, () => [
    ...aligned(groups.flatMap(([, own]) => own.map((line) => rowOf(line).map(printable)))).map((row) =>
      row.join('  ').trimEnd(),
    ),
    groups.map(([state, own]) => `${count(own.length)} ${state}`).join(', ') || 'No cycle has been recorded yet.',
  ]);
  return 0;
}

export async function excuse(
  name: string,
  tables: string,
  options: CommonOptions & { reason: string; revoke?: boolean },
): Promise<number> {
  const client = new ServerClient(options.config, name);
  const body = { tables, reason: options.reason };
  if (options.revoke) {
    const outcome = await client.post('/excuses/revoke', body);
    print(options.json, outcome, () => outcome.revoked.map((id) => printable(`${id} needs proof again.`)));
    return 0;
  }
  const outcome = await client.post('/excuses', body);
  print(options.json, outcome, () => [
    'Cutover may now be approved without proof of:',
    ...[...groupBy(outcome.excused, ({ saw }) => EXCUSE_TERMS[saw])].flatMap(([terms, alike]) => [
      ...alike.map(({ id, lacked }) => printable(`  ${id} (${lacked})`)),
      `    ${terms}`,
    ]),
  ]);
  return 0;
}
