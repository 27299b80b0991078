import { expect, it } from 'vitest';
import { firstMoment, parseHours } from '../../catalog/hours.ts';

const when = (state, hours, now) => new Date(firstMoment(state, hours.map(parseHours), Date.parse(now))).toJSON();

it('spans midnight, and follows summer time', () => {
  const night = ['22:00-06:00 Europe/Berlin'];
  expect(when('open', night, '2025-03-29T12:00:30Z')).toBe('2025-03-29T21:00:00.000Z');
  expect(when('open', night, '2025-03-30T01:00:30Z')).toBe('2025-03-30T01:00:30.000Z');
  expect(when('closed', night, '2025-03-29T21:00:00Z')).toBe('2025-03-30T04:00:00.000Z');
});

it('finds the hours that two connections share, if any', () => {
  expect(when('open', ['1-5', '04:30-9:00'], '2025-01-01T00:00:00Z')).toBe('2025-01-01T04:30:00.000Z');
  expect(when('open', ['1-5', '6-9'], '2025-01-01T00:00:00Z')).toBeNull();
});

it.each(['night', '25:00-01:00', '1-1', '1-5 Mars/Olympus'])('refuses %s', (text) =>
  expect(parseHours(text)).toBeUndefined(),
);
