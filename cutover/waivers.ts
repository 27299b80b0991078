import { Decimal } from 'decimal.js';
import { Exact, type FindingName, type Measure } from './findings.ts';
import type { Finding } from './results.ts';
import { plural } from './wording.ts';

/** What a lead has agreed to live with: one finding of one table, as they saw it or up to a ceiling, until a day. */
export interface WaiverScope {
  id: number;
  identity: string;
  /** The finding that has had its differences since that cycle, in which an upgrade named their cause. */
  successor?: { identity: string; cycle: number };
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
  { maxRows, maxAmount }: Pick<WaiverScope, 'maxRows' | 'maxAmount'>,
  { count: rows, amount }: Measure,
): boolean {
  if (rows === undefined || rows > (maxRows ?? Infinity)) return false;
  return maxAmount === undefined || (amount !== undefined && new Exact(amount).lte(maxAmount));
}

function covers(waiver: WaiverScope, error: Measure, cycle: number): boolean {
  const { identity } = waiver.successor && cycle >= waiver.successor.cycle ? waiver.successor : waiver;
  // Cycles that an earlier release recorded have no fingerprints, and can only be held to the size.
  if (!waiver.fingerprints || error.fingerprint === undefined)
    return identity === error.identity && isWithinCeiling(waiver, error);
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
  waivers: readonly WaiverScope[],
  when: { cycle: number; day: string },
): WaiverScope | undefined {
  return waivers
    .filter(({ fromCycle, lastCycle = Infinity }) => fromCycle <= when.cycle && when.cycle <= lastCycle)
    .filter((waiver) => when.day <= waiver.until && covers(waiver, error, when.cycle))
    .sort((a, b) => b.until.localeCompare(a.until))[0];
}

/** If every error is covered: the day on which the first of their waivers ends. */
export function waivedUntil(
  errors: readonly Measure[],
  waivers: readonly WaiverScope[],
  when: { cycle: number; day: string },
): string | undefined {
  const ends = errors.map((error) => waiverFor(error, waivers, when)?.until);
  return ends.includes(undefined) ? undefined : ends.sort()[0];
}

/** Faults of a table or column as a whole. */
const WHOLE_KINDS = ['table_name', 'column_name', 'file_format', 'schemas_disagree', 'freshness'];

/** What a finding’s count counts. Nothing, if the fault is either there or not. */
function unitOf({ check, kind }: FindingName): string | undefined {
  // A rule’s kind may end in the digest of its terms.
  const stem = kind.replace(/_[0-9a-f]{8}$/, '');
  if (check === 'schema' || WHOLE_KINDS.includes(stem)) return undefined;
  if (check === 'totals') return 'group';
  if (check === 'loads') return 'day';
  return stem === 'gaps' ? 'step' : 'row';
}

/** "up to 312 rows of orders.amount, cause precision_loss, until 2026-03-31". */
export function waiverText(
  table: string,
  finding: FindingName,
  { maxRows, maxAmount, until, fingerprints }: Omit<WaiverScope, 'id'>,
): string {
  const { kind, column, cause } = finding;
  const unit = unitOf(finding);
  const ceilings = [
    maxRows !== undefined && unit && plural(maxRows, unit),
    maxAmount !== undefined && !fingerprints && `a sum of ${maxAmount}`,
  ].filter((part) => part);
  const size = ceilings.length > 0 ? `up to ${ceilings.join(' and ')}` : 'the fault';
  const scope = `${table}${column ? `.${column}` : ''} (${kind.replaceAll('_', ' ')})`;
  const why = cause ? `cause ${cause}` : 'with no known cause';
  return `${size} of ${scope}, ${fingerprints ? 'only as seen, ' : ''}${why}, until ${until}`;
}

/** The worst that the waiver would let through, for the lead who is asked to accept it. */
export function allowanceText(
  { maxRows, maxAmount, fingerprints }: Partial<WaiverScope>,
  finding?: FindingName,
): string {
  if (finding?.check === 'schema') return 'The column’s values are not compared, whatever they are now or later.';
  const unit = finding ? unitOf(finding) : 'row';
  if (!unit) return 'It lets this fault stand.';
  if (fingerprints) return `It covers only the differences that were seen. Another ${unit}, or another value, fails.`;
  const any = maxRows === undefined ? `any number of ${unit}s` : `any ${plural(maxRows, unit)}`;
  return maxAmount === undefined
    ? `It lets ${any} differ, also ones that nobody has seen, and however wrong they are.`
    : `It lets ${any} differ, also ones that nobody has seen, by ${maxAmount} in all. One ${unit} may be off by all of that.`;
}
