import { meaningOf } from '../../catalog/types.ts';
import { type Converting, STANDARD_CONVERTING } from '../sql/converting.ts';
import { LimitDialect } from '../sql/dialect.ts';
import { type HashField, isPadded, keepsScale, type Operand, type Rendering } from '../sql/values.ts';

export function quote(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

/** Adding zero drops ZEROFILL and turns BIT into a number; a FLOAT prints only six digits until it is widened. */
function plain({ sql, column: { type } }: Operand): string {
  if (type.kind === 'float') return `(${sql} + 0e0)`;
  if (type.kind === 'integer' && type.bitField) return `CAST(${sql} AS UNSIGNED)`;
  return type.kind === 'integer' || type.kind === 'decimal' ? `(${sql} + 0)` : sql;
}

const withoutZeros = (sql: string): string => `TRIM(TRAILING '.' FROM TRIM(TRAILING '0' FROM ${sql}))`;
const unicode = (sql: string): string => `(CONVERT(${sql} USING utf8mb4) COLLATE utf8mb4_bin)`;

/** MySQL cuts a computed double to 22 characters. Reading the text back catches that, and JSON prints it whole. */
function floatText(sql: string): string {
  const whole = `JSON_UNQUOTE(JSON_EXTRACT(JSON_ARRAY(${sql}), '$[0]'))`;
  return unicode(`IF(CONCAT(${sql}) + 0e0 <=> ${sql}, CONCAT(${sql}), ${whole})`);
}

/**
 * The stored WKB has the longitude first, while MySQL's own functions would put it last for a geographic SRID.
 * It is sent as WKT if that reads back as the same bytes, and else in hex.
 */
function geometryText(sql: string): string {
  const wkb = `SUBSTRING(${sql}, 5)`;
  const wkt = `ST_AsText(ST_GeomFromWKB(${wkb}))`;
  const shape = `IF(ST_AsBinary(ST_GeomFromText(${wkt})) <=> ${wkb}, ${wkt}, HEX(${wkb}))`;
  return unicode(`CONCAT(IF(ST_SRID(${sql}) = 0, '', CONCAT('SRID=', ST_SRID(${sql}), ';')), ${shape})`);
}

function text({ value, peer }: Rendering): string {
  const { type } = value.column;
  const sql = plain(value);
  if (!keepsScale(type, peer) || ('digits' in type && type.digits > 0)) return withoutZeros(sql);
  if (type.kind === 'date' && peer.kind === 'timestamp') return `CONCAT(${sql}, ' 00:00:00')`;
  if (type.kind === 'float') return floatText(sql);
  if (type.kind === 'binary') return `CONCAT('\\\\x', LOWER(HEX(${sql})))`;
  if (meaningOf(type)?.is === 'geometry') return geometryText(sql);
  if (type.kind === 'text' && isPadded(type, peer)) return `TRIM(TRAILING ' ' FROM ${unicode(sql)})`;
  return ['text', 'json', 'uuid', 'other'].includes(type.kind) ? unicode(sql) : `CONCAT(${sql})`;
}

/** An expression that is sent as the value's exact text. A number needs no cast for that, which would double its cost. */
export function printable(rendering: Rendering): string {
  const { type } = rendering.value.column;
  const isExactNumber = type.kind === 'integer' || type.kind === 'decimal';
  return isExactNumber && keepsScale(type, rendering.peer) ? plain(rendering.value) : text(rendering);
}

function hash(fields: HashField[]): string {
  // Only a NULL value may leave its field empty. CONCAT_WS would also skip a text that overflowed.
  const parts = fields.map((field) =>
    field.withLength
      ? `IF(${field.value.sql} <=> NULL, ':', CONCAT(LENGTH(${text(field)}), ':', ${text(field)}))`
      : `IFNULL(${text(field)}, ''), ';'`,
  );
  return `COALESCE(CAST(CONV(LEFT(SHA2(CONCAT(${parts.join(', ') || "''"}), 256), 15), 16, 10) AS UNSIGNED), ${10n ** 40n})`;
}

const converting: Converting = {
  ...STANDARD_CONVERTING,
  concat: (texts) => `CONCAT(${texts.join(', ')})`,
  shifted: ({ sql }, seconds) => `(${sql} + INTERVAL (${seconds}) SECOND)`,
  isInCalendar: (sql) => `DAY(${sql}) BETWEEN 1 AND DAY(LAST_DAY(${sql}))`,
};

class MysqlDialect extends LimitDialect {
  readonly name = 'mysql';
  override readonly oneRow = 'DUAL';
  override readonly hash = hash;
  override readonly converting = converting;
  /** Even utf8mb4_bin ignores trailing spaces. */
  override readonly byCodePoint = (sql: string): string => `CAST(${sql} AS BINARY)`;
  override readonly quote = quote;
  readonly text = text;
  readonly sortable = plain;

  override literal(constant: string): string {
    return super.literal(constant.replaceAll('\\', '\\\\'));
  }

  /** IS NULL can also hold for a zero date. */
  override isNull(sql: string): string {
    return `(${sql} <=> NULL)`;
  }

  override divide(sql: string, divisor: bigint): string {
    return `(${sql} DIV ${divisor})`;
  }

  override approximate(value: Operand): string {
    return value.column.type.kind === 'float'
      ? `IF(ABS(${value.sql}) < 1e100, ${plain(value)}, NULL)`
      : `(${plain(value)} + 0e0)`;
  }
}

export const mysqlDialect = new MysqlDialect();
