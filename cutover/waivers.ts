import { Decimal } from 'decimal.js';
import { Exact, type Measure } from './findings.ts';
import type { Finding } from './results.ts';
import { count, plural } from './wording.ts';

/** What a lead has agreed to live with: one finding of one table, as they saw it or up to a ceiling, until a day. */
export interface WaiverTerms {
  id: number;
  identity: string;
  maxRows?: number;
  maxAmount?: string;
  /** The last calendar day on which it holds. */
  until: string;
  /** The cycle in which the finding appeared, or came back. Earlier differences are another matter. */
  fromCycle: number;
  /** The last cycle before the table was given another target. */
  lastCycle?: number;
  /** If it is bound to the differences that were seen: their fingerprint, and those of the parts of them met so far. */
  fingerprints?: string[];
}

export function isWithinCeiling(
  { maxRows, maxAmount }: Pick<WaiverTerms, 'maxRows' | 'maxAmount'>,
  { count: rows, amount }: Measure,
): boolean {
  if (rows === undefined || rows > (maxRows ?? Infinity)) return false;
  return maxAmount === undefined || (amount !== undefined && new Exact(amount).lte(maxAmount));
}

function covers(waiver: WaiverTerms, error: Measure): boolean {
  // Cycles that an earlier release recorded have no fingerprints, and can only be held to the size.
  if (!waiver.fingerprints || error.fingerprint === undefined)
    return waiver.identity === error.identity && isWithinCeiling(waiver, error);
  // Whatever their cause is now: it is inferred from all the differences, so repairing some may change it.
  return waiver.fingerprints.includes(error.fingerprint);
}

/** Names what a person sees of a finding when they propose to waive it. */
export function findingVersion({ fingerprint, count: rows, amount }: Finding): string {
  return fingerprint ?? `${rows ?? ''}/${amount ?? ''}`;
}

/** Whether each of the marks is among the waived ones, as often as it occurs. */
export function isPartOf(marks: readonly string[], waived: readonly string[]): boolean {
  const left = new Map<string, number>();
  for (const mark of waived) left.set(mark, (left.get(mark) ?? 0) + 1);
  return marks.every((mark) => {
    const copies = left.get(mark) ?? 0;
    left.set(mark, copies - 1);
    return copies > 0;
  });
}

/** What so many rows would add up to if they differed as today's do, rounded up in today's last place. */
export function amountInProportion(
  { count: rows, amount }: Pick<Measure, 'count' | 'amount'>,
  maxRows: number,
): string | undefined {
  if (amount === undefined || !rows) return undefined;
  const today = new Exact(amount);
  return today.times(maxRows).div(rows).toDecimalPlaces(today.decimalPlaces(), Decimal.ROUND_UP).toFixed();
}

/** The waiver that covers the error by itself and lasts longest. Ceilings never add up. */
export function waiverFor(
  error: Measure,
  waivers: readonly WaiverTerms[],
  when: { cycle: number; day: string },
): WaiverTerms | undefined {
  return waivers
    .filter(({ fromCycle, lastCycle = Infinity }) => fromCycle <= when.cycle && when.cycle <= lastCycle)
    .filter((waiver) => when.day <= waiver.until && covers(waiver, error))
    .sort((a, b) => b.until.localeCompare(a.until))[0];
}

/** If every error is covered: the day on which the first of their waivers ends. */
export function waivedUntil(
  errors: readonly Measure[],
  waivers: readonly WaiverTerms[],
  when: { cycle: number; day: string },
): string | undefined {
  const ends = errors.map((error) => waiverFor(error, waivers, when)?.until);
  return ends.includes(undefined) ? undefined : ends.sort()[0];
}

/** "up to 312 rows of orders.amount, cause precision_loss, until 2026-03-31". */
export function waiverText(
  table: string,
  { check, kind, column, cause }: Finding,
  { maxRows, maxAmount, until, fingerprints }: Omit<WaiverTerms, 'id'>,
): string {
  const size = check === 'schema' ? count(maxRows ?? 1) : plural(maxRows ?? 0, check === 'totals' ? 'group' : 'row');
  const ceilings = [
    maxRows !== undefined && size,
    maxAmount !== undefined && !fingerprints && `a sum of ${maxAmount}`,
  ].filter((part) => part);
  const scope = `${table}${column ? `.${column}` : ''} (${kind.replaceAll('_', ' ')})`;
  const why = cause ? `cause ${cause}` : 'with no known cause';
  return `up to ${ceilings.join(' and ')} of ${scope}, ${fingerprints ? 'only as seen, ' : ''}${why}, until ${until}`;
}

/** The worst that the waiver would let through, for the lead who is asked to accept it. */
export function allowanceText({ maxRows, maxAmount, fingerprints }: Partial<WaiverTerms>, finding?: Finding): string {
  if (finding?.check === 'schema') return 'The column’s values are not compared, whatever they are now or later.';
  if (fingerprints) return 'It covers only the differences that were seen. Another row, or another value, fails.';
  const rows = maxRows === undefined ? 'any number of rows' : `any ${plural(maxRows, 'row')}`;
  return maxAmount === undefined
    ? `It lets ${rows} differ, also ones that nobody has seen, and however wrong they are.`
    : `It lets ${rows} differ, also ones that nobody has seen, by ${maxAmount} in all. One row may be off by all of that.`;
}
