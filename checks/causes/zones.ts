import { groupBy } from '../../catalog/names.ts';
import { otherSide, type SideName } from '../../catalog/rules.ts';
import { type Zone, zoneNamed } from '../../catalog/zones.ts';
import type { ComparedColumn } from '../comparison.ts';
import { DAY_SECONDS } from '../values/instants.ts';
import { isZoneless } from '../values/options.ts';
import { holdsForMost, spreadOver } from './samples.ts';
import type { ShiftedDay } from './shifts.ts';

/** A zone, and the side whose times are its clock's. */
export type ZoneReading = [name: string, local: SideName];

/** The mart's time in seconds, and by how many the lake's is later. */
export type ShiftedTime = [mart: number, shift: number];

export type ZoneTest = (mart: number, shift: number) => boolean;

/** Tried first, since many zones share their rules. */
const WELL_KNOWN_ZONES = [
  ...['Europe/Berlin', 'Europe/London', 'Europe/Helsinki', 'America/New_York', 'America/Chicago', 'America/Denver'],
  ...['America/Los_Angeles', 'Australia/Sydney', 'Pacific/Auckland', 'Asia/Kolkata', 'Asia/Tokyo', 'Asia/Shanghai'],
  ...['Europe/Moscow', 'America/Sao_Paulo', 'America/Halifax', 'America/Anchorage', 'Australia/Adelaide'],
];

/** One shift alone does not show a summer time, so these come before the zones that have one. */
const FIXED_ZONES = Array.from({ length: 27 }, (_, at) => at - 14).map((hoursWest) =>
  hoursWest === 0 ? 'UTC' : `Etc/GMT${hoursWest < 0 ? '' : '+'}${hoursWest}`,
);

const SCREENED_CELLS = 7;
/** A zone's history has a few offsets. */
const MOST_SHIFTS = 5;
const SCORED_CELLS = 300;
const MOST_TRIED = 4;
const PROBES = 48;
const PROBED_MARGIN = 200 * DAY_SECONDS;

export const isFixedZone = (name: string): boolean => FIXED_ZONES.includes(name);

/** The side to which the option `timezone` applies. */
export function localSideOf({ sides }: ComparedColumn): SideName {
  return isZoneless(sides.source.value.column.type) ? 'source' : 'target';
}

function zoneSetOn({ rule }: ComparedColumn): Zone | undefined {
  const name = rule.input?.options.timezone;
  return name === undefined ? undefined : zoneNamed(name);
}

/** Whether the zone, in place of the one that is set, would make a shifted cell equal. */
function zoneTest(column: ComparedColumn, [name, local]: ZoneReading): ZoneTest {
  const zone = zoneNamed(name);
  const set = zoneSetOn(column);
  return (mart, shift) => {
    const own = local === 'source' ? mart : mart + shift;
    const other = local === 'source' ? mart + shift : mart;
    if (!set) return zone.instantOf(own) === zone.firstWithSameClock(other);
    // The zone that is set has been applied. Around a change of its clocks, two stored values give one result.
    const clocks = [own + set.offsetAt(own), own + set.offsetAt(own - DAY_SECONDS)];
    const instants = [other, other + set.offsetAt(other) - set.offsetAt(other + DAY_SECONDS)];
    return clocks.some(
      (clock) =>
        set.instantOf(clock) === own &&
        instants.some(
          (instant) =>
            set.firstWithSameClock(instant) === other && zone.instantOf(clock) === zone.firstWithSameClock(instant),
        ),
    );
  };
}

/** Whether one of the zones would. */
export function zonesTest(column: ComparedColumn, readings: ZoneReading[]): ZoneTest {
  const tests = readings.map((reading) => zoneTest(column, reading));
  return (mart, shift) => {
    for (const test of tests) if (test(mart, shift)) return true;
    return false;
  };
}

function allZones(): string[] {
  return [...new Set([...FIXED_ZONES, ...WELL_KNOWN_ZONES, ...Intl.supportedValuesOf('timeZone')])];
}

/** Every zone that explains as many of the cells as any does, if that is most. Later cells may tell them apart. */
export function fitZones(column: ComparedColumn, times: ShiftedTime[]): ZoneReading[] {
  const screened = spreadOver(times, SCREENED_CELLS);
  const scored = spreadOver(times, SCORED_CELLS);
  const byShift = [...groupBy(scored, ([, shift]) => shift)].sort((a, b) => b[1].length - a[1].length);
  const usual = byShift.slice(0, MOST_SHIFTS).map(([shift]) => shift);
  if (!holdsForMost(scored, ([, shift]) => usual.includes(shift))) return [];
  const local = localSideOf(column);
  // A lake may also have turned instants into the times of its own zone, which no option undoes.
  for (const side of zoneSetOn(column) ? [local] : [local, otherSide(local)]) {
    const fitting = allZones().flatMap((name) => {
      const reading: ZoneReading = [name, side];
      const test = zoneTest(column, reading);
      const holds = ([mart, shift]: ShiftedTime): boolean => test(mart, shift);
      const mayFit = holdsForMost(screened, holds, 0.4) && holdsForMost(scored, holds);
      return mayFit ? { reading, score: scored.filter(holds).length } : [];
    });
    const most = Math.max(...fitting.map(({ score }) => score));
    if (fitting.length > 0) return fitting.filter(({ score }) => score === most).map(({ reading }) => reading);
  }
  return [];
}

/** Those of the zones that explain every shifted cell, the likeliest first. */
export function zonesFor(
  column: ComparedColumn,
  readings: ZoneReading[],
  days: ShiftedDay[],
  hasEqualRows: boolean,
): ZoneReading[] {
  const explainsAll = (reading: ZoneReading): boolean => {
    const test = zoneTest(column, reading);
    return days.every(([shift, first, last]) => test(first, shift) && test(last, shift));
  };
  const order = allZones();
  const sorted = readings.toSorted((a, b) => order.indexOf(a[0]) - order.indexOf(b[0]));
  const found: ZoneReading[] = [];
  for (const reading of hasEqualRows ? unalike(column, sorted, days) : sorted) {
    if (explainsAll(reading)) found.push(reading);
    if (found.length === (hasEqualRows ? MOST_TRIED : 1)) break;
  }
  return found;
}

/**
 * For equal rows to stay so, a zone must at times agree with the present one, so those that do come first. One that
 * behaves as an earlier one does comes last.
 */
function unalike(column: ComparedColumn, readings: ZoneReading[], days: ShiftedDay[]): ZoneReading[] {
  const from = days.reduce((least, [, first]) => Math.min(least, first), Infinity) - PROBED_MARGIN;
  const to = days.reduce((most, [, , last]) => Math.max(most, last), -Infinity) + PROBED_MARGIN;
  const probes = Array.from({ length: PROBES }, (_, at) => Math.round(from + ((to - from) * at) / (PROBES - 1)));
  const set = zoneSetOn(column);
  const seen = new Set<string>();
  const ranked = readings.map((reading) => {
    const offsets = probes.map((probe) => zoneNamed(reading[0]).offsetAt(probe));
    const agrees = probes.some((probe, at) => offsets[at] === (set?.offsetAt(probe) ?? 0));
    const isRepeat = seen.has(offsets.join());
    seen.add(offsets.join());
    return { reading, rank: Number(!agrees) * 2 + Number(isRepeat) };
  });
  return ranked.sort((a, b) => a.rank - b.rank).map(({ reading }) => reading);
}
