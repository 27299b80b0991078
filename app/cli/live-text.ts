import type { Lag, Sample } from '../../cutover/results.ts';
import { count, plural } from '../../cutover/wording.ts';

const seconds = (ms: number): string => `${count(Math.ceil(ms / 100) / 10)} s`;

export function lagText({ rechecked, setAside, arrived, late, measuredMs, allowedMs }: Lag): string {
  const outcomes = [
    ...(measuredMs === undefined ? [] : [`${count(arrived)} arrived within ${seconds(measuredMs)}`]),
    ...(late > 0 ? [`${count(late)} did not arrive${allowedMs > 0 ? ` in ${seconds(allowedMs)}` : ''}`] : []),
  ];
  const recent = setAside ? ` (${count(setAside)} updated after the cut-off)` : '';
  return `lag: ${plural(rechecked, 'key')} rechecked${recent}; ${outcomes.join(', ')}`;
}

export function sampleText({ expectations, strata }: Sample, verbose: boolean): string[] {
  return [
    ...expectations
      .filter(({ holds }) => verbose || !holds)
      .map(
        ({ statistic, column, source, target }) =>
          `sample: ${statistic} of ${column}: ${source ?? 'none'} → ${target ?? 'none'}`,
      ),
    ...(verbose && strata.length > 1 ? strata : []).map(
      ({ name, drawn, rows }) => `sample: ${count(drawn)} of ${plural(rows, 'row')} from ${name ?? 'NULL'}`,
    ),
  ];
}
