import type { Trouble } from './ledger.ts';
import type { Verdict } from './results.ts';

/* Words about the ledger that the terminal and the pages share. */

/** How long an excuse holds, by how the entry stands when it is given. */
export const EXCUSE_TERMS: Record<Trouble, string> = {
  none: 'A difference that is found later ends the excuse, and a cycle that cannot verify it blocks the gate.',
  unverified: 'The excuse holds though it cannot be verified. A difference that is found later ends the excuse.',
  different: 'It differs now, so the excuse holds whatever differs later. A waiver would cover only what was seen.',
};

interface Line {
  verdict?: Verdict;
  trouble: Trouble;
  waivedUntil?: string;
  cutOver: boolean;
}

/** What the cycles have found of an entry, which its excuse does not tell. */
export function standingText({ verdict, trouble, waivedUntil, cutOver }: Line): string {
  if (trouble === 'different' && verdict !== 'different') return 'different in a cycle that is still running';
  const when = cutOver ? 'at its cutover' : 'in the latest cycle';
  return `${verdict ?? 'not compared'} ${when}${waivedUntil ? `, under a waiver until ${waivedUntil}` : ''}`;
}
