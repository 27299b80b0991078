import type { Converting } from '../../engines/sql/converting.ts';
import type { Dialect } from '../../engines/sql/dialect.ts';
import type { Field, Layout } from './conversion.ts';
import { isField, longestText, PLACES, unwritten, WHOLE_SECONDS } from './layout.ts';

/** SQL that spells the `exact` text of a timestamp in a layout. It gives NULL where something would be lost. */
export function spellInSql(layout: Layout, exact: string, dialect: Dialect, { concat }: Converting): string {
  const digitsOf = (field: Field): string => `substring(${exact} FROM ${PLACES[field][0] + 1} FOR ${PLACES[field][1]})`;
  const length = dialect.charLength(exact);
  const texts = layout.map((part) => {
    if (typeof part === 'string') return dialect.literal(part);
    if (isField(part)) return part.names ? byName(digitsOf(part.field), part.names, dialect) : digitsOf(part.field);
    const fraction = `substring(${exact} FROM ${WHOLE_SECONDS + 2})`;
    const digits =
      part.digits === null ? fraction : dialect.prefix(concat([fraction, `'${'0'.repeat(part.digits)}'`]), part.digits);
    if (!part.isOptional) return digits;
    return `CASE WHEN ${length} > ${WHOLE_SECONDS} THEN ${concat(["'.'", digits])} ELSE '' END`;
  });
  const longest = longestText(layout);
  const fits = [
    ...unwritten(layout).map(([field, digits]) => `${digitsOf(field)} = '${digits}'`),
    ...(longest === undefined ? [] : [`${length} <= ${longest}`]),
  ];
  return fits.length > 0 ? `CASE WHEN ${fits.join(' AND ')} THEN ${concat(texts)} END` : concat(texts);
}

function byName(digits: string, names: string[], dialect: Dialect): string {
  const cases = names.flatMap((name, number) =>
    name === '' ? [] : [`WHEN '${String(number).padStart(2, '0')}' THEN ${dialect.literal(name)}`],
  );
  return `CASE ${digits} ${cases.join(' ')} END`;
}
