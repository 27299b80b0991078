import type { LogicalType } from '../../catalog/types.ts';
import type { Rendering, Rows, Select } from '../engine.ts';
import { FIRST_CELL } from '../lines.ts';
import { subquery } from '../sql/select.ts';
import { cell, duckdbDialect, literal } from './dialect.ts';

/* The SQL by which DuckDB writes the lines of `engines/lines.ts` in little memory. */

const LINE_FORMAT = "FORMAT csv, HEADER false, DELIMITER '\t', QUOTE '', ESCAPE '', NEW_LINE '\\n'";

/** A row takes one place in a batch, and one more for each so many bytes. */
const BYTES_PER_PLACE = 4096;
/** This leaves 64 rows in a batch of 2,048. Any smaller batches DuckDB would put together again. */
const MOST_PLACES = 31;

/** The rows as one column, which is written much faster than many. */
export function selectLines(values: Rendering[], rows: Rows): Select {
  const cells = values.map((value) => `coalesce(${cell(value)}, '\\N')`).join(', chr(9), ') || "''";
  return { ...rows, columns: [{ value: `concat(${literal(FIRST_CELL)}, chr(9), ${cells})`, name: 'lakeproof_line' }] };
}

/**
 * To keep the order of several threads, COPY holds the text of whole row groups in memory, beyond DuckDB's limit.
 * Numbering the rows puts them on one thread, so they keep their order and are written as they come. A sort or a join
 * beneath still uses every thread.
 */
export function copyLines(values: Rendering[], rows: Rows, path: string): string {
  // Beneath the numbering, a limit would let each thread open a row group of its own. A sort is cheaper with it there.
  const unlimited = rows.orderBy?.length ? rows : { ...rows, limit: undefined };
  const lines = duckdbDialect.render(inSmallBatches(values, unlimited));
  const limit = rows.limit === undefined ? '' : ` LIMIT ${rows.limit}`;
  return `COPY (SELECT * FROM (${lines}) QUALIFY row_number() OVER () > 0${limit})
    TO ${literal(path)} (${LINE_FORMAT}, USE_TMP_FILE false, PRESERVE_ORDER false)`;
}

/**
 * DuckDB works on 2,048 rows at once, whatever their size, and making lines of them takes six copies outside its limit.
 * So each large row is followed by blanks, which fill the batch and are dropped before the lines are made.
 */
function inSmallBatches(values: Rendering[], rows: Rows): Select {
  const named = values.map((own, at) => ({ ...own, value: { ...own.value, sql: `lakeproof_${at}` } }));
  const sizes = named.flatMap((own) => sizeOf(own) ?? []).map((size) => `coalesce(${size}, 0)`);
  if (sizes.length === 0) return selectLines(values, rows);
  const columns = values.map(({ value }, at) => ({ value: value.sql, name: `lakeproof_${at}` }));
  // A list, since a thousand additions would be nested deeper than DuckDB allows.
  const bytes = sizes.length > 100 ? `list_sum([${sizes.join(', ')}])` : sizes.join(' + ');
  const places = `least(1 + (${bytes}) // ${BYTES_PER_PLACE}, ${MOST_PLACES})`;
  const padded = subquery('padded', {
    ...subquery('unpadded', { ...rows, columns }),
    columns: ['*', { value: `unnest(list_resize([true], CAST(${places} AS BIGINT)))`, name: 'lakeproof_is_row' }],
  });
  return selectLines(named, { ...padded, filters: ['lakeproof_is_row'] });
}

/** SQL for the bytes of a value. Undefined where either side's type keeps it small, since padding takes time. */
function sizeOf({ value: { sql, column }, peer }: Rendering): string | undefined {
  if (!mayBeLarge(column.type) || !mayBeLarge(peer)) return undefined;
  if (column.type.kind === 'binary' && !column.asText) return `octet_length(${sql})`;
  return `strlen(CAST(${sql} AS VARCHAR))`;
}

/** Nested values are left out, since they have no size until they are spelled. */
function mayBeLarge(type: LogicalType): boolean {
  if (type.kind === 'text') return (type.length ?? Number.POSITIVE_INFINITY) > BYTES_PER_PLACE;
  return type.kind === 'binary' || (type.kind === 'json' && !type.variant);
}
