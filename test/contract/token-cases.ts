/* Pairs of cells under options that switch off the proof by text. Clock times come from Intl, not from the product. */
import { DATE, INTEGER, TEXT, TIMESTAMP, ZONED } from './tables.ts';

export const utc = (seconds) => new Date(seconds * 1000).toISOString().slice(0, 19).replace('T', ' ');
export const secondsOf = (text) => Date.parse(`${text.replace(' ', 'T')}Z`) / 1000;
export const clockIn = (timeZone, seconds) => new Date(seconds * 1000).toLocaleString('sv-SE', { timeZone });

const STEPS = [-3601, -3600, -1800, -1, 0, 1, 1799, 1800, 3599, 3600];
const around = (...changes) => changes.flatMap((change) => STEPS.map((step) => secondsOf(change) + step));

function zoneCase(timezone, instants, source = TIMESTAMP, target = ZONED) {
  const proved = instants.map((at, row) =>
    [clockIn(timezone, at), utc(at)].map((text) => text + ['', '.000001'][row % 2]),
  );
  // The lake that forgot to convert, and the mart's clock time that was skipped.
  const others = instants.map((at) => [utc(at), clockIn(timezone, at)]);
  return { source, target, options: { timezone }, proved: [...proved, [null, null]], others };
}

const flipped = ({ source, target, proved, others, options }) => ({
  source: target,
  target: source,
  options,
  proved: proved.map((pair) => pair.toReversed()),
  others: others.map((pair) => pair.toReversed()),
});

const BERLIN = around('2023-03-26 01:00:00', '2023-10-29 01:00:00', '2023-12-31 23:00:00');
const MANY_CODES = Array.from({ length: 490 }, (_, at) => [`c${at}`, `Code ${at}`]);

/** The cells of each pair in `proved` are equal, and must hash alike. `others` are there to be confused with them. */
export const TOKEN_CASES = {
  'a zone, through both changes of a year': zoneCase('Europe/Berlin', BERLIN),
  'a zone that changes by half an hour': zoneCase(
    'Australia/Lord_Howe',
    around('2023-04-01 15:00:00', '2023-09-30 15:30:00'),
  ),
  'a zone that skipped a day': zoneCase('Pacific/Apia', around('2011-12-30 10:00:00')),
  'a mart of instants, and a lake of clock times': flipped(zoneCase('America/New_York', around('2023-11-05 06:00:00'))),
  'a zone over 140 years': {
    ...zoneCase(
      'America/New_York',
      Array.from({ length: 140 }, (_, at) => secondsOf(`${1920 + at}-${at % 2 ? '07' : '01'}-15 12:00:00`)),
      TIMESTAMP,
      TIMESTAMP,
    ),
    others: [],
  },
  'a zone and sentinels': {
    source: TIMESTAMP,
    target: TIMESTAMP,
    options: { timezone: 'Europe/Berlin' },
    proved: [
      ['9999-12-31 00:00:00', '9999-12-30 23:00:00'],
      ['9999-12-31 23:59:59.999999', '9999-12-31 22:59:59.999999'],
      ['1900-01-01 00:00:00', '1899-12-31 23:00:00'],
      ['1753-01-01 00:00:00', '1752-12-31 23:06:32'],
    ],
    others: [
      [null, '9999-12-31 23:59:59'],
      ['9999-12-31 23:59:59', null],
    ],
  },
  'a zone, null_values and default': {
    source: TIMESTAMP,
    target: TIMESTAMP,
    options: { timezone: 'Asia/Tokyo', null_values: ['1980-01-01'], default: '2000-01-01' },
    proved: [
      ['1980-01-01 00:00:00', null],
      [null, '1980-01-01 00:00:00'],
      ['1980-06-01 09:00:00', '1980-06-01 00:00:00'],
    ],
    others: [
      ['1980-01-01 09:00:00', '1979-12-31 15:00:00'],
      ['2000-01-01 00:00:00', '2000-01-01 00:00:00'],
    ],
  },
  'a zone, and instants as text': {
    source: TIMESTAMP,
    target: TEXT,
    options: { timezone: 'Europe/Berlin' },
    proved: [
      ['2023-07-01 12:00:00', '2023-07-01T10:00:00.000Z'],
      ['2023-10-29 02:30:00.12', '2023-10-29T00:30:00.120Z'],
      ['2023-10-29 03:00:00', '2023-10-29T02:00:00.000Z'],
      ['2023-03-26 03:00:00', '2023-03-26T01:00:00.000Z'],
    ],
    others: [
      ['2023-07-01 12:00:00.0001', '2023-07-01T12:00:00.000Z'],
      ['2023-03-26 02:30:00', '2023-10-29T01:30:00.000Z'],
    ],
  },
  'a zone and a format': {
    source: TEXT,
    target: ZONED,
    options: { timezone: 'America/New_York', format: '%m/%d/%Y %I:%M %p' },
    proved: [
      ['7/4/2023 12:05 AM', '2023-07-04 04:05:00'],
      ['12/31/2023 11:59 PM', '2024-01-01 04:59:00'],
      ['11/5/2023 1:30 AM', '2023-11-05 06:30:00'],
      ['1/2/2023 12:00 PM', '2023-01-02 17:00:00'],
    ],
    others: [
      ['7/4/2023 4:05 AM', '2023-07-04 04:05:01'],
      ['2/1/2023 12:00 PM', '2023-07-04 04:05:00.5'],
    ],
  },
  'a format without the century': {
    source: DATE,
    target: TEXT,
    options: { format: 'DD-MON-YY' },
    proved: [
      ['1969-01-01', '01-JAN-69'],
      ['2024-02-29', '29-FEB-24'],
      ['2068-12-31', '31-DEC-68'],
    ],
    others: [
      ['2069-01-01', '!source'],
      ['1968-12-31', '!target'],
      ['1924-02-29', ''],
    ],
  },
  'a format without the day': {
    source: INTEGER,
    target: DATE,
    options: { format: '%Y%m' },
    proved: [['202402', '2024-02-01']],
    others: [['202403', '2024-02-02']],
  },
  'a map that lets other texts through': {
    source: TEXT,
    target: TEXT,
    options: { map: [['A', 'Active'], ['B', 'A'], ['é', 'Gelöscht'], ["it's \\", null], ...MANY_CODES] },
    proved: [
      ['A', 'Active'],
      ['Active', 'Active'],
      ['B', 'A'],
      ['é', 'Gelöscht'],
      ["it's \\", null],
      ...['a', 'A ', 'É', 'e', '', ';', '!,', '!source', '東京'].map((text) => [text, text]),
      ...MANY_CODES.filter((_, at) => at % 23 === 0),
    ],
    others: [
      ['Gelöscht', 'é'],
      [null, 'B'],
      ['c100', 'c100'],
    ],
  },
  'a map of any case': {
    source: TEXT,
    target: TEXT,
    options: {
      map: [
        ['a', 'Active'],
        ['é', 'Gone'],
      ],
      ignore_case: true,
      trim: true,
    },
    proved: [
      [' A', 'ACTIVE'],
      ['a ', 'active'],
      ['a', 'Active '],
      ['É', 'gone'],
      ['e', 'E'],
    ],
    others: [
      ['x', 'a'],
      ['y', 'É'],
    ],
  },
  'a map of numbers': {
    source: INTEGER,
    target: TEXT,
    options: {
      map: [
        ['1.0', 'one'],
        ['2', null],
      ],
    },
    proved: [
      ['1', 'one'],
      ['2', null],
      ['3', '3'],
    ],
    others: [
      [null, '1'],
      ['4', '2'],
    ],
  },
};
