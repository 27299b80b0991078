import type { Trouble } from '../../cutover/ledger.ts';
import type { LedgerLine } from './ledger.ts';

/* Words about the ledger that the terminal and the pages share. */

/** How long an excuse holds, by how the entry stands when it is given. */
export const EXCUSE_TERMS: Record<Trouble, string> = {
  none: 'A difference that is found later ends the excuse, and a cycle that cannot verify it blocks the gate.',
  unverified: 'The excuse holds though it cannot be verified. A difference that is found later ends the excuse.',
  different: 'It differs now, so the excuse holds whatever differs later. A waiver would cover only what was seen.',
};

/** What the cycles have found of an entry, which its excuse does not tell. */
export function standingText({ verdict, trouble, waivedUntil, cutOver }: LedgerLine): string {
  if (trouble === 'different' && verdict !== 'different') return 'different in a cycle that is still running';
  const when = cutOver ? 'at its cutover' : 'in the latest cycle';
  return `${verdict ?? 'not compared'} ${when}${waivedUntil ? `, under a waiver until ${waivedUntil}` : ''}`;
}
