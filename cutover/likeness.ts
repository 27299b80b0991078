import type { Finding } from './results.ts';

/** These say the same of any column, and are seldom about that one alone. */
const ABOUT_TYPES = ['nullability', 'lossy_type', 'compared_as_text'];

/** What findings have in common if they show one fault in several tables or columns. Undefined if nothing tells. */
export function likenessOf(finding: Finding): unknown[] | undefined {
  const { check, kind, severity, column = '', message, foreignKey, count } = finding;
  // The table at either end of a foreign key may report its orphans.
  if (foreignKey) return [foreignKey, severity, count, kind.endsWith('_mart_only')];
  if (check === 'rows') return severity === 'error' ? likenessOfRows(finding) : undefined;
  if (check !== 'schema' && check !== 'access') return undefined;
  return [kind, severity, ABOUT_TYPES.includes(kind) ? message.replace(column, '') : message];
}

function likenessOfRows(finding: Finding): unknown[] | undefined {
  const { kind, cause, suggestion, share, location: { partitions, days } = {} } = finding;
  // Where the rest of the rows are is not known, so a list that was cut short is like no other.
  const holdAll = (places: { rows: number }[] = []): boolean =>
    places.reduce((sum, { rows }) => sum + rows, 0) === finding.count;
  const inPartitions = holdAll(partitions) ? partitions?.map(({ name }) => name).sort() : undefined;
  if (kind === 'missing') {
    // Missing rows are given a derived partition only if the lake lacks it.
    const areLost = cause === 'missing_partition' || partitions?.every(({ derivedFrom }) => derivedFrom);
    return areLost && inPartitions ? [kind, inPartitions] : undefined;
  }
  if (cause === 'duplicate_load') {
    if (share === 0.5) return [cause, 'every row'];
    // Days come first, since one repeated row of August is not the August that another table has twice.
    const places = holdAll(days) ? days?.map(({ day }) => day).sort() : inPartitions;
    return places && [cause, places];
  }
  if (cause === 'encoding') return [cause];
  // One option would accept them all. A suggestion with a blank to fill in is another one for each.
  return cause && suggestion && !/<.*>/.test(suggestion) ? [cause, suggestion] : undefined;
}
