/* Columns of every kind, with cells that are equal, near, or wrong in the ways that loaders get them wrong. */
import { Decimal } from 'decimal.js';
import fc from 'fast-check';
import { Exact } from '../../../checks/values/numbers.ts';
import * as types from '../values/judge.ts';

const { bigint, binary, boolean, char, csv, date, decimal, double, interval, json, real, text, time } = types;
const { timestamp, uuid, zoned } = types;
const int = { kind: 'integer', bits: 32, signed: true };
const tiny = { kind: 'integer', bits: 8, signed: false };
const cents = { kind: 'decimal', precision: 6, scale: 2 };
const share = { kind: 'decimal', precision: 3, scale: 3 };
const money = { kind: 'decimal', precision: 19, scale: 2, money: true };
const commas = { ...csv, spelling: {} };

const within = (kind, amount) => ({ tolerance: { kind, amount, written: amount } });
const oneOf = (...values) => fc.constantFrom(...values);

/** The mart's value, and one of the things that may have become of it. */
const changed = (value, changes) => fc.tuple(value, oneOf(...changes)).map(([own, change]) => [own, change(own)]);

const EDGES = ['0', '1', '-1', '0.5', '-0.5', '127', '256', '9999.99', '-10000', '2147483647', '2147483648'];
const LONG = ['-2147483649', '4294967297', '16777217', '999999999999999', '1000000000000000', '9007199254740993'];
const number = fc.oneof(
  oneOf(...EDGES, ...LONG, '0.30000000000000004', '-0.000000000000001', '123456789012345678901234567890'),
  fc.tuple(fc.integer({ min: -200_000, max: 200_000 }), fc.nat(5)).map(([units, places]) => `${units}e-${places}`),
  fc.tuple(fc.maxSafeInteger(), fc.nat(17)).map(([units, places]) => `${units}e-${places}`),
);
const ROUNDINGS = [Decimal.ROUND_UP, Decimal.ROUND_DOWN, Decimal.ROUND_HALF_DOWN, Decimal.ROUND_HALF_EVEN];
const NUMBER_CHANGES = [
  ...['0', '0', '1', '-1', '0.01', '-0.005', '0.005000000000001', '1e-15', '4294967296'].map(
    (step) => (own) => own.plus(step),
  ),
  ...['1.01', '0.99', '1.0100000001', '100', '-1'].map((factor) => (own) => own.times(factor)),
  ...ROUNDINGS.flatMap((mode) => [0, 2].map((places) => (own) => own.toDecimalPlaces(places, mode))),
  (own) => new Exact(Math.fround(own.toNumber())),
  (own) => own.toSignificantDigits(6),
  (own) => own.clamp(-(2 ** 31), 2 ** 31 - 1),
];
const ODD_NUMBERS = ['007', '-0', '-0.00', '1.', '.5', '+1', '1e3', '1,234', '1.234,5', ' 1', 'NaN', 'true', '', '-'];

function printNumber(type, value, odd) {
  if (type.kind === 'integer') return value.trunc().toFixed();
  if (type.kind === 'float') return String(type.bits === 32 ? Math.fround(value.toNumber()) : value.toNumber());
  if (type.kind === 'boolean') return value.isPositive() ? '1' : '0';
  if (type.kind === 'text' && odd < ODD_NUMBERS.length) return ODD_NUMBERS[odd];
  return value.isZero() ? '0.00' : value.toFixed(value.decimalPlaces() + (odd % 3 === 0 ? 2 : 0));
}

// Around two changes of the clock in Berlin and one of half an hour on Lord Howe Island, around 1970, and far away.
const MOMENTS = ['2021-03-28T01:00Z', '2021-10-31T01:00Z', '2021-04-03T15:00Z', '1970-01-01T00:00Z'];
const FAR = ['2024-02-29T00:00Z', '1893-03-31T23:00Z', '1599-12-31T23:00Z', '2599-12-31T23:00Z', '9000-01-01T00:00Z'];
const instant = fc
  .tuple(
    oneOf(...MOMENTS, ...FAR),
    fc.integer({ min: -8, max: 8 }),
    oneOf('0', '0', '0', '17', '0.5', '59.123456', '0.000000001', '0.999999999'),
  )
  .map(([moment, quarters, seconds]) => new Exact(Date.parse(moment) / 1000 + quarters * 900).plus(seconds));
const TIME_CHANGES = [
  ...[0, 0, 3600, -3600, -7200, -37800, -39600, 900, 54000, 1, -0.001, 86400].map((step) => (own) => own.plus(step)),
  ...[60, 86400].map((unit) => (own) => own.toNearest(unit, Decimal.ROUND_FLOOR)),
  ...[0, 3].flatMap((places) => ROUNDINGS.map((mode) => (own) => own.toDecimalPlaces(places, mode))),
  (own) => own.minus('18446744073.709551616'),
];
const ODD_TIMES = [
  ...['2021-02-30', '2021-13-01', '2021-01-01 24:00:00', '2021-01-01 00:00:60', '2021-01-01 00:00:00.', 'infinity'],
  ...['0000-00-00', '31.10.2021', '20211031', '2021-10-31 02:30:00+01', '2021-10-31Z', '0044-03-15 BC', ''],
];

function printTime(type, value, odd) {
  const whole = value.floor();
  const iso = new Date(whole.toNumber() * 1000).toISOString();
  const clock = iso.slice(11, 19) + value.minus(whole).toFixed().slice(1);
  if (type.kind === 'date') return iso.slice(0, 10);
  if (type.kind === 'time' || type.kind === 'interval') return clock;
  if (type.kind === 'integer') return whole.toFixed();
  if (type.kind !== 'text') return `${iso.slice(0, 10)} ${clock}`;
  return ODD_TIMES[odd] ?? `${iso.slice(0, 10)}T${clock}${odd % 2 ? 'Z' : ''}`;
}

const printed = (pairs, print) => (source, target) =>
  fc
    .tuple(pairs, fc.nat(100), fc.nat(100))
    .map(([[mart, lake], ...odd]) => [print(source, mart, odd[0]), print(target, lake, odd[1])]);
const exact = number.map((written) => new Exact(written));
const numbers = printed(changed(exact, NUMBER_CHANGES), printNumber);
const times = printed(changed(instant, TIME_CHANGES), printTime);

/** Any two of the texts, and often one of them twice. */
const among =
  (...texts) =>
  () =>
    fc.oneof(
      fc.tuple(oneOf(...texts), oneOf(...texts)),
      oneOf(...texts).map((own) => [own, own]),
    );
const long = 'long '.repeat(12);
const words = among(
  'a',
  'A',
  'a ',
  ' a',
  'b',
  '',
  ' ',
  'é',
  'Ã©',
  'a\tb',
  'a\u0001b',
  'a\u0001c',
  'a\\tb',
  '\\N',
  'NULL',
  '1',
  long,
  `${long}x`,
);
const ID = '123e4567-e89b-12d3-a456-42661417400f';
const uuids = among(
  ID,
  ID.toUpperCase(),
  ID.replaceAll('-', ''),
  `{${ID}}`,
  ID.replace('f', 'g'),
  ID.replace('1', '2'),
);
const documents = among('{"a":1,"b":2}', '{"b": 2.0, "a": 1}', '"\\ud800"', '"\\ud801"', '"\uFFFD"', '[]', 'null');
const bytes = among('\\x', '\\x00', '\\x0a09', '\\xff', '\\x00ff');
const lists = among('[]', '["1"]', '["1.0"]', '["1","2"]', '[null]');

const pairsOf = (sources, targets) => sources.flatMap((source) => targets.map((target) => [source, target]));
const NULLS = [{}, { default: '0' }, { null_values: ['-1', 'NULL'] }, { empty_is_null: true, trim: true }];
const CODES = [
  ['a', 'b'],
  ['1', '0'],
  ['0', null],
];

const FAMILIES = [
  {
    cells: numbers,
    pairs: pairsOf(
      [bigint, decimal, double, real, text, money],
      [bigint, int, tiny, decimal, cents, share, double, real, csv, text, boolean],
    ).filter(([source, target]) => source !== text || target.kind !== 'text'),
    options: [
      ...NULLS,
      ...['0', '0.005', '1', '1e-20', '1e30'].map((amount) => within('absolute', amount)),
      ...['1', '100'].map((amount) => within('percent', amount)),
      { map: CODES },
    ],
  },
  { cells: numbers, pairs: [[decimal, commas]], options: [{ decimal: ',' }, { decimal: '.' }] },
  {
    cells: times,
    pairs: [...pairsOf([timestamp, zoned, date], [timestamp, zoned, date, csv]), [text, timestamp]],
    options: [
      {},
      { null_values: ['1970-01-01'] },
      { format: '%d.%m.%Y' },
      ...['1000000', '1000000000'].map((amount) => within('duration', amount)),
      ...['Europe/Berlin', 'Australia/Lord_Howe'].map((timezone) => ({ timezone })),
      { timezone: 'Europe/Berlin', ...within('duration', '1000000000') },
    ],
  },
  { cells: times, pairs: [[timestamp, bigint]], options: [{}, { encoding: 'seconds' }] },
  { cells: times, pairs: pairsOf([time, interval], [time, interval]), options: [{}, within('duration', '1000000')] },
  {
    cells: words,
    pairs: pairsOf([text, char], [text, char, csv]),
    options: [...NULLS, { trim: true }, { ignore_case: true }, { map: CODES }, { map: CODES, ignore_case: true }],
  },
  { cells: uuids, pairs: [...pairsOf([uuid], [uuid, text, csv]), [text, uuid]], options: [{}] },
  { cells: documents, pairs: pairsOf([json], [json, text]), options: [{}] },
  { cells: bytes, pairs: pairsOf([binary], [binary, csv]), options: [{}, { empty_is_null: true }] },
  { cells: lists, pairs: [[0, 1].map(() => ({ kind: 'array', element: decimal }))], options: [{}] },
];

const orNull = (pairs) =>
  fc.tuple(pairs, fc.nat(30)).map(([[mart, lake], odd]) => [odd < 2 ? null : mart, odd % 30 === 0 ? null : lake]);

function fits(column) {
  try {
    return Boolean(types.ruleFor(...column));
  } catch (error) {
    if (/^The option/.test(error.message)) return false;
    throw error;
  }
}

/** By family, each kind of column as `tableOf` takes it, with an arbitrary for a mart's cell and a lake's. */
export const COLUMN_KINDS = FAMILIES.map(({ cells, pairs, options }) =>
  pairs
    .flatMap((pair) => options.map((own) => [...pair, own]))
    .filter(fits)
    .map((column) => ({ column, cells: orNull(cells(column[0], column[1])) })),
);
