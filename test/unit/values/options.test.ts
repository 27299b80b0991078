/* "Column options" in docs/configuration.md: each loosens one rule, and no other. */
import { describe, expect, it } from 'vitest';
import { bigint, boolean, csv, date, decimal, double, judge, ruleFor, text, timestamp, zoned } from './judge.ts';

const within = (kind, amount) => ({ tolerance: { kind, amount, written: amount } });

describe('tolerance', () => {
  judge('0.1', ruleFor(double, double, within('absolute', '0.1')), [
    ['0.3', '=', '0.4'],
    ['0.4', '=', '0.3'],
    ['0.3', '≠', '0.4000000000000001'],
    [null, '≠', '0'],
    ['NaN', '≠', '0'],
    ['Infinity', '≠', '1e308'],
  ]);
  judge('10% of the mart’s value', ruleFor(decimal, decimal, within('percent', '10')), [
    ['100', '=', '90'],
    ['90', '≠', '100'],
    ['-100', '=', '-110'],
    ['0', '≠', '0.0001'],
  ]);
  judge('1s', ruleFor(timestamp, timestamp, within('duration', '1000000000')), [
    ['2024-12-31 23:59:59', '=', '2025-01-01 00:00:00'],
    ['2024-12-31 23:59:59', '≠', '2025-01-01 00:00:00.000000001'],
  ]);
});

judge('trim', ruleFor(text, text, { trim: true }), [
  [' a ', '=', 'a'],
  ['a', '=', '  a'],
  ['a b', '≠', 'ab'],
  [' ', '≠', null],
]);

judge('ignore_case', ruleFor(text, text, { ignore_case: true }), [
  ['École', '=', 'éCOLE'],
  ['École', '≠', 'ecole'],
]);

judge('empty_is_null', ruleFor(text, text, { empty_is_null: true }), [
  ['', '=', null],
  [null, '=', ''],
  [' ', '≠', null],
]);

judge('null_values', ruleFor(decimal, decimal, { null_values: ['-1'] }), [
  ['-1.00', '=', null],
  [null, '=', '-1'],
  ['1', '≠', null],
]);

judge('default', ruleFor(bigint, decimal, { default: '0' }), [
  [null, '=', '0.00'],
  ['0', '=', null],
  [null, '=', null],
  [null, '≠', '1'],
]);

describe('map', () => {
  const map = Object.entries({ M: 'male', U: null });

  judge('of text', ruleFor(text, text, { map }), [
    ['M', '=', 'male'],
    ['U', '=', null],
    ['X', '=', 'X'],
    ['M', '≠', 'M'],
    ['male', '≠', 'M'],
  ]);
  judge(
    "of a mart's text to numbers",
    ruleFor(text, bigint, {
      map: [
        ['N/A', '-1'],
        ['01', '1'],
      ],
    }),
    [
      ['N/A', '=', '-1'],
      ['01', '=', '1'],
      ['7', '=', '7'],
      ['007', '≠', '7'],
      ['+49', '≠', '49'],
      ['12E3', '≠', '12000'],
      [' 7', '≠', '7'],
      ['true', '≠', '1'],
    ],
  );
  judge('of a boolean', ruleFor(boolean, text, { map: [['true', 'Y']] }), [
    ['1', '=', 'Y'],
    ['0', '≠', 'Y'],
  ]);
});

describe('timezone', () => {
  const berlin = { timezone: 'Europe/Berlin' };

  judge('of a zoneless mart', ruleFor(timestamp, zoned, berlin), [
    ['2024-01-15 12:00:00', '=', '2024-01-15 11:00:00+00'],
    ['2024-07-15 12:00:00', '=', '2024-07-15 10:00:00+00'],
    ['2024-07-15 12:00:00', '≠', '2024-07-15 11:00:00+00'],
  ]);
  judge('in the hour that repeats', ruleFor(timestamp, zoned, berlin), [
    ['2024-10-27 02:30:00', '=', '2024-10-27 00:30:00+00'],
    ['2024-10-27 02:30:00', '=', '2024-10-27 01:30:00+00'],
    ['2024-10-27 02:30:00', '≠', '2024-10-27 02:30:00+00'],
  ]);
  judge('of a zoneless lake', ruleFor(zoned, timestamp, berlin), [
    ['2024-01-15 11:00:00+00', '=', '2024-01-15 12:00:00'],
    ['2024-01-15 11:00:00+00', '≠', '2024-01-15 11:00:00'],
  ]);
});

describe('format', () => {
  judge('%d/%m/%y', ruleFor(date, csv, { format: '%d/%m/%y' }), [
    ['1969-02-01', '=', '01/02/69'],
    ['2068-02-01', '=', '01/02/68'],
    ['1969-01-02', '≠', '01/02/69'],
  ]);
  judge('of a number', ruleFor(bigint, date, { format: 'YYYYMMDD' }), [
    ['20240131', '=', '2024-01-31'],
    ['20240231', '≠', '2024-03-02'],
  ]);
});

judge('decimal', ruleFor(decimal, csv, { decimal: ',' }), [
  ['1.234', '=', '1,234'],
  ['1234.5', '=', '1.234,5'],
  ['1234', '≠', '1,234'],
]);

it.each([
  [text, within('absolute', '1'), '`tolerance` of v needs a column of numbers or times'],
  [date, within('absolute', '1'), '`tolerance` of v needs a duration'],
  [bigint, within('duration', '1'), '`tolerance` of v needs a number or a percentage'],
])('a tolerance that does not fit %j is refused if set by name, and dropped otherwise', (type, options, message) => {
  expect(() => ruleFor(type, type, options)).toThrow(message);
  expect(ruleFor(type, type, options, []).tolerance).toBeUndefined();
});

it('so is a zone', () => {
  const options = { timezone: 'Europe/Berlin' };
  expect(() => ruleFor(bigint, bigint, options)).toThrow('`timezone` of v needs a column of dates or timestamps');
  expect(ruleFor(bigint, bigint, options, []).provable).toBe(true);
});
