import { Decimal } from 'decimal.js';
import type { Expectation } from '../../catalog/rules.ts';
import { compareNumbers, Exact, isFiniteForm } from '../values/numbers.ts';
import type { Value } from '../values/rule.ts';

/** A sampled value, and how many of the mart's rows it stands for. */
export interface Weighed {
  value: Value;
  weight: number;
}

const Rounded = Decimal.clone({ precision: 15 });

/** A statistic of the table as the sample shows it, in canonical form. NULL where there is no number to go by. */
export function estimate(statistic: Expectation['statistic'], cells: Weighed[]): Value {
  const numbers = cells.filter(({ value }) => isFiniteForm(value));
  const sum = (some: Weighed[], of: (value: Value) => Decimal.Value): Decimal =>
    some.reduce((total, { value, weight }) => total.plus(new Exact(of(value)).times(weight)), new Exact(0));
  const mean = (some: Weighed[], of: (value: Value) => Decimal.Value): Value =>
    some.length === 0
      ? null
      : Rounded.div(
          sum(some, of),
          sum(some, () => 1),
        ).toFixed();
  if (statistic === 'null_share') return mean(cells, (value) => Number(value === null));
  if (statistic === 'mean') return mean(numbers, (value) => value as string);
  const sorted = numbers.map(({ value }) => value as string).sort(compareNumbers);
  return sorted.at(statistic === 'min' ? 0 : -1) ?? null;
}
