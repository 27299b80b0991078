import { Decimal } from 'decimal.js';
import type { Tolerance } from '../../catalog/rules.ts';
import { Exact } from '../values/numbers.ts';
import { allowance } from '../values/tolerance.ts';
import { type Distance, Fixed, MOST_DIGITS, ONE } from './fixed.ts';

/** Whether a distance from the mart's value is allowed. Undefined where only exact decimals can tell. */
export type ToleranceTest = (distance: Distance, mart: Fixed) => boolean | undefined;

/** Far more than a few roundings of a float can add up to. */
const FLOAT_MARGIN = 1e-9;

export function toleranceTest(tolerance: Tolerance): ToleranceTest {
  return tolerance.kind === 'percent' ? shareTest(Number(tolerance.amount) / 100) : amountTest(allowance(tolerance, 0));
}

function amountTest(amount: Decimal): ToleranceTest {
  // No distance has more places, or is larger.
  const cut = Exact.min(amount, 4 * ONE).toDecimalPlaces(MOST_DIGITS, Decimal.ROUND_DOWN);
  const limit = new Fixed();
  limit.set(cut.floor().toNumber(), cut.minus(cut.floor()).times(ONE).toNumber(), false);
  return (distance) => !distance.exceeds(limit);
}

function shareTest(share: number): ToleranceTest {
  return (distance, mart) => {
    const allowed = sizeOf(mart) * share;
    if (sizeOf(distance) < allowed * (1 - FLOAT_MARGIN)) return true;
    return sizeOf(distance) > allowed * (1 + FLOAT_MARGIN) ? false : undefined;
  };
}

/** It only adds, since a difference of two floats can lose all their digits. */
function sizeOf({ whole, fraction }: Fixed): number {
  return whole >= 0 ? whole + fraction / ONE : -whole - 1 + (ONE - fraction) / ONE;
}
