import type { Column } from '../../catalog/table.ts';
import type { LogicalType } from '../../catalog/types.ts';
import { duckdbDialect, SUMMABLE_DIGITS } from '../duckdb/dialect.ts';
import type { DuckdbSession } from '../duckdb/session.ts';
import { cellName, type Spool } from './spool.ts';

/*
 * DuckDB's casts round, so no declared type is trusted. A column gets one of DuckDB's types only if each of its values
 * comes back from that type as it went in. Otherwise it stays text, which the checks read by the declared type.
 */

/** A column of the copy, and the SQL that makes it of the spool's text. */
export interface TypedColumn {
  column: Column;
  sql: string;
}

interface Cast {
  sql: string;
  /** A condition that holds where the cast has lost nothing. */
  isExact: string;
}

const MOST_DIGITS = 38;
/** As `%.17e` prints. */
const MOST_FLOAT_DIGITS = 18;

/** The checks could take a malformed one of these for another value. Any other kind then equals no parsed value. */
const NEVER_TEXT: LogicalType['kind'][] = ['boolean', 'float', 'binary'];

export async function typeColumns(session: DuckdbSession, spool: Spool, columns: Column[]): Promise<TypedColumn[]> {
  const scales = await measureScales(session, spool, columns);
  const casts = columns.map((column, at) => castsOf(cellName(at), column, scales.get(at) ?? 0));
  const misfits = casts.flatMap((own, at) =>
    own.map(({ isExact }) => `count(CASE WHEN ${isExact} THEN NULL ELSE ${cellName(at)} END)`),
  );
  const counts = await aggregate(session, spool, misfits);
  return columns.map((column, at) => {
    const { type } = column;
    const cell = cellName(at);
    const [cast] = (casts[at] ?? []).filter(() => counts.shift() === 0);
    if (cast) return { column, sql: cast.sql };
    if (type.kind === 'text') return { column, sql: type.padded ? `rtrim(${cell}, ' ')` : cell };
    if (type.kind === 'json') return { column, sql: cell };
    const unreadable = NEVER_TEXT.includes(type.kind) ? `a value arrived that is no ${column.nativeType}` : undefined;
    return { column: { ...column, asText: true, unreadable: column.unreadable ?? unreadable }, sql: cell };
  });
}

async function aggregate(session: DuckdbSession, spool: Spool, aggregates: string[]): Promise<number[]> {
  if (aggregates.length === 0) return [];
  const named = aggregates.map((sql, at) => `${sql} AS figure${at}`);
  const [figures = []] = await session.rows(`SELECT ${named.join(', ')} FROM ${spool.relation}`);
  return figures.map(Number);
}

/** The places that each decimal without a declared scale needs, by its position. */
async function measureScales(session: DuckdbSession, spool: Spool, columns: Column[]): Promise<Map<number, number>> {
  const open = columns.flatMap(({ type }, at) => (type.kind === 'decimal' && type.scale === undefined ? at : []));
  const places = open.map((at) => `max(length(rtrim(split_part(${cellName(at)}, '.', 2), '0')))`);
  const scales = await aggregate(session, spool, places);
  return new Map(open.map((at, index) => [at, scales[index] ?? 0]));
}

/** The best comes first. */
function castsOf(cell: string, column: Column, measuredScale: number): Cast[] {
  const { type } = column;
  if (type.kind === 'binary') {
    const isExact = `regexp_full_match(${cell}, '\\\\x([0-9a-fA-F]{2})*')`;
    return [{ sql: `unhex(${cell}[3:])`, isExact }];
  }
  if (type.kind === 'float') return [floatCast(cell, type.bits)];
  return duckdbTypes(type, measuredScale).map((duckdbType) => {
    const sql = `TRY_CAST(${cell} AS ${duckdbType})`;
    const text = duckdbDialect.text({ value: { sql, column }, peer: type });
    return { sql, isExact: `${withoutZeros(text)} = ${withoutZeros(cell)}` };
  });
}

/** Some drivers call a decimal a float. It shows by more digits, or a wider range, than a float has. */
function floatCast(cell: string, bits: 32 | 64): Cast {
  const wide = `TRY_CAST(${cell} AS DOUBLE)`;
  const digits = `length(trim(regexp_replace(${cell}, '[eE].*|\\D', '', 'g'), '0'))`;
  const mostDigits = `CASE WHEN ${wide} <> 0 AND isfinite(${wide}) THEN ${MOST_FLOAT_DIGITS} ELSE 0 END`;
  const isDouble = `${wide} IS NOT NULL AND ${digits} <= ${mostDigits}`;
  if (bits === 64) return { sql: wide, isExact: isDouble };
  const narrow = `TRY_CAST(${cell} AS FLOAT)`;
  const spellings = `CAST(${narrow} AS DOUBLE), CAST(CAST(${narrow} AS VARCHAR) AS DOUBLE)`;
  return { sql: narrow, isExact: `${isDouble} AND ${wide} IN (${spellings})` };
}

function withoutZeros(text: string): string {
  return `CASE WHEN contains(${text}, '.') THEN rtrim(rtrim(${text}, '0'), '.') ELSE ${text} END`;
}

function duckdbTypes(type: LogicalType, measuredScale: number): string[] {
  switch (type.kind) {
    case 'boolean':
    case 'date':
    case 'time':
    case 'uuid':
      return [type.kind];
    case 'integer':
      return [type.bits + Number(!type.signed) > 64 ? 'HUGEINT' : 'BIGINT'];
    case 'timestamp':
      if (type.zoned) return ['TIMESTAMPTZ'];
      return type.digits > 6 ? ['TIMESTAMP', 'TIMESTAMP_NS'] : ['TIMESTAMP'];
    case 'decimal': {
      // Without a declared scale, the dialect counts on a decimal point and on a native sum.
      const scale = type.scale ?? Math.max(1, measuredScale);
      const widest = type.scale === undefined ? SUMMABLE_DIGITS : Math.min(type.precision ?? Infinity, MOST_DIGITS);
      return scale >= 0 && scale <= widest ? [`DECIMAL(${widest}, ${scale})`] : [];
    }
    default:
      return [];
  }
}
