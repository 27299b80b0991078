import type { ExtractSettings } from '../../catalog/extract.ts';
import { literal } from '../../engines/duckdb/dialect.ts';
import { cellsOf, type Sheet } from '../sheet.ts';
import { columnNamed, type Workbench } from '../workbench.ts';

export interface Sampled {
  read: number;
  droppedEmpty: number;
  droppedDuplicates: number;
}

export function cellNamed(sheet: Sheet, name: string): string {
  return `c${sheet.columns.indexOf(columnNamed(sheet.columns, name, 'the extract'))}`;
}

/**
 * Adds `is_chosen` to `wanted` of the rows: in each stratum those with the lowest draws. The strata get their shares,
 * rounded so that the largest remainders go up.
 */
function chosen(table: string, wanted: number, total: number, draw: string): string {
  return `WITH quotas AS (
      SELECT stratum, part // ${total || 1} AS whole, part % ${total || 1} AS remainder, luck
      FROM (SELECT stratum, count(*)::HUGEINT * ${wanted} AS part, min(${draw}) AS luck FROM ${table} GROUP BY stratum)),
    rounded AS (
      SELECT stratum, whole + (row_number() OVER (ORDER BY remainder DESC, luck) <= ${wanted} - sum(whole) OVER ())::INTEGER AS quota
      FROM quotas)
    SELECT t.*, row_number() OVER (PARTITION BY stratum ORDER BY ${draw}) <= quota AS is_chosen
    FROM ${table} t JOIN rounded USING (stratum)`;
}

/**
 * Drops, samples, splits and sorts a sheet in place, which gains `is_training`. A row's draw depends on the seed and its
 * values alone, so neither the engine nor the order of reading changes the sample. `order` names harmless key columns.
 */
export async function sampleSheet(
  bench: Workbench,
  sheet: Sheet,
  settings: ExtractSettings,
  order: string[],
): Promise<Sampled> {
  const { table } = sheet;
  const all = cellsOf(sheet);
  const cells = (names: string[]): string[] => names.map((name) => cellNamed(sheet, name));
  const cellsOrAll = (names: string[]): string[] => (names.length > 0 ? cells(names) : all);
  const narrow = async (select: string): Promise<number> => {
    await bench.create(table, select);
    return bench.count(table);
  };
  const read = await bench.count(table);
  const filled = settings.drop_empty ? cellsOrAll(settings.drop_empty).map((cell) => `trim(${cell}) <> ''`) : ['true'];
  const nonEmpty =
    await narrow(`SELECT * EXCLUDE (print), md5(concat(print, row_number() OVER (PARTITION BY print))) AS draw FROM (
    SELECT ${all}, md5(to_json([${literal(settings.seed)}, ${all}])) AS print, to_json([${cells(settings.stratify)}])::VARCHAR AS stratum
    FROM ${table} WHERE ${filled.join(' OR ')})`);
  const distinct = settings.drop_duplicates
    ? await narrow(
        `FROM ${table} QUALIFY row_number() OVER (PARTITION BY ${cellsOrAll(settings.drop_duplicates)} ORDER BY draw) = 1`,
      )
    : nonEmpty;
  const size = Math.min(distinct, settings.rows ?? Math.round(distinct * (settings.fraction ?? 1)));
  if (size < distinct)
    await narrow(`SELECT * EXCLUDE (is_chosen) FROM (${chosen(table, size, distinct, 'draw')}) WHERE is_chosen`);
  const parts =
    settings.split === undefined
      ? `SELECT *, true AS is_chosen FROM ${table}`
      : chosen(table, Math.round(size * settings.split), size, 'md5(draw)');
  const sorting = [...cells(order).flatMap((cell) => [`TRY_CAST(${cell} AS DOUBLE)`, cell]), 'draw'];
  await bench.create(table, `SELECT ${all}, is_chosen AS is_training FROM (${parts}) ORDER BY ${sorting}`);
  return { read, droppedEmpty: read - nonEmpty, droppedDuplicates: nonEmpty - distinct };
}
