import { growsWithAsOf } from '../catalog/as-of.ts';
import { usesBusinessDate } from './planned.ts';
import type { Finding, TableResult } from './results.ts';

/** What becomes of a finding that a cycle has not shown. Undefined leaves it as it is. */
export type Ending = 'fixed' | 'unchecked' | undefined;

export function comparedEveryRow({ rows, reading }: TableResult): boolean {
  return rows !== undefined && reading?.scope !== 'watermark';
}

/** A result, with its cycle's business date. */
interface Dated {
  result: TableResult;
  asOf?: string;
  rulesDigest?: string;
}

const SELECTING = /^((source|target) (where|query)|deleted_when|latest_by): /;
const SKIPPING = /^csv\.(skip_rows|header|columns|dialect|quote|escape|null_marker): /;
const BY_COLUMN: Finding['check'][] = ['rows', 'statistics', 'totals'];

/** A finding is fixed only by a comparison that could have shown it. `shown` is the last one that did. */
export function endingOf(finding: Finding, { result, asOf, rulesDigest }: Dated, shown: Dated | undefined): Ending {
  if (result.verdict === 'unverified' || !reachedData(result)) return undefined;
  if (finding.check === 'access' || finding.kind === 'missing_table') return 'fixed';
  if (shown && looksAway(finding, result, shown.result)) return 'unchecked';
  if (shown && isOutOfSight(finding, result, shown.result)) return 'unchecked';
  if (shown && finding.check === 'rules' && rulesDigest !== shown.rulesDigest) return 'unchecked';
  if (finding.check === 'schema') return 'fixed';
  if (usesBusinessDate(result) && asOf !== shown?.asOf) {
    if (!result.applied.filter((option) => SELECTING.test(option)).every(growsWithAsOf)) return 'unchecked';
    if ((asOf ?? '') < (shown?.asOf ?? '')) return undefined;
  }
  // The statistics of a watermark cycle cover only the recent rows.
  const missesDrift = finding.kind === 'drift' && result.reading?.scope === 'watermark';
  return result.empty === 'selection' || missesDrift ? undefined : 'fixed';
}

/** A difference that stopped the comparison early, such as a missing table, hides whatever else is wrong. */
function reachedData(result: TableResult): boolean {
  if (result.verdict !== 'different') return true;
  return result.checks?.includes('rows') ? comparedEveryRow(result) : result.statistics !== undefined;
}

/** Whether the config has stopped looking where the finding was, or now lets it pass. */
function looksAway({ check, column }: Finding, result: TableResult, shownBy: TableResult): boolean {
  const added = (result.applied ?? []).filter((option) => !shownBy.applied?.includes(option));
  const isAdded = (start: string): boolean => added.some((option) => option.startsWith(start));
  const lostChecks = shownBy.checks?.filter((own) => !result.checks?.includes(own)) ?? [];
  if (result.target !== shownBy.target || lostChecks.some((own) => own === check)) return true;
  if (check === 'schema') return isAdded(`${column}: ignore: `);
  const columns = column === undefined ? identifying(result) : [column];
  return (
    String(result.key) !== String(shownBy.key) ||
    columns.some((name) => isAdded(`${name}: `)) ||
    added.some((option) => SELECTING.test(option) || SKIPPING.test(option)) ||
    (check === 'statistics' && isAdded('statistics_tolerance: ')) ||
    (check === 'totals' && result.totals?.sums[column ?? ''] === undefined)
  );
}

/** Whether the data has lost what the finding was about, which repairs nothing. */
function isOutOfSight({ check, kind, column, severity }: Finding, result: TableResult, shownBy: TableResult): boolean {
  const isGone = (name: string): boolean => result.columns?.includes(name) === false;
  if (kind === 'missing_column') return isGone(column ?? '');
  if (check === 'schema' || severity === 'warning') return false;
  if (result.empty === 'tables' && (shownBy.rows ?? shownBy.statistics?.rows)?.source) return true;
  if (kind.startsWith('foreign_key_') && !result.foreignKeys?.includes(kind)) return true;
  if (column !== undefined && BY_COLUMN.includes(check)) return isGone(column);
  const named = column?.split(', ') ?? identifying(shownBy);
  return named.some((name) => shownBy.columns?.includes(name) && isGone(name));
}

/** The columns that decide whether a row is missing or extra. */
function identifying({ key = [], columns = [] }: TableResult): string[] {
  return key.length > 0 ? key : columns;
}
