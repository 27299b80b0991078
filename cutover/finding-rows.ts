import type { Finding } from './results.ts';

/** Why no rows can be listed for the finding, if that is so. */
export function obstacleToListing({ table, check, kind }: Finding & { table: string }): string | undefined {
  if (check === 'access') return 'It is about reading the table, so it has no rows.';
  if (check === 'schema' || check === 'pii' || table === '') return 'It is about a table or a column, and has no rows.';
  if (check === 'statistics')
    return 'Statistics do not tell which rows differ. The findings of the `rows` check do, if `checks` has it.';
  if (check === 'totals' || (check === 'rules' && !kind.endsWith('_unchecked'))) return undefined;
  const isOfRows = (check === 'rows' || check === 'sample') && ['missing', 'extra', 'changed'].includes(kind);
  return isOfRows
    ? undefined
    : 'It has no rows of its own. The table’s missing, extra and changed rows are findings too.';
}
