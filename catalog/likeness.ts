import { distance } from 'fastest-levenshtein';
import { overlap, type SurveyedColumn } from './survey.ts';
import { tokensOf, words } from './tokens.ts';
import { familyOf, isUntyped } from './types.ts';

const ABBREVIATIONS = new Map(
  Object.entries({
    cust: 'customer',
    client: 'customer',
    kunde: 'customer',
    no: 'number',
    nr: 'number',
    num: 'number',
    amt: 'amount',
    qty: 'quantity',
    dt: 'date',
    desc: 'description',
    addr: 'address',
    prod: 'product',
    acct: 'account',
    tel: 'phone',
    telephone: 'phone',
    zip: 'postal',
    surname: 'last',
    given: 'first',
    nm: 'name',
  }),
);
/** Names that mean nothing without their table's. */
const GENERIC = words('id key name code number type status title description value date');
const FEWEST_TELLING_VALUES = 5;

export function meaningOf(name: string): string[] {
  return tokensOf(name).map((token) => ABBREVIATIONS.get(token) ?? token.replace(/(?<=[a-z]{3}[^su])s$/, ''));
}

/** A name for what a column holds, the same for `customers.id` and `CustID`. */
export function conceptOf({ table, column }: SurveyedColumn): string {
  const own = meaningOf(column.name);
  return (own.length === 1 && GENERIC.has(own[0] ?? '') ? [meaningOf(table.name).at(-1), ...own] : own).join('_');
}

export function nameLikeness(a: string, b: string): number {
  const first = meaningOf(a);
  const second = meaningOf(b);
  const shared = first.filter((token) => second.includes(token)).length;
  const one = first.join('');
  const other = second.join('');
  return Math.max(
    (2 * shared) / (first.length + second.length || 1),
    1 - distance(one, other) / Math.max(one.length, other.length, 1),
  );
}

export function haveLikeTypes(...both: [SurveyedColumn, SurveyedColumn]): boolean {
  return (
    both.some(({ column }) => isUntyped(column.type)) || familyOf(both[0].column.type) === familyOf(both[1].column.type)
  );
}

/** Flags and the first thousand ids overlap with everything. */
export function hasTellingValues({ sample }: SurveyedColumn): boolean {
  return (sample?.sketch.length ?? 0) >= FEWEST_TELLING_VALUES && !sample?.isSmall;
}

/** From 0 to 1, by name, type and values. Either the name or the values can carry it past a half. */
export function likeness(a: SurveyedColumn, b: SurveyedColumn): number {
  const values = overlap(a.sample, b.sample) * (hasTellingValues(a) ? 1 : 0.6);
  const byName = nameLikeness(a.column.name, b.column.name);
  return (haveLikeTypes(a, b) ? 1 : 0.7) * (1 - (1 - 0.9 * byName ** 1.5) * (1 - 0.9 * values));
}
