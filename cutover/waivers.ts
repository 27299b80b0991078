import { Exact, type Measure } from './findings.ts';
import type { Finding } from './results.ts';
import { count, plural } from './wording.ts';

/** What a lead has agreed to live with: one finding of one table, up to a ceiling, until a day. */
export interface WaiverTerms {
  id: number;
  identity: string;
  maxRows?: number;
  maxAmount?: string;
  /** The last calendar day on which it holds. */
  until: string;
  /** The cycle in which the finding appeared, or came back. Earlier differences are another matter. */
  fromCycle: number;
}

export function isWithinCeiling(
  { maxRows, maxAmount }: Pick<WaiverTerms, 'maxRows' | 'maxAmount'>,
  { count: rows, amount }: Measure,
): boolean {
  if (rows === undefined || rows > (maxRows ?? Infinity)) return false;
  return maxAmount === undefined || (amount !== undefined && new Exact(amount).lte(maxAmount));
}

/** The waiver that covers the error by itself and lasts longest. Ceilings never add up. */
export function waiverFor(
  error: Measure,
  waivers: readonly WaiverTerms[],
  when: { cycle: number; day: string },
): WaiverTerms | undefined {
  return waivers
    .filter(
      ({ identity, fromCycle, until }) => identity === error.identity && fromCycle <= when.cycle && when.day <= until,
    )
    .filter((waiver) => isWithinCeiling(waiver, error))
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
  { maxRows, maxAmount, until }: Omit<WaiverTerms, 'id'>,
): string {
  const size = check === 'schema' ? count(maxRows ?? 1) : plural(maxRows ?? 0, check === 'totals' ? 'group' : 'row');
  const ceilings = [maxRows !== undefined && size, maxAmount !== undefined && `a sum of ${maxAmount}`].filter(
    (part) => part,
  );
  const scope = `${table}${column ? `.${column}` : ''} (${kind.replaceAll('_', ' ')})`;
  return `up to ${ceilings.join(' and ')} of ${scope}, ${cause ? `cause ${cause}` : 'with no known cause'}, until ${until}`;
}
