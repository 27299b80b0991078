/* The table under "Values" in docs/equality.md, line by line. */
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { noSpellings } from '../../../catalog/types.ts';
import {
  bigint,
  binary,
  boolean,
  char,
  csv,
  date,
  decimal,
  double,
  interval,
  isEqual,
  json,
  judge,
  real,
  ruleFor,
  text,
  time,
  timestamp,
  uuid,
  zoned,
} from './judge.ts';

const SEEDED = { seed: 13, numRuns: 500 };

it.each([
  [text, ['', 'NULL', '\\N']],
  [bigint, ['0']],
  [double, ['NaN']],
  [date, ['0000-00-00', '1970-01-01']],
  [json, ['null']],
  [binary, ['\\x']],
  [{ kind: 'array', element: bigint }, ['[]', '[null]']],
])('NULL equals NULL and nothing else, in %j', (type, lookalikes) => {
  const rule = ruleFor(type, type);
  expect(isEqual(rule, null, null)).toBe(true);
  expect(lookalikes.filter((cell) => isEqual(rule, null, cell) || isEqual(rule, cell, null))).toEqual([]);
});

describe('exact numbers', () => {
  judge('decimals', ruleFor(decimal, decimal), [
    ['1.50', '=', '1.5'],
    ['-0.00', '=', '0'],
    ['100', '≠', '1'],
    ['-1', '≠', '1'],
    [`0.${'3'.repeat(60)}`, '≠', `0.${'3'.repeat(59)}4`],
  ]);
  judge('an integer and a decimal', ruleFor(bigint, decimal), [
    ['9007199254740993', '=', '9007199254740993.000'],
    ['9007199254740993', '≠', '9007199254740992'],
  ]);
  judge('a boolean and an integer', ruleFor(boolean, bigint), [
    ['1', '=', '1'],
    ['0', '=', '0'],
    ['1', '≠', '2'],
  ]);
  judge('BIT and bytes', ruleFor({ ...bigint, bitField: true }, binary), [
    ['258', '=', '\\x0102'],
    ['258', '≠', '\\x0201'],
  ]);

  it('are equal at any size and scale, and differ from their neighbours', () => {
    const rule = ruleFor(decimal, decimal);
    const property = fc.property(fc.bigInt(0n, 10n ** 70n), fc.nat(40), (whole, zeros) => {
      const scaled = `${whole}.0${'0'.repeat(zeros)}`;
      expect(isEqual(rule, `${whole}`, scaled)).toBe(true);
      expect(isEqual(rule, `${whole}`, `${scaled}1`)).toBe(false);
      expect(isEqual(rule, `${whole + 1n}`, scaled)).toBe(false);
    });
    fc.assert(property, SEEDED);
  });
});

describe('floats', () => {
  // Engines send a 4-byte float widened.
  const SINGLE_TENTH = String(Math.fround(0.1));

  judge('doubles', ruleFor(double, double), [
    ['NaN', '=', 'nan'],
    ['-0', '=', '0'],
    ['Infinity', '=', 'inf'],
    ['Infinity', '≠', '-inf'],
    ['1e+21', '=', '1.0E21'],
    ['0.3', '≠', '0.30000000000000004'],
  ]);
  judge('a decimal and a double', ruleFor(decimal, double), [
    ['0.10', '=', '0.1'],
    ['0.10000000000000001', '≠', '0.1'],
    ['9007199254740993', '≠', '9007199254740992'],
  ]);
  judge('4 and 8 bytes', ruleFor(real, double), [
    [SINGLE_TENTH, '=', SINGLE_TENTH],
    [SINGLE_TENTH, '=', '0.1'],
    [SINGLE_TENTH, '≠', '0.100000001'],
  ]);
  judge('4 bytes and a decimal', ruleFor(real, decimal), [
    [SINGLE_TENTH, '=', '0.1'],
    [SINGLE_TENTH, '≠', SINGLE_TENTH],
  ]);

  it('equal themselves in any notation, and not the next double', () => {
    const rule = ruleFor(double, double);
    const property = fc.property(fc.double({ min: 0, max: 1e308, noNaN: true }), (value) => {
      const bits = new BigUint64Array(Float64Array.of(value).buffer);
      bits[0] += 1n;
      const [next] = new Float64Array(bits.buffer);
      expect(isEqual(rule, String(value), value.toExponential(16))).toBe(true);
      expect(isEqual(rule, String(value), String(next))).toBe(false);
    });
    fc.assert(property, SEEDED);
  });
});

describe('text', () => {
  judge('text', ruleFor(text, text), [
    ['é😀', '=', 'é😀'],
    ['\u00e9', '≠', 'e\u0301'],
    ['a', '≠', 'A'],
    ['a', '≠', 'a '],
    ['1.0', '≠', '1'],
  ]);
  judge('CHAR(n) in the mart', ruleFor(char, text), [
    ['a    ', '=', 'a'],
    ['a', '=', 'a  '],
    [' a', '≠', 'a'],
    ['a', '≠', 'a\t'],
  ]);
  judge('CHAR(n) in the lake', ruleFor(text, char), [['a', '≠', 'a    ']]);
  judge('an unknown type', ruleFor({ kind: 'other' }, text), [
    ['(1,2)', '=', '(1,2)'],
    ['(1,2)', '≠', '(1, 2)'],
  ]);
});

describe('dates and timestamps', () => {
  judge('zoneless and zoned', ruleFor(timestamp, zoned), [
    ['2024-07-01 12:00:00', '=', '2024-07-01 12:00:00+00'],
    ['2024-07-01 12:00:00', '≠', '2024-07-01 14:00:00+00'],
    ['2024-07-01 12:00:00.500', '=', '2024-07-01 12:00:00.5+00'],
    ['2024-07-01 12:00:00.000000001', '≠', '2024-07-01 12:00:00+00'],
  ]);
  judge('a date and a timestamp', ruleFor(date, timestamp), [
    ['2024-02-29', '=', '2024-02-29 00:00:00'],
    ['2024-02-29', '≠', '2024-02-29 00:00:00.000001'],
  ]);
  judge('dates', ruleFor(date, date), [
    ['0000-00-00', '=', '0000-00-00'],
    ['0000-00-00', '≠', '0001-01-01'],
    ['infinity', '=', 'infinity'],
    ['infinity', '≠', '-infinity'],
    ['infinity', '≠', '9999-12-31'],
    ['0044-03-15 BC', '≠', '0044-03-15'],
  ]);

  it('are one instant under any offset, and differ a millisecond later', () => {
    const rule = ruleFor(zoned, csv);
    const instants = fc.integer({ min: Date.parse('1000-01-01'), max: Date.parse('9000-01-01') });
    const clockAt = (ms) => new Date(ms).toISOString().slice(0, -1).replace('T', ' ');
    const property = fc.property(instants, fc.integer({ min: -12, max: 14 }), (instant, hours) => {
      const offset = `${hours < 0 ? '-' : '+'}${String(Math.abs(hours)).padStart(2, '0')}:00`;
      const local = `${clockAt(instant + hours * 3_600_000)}${offset}`;
      expect(isEqual(rule, clockAt(instant), local)).toBe(true);
      expect(isEqual(rule, clockAt(instant + 1), local)).toBe(false);
    });
    fc.assert(property, SEEDED);
  });
});

describe('times and intervals', () => {
  judge('times', ruleFor(time, time), [
    ['10:00:00.500', '=', '10:00:00.5'],
    ['10:00:00+02', '=', '08:00:00'],
    ['10:00:00.000001', '≠', '10:00:00'],
    ['-01:00:00', '≠', '01:00:00'],
  ]);
  judge('intervals', ruleFor(interval, interval), [
    ['1 day', '=', '24:00:00'],
    ['1 year', '=', '12 months'],
    ['1 mon', '=', '1 month'],
    ['1 mon', '≠', '30 days'],
  ]);
});

describe('UUID and JSON', () => {
  const ID = 'aaaaaaaa-0000-4000-8000-00000000000f';

  judge('a UUID in the mart', ruleFor(uuid, text), [
    [ID, '=', ID.toUpperCase()],
    [ID, '≠', ID.replace(/f$/, 'e')],
  ]);
  judge('a UUID in the lake alone', ruleFor(text, uuid), [[ID.toUpperCase(), '≠', ID]]);
  judge('JSON in the mart', ruleFor(json, text), [
    ['{"a": 1.0, "b": [1e2]}', '=', '{"b":[100],"a":1}'],
    ['[1, 2]', '≠', '[2, 1]'],
    ['{"a": 1}', '≠', '{"a": "1"}'],
    ['{"a": 1}', '≠', '{"A": 1}'],
    ['{"a": null}', '≠', '{}'],
    ['9007199254740993', '≠', '9007199254740992'],
    ['{"a": 1}', '≠', '{"a": 1'],
  ]);
  judge('JSON in the lake alone', ruleFor(text, json), [['{"a": 1}', '≠', '{"a":1}']]);
});

describe('binary', () => {
  judge('bytes', ruleFor(binary, binary), [
    ['\\x00ff', '=', '\\x00ff'],
    ['\\x00ff', '≠', '\\xff'],
  ]);
  judge('bytes and text', ruleFor(binary, text), [
    ['\\xc3a9', '=', 'é'],
    ['\\xe9', '≠', 'é'],
    ['\\x00ff', '≠', '\\x00ff'],
  ]);
  judge('bytes in a text file', ruleFor(binary, csv), [
    ['\\x00ff', '=', '\\x00ff'],
    ['\\x00ff', '=', '0x00FF'],
    ['\\x00ff', '≠', '00ff'],
  ]);
});

// Engines send a nested value as JSON of texts: a struct as its fields in order, and a map as pairs.
describe('nested values', () => {
  const arrayOf = (element) => ({ kind: 'array', element });
  const structOf = (...names) => ({ kind: 'struct', fields: names.map((name) => ({ name, type: bigint })) });
  const map = { kind: 'map', key: text, value: bigint };

  judge('arrays', ruleFor(arrayOf(decimal), arrayOf(bigint)), [
    ['["1.0",null]', '=', '["1",null]'],
    ['["1","2"]', '≠', '["2","1"]'],
    ['["1",null]', '≠', '["1"]'],
  ]);
  judge('arrays of text', ruleFor(arrayOf(text), arrayOf(text)), [
    ['["a,b"]', '≠', '["a","b"]'],
    ['["null"]', '≠', '[null]'],
  ]);
  judge('the structs (a, b) and (b, a, c)', ruleFor(structOf('a', 'b'), structOf('b', 'a', 'c')), [
    ['["1","2"]', '=', '["2","1",null]'],
    ['["1","2"]', '≠', '["1","2",null]'],
    ['["1","2"]', '≠', '["2","1","3"]'],
  ]);
  judge('maps', ruleFor(map, map), [
    ['[["a","1"],["b","2"]]', '=', '[["b","2"],["a","1"]]'],
    ['[["a","1"],["b","2"]]', '≠', '[["b","1"],["a","2"]]'],
    ['[["a",null]]', '≠', '[]'],
  ]);
  judge('a SET and an array', ruleFor({ ...text, labels: true }, arrayOf(text)), [
    ['a,b', '=', '["b","a"]'],
    ['', '=', '[]'],
    ['a,b', '≠', '["a"]'],
  ]);
});

describe('text against a typed column', () => {
  judge('a number in a text file', ruleFor(decimal, csv), [
    ['1500', '=', '1.5e3'],
    ['12', '≠', '12abc'],
    ['0', '≠', ''],
    ['9007199254740993', '≠', '9007199254740992'],
  ]);
  judge('a date in a text file', ruleFor(date, csv), [
    ['2023-03-01', '=', '2023-03-01T00:00:00Z'],
    ['2023-03-01', '≠', '2023-02-29'],
  ]);
  judge('a mart’s text that became a number', ruleFor(text, bigint), [
    ['1234', '=', '1234'],
    ['01234', '≠', '1234'],
    ['+49', '≠', '49'],
  ]);

  it.each([
    [decimal, 'eitherDecimal', 'column option `decimal'],
    [date, 'eitherOrder', 'column option `format'],
    [date, 'shortYear', 'without a century'],
  ])('is refused against %j if its spelling is in doubt: %s', (type, doubt, advice) => {
    expect(() => ruleFor(type, { ...csv, spelling: { ',': { ...noSpellings(), [doubt]: 1 } } })).toThrow(advice);
  });
});

judge('a number and a time, which share no value but NULL', ruleFor(bigint, time), [
  [null, '=', null],
  ['0', '≠', '00:00:00'],
]);

// Identical lines cancel unread, which is sound only where the same text is the same value.
it.each([
  ['a 4-byte float and a decimal', ruleFor(real, decimal), String(Math.fround(0.1))],
  ['bytes and text', ruleFor(binary, text), '\\x00'],
  ['a column under `map`', ruleFor(text, text, { map: [['M', 'male']] }), 'M'],
  ['a column under `timezone`', ruleFor(timestamp, zoned, { timezone: 'Europe/Berlin' }), '2024-01-01 00:00:00'],
  ['a column under `decimal`', ruleFor(decimal, csv, { decimal: ',' }), '1.234'],
])('the same text is no proof for %s', (_, rule, cell) => {
  expect(isEqual(rule, cell, cell)).toBe(false);
  expect(rule.provable).toBe(false);
});
