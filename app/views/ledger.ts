import type { Account, Excuse } from '../../cutover/ledger.ts';
import type { Position } from '../../store/position.ts';
import type { Subject } from '../subject.ts';

/** An entry of the ledger, as people are shown it. */
export type LedgerLine = Pick<Account, 'id' | 'kind' | 'target' | 'state' | 'why' | 'trouble'> & {
  cutOver: boolean;
  /** The latest cycle had a result for it, or its last before it was cut over. */
  compared: boolean;
  waivedUntil?: string;
};

export interface LedgerView {
  /** A decision may be made on condition that this has not changed. */
  version: string;
  entries: LedgerLine[];
  /** Oldest first, with those that have ended. */
  excuses: Excuse[];
}

/** The ledger in brief. */
export interface ScopeSummary {
  /** The entries, by state. */
  counts: Record<Account['state'], number>;
  /** Those that are waived, excused or not compared. */
  exceptions: LedgerLine[];
  /** The mart tables that the config neither compares nor excludes. */
  uncovered: string[];
}

export function lineOf({ id, kind, target, state, why, trouble, isCutOver, standing }: Account): LedgerLine {
  const compared = kind === 'table' && standing !== undefined;
  return { id, kind, target, state, why, trouble, cutOver: isCutOver, compared, waivedUntil: standing?.waivedUntil };
}

export async function ledgerView({ id, store }: Subject, { ledger, version }: Position): Promise<LedgerView> {
  return { version, entries: ledger.map(lineOf), excuses: await store.decisions.excuses(id) };
}

export function scopeSummary({ ledger, uncovered }: Position): ScopeSummary {
  const counts = { proved: 0, unproved: 0, excused: 0, excluded: 0, covered: 0 };
  for (const { state } of ledger) counts[state]++;
  const exceptions = ledger
    .map(lineOf)
    .filter(({ state, compared, waivedUntil }) => state === 'excused' || waivedUntil || !compared);
  const inLedger = new Set(ledger.map(({ id }) => id));
  return { counts, exceptions, uncovered: uncovered.filter((id) => !inLedger.has(id)) };
}
