import { DAY_SECONDS } from '../values/instants.ts';

/** The mart's first and last time on one day, in seconds, among the cells that have one shift. */
export type ShiftedDay = [shift: number, first: number, last: number];

export interface ShiftsData {
  shifts: number[];
  /** Absent where they were too many. */
  days?: ShiftedDay[];
}

const QUARTER_HOUR = 900;
/** More than there are quarter hours between the largest shifts. */
const SHIFTS_PER_DAY = 128;
const MOST_DAYS = 50_000;
const MOST_NAMED = 3;

/**
 * All the cells of a column that are shifted by a zone's offset. No zone changes its clocks twice in a day, so what
 * holds for the first and the last cell of a day with one shift holds for those between.
 */
export class Shifts {
  private readonly shifts = new Set<number>();
  private byDay? = new Map<number, ShiftedDay>();

  get days(): ShiftedDay[] | undefined {
    return this.byDay && [...this.byDay.values()];
  }

  /** Whether the cell lies between two that were added. */
  covers(mart: number, shift: number): boolean {
    const day = this.byDay?.get(keyOf(mart, shift));
    return day !== undefined && mart >= day[1] && mart <= day[2];
  }

  /** Returns whether it is the first cell of its day and shift. */
  add(mart: number, shift: number): boolean {
    const key = keyOf(mart, shift);
    const day = this.byDay?.get(key);
    if (!day) {
      this.shifts.add(shift);
      if (this.byDay?.set(key, [shift, mart, mart]).size === MOST_DAYS) this.byDay = undefined;
    } else if (mart < day[1]) day[1] = mart;
    else if (mart > day[2]) day[2] = mart;
    return !day;
  }

  merge({ shifts, days }: ShiftsData): void {
    if (!days) this.byDay = undefined;
    for (const shift of shifts) this.shifts.add(shift);
    for (const [shift, ...ends] of days ?? []) for (const end of ends) this.add(end, shift);
  }

  data(): ShiftsData {
    return {
      shifts: [...this.shifts].sort((a, b) => a - b),
      days: this.days?.sort((a, b) => a[1] - b[1] || a[0] - b[0]),
    };
  }

  /** Such as "4 or 5 hours later". Undefined for shifts that have no such short description. */
  description(): string | undefined {
    const shifts = [...this.shifts].sort((a, b) => Math.abs(a) - Math.abs(b));
    const [least] = shifts;
    if (least === undefined || shifts.length > MOST_NAMED || shifts.some((other) => other * least < 0))
      return undefined;
    const hours = shifts.map((seconds) => Math.abs(seconds) / 3600).join(' or ');
    return `${hours} ${hours === '1' ? 'hour' : 'hours'} ${least < 0 ? 'earlier' : 'later'}`;
  }
}

function keyOf(mart: number, shift: number): number {
  const key = Math.floor(mart / DAY_SECONDS) * SHIFTS_PER_DAY + shift / QUARTER_HOUR;
  // A Map finds a 32-bit integer sooner than the same number as a double.
  return (key | 0) === key ? key | 0 : key;
}
