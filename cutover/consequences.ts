import type { Finding, RowsLink, TableResult } from './results.ts';

/** The columns, besides its own, whose changed values could bring a figure to differ. Undefined if it is no figure. */
function groupedBy(
  { check, kind, amount }: Finding<unknown, unknown>,
  { totals, statistics }: TableResult<unknown, unknown>,
): string[] | undefined {
  // Without an amount, some values are not numbers, which may be so in equal rows too.
  if (check === 'totals') return amount === undefined ? undefined : totals?.by;
  if (kind === 'row_count' || kind === 'statistic')
    return check === 'statistics' ? (statistics?.groups?.by ?? []) : undefined;
  return (check === 'loads' && kind === 'hole') || (check === 'statistics' && kind === 'drift') ? [] : undefined;
}

/**
 * Tells each total, statistic, drift and hole of a table which of its findings of rows it follows from. That is known
 * only where every row was compared exactly: the rows of no finding are then equal, and add the same to both sides.
 */
export function withConsequences<Result extends TableResult<unknown, unknown>>(result: Result): Result {
  const { id: table, findings, rows, reading, lag, absorbed = {} } = result;
  const ofRows = findings.filter(({ check, severity }) => check === 'rows' && severity === 'error');
  if (!rows || ofRows.length === 0 || reading?.scope === 'watermark' || lag) return result;

  const originsOf = (finding: Finding<unknown, unknown>): RowsLink[] => {
    const by = groupedBy(finding, result);
    if (!by) return [];
    const columns = finding.column === undefined ? by : [finding.column, ...by];
    // What a tolerance let through moves a figure too, and is no finding.
    if (columns.some((name) => Object.hasOwn(absorbed, name))) return [];
    return ofRows
      .filter(({ kind }) => !(finding.kind === 'hole' && kind === 'extra'))
      .filter(({ column }) => column === undefined || columns.includes(column))
      .map(({ kind, column, cause }) => ({ table, kind, column, cause }));
  };
  return {
    ...result,
    findings: findings.map((finding) => {
      const follows = originsOf(finding);
      return follows.length > 0 ? { ...finding, follows } : finding;
    }),
  };
}
