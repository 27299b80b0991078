import { tokensOf } from '../../catalog/tokens.ts';
import { LEVEL } from './levels.ts';
import type { Field, Records } from './records.ts';

/*
 * Members of a household agree on most fields, and so do the sizes of one product. So do the two rows of someone who
 * has moved, and no count can tell these apart: only what the disagreeing fields mean. Their names and flags are the hint.
 */

const NAMES = /name|^(title|given|first|last|nom|prenom|nombre|apellido|company|product|firma|model|description)$/;
const NOT_NAMES = /^(street|city|town|state|country|county|suburb|place|region|road|file|brand|category|domain)/;
const IDENTIFIERS =
  /birth|geburt|naissance|^(dob|born|ssn|nino?|soc|national|passport|vat|tax|isbn|ean|upc|gtin|sku|serial|duns|lei|registration)$/;
const CONTACTS = /mail/;
/** Each takes two bits of a 32-bit number. */
const MOST_FIELDS = 15;

function isCalled(pattern: RegExp, { name, columns, category = '' }: Field): boolean {
  return [name, category, ...columns.source].some((written) => tokensOf(written).some((token) => pattern.test(token)));
}

/** A way to disagree on a field that says who or what a row is. */
export interface Disagreement {
  field: Field;
  levels: number[];
  isSlight: boolean;
}

export interface Identity {
  disagreements: Disagreement[];
  /** Each of these that agrees exactly excuses one disagreement. */
  identifiers: Field[];
  /** SQL for the set of disagreements that a pair has, as bits. It is empty where all are excused. */
  conflict: string;
}

/** Where there is no hint, every field says who a row is. */
export function identityOf({ fields, across }: Records): Identity {
  const weighed = fields.filter(({ weight }) => weight > 0);
  const named = weighed.filter(
    (field) => (isCalled(NAMES, field) && !isCalled(NOT_NAMES, field)) || isCalled(IDENTIFIERS, field),
  );
  // Across two tables, a longer name has to compete with the row's true partner. Within one, nothing holds it back.
  const slight = across ? [LEVEL.variant] : [LEVEL.variant, LEVEL.contained];
  const disagreements = (named.length > 0 ? named : weighed).slice(0, MOST_FIELDS).flatMap((field) => [
    { field, levels: [LEVEL.different, LEVEL.similar], isSlight: false },
    { field, levels: slight, isSlight: true },
  ]);
  const sum = (terms: string[]): string => `(${['0', ...terms].join(' + ')})`;
  const has = disagreements.map(({ field, levels }) => `(l${field.at} IN (${levels}))::INTEGER`);
  const identifiers = weighed.filter((field) => isCalled(IDENTIFIERS, field) || isCalled(CONTACTS, field));
  const vouching = identifiers.map(({ at }) => `(l${at} = ${LEVEL.exact})::INTEGER`);
  const bits = sum(has.map((one, bit) => `${2 ** bit} * ${one}`));
  return { disagreements, identifiers, conflict: `CASE WHEN ${sum(has)} > ${sum(vouching)} THEN ${bits} ELSE 0 END` };
}
