import type { Decimal } from 'decimal.js';
import type { Tolerance } from '../../catalog/rules.ts';
import { Exact, isFiniteForm } from './numbers.ts';

/** How far a value may be from the mart's. For instants and durations, in seconds. */
export function allowance({ kind, amount }: Tolerance, mart: Decimal.Value): Decimal {
  if (kind === 'percent') return new Exact(mart).abs().times(amount).times('0.01');
  return kind === 'duration' ? new Exact(amount).times('1e-9') : new Exact(amount);
}

/** Lake minus mart. NULL, NaN, infinity and unparsed text are at no distance from anything. */
export function deviation(mart: string | null, lake: string | null): Decimal | undefined {
  return isFiniteForm(mart) && isFiniteForm(lake) ? new Exact(lake).minus(mart) : undefined;
}

export function isWithin(tolerance: Tolerance | undefined, mart: string | null, lake: string | null): boolean {
  if (mart === lake) return true;
  return (
    tolerance !== undefined &&
    deviation(mart, lake)
      ?.abs()
      .lte(allowance(tolerance, mart as string)) === true
  );
}
