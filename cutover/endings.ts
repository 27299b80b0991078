import type { Finding, TableResult } from './results.ts';

/** What becomes of a finding that a cycle has not shown. Undefined leaves it as it is. */
export type Ending = 'fixed' | 'unchecked' | undefined;

export function comparedEveryRow({ rows, reading }: TableResult): boolean {
  return rows !== undefined && reading?.scope !== 'watermark';
}

const SELECTING = /^((source|target) (where|query)|deleted_when|latest_by): /;

/** A finding is fixed only by a comparison that could have shown it. `shownBy` is the last result that did. */
export function endingOf(finding: Finding, result: TableResult, shownBy: TableResult | undefined): Ending {
  if (result.verdict === 'unverified') return undefined;
  if (finding.check === 'access' || finding.kind === 'missing_table') return reachedData(result) ? 'fixed' : undefined;
  if (shownBy && looksAway(finding, result, shownBy)) return 'unchecked';
  const isAboutValues = finding.check !== 'schema';
  if (isAboutValues && result.empty === 'selection') return undefined;
  // The statistics of a watermark cycle cover only the recent rows.
  if (finding.kind === 'drift' && result.reading?.scope === 'watermark') return undefined;
  return reachedData(result) ? 'fixed' : undefined;
}

/** A difference that stopped the comparison early, such as a missing table, hides whatever else is wrong. */
function reachedData(result: TableResult): boolean {
  if (result.verdict !== 'different') return true;
  return result.checks?.includes('rows') ? comparedEveryRow(result) : result.statistics !== undefined;
}

/** Whether the config has stopped looking where the finding was. A conversion or a tolerance still looks. */
function looksAway({ check, column }: Finding, result: TableResult, shownBy: TableResult): boolean {
  if (!reachedData(result)) return false;
  const added = (result.applied ?? []).filter((option) => !shownBy.applied?.includes(option));
  const lostChecks = shownBy.checks?.filter((own) => !result.checks?.includes(own)) ?? [];
  return (
    result.target !== shownBy.target ||
    lostChecks.some((own) => own === check) ||
    (check === 'totals' && result.totals?.sums[column ?? ''] === undefined) ||
    added.some((option) => option.startsWith(`${column}: ignore: `)) ||
    (check !== 'schema' && added.some((option) => SELECTING.test(option)))
  );
}
