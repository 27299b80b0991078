import { familyOf, type LogicalType } from '../../../catalog/types.ts';
import { notUnicode } from '../../lines.ts';
import { isPadded, keepsScale } from '../../sql/values.ts';
import { asString, concat, quote } from './spelling.ts';

/* SQL for the exact text of each type, spelled as the other engines spell it, so that equal rows hash alike. */

const trimEnd = (mark: string, text: string): string => `trim(TRAILING '${mark}' FROM ${text})`;
const withoutZeros = (text: string): string => trimEnd('.', trimEnd('0', text));

/** Outside ANSI mode, Spark prints a number below a millionth with an exponent, and zero as 0E-10. */
export function decimalText(sql: string, scale: number): string {
  if (scale <= 6) return asString(sql);
  const isTiny = `${sql} BETWEEN -0.000001 AND 0.000001`;
  return `CASE WHEN ${isTiny} THEN format_number(${sql}, ${scale}) ELSE ${asString(sql)} END`;
}

/** Java prints 1.0E7 and 5.0, where the others print 10000000 and 5. */
function floatText(sql: string): string {
  const wide = `CAST(${sql} AS DOUBLE)`;
  const printed = asString(wide);
  const plain = withoutZeros(asString(`CAST(${printed} AS DECIMAL(38, 23))`));
  const signed = `replace(replace(replace(${printed}, '.0E', 'E'), 'E-', 'e-'), 'E', 'e+')`;
  return `CASE WHEN ${wide} = 0 THEN '0' WHEN abs(${wide}) >= 1e-4 AND abs(${wide}) < 1e15 THEN ${plain}
    ELSE regexp_replace(${signed}, 'e-([0-9])$', 'e-0$1') END`;
}

/** Spark counts the years before 1 as 0, -1 and so on, and puts a plus before those after 9999. */
function withEra(sql: string, text: string): string {
  const ancient = concat(
    `format_string('%04d', 1 - year(${sql}))`,
    `regexp_replace(${text}, '^-?[0-9]+', '')`,
    "' BC'",
  );
  return `CASE WHEN year(${sql}) > 0 THEN replace(${text}, '+', '') ELSE ${ancient} END`;
}

/** A product has all the fields of its kind, and prints as INTERVAL '-1-2' YEAR TO MONTH or '-1 02:03:04.5' DAY TO SECOND. */
function intervalText(sql: string): string {
  const fields = `regexp_extract(${asString(`${sql} * 1`)}, '-?[0-9][-0-9 :.]*', 0)`;
  const months = `regexp_replace(${fields}, '^(-?)([0-9]+)-([0-9]+)$', '$1$2 years $1$3 mons')`;
  return `regexp_replace(${months}, '^(-?)([0-9]+) ([0-9]+:)', '$1$2 days $1$3')`;
}

/**
 * On its way here, each malformed byte would become the same replacement character, as it does in `encode`.
 * The passage through bytes sheds a collation.
 */
function validText(sql: string): string {
  const bytes = `CAST(${sql} AS BINARY)`;
  return `CASE WHEN encode(${sql}, 'UTF-8') <> ${bytes} THEN raise_error('${notUnicode().message}') ELSE ${asString(bytes)} END`;
}

export function textOf(sql: string, type: LogicalType, peer: LogicalType, depth = 0): string {
  if (familyOf(type) === 'nested') return nestedText(sql, type, depth);
  switch (type.kind) {
    case 'boolean':
      return asString(`CAST(${sql} AS INT)`);
    case 'decimal': {
      const text = decimalText(sql, type.scale ?? 0);
      return keepsScale(type, peer) ? text : withoutZeros(text);
    }
    case 'float':
      return floatText(sql);
    case 'date':
      return withEra(sql, peer.kind === 'timestamp' ? concat(asString(sql), "' 00:00:00'") : asString(sql));
    case 'timestamp':
      return withEra(sql, asString(sql));
    case 'interval':
      return intervalText(sql);
    case 'binary':
      return concat("'\\\\x'", `lower(hex(${sql}))`);
    case 'json':
      return `to_json(${sql})`;
    case 'text':
      return isPadded(type, peer) ? trimEnd(' ', validText(sql)) : validText(sql);
    default:
      return asString(sql);
  }
}

/** Nested values travel as JSON arrays whose leaves are exact text: fields in order, and a map as pairs. */
function nestedText(sql: string, type: LogicalType, depth: number): string {
  const item = `lakeproof_item${depth}`;
  const json = (part: string, partType: LogicalType): string => {
    const text = textOf(part, partType, partType, depth + 1);
    // `to_json` takes no text by itself.
    return familyOf(partType) === 'nested'
      ? `coalesce(${text}, 'null')`
      : `trim(BOTH '[]' FROM to_json(array(${text})))`;
  };
  const list = (texts: string): string => concat("'['", `array_join(${texts}, ',')`, "']'");
  const tuple = (texts: string[]): string => list(`array(${texts.join(', ')})`);
  if (type.kind === 'array') return list(`transform(${sql}, ${item} -> ${json(item, type.element)})`);
  if (type.kind === 'map') {
    const pair = tuple([json(`${item}.key`, type.key), json(`${item}.value`, type.value)]);
    return list(`transform(map_entries(${sql}), ${item} -> ${pair})`);
  }
  const fields = type.kind === 'struct' ? type.fields : [];
  const texts = fields.map((field) => json(`(${sql}).${quote(field.name)}`, field.type));
  return `CASE WHEN ${sql} IS NOT NULL THEN ${tuple(texts)} END`;
}
