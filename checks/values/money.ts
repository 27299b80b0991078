import type { DecimalMark } from '../../catalog/spelling.ts';
import { spelledNumber } from './numbers.ts';

/** A currency's sign, such as $ or R$, or one of the words that locales print for it. A cent sign would scale the amount. */
const CURRENCY = /\s?(?:[A-Z]{0,2}(?!¢)\p{Sc}|CHF|Fr\.|kr\.?|zł|Kč|Ft|lei|руб\.?)\s?/u;

/** Reads an amount as PostgreSQL prints `money` in any locale: -$1,234.56, ($5.00) or 1.234,56 €. */
export function readMoney(text: string, mark: DecimalMark = '.'): string | undefined {
  const amount = text.replace(CURRENCY, '');
  // A currency stands before the digits or after them.
  if (text.split(CURRENCY).filter((part) => /\d/.test(part)).length > 1) return undefined;
  if (amount === text) return spelledNumber(text, mark);
  // Thousands come in threes, so a mark before the last two digits is the decimal one.
  const shown = /([.,])\d\d\D*$/.exec(amount)?.[1] as DecimalMark | undefined;
  return /\d/.test(amount) ? spelledNumber(amount, shown ?? mark) : undefined;
}
