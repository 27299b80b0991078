import type { Difference, Finding } from '../../cutover/results.ts';
import { someOf } from '../../cutover/wording.ts';

const LONGEST_VALUE = 40;

export function valueText(value: string | null | undefined): string {
  if (value === null || value === undefined) return 'NULL';
  const short = value.length > LONGEST_VALUE ? `${value.slice(0, LONGEST_VALUE)}…` : value;
  return /^[\d.:+-]+( [\d:.]+)?$/.test(short) ? short : JSON.stringify(short);
}

function keyText(key: Difference['key']): string {
  return someOf(
    Object.entries(key).map(([name, value]) => `${name}=${valueText(value)}`),
    4,
  );
}

export function exampleText({ kind, key, source, target }: Difference): string {
  return `${keyText(key)}${kind === 'changed' ? `: ${valueText(source)} → ${valueText(target)}` : ''}`;
}

/** Where its rows are, in one line. */
export function placeText({ check, count = 0, location = {} }: Finding): string {
  const { partitions, days, keyRanges, groups } = location;
  const located = partitions?.reduce((sum, { rows }) => sum + rows, 0) ?? 0;
  // A derived partition is named only if it is lost, so other rows may be missing besides.
  const areSome = partitions?.some(({ derivedFrom }) => derivedFrom) && located < count;
  const showsDays = (!partitions || areSome) && (keyRanges || check === 'loads');
  const places = [
    partitions && `${areSome ? 'some ' : ''}in ${someOf(partitions.map(({ name }) => name))}`,
    keyRanges && `keys ${someOf(keyRanges.map(({ from, to }) => (from === to ? from : `${from} to ${to}`)))}`,
    showsDays && days && `${days[0]?.column} on ${someOf(days.map(({ day }) => day))}`,
    groups &&
      `in ${someOf(groups.map(({ key, source, target }) => `(${keyText(key)}${source ? `: ${source} → ${target}` : ''})`))}`,
  ];
  return places.filter((place) => place).join('; ');
}
