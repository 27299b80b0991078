const DAY = 86_400;
const FARTHEST_SECONDS = 8e12;

/** A time zone's rules. All times are whole seconds since 1970. */
export class Zone {
  private readonly format: Intl.DateTimeFormat;
  private readonly offsetsAtMidnight = new Map<number, number>();

  constructor(readonly name: string) {
    this.format = new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset' });
  }

  offsetAt(instant: number): number {
    const day = Math.floor(instant / DAY);
    const offset = this.atMidnight(day);
    return offset === this.atMidnight(day + 1) ? offset : this.lookUp(instant);
  }

  /** A clock time that occurs twice means its first occurrence; a skipped one keeps the offset from before the gap. */
  instantOf(clock: number): number {
    const before = clock - this.offsetAt(clock - DAY);
    const after = clock - this.offsetAt(clock + DAY);
    const shows = (instant: number): boolean => instant + this.offsetAt(instant) === clock;
    return shows(before) || !shows(after) ? before : after;
  }

  /** A zoneless value cannot tell apart the two instants of a repeated hour, so they count as one. */
  firstWithSameClock(instant: number): number {
    return this.instantOf(instant + this.offsetAt(instant));
  }

  /** The instants after `from` and up to `to` at which `offsetAt` gives another offset than a second earlier. */
  changesBetween(from: number, to: number): number[] {
    const changes: number[] = [];
    for (let day = Math.floor(from / DAY); day * DAY < to; day++)
      changes.push(...this.changesWithin(day * DAY, (day + 1) * DAY));
    return changes.filter((change) => change > from && change <= to);
  }

  private changesWithin(from: number, to: number): number[] {
    if (this.offsetAt(from) === this.offsetAt(to)) return [];
    if (to - from === 1) return [to];
    const middle = Math.floor((from + to) / 2);
    return [...this.changesWithin(from, middle), ...this.changesWithin(middle, to)];
  }

  private atMidnight(day: number): number {
    if (this.offsetsAtMidnight.size > 200_000) this.offsetsAtMidnight.clear();
    const offset = this.offsetsAtMidnight.get(day) ?? this.lookUp(day * DAY);
    this.offsetsAtMidnight.set(day, offset);
    return offset;
  }

  private lookUp(instant: number): number {
    const written = this.format.format(Math.max(-FARTHEST_SECONDS, Math.min(FARTHEST_SECONDS, instant)) * 1000);
    const [, sign, hours = 0, minutes = 0, seconds = 0] = /GMT([+\-−])(\d\d):(\d\d)(?::(\d\d))?/.exec(written) ?? [];
    return (sign === '+' ? 1 : -1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) + 0;
  }
}
