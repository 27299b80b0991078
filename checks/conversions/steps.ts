import type { Zone } from '../../catalog/zones.ts';
import { DAY_SECONDS } from '../values/instants.ts';
import type { Step } from './conversion.ts';

export interface StepRequest {
  zone?: Zone;
  /** The values are the zone's clock times, and become instants. Otherwise it is the other way round. */
  isLocal: boolean;
  /** Days around these seconds are left in doubt. */
  avoided: number[];
  /** Whether the other side reads the shifted value as the same. */
  holds(seconds: number, shift: number): boolean;
}

/** No zone is that far from UTC. */
const MARGIN = 2 * DAY_SECONDS;

export function startOfYear(year: number): number {
  return new Date(0).setUTCFullYear(year) / 1000;
}

/** The steps of one year. The first starts with it, and the last puts what follows in doubt. */
export function stepsOfYear(year: number, { zone, isLocal, avoided, holds }: StepRequest): Step[] {
  const start = startOfYear(year);
  const end = startOfYear(year + 1);
  const changes = zone?.changesBetween(start - MARGIN, end + MARGIN) ?? [];
  // Where a clock changes twice within days, a clock time may have more readings than the cuts below allow for.
  if (isLocal && changes.some((change, at) => change - (changes[at - 1] ?? -Infinity) < 2 * MARGIN)) return [];
  const offsetAt = (instant: number): number => zone?.offsetAt(instant) ?? 0;
  const shiftAt = (seconds: number): number =>
    zone && isLocal ? zone.instantOf(seconds) - seconds : offsetAt(seconds);
  const windows = avoided.map((seconds): [number, number] => {
    const day = Math.floor(seconds / DAY_SECONDS) * DAY_SECONDS;
    return [day - MARGIN, day + DAY_SECONDS + MARGIN];
  });

  const cuts = [
    ...changes.flatMap((change) => (isLocal ? [change + offsetAt(change - 1), change + offsetAt(change)] : change)),
    // There the shifted value enters another year, which the other side may be unable to spell.
    start - shiftAt(start),
    end - shiftAt(end - 1),
    ...windows.flat(),
  ];
  const starts = [...new Set([start, ...cuts.filter((cut) => cut > start && cut < end)])].sort((a, b) => a - b);
  const steps = starts.map((first, at): Step => {
    const last = (starts[at + 1] ?? end) - 1;
    const shift = shiftAt(first);
    const isAvoided = windows.some(([from, to]) => first >= from && first < to);
    return [first, !isAvoided && holds(first, shift) && holds(last, shift) ? shift : null];
  });
  return [...steps, [end, null]];
}

/** The steps of several years as one list, without those that change nothing. */
export function joinSteps(years: Step[][]): Step[] {
  // The start of a year replaces the end of the year before.
  const byStart = new Map(years.toSorted((a, b) => (a[0]?.[0] ?? 0) - (b[0]?.[0] ?? 0)).flat());
  return [...byStart].filter(([, shift], at, all) => shift !== (all[at - 1]?.[1] ?? null));
}
