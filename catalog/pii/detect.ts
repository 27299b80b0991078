import type { ColumnSample } from '../survey.ts';
import type { Table } from '../table.ts';
import { evidenceOfName, TRAITS } from './by-name.ts';
import { evidenceOfTable } from './by-table.ts';
import type { Look } from './looks.ts';
import { prefixRemover } from './shared-prefix.ts';
import { type Flag, type OwnCategory, type PiiSign, weigh } from './signs.ts';
import { contextOf } from './table-context.ts';

/** The personal columns of a table, by name. Columns without a sample are judged by their names alone. */
export function detectColumns(
  table: Table,
  samples: ReadonlyMap<string, ColumnSample>,
  own: OwnCategory[],
): Map<string, Flag> {
  const looksOf = (column: string): Look[] => samples.get(column)?.looks ?? [];
  const unprefixed = prefixRemover(table.columns.map(({ name }) => name));
  const flags = new Map<string, Flag>();
  for (const { name, type } of table.columns) {
    const suggested =
      evidenceOfName(table.name, name, type, own) ?? evidenceOfName(table.name, unprefixed(name), type, own);
    const named = suggested && !isBelied(suggested, name, looksOf(name)) ? suggested : undefined;
    const seen = samples.get(name)?.evidence;
    // Logins and streets hold given names too.
    const isOverruled = seen?.category === 'name' && named && named.category !== 'name';
    const signs = isOverruled ? [named] : [named, seen];
    const flag = weigh(signs.filter((sign) => sign !== undefined));
    if (flag) flags.set(name, flag);
  }

  const context = contextOf(table, flags);
  const isOwn = (category: string): boolean => own.some((one) => one.category === category);
  for (const column of table.columns) {
    const category = flags.get(column.name)?.category;
    // A list of diagnoses or of genders says nothing about anyone.
    if (context.codeList && category && TRAITS.includes(category) && !isOwn(category)) flags.delete(column.name);
    if (category) continue;
    const signAs = (name: string): PiiSign | undefined =>
      evidenceOfTable({ ...column, name }, looksOf(column.name), context);
    const sign = signAs(column.name) ?? signAs(unprefixed(column.name));
    if (sign) flags.set(column.name, weigh([sign]) as Flag);
  }
  return flags;
}

/** Whether the values cannot be what the name suggests: `cc_no` may be a cost centre, and `ip` an inpatient. */
function isBelied({ category }: PiiSign, column: string, looks: Look[]): boolean {
  if (category === 'name') return looks.includes('organisations');
  if (category === 'credential') return looks.includes('staff_numbers') && /user_?name$/i.test(column);
  if (category === 'payment_card') return looks.includes('short_codes') && /^cc_?n/i.test(column);
  return category === 'ip_address' && (looks.includes('short_codes') || looks.includes('amounts'));
}
