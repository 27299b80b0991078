import type { TableRules } from '../catalog/entry.ts';
import { type PlannedPair, refId } from '../catalog/pairing.ts';
import { SIDES } from '../catalog/rules.ts';
import { type Finding, type TableResult, unverifiedFinding } from './results.ts';
import { plural } from './wording.ts';

type Settlement<Text> = Pick<NonNullable<PlannedPair['settled']>, 'verdict'> & { message: Text; suggestion?: string };

/** The result of a table whose verdict needs no data, or whose data could not be read. */
export function settledResult<Text>(
  plan: PlannedPair,
  { verdict, message, suggestion }: Settlement<Text>,
): TableResult<never, Text> {
  const finding: Finding<never, Text> =
    verdict === 'unverified'
      ? { ...unverifiedFinding(message), ...(suggestion && { suggestion }) }
      : { check: 'schema', severity: 'error', kind: 'missing_table', message };
  return { ...heading(plan), verdict, findings: [finding], applied: describeRules(plan.rules) };
}

export function heading({
  id,
  source,
  target,
  rules,
}: PlannedPair): Pick<TableResult, 'id' | 'source' | 'target' | 'checks'> {
  return { id, source: refId(source), target: refId(target), checks: rules.checks };
}

export function leftOutText(rows: number | null, noun: string): string {
  return rows === null ? `an unknown number of ${noun}s` : plural(rows, noun);
}

/** What a comparison did not cover for want of rows, or because a filter left them out. */
export function selectionText({ leftOut = {}, empty }: Pick<TableResult, 'leftOut' | 'empty'>): string {
  const sides = SIDES.flatMap((side) => {
    const rows = leftOut[side];
    const noun = side === 'source' ? 'mart row' : 'lake row';
    return rows === undefined ? [] : leftOutText(rows, noun);
  });
  const parts = [
    sides.length > 0 && `${sides.join(' and ')} left out`,
    empty === 'tables' && 'both tables are empty',
    empty === 'selection' && 'no row was selected',
  ];
  return parts.filter((part) => part).join('; ');
}

/** The `ready` queries are among a result's options exactly where `:as_of` decides what is compared. */
export function usesBusinessDate({ applied }: TableResult): boolean {
  return applied?.some((option) => /^[^:]+ ready: /.test(option)) === true;
}

/** The entry's filters and loosening options, as a result lists them. */
export function describeRules({
  where,
  query,
  latest_by,
  deleted_when,
  statistics_tolerance,
  csv,
  watermark,
  lookback,
  lag,
  ready = [],
  validity,
  foreign_keys,
}: TableRules): string[] {
  return [
    ...Object.entries(query ?? {}).map(([side, sql]) => `${side} query: ${sql}`),
    ...Object.entries(where ?? {}).map(([side, sql]) => `${side} where: ${sql}`),
    ...(latest_by ? [`latest_by: ${latest_by.join(', ')}`] : []),
    ...(watermark ? [`watermark: ${watermark}${lookback ? `, lookback: ${lookback.written}` : ''}`] : []),
    ...(lag ? [`lag: ${lag.written}`] : []),
    ...ready,
    ...(deleted_when ? [`deleted_when: ${deleted_when}`] : []),
    ...Object.entries(statistics_tolerance ?? {}).map(
      ([statistic, { written }]) => `statistics_tolerance: ${statistic}: ${written}`,
    ),
    ...(validity === undefined ? [] : [`validity: ${validity ? validity.join(', ') : false}`]),
    ...(foreign_keys === false ? ['foreign_keys: false'] : []),
    ...Object.entries(csv ?? {}).map(([option, value]) => `csv.${option}: ${value}`),
  ];
}
