import type { Column } from '../../catalog/table.ts';
import type { LogicalType } from '../../catalog/types.ts';
import type { Dialect } from '../sql/dialect.ts';

/** A user names their own types, and such a name is not put into SQL. */
const PLAIN_NAME = /^\w[\w ]*(\([\d, ]+\))?[\w ]*$/;
/** A zoned constant is written with this offset, which is 5.5 hours east of UTC. */
const OFFSET = { text: '+05:30', milliseconds: 19_800_000 };

/** SQL for a value of the column's type, in the ways that servers may know, the most telling first. */
export function spellingsOf(text: string, { type, nativeType }: Column, dialect: Dialect): string[] {
  const names = [nativeType, nativeType.replace(/\(.*\)/, ''), standardName(type)];
  const types = [...new Set(names)].filter((name) => name !== undefined && PLAIN_NAME.test(name));
  const values = valuesOf(text, type, dialect);
  const casts = types.flatMap((name) => values.map((value) => `CAST(${value} AS ${name})`));
  // A cast may make a JSON string of the text.
  if (type.kind === 'json') return [`JSON ${values[0]}`, ...casts];
  const isTypedAsWritten = ['text', 'integer', 'decimal'].includes(type.kind);
  return isTypedAsWritten ? [...casts, values[0] as string] : casts;
}

function valuesOf(text: string, type: LogicalType, dialect: Dialect): string[] {
  switch (type.kind) {
    case 'boolean':
      return [dialect.literal(text === '1' ? 'true' : 'false'), text];
    case 'integer':
    case 'decimal':
      return [text, dialect.literal(text)];
    case 'float':
      return [dialect.literal(text), /e/.test(text) ? text : `${text}e0`];
    case 'binary':
      return [`X'${text.slice(2)}'`];
    case 'timestamp':
      return [dialect.literal(type.zoned ? withOffset(text) : text)];
    default:
      return [dialect.literal(text)];
  }
}

/** The same instant on another clock, so that a driver which drops the offset shows itself. */
export function withOffset(instant: string): string {
  const [seconds = '', fraction] = instant.split('.');
  const local = new Date(Date.parse(`${seconds.replace(' ', 'T')}Z`) + OFFSET.milliseconds).toISOString();
  return `${local.slice(0, 10)} ${local.slice(11, 19)}${fraction ? `.${fraction}` : ''}${OFFSET.text}`;
}

function standardName(type: LogicalType): string | undefined {
  if (type.kind === 'integer') return type.bits > 32 ? 'BIGINT' : 'INTEGER';
  if (type.kind === 'decimal' && type.precision) return `DECIMAL(${type.precision}, ${type.scale})`;
  if (type.kind === 'float') return type.bits === 32 ? 'REAL' : 'DOUBLE PRECISION';
  return undefined;
}
