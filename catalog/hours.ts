/** The part of each day in which a connection may be used. It may span midnight. */
export interface Hours {
  /** Minutes after midnight. `to` is not included. */
  from: number;
  to: number;
  zone?: string;
  written: string;
}

const MINUTE_MS = 60_000;
const DAY_MINUTES = 1440;

export function parseHours(written: string): Hours | undefined {
  const [, ...parts] = /^(\d\d?)(?::([0-5]\d))? ?[-–] ?(\d\d?)(?::([0-5]\d))?(?: (\S+))?$/.exec(written.trim()) ?? [];
  const minutesAt = (at: number): number => Number(parts[at]) * 60 + Number(parts[at + 1] ?? 0);
  const from = minutesAt(0);
  const to = minutesAt(2);
  try {
    clockIn(parts[4]);
  } catch {
    return undefined;
  }
  return from < DAY_MINUTES && to <= DAY_MINUTES && from !== to ? { from, to, zone: parts[4], written } : undefined;
}

function clockIn(timeZone = 'UTC'): Intl.DateTimeFormat {
  return new Intl.DateTimeFormat('en-GB', { timeZone, timeStyle: 'short', hourCycle: 'h23' });
}

/**
 * The first moment from `now` on at which all the hours are open, or at which they no longer are. Undefined when
 * that does not happen within two days. Stepping through the minutes lets the zone's own rules handle summer time.
 */
export function firstMoment(state: 'open' | 'closed', all: readonly Hours[], now: number): number | undefined {
  if (all.length === 0) return state === 'open' ? now : undefined;
  const clocks = all.map((hours) => ({ ...hours, clock: clockIn(hours.zone) }));
  for (let step = 0; step <= 2 * DAY_MINUTES; step++) {
    const at = Math.max(now, (Math.floor(now / MINUTE_MS) + step) * MINUTE_MS);
    const isOpen = clocks.every(({ from, to, clock }) => {
      const minute = clock
        .format(at)
        .split(':')
        .reduce((sum, part) => sum * 60 + Number(part), 0);
      return from < to ? minute >= from && minute < to : minute >= from || minute < to;
    });
    if (isOpen === (state === 'open')) return at;
  }
  return undefined;
}
