import { familyOf, type LogicalType } from '../../catalog/types.ts';
import { isPadded, keepsScale } from '../sql/values.ts';
import { REFUSALS } from './failures.ts';

/* SQL for the exact text of each type, spelled as the other engines spell it, so that equal rows hash alike. */

export const asVarchar = (sql: string): string => `CAST(${sql} AS VARCHAR)`;

/** Gives a name to a value. Trino compiles the body apart, which keeps a long expression under the JVM's size limit. */
export function bind(sql: string, name: string, body: string): string {
  return `transform(ARRAY[${sql}], ${name} -> ${body})[1]`;
}

export function chunked<T>(items: T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}

const MOST_ARGUMENTS = 100;
const PARTS_AT_ONCE = 24;

/** Of texts, or of arrays. */
export function concat(parts: string[]): string {
  if (parts.length > MOST_ARGUMENTS) return concat(chunked(parts, MOST_ARGUMENTS).map(concat));
  return parts.length > 1 ? `concat(${parts.join(', ')})` : (parts[0] ?? "''");
}

/** Joins any number of long expressions into a text or an array. */
export function inBatches(parts: string[], join: (some: string[]) => string): string {
  if (parts.length <= PARTS_AT_ONCE) return join(parts);
  return concat(chunked(parts, PARTS_AT_ONCE).map((some) => bind('0', 'lakeproof_batch', join(some))));
}

const withoutZeros = (text: string): string => `rtrim(rtrim(${text}, '0'), '.')`;

/** Trino prints every double with an exponent, as 1.5E0. */
function floatText(sql: string): string {
  const wide = `CAST(${sql} AS DOUBLE)`;
  const printed = asVarchar(wide);
  const signed = `replace(replace(replace(${printed}, '.0E', 'E'), 'E-', 'e-'), 'E', 'e+')`;
  return `CASE WHEN is_nan(${wide}) THEN 'NaN' WHEN ${wide} = 0 THEN '0'
    WHEN abs(${wide}) >= 1e-4 AND abs(${wide}) < 1e15 THEN ${withoutZeros(asVarchar(`CAST(${printed} AS DECIMAL(38, 23))`))}
    ELSE regexp_replace(${signed}, 'e-(\\d)$', 'e-0$1') END`;
}

/** Trino counts the years before 1 as 0, -1 and so on, and may put a plus before those after 9999. */
function withEra(sql: string, text: string): string {
  const year = asVarchar(`1 - year(${sql})`);
  const ancient = `concat(lpad(${year}, greatest(4, length(${year})), '0'), regexp_replace(${text}, '^-?\\d+'), ' BC')`;
  return `CASE WHEN year(${sql}) > 0 THEN ltrim(${text}, '+') ELSE ${ancient} END`;
}

/** A time or timestamp as the clock reads in UTC. */
export function inUtc(sql: string, type: LogicalType): string {
  if (type.kind === 'time') return `CAST(${sql} AT TIME ZONE 'UTC' AS TIME(${type.digits}))`;
  return type.kind === 'timestamp' && type.zoned ? `CAST(${sql} AT TIME ZONE 'UTC' AS TIMESTAMP(${type.digits}))` : sql;
}

function clockText(sql: string, digits: number): string {
  return digits > 0 ? withoutZeros(asVarchar(sql)) : asVarchar(sql);
}

/** Trino prints -1-2 for years and months, and -1 02:03:04.500 for days and time. */
function intervalText(sql: string): string {
  const months = `regexp_replace(${asVarchar(sql)}, '^(-?)(\\d+)-(\\d+)$', '$1$2 years $1$3 mons')`;
  return `regexp_replace(${months}, '^(-?)(\\d+) (\\d\\d:)', '$1$2 days $1$3')`;
}

/** On its way here, each malformed byte would become the same replacement character. */
function validText(text: string): string {
  return `CASE WHEN from_utf8(to_utf8(${text})) <> ${text} THEN fail('${REFUSALS.notUnicode}') ELSE ${text} END`;
}

export function textOf(sql: string, type: LogicalType, peer: LogicalType, depth = 0): string {
  if (!keepsScale(type, peer)) return withoutZeros(asVarchar(sql));
  if (familyOf(type) === 'nested') return `json_format(${jsonOf(sql, type, depth)})`;
  switch (type.kind) {
    case 'boolean':
      return asVarchar(`CAST(${sql} AS INTEGER)`);
    case 'float':
      return floatText(sql);
    case 'date':
      return withEra(sql, peer.kind === 'timestamp' ? `concat(${asVarchar(sql)}, ' 00:00:00')` : asVarchar(sql));
    case 'timestamp': {
      const utc = inUtc(sql, type);
      const text = withEra(utc, clockText(utc, type.digits));
      return `CASE WHEN abs(year(${utc})) > 99999 THEN fail('${REFUSALS.farTimestamp}') ELSE ${text} END`;
    }
    case 'time':
      return clockText(inUtc(sql, type), type.digits);
    case 'interval':
      return intervalText(sql);
    case 'binary':
      return `concat('\\x', lower(to_hex(${sql})))`;
    case 'json':
      return `json_format(${sql})`;
    case 'text':
      return validText(isPadded(type, peer) ? `rtrim(${asVarchar(sql)}, ' ')` : asVarchar(sql));
    default:
      return asVarchar(sql);
  }
}

/** Nested values travel as JSON arrays whose leaves are exact text: fields in order, and a map as pairs. */
function jsonOf(sql: string, type: LogicalType, depth: number): string {
  const item = `lakeproof_item${depth}`;
  const inner = (part: string, partType: LogicalType): string => jsonOf(part, partType, depth + 1);
  const json = (value: string): string => `CAST(${value} AS JSON)`;
  const array = (items: string[]): string => `ARRAY[${items.join(', ')}]`;
  if (type.kind === 'array') return json(`transform(${sql}, ${item} -> ${inner(item, type.element)})`);
  if (type.kind === 'map') {
    const pair = array([inner(`${item}[1]`, type.key), inner(`${item}[2]`, type.value)]);
    return json(`transform(map_entries(${sql}), ${item} -> ${pair})`);
  }
  if (type.kind !== 'struct') return json(textOf(sql, type, type, depth));
  const fields = type.fields.map((field, at) => inner(`${sql}[${at + 1}]`, field.type));
  return `CASE WHEN ${sql} IS NOT NULL THEN ${json(inBatches(fields, array))} END`;
}
