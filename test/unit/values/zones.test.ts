import { expect, it } from 'vitest';
import { Zone } from '../../../catalog/zones.ts';

const seconds = (iso) => Date.parse(`${iso}Z`) / 1000;

/** What the zone's clocks show at an instant, as the platform prints it. */
function clockIn(timeZone) {
  const format = new Intl.DateTimeFormat('sv', { timeZone, dateStyle: 'short', timeStyle: 'medium' });
  return (instant) => seconds(format.format(instant * 1000).replace(' ', 'T'));
}

it.each([
  ['Europe/Berlin', '2021-03-28T01:00:00'],
  ['Europe/Berlin', '2021-10-31T01:00:00'],
  ['Europe/Berlin', '1893-03-31T23:06:32'],
  ['Australia/Lord_Howe', '2021-04-03T15:00:00'],
  ['Pacific/Apia', '2011-12-30T10:00:00'],
  ['Pacific/Kwajalein', '1969-09-30T13:00:00'],
  ['Atlantic/Azores', '2021-03-28T01:00:00'],
])('%s is read to the second in the days around %s', (name, iso) => {
  const zone = new Zone(name);
  const clockAt = clockIn(name);
  const change = seconds(iso);
  expect(zone.changesBetween(change - 86_400, change + 86_400)).toEqual([change]);

  const lost = clockAt(change - 1) + 1 - clockAt(change);
  const steps = Array.from({ length: 384 }, (_, step) => change + (step - 192) * 1800);
  for (const instant of [change - 1, ...steps]) {
    const isRepeated = instant >= change && instant < change + lost;
    const first = isRepeated ? instant - lost : instant;
    expect([zone.instantOf(clockAt(instant)), zone.firstWithSameClock(instant)]).toEqual([first, first]);
  }
});
