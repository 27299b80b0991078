import type { Account, Excuse } from '../../cutover/ledger.ts';
import { selectionText } from '../../cutover/planned.ts';
import type { Verdict } from '../../cutover/results.ts';
import type { GateStatus } from '../../store/gate-status.ts';
import type { Selection } from '../../store/history.ts';
import type { MigrationContext } from '../migration-context.ts';

/** An entry of the ledger, as people are shown it. */
export type LedgerLine = Pick<Account, 'id' | 'kind' | 'target' | 'state' | 'why' | 'trouble'> & {
  cutOver: boolean;
  /** The latest cycle had a result for it, or its last before it was cut over. */
  compared: boolean;
  /** That result’s. */
  verdict?: Verdict;
  waivedUntil?: string;
  /** It is clean only because a lead has accepted its depth. */
  atAcceptedDepth?: true;
};

/** Something to say about one table. */
export interface Note {
  table: string;
  text: string;
}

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
  /** Those that are waived, excused, clean at an accepted depth, or not compared. */
  exceptions: LedgerLine[];
  /** The mart tables that the config neither compares nor excludes. */
  uncovered: string[];
  /** The tables of which a filter left rows out in their latest cycles, or their last before cutover. */
  filters: Note[];
}

function linesOf({ ledger, atAcceptedDepth }: GateStatus): LedgerLine[] {
  return ledger.map(({ id, kind, target, state, why, trouble, isCutOver, standing }) => ({
    ...{ id, kind, target, state, why, trouble },
    cutOver: isCutOver,
    compared: kind === 'table' && standing !== undefined,
    verdict: standing?.latest,
    waivedUntil: standing?.waivedUntil,
    atAcceptedDepth: atAcceptedDepth.has(id) || undefined,
  }));
}

export async function ledgerView({ id, store }: MigrationContext, gateStatus: GateStatus): Promise<LedgerView> {
  return { version: gateStatus.version, entries: linesOf(gateStatus), excuses: await store.decisions.excuses(id) };
}

/** Rows that could not be counted may be any number. */
function leavesRowsOut({ leftOut = {}, empty }: Selection): boolean {
  return empty === 'selection' || Object.values(leftOut).some((rows) => rows !== 0);
}

export function scopeSummary(gateStatus: GateStatus, selections: Selection[]): ScopeSummary {
  const counts = { proved: 0, unproved: 0, excused: 0, excluded: 0, covered: 0 };
  for (const { state } of gateStatus.ledger) counts[state]++;
  return {
    counts,
    exceptions: linesOf(gateStatus).filter(
      ({ state, compared, waivedUntil, atAcceptedDepth }) =>
        state === 'excused' || waivedUntil || atAcceptedDepth || !compared,
    ),
    uncovered: gateStatus.neverCompared,
    filters: selections.filter(leavesRowsOut).map((own) => ({ table: own.id, text: selectionText(own) })),
  };
}

/** Whether an approval of these entries lets anything pass that was not found equal. */
export function hasExceptions(accounts: Account[], { exceptions, uncovered, filters }: ScopeSummary): boolean {
  const named = new Set([...exceptions.map(({ id }) => id), ...filters.map(({ table }) => table)]);
  return uncovered.length > 0 || accounts.some(({ id }) => named.has(id));
}
