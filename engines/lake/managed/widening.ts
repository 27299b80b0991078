import { utc } from '../../duckdb/dialect.ts';
import { ALWAYS_NULL, NANOSECONDS, ZONED } from './spelling.ts';

const isInteger = (type: string): boolean => /^U?(TINYINT|SMALLINT|INTEGER|BIGINT)$/.test(type);
const scaleOf = (type: string): number => (isInteger(type) ? 0 : Number(/^DECIMAL\(\d+,\s*(\d+)\)$/.exec(type)?.[1]));

/** Takes a zoneless timestamp as UTC. It avoids the calendar library, which is slow and rounds far dates. */
function zoned(sql: string): string {
  return `CASE WHEN isfinite(${sql}) THEN make_timestamptz(epoch_us(${sql})) ELSE CAST(${sql} AS ${ZONED}) END`;
}

function asTimestamp(sql: string, stored: string): string | undefined {
  if (stored === ZONED) return utc(sql);
  if (/^(DATE|TIMESTAMP(_S|_MS)?)$/.test(stored)) return `CAST(${sql} AS TIMESTAMP)`;
  if (stored !== NANOSECONDS) return undefined;
  return `CASE WHEN epoch_ns(${sql}) % 1000 <> 0 THEN error('A file holds nanoseconds where its table allows microseconds.')
    ELSE CAST(${sql} AS TIMESTAMP) END`;
}

/**
 * SQL that gives a stored value as the type that the table declares today. It keeps the value or fails, as on an
 * overflow. Undefined where it might alter one.
 */
export function widen(sql: string, stored: string, declared: string): string | undefined {
  if (stored === declared) return sql;
  const cast = `CAST(${sql} AS ${declared})`;
  if (stored === ALWAYS_NULL || scaleOf(stored) <= scaleOf(declared)) return cast;
  switch (declared) {
    case 'DOUBLE':
      return stored === 'FLOAT' || (isInteger(stored) && !stored.endsWith('BIGINT')) ? cast : undefined;
    case 'TIMESTAMP':
      return asTimestamp(sql, stored);
    case NANOSECONDS:
      return /^(DATE|TIMESTAMP(_S|_MS)?)$/.test(stored) ? `CAST(CAST(${sql} AS TIMESTAMP) AS ${declared})` : undefined;
    case ZONED: {
      const zoneless = stored === 'DATE' ? undefined : asTimestamp(sql, stored);
      return zoneless && zoned(zoneless);
    }
    case 'TIME':
      return stored === 'TIME WITH TIME ZONE' ? cast : undefined;
    case 'UUID':
      return stored === 'BLOB' ? `CAST(hex(${sql}) AS UUID)` : undefined;
    case 'VARCHAR':
      return { BLOB: `decode(${sql})`, JSON: cast }[stored];
    case 'BLOB':
      return stored === 'VARCHAR' ? `encode(${sql})` : undefined;
    default:
      return undefined;
  }
}
