const DAY = 86_400;
const FARTHEST_SECONDS = 8e12;

/** The offsets of one day in UTC. No zone changes its clocks twice in a day. */
interface Day {
  before: number;
  /** From this instant on, the offset is `after`. */
  change: number;
  after: number;
  /** Whether it is also the offset of the two days on either side. It is filled in when it is first needed. */
  isSteady?: boolean;
}

/** A time zone's rules. All times are whole seconds since 1970. */
export class Zone {
  private readonly format: Intl.DateTimeFormat;
  private readonly days = new Map<number, Day>();

  constructor(readonly name: string) {
    this.format = new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset' });
  }

  offsetAt(instant: number): number {
    const { before, change, after } = this.dayOf(instant);
    return instant < change ? before : after;
  }

  /** A clock time that occurs twice means its first occurrence; a skipped one keeps the offset from before the gap. */
  instantOf(clock: number): number {
    const steady = this.steadyOffsetAt(clock);
    if (steady !== undefined) return clock - steady;
    const before = clock - this.offsetAt(clock - DAY);
    const after = clock - this.offsetAt(clock + DAY);
    const shows = (instant: number): boolean => instant + this.offsetAt(instant) === clock;
    return shows(before) || !shows(after) ? before : after;
  }

  /** A zoneless value cannot tell apart the two instants of a repeated hour, so they count as one. */
  firstWithSameClock(instant: number): number {
    if (this.steadyOffsetAt(instant) !== undefined) return instant;
    return this.instantOf(instant + this.offsetAt(instant));
  }

  /** The instants after `from` and up to `to` at which `offsetAt` gives another offset than a second earlier. */
  changesBetween(from: number, to: number): number[] {
    const changes: number[] = [];
    for (let midnight = Math.floor(from / DAY) * DAY; midnight < to; midnight += DAY) {
      const { before, change, after } = this.dayOf(midnight);
      if (before !== after && change > from && change <= to) changes.push(change);
    }
    return changes;
  }

  /** Undefined near a change of the clocks. */
  private steadyOffsetAt(instant: number): number | undefined {
    const day = this.dayOf(instant);
    day.isSteady ??= [-2, -1, 1, 2].every((days) => {
      const { before, after } = this.dayOf(instant + days * DAY);
      return before === day.before && after === day.before;
    });
    return day.isSteady ? day.before : undefined;
  }

  private dayOf(instant: number): Day {
    const number = Math.floor(instant / DAY);
    return this.days.get(number) ?? this.learnDay(number);
  }

  private learnDay(number: number): Day {
    let early = number * DAY;
    let change = early + DAY;
    const before = this.days.get(number - 1)?.after ?? this.lookUp(early);
    const after = this.lookUp(change);
    while (before !== after && change - early > 1) {
      const middle = Math.floor((early + change) / 2);
      if (this.lookUp(middle) === before) early = middle;
      else change = middle;
    }
    if (this.days.size > 200_000) this.days.clear();
    const day: Day = { before, change, after, isSteady: undefined };
    this.days.set(number, day);
    return day;
  }

  private lookUp(instant: number): number {
    const written = this.format.format(Math.max(-FARTHEST_SECONDS, Math.min(FARTHEST_SECONDS, instant)) * 1000);
    const [, sign, hours = 0, minutes = 0, seconds = 0] = /GMT([+\-−])(\d\d):(\d\d)(?::(\d\d))?/.exec(written) ?? [];
    return (sign === '+' ? 1 : -1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) + 0;
  }
}

const shared = new Map<string, Zone>();

/** One for all columns, since each is large and learns its days anew. */
export function zoneNamed(name: string): Zone {
  const zone = shared.get(name) ?? new Zone(name);
  shared.set(name, zone);
  return zone;
}
