import fc from 'fast-check';
import { expect, it } from 'vitest';
import { columnOptions } from '../../../config/schema.ts';
import {
  bigint,
  binary,
  csv,
  date,
  decimal,
  double,
  interval,
  json,
  judge,
  ruleFor,
  text,
  time,
  timestamp,
  uuid,
  zoned,
} from './judge.ts';

const price = { kind: 'decimal', precision: 10, scale: 2 };
const struct = (...names) => ({ kind: 'struct', fields: names.map((name) => ({ name, type: text })) });
const array = (element) => ({ kind: 'array', element });
const encoded = (mart, lake, encoding, others = {}) => ruleFor(mart, lake, { encoding, ...others });

judge('base64', encoded(binary, csv, 'base64'), [
  ['\\x666f6f62', '=', 'Zm9vYg=='],
  ['\\x666f6f62', '=', 'Zm9vYg'],
  ['\\xfbff', '=', '+/8='],
  ['\\xfbff', '=', '-_8'],
  ['\\x', '=', ''],
  [`\\x${'00'.repeat(60)}`, '=', `${'A'.repeat(76)}\r\nAAAA`],
  // Node reads each of these as the mart's bytes.
  ['\\x666f6f62', '≠', 'Zm9vYh=='],
  ['\\x666f6f62', '≠', 'Zm9v!Yg=='],
  ['\\x666f6f62', '≠', 'Zm9v Yg=='],
  ['\\x666f6f62', '≠', 'Zm9vYg==Zm9v'],
  ['\\x666f6f62', '≠', 'Zm9vYg='],
  ['\\x666f6f', '≠', 'Zm9vY'],
  ['\\xfbff', '≠', '-/8='],
  ['\\x', '≠', '!!!!'],
  [null, '≠', '!!!!'],
  [null, '≠', ''],
  ['\\x21', '≠', '!'],
]);
judge('hex', encoded(binary, csv, 'hex'), [
  ['\\x00ff', '=', '00FF'],
  ['\\x00ff', '=', '0x00ff'],
  ['\\x00ff', '=', '[00 FF]'],
  ['\\x', '=', '[]'],
  ['\\x00ff', '≠', 'FF'],
  ['\\x00ff', '≠', '00FF1'],
  ['\\x00ff', '≠', '00FFzz'],
  ['\\x00ff', '≠', '[0 0FF]'],
  ['\\x', '≠', 'zz'],
]);
judge('base64 of a UUID', encoded(uuid, text, 'base64'), [
  ['00112233-4455-6677-8899-aabbccddeeff', '=', 'ABEiM0RVZneImaq7zN3u/w=='],
  ['00112233-4455-6677-8899-aabbccddeeff', '≠', 'ABEiM0RVZneImaq7zN3u'],
]);
judge('base64 of text', encoded(text, csv, 'base64'), [
  ['é', '=', 'w6k='],
  ['é!', '≠', 'é!'],
]);
judge('base64 of JSON', encoded(json, csv, 'base64'), [['{"a": 1}', '=', 'eyJhIjoxfQ==']]);

judge('days', encoded(date, bigint, 'days'), [
  ['2024-03-01', '=', '19783'],
  ['2024-03-01', '≠', '19784'],
  ['1969-12-31', '=', '-1'],
  ['0001-01-01', '=', '-719162'],
  ['0001-12-31 BC', '=', '-719163'],
  ['0002-12-31 BC', '=', '-719529'],
  ['5874897-12-31', '=', '2145042905'],
  ['0000-00-00', '≠', '0'],
  ['infinity', '≠', '9223372036854775807'],
]);
judge('seconds', encoded(timestamp, csv, 'seconds'), [
  ['2001-09-09 01:46:40', '=', '1000000000'],
  ['2001-09-09 01:46:40.25', '=', '1000000000.25'],
  ['2001-09-09 01:46:40', '=', '1.0E9'],
  ['2001-09-09 01:46:40.25', '≠', '1000000000'],
  ['2001-09-09 01:46:40', '≠', '2001-09-09 01:46:40'],
  ['1970-01-01 00:00:00', '≠', ''],
  ['1970-01-01 00:00:16', '≠', '0x10'],
  ['infinity', '≠', 'Infinity'],
  [null, '≠', 'NaN'],
]);
judge('seconds as a float', encoded(zoned, double, 'seconds'), [['2001-09-09 01:46:40.1', '=', '1000000000.1']]);
judge('milliseconds', encoded(timestamp, bigint, 'milliseconds'), [
  ['1969-12-31 23:59:59.999', '=', '-1'],
  ['1969-12-31 23:59:59.9995', '≠', '-1'],
]);
judge('microseconds', encoded(timestamp, bigint, 'microseconds'), [
  ['9999-12-31 23:59:59.999999', '=', '253402300799999999'],
  ['9999-12-31 23:59:59.999999', '≠', '253402300799999998'],
  ['infinity', '=', '9223372036825200000'],
  ['infinity', '≠', '-9223372036832400000'],
]);
judge('nanoseconds', encoded(timestamp, bigint, 'nanoseconds'), [
  ['2262-04-11 23:47:16.854775807', '=', '9223372036854775807'],
  ['2262-04-11 23:47:16.854775807', '≠', '9223372036854775806'],
]);
it('reads a count as the instant that JavaScript prints for it', () => {
  const rule = encoded(timestamp, bigint, 'milliseconds');
  const inUtc = encoded(timestamp, bigint, 'milliseconds', { timezone: 'UTC' });
  const dates = fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });
  const property = fc.property(dates, (moment) => {
    const printed = rule.read.source(moment.toISOString());
    expect([rule, inUtc].map(({ read }) => read.target(String(moment.getTime())))).toEqual([printed, printed]);
  });
  fc.assert(property, { seed: 13, numRuns: 200 });
});
judge('a count against text', encoded(text, csv, 'days'), [
  ['2024-03-01', '=', '19783'],
  ['soon', '≠', 'soon'],
]);
judge('a time as a count', encoded(time, bigint, 'microseconds'), [
  ['10:00:00.000001', '=', '36000000001'],
  ['-838:59:59', '=', '-3020399000000'],
  ['24:00:00', '≠', '0'],
]);
judge('an interval as a count', encoded(interval, bigint, 'microseconds'), [
  ['1 day 00:00:01', '=', '86401000000'],
  // Debezium's average month.
  ['1 mon', '≠', '2629800000000'],
]);
judge('counts in an array', encoded(array(date), array(bigint), 'days'), [
  ['["1970-01-02",null]', '=', '["1",null]'],
  ['[["1970-01-02"]]', '=', '[[1]]'],
  ['[]', '=', '[]'],
  ['["1970-01-02",null]', '≠', '["1","x"]'],
]);

judge('a time on 1970-01-01', encoded(time, timestamp, 'time_on_1970'), [
  ['11:22:33.456', '=', '1970-01-01 11:22:33.456'],
  ['11:22:33', '≠', '1970-01-02 11:22:33'],
  ['11:22:33', '≠', '2024-03-01 11:22:33'],
  ['35:22:33', '=', '1970-01-02 11:22:33'],
  ['-00:00:00.5', '=', '1969-12-31 23:59:59.5'],
]);
judge('a time on 1970-01-01 in a zone', encoded(time, zoned, 'time_on_1970', { timezone: 'Europe/Berlin' }), [
  ['00:30:00', '=', '1969-12-31 23:30:00'],
  ['00:30:00', '≠', '1970-01-01 00:30:00'],
]);

judge('an interval as a struct', encoded(interval, struct('Months', 'Days', 'Nanos'), 'interval_struct'), [
  ['1 year 2 mons -3 days +00:00:04.5', '=', '["14","-3","4500000000"]'],
  ['1 mon', '≠', '["0","30","0"]'],
  ['1 mon', '≠', '["1",null,"0"]'],
]);
judge('an interval as a JSON object', encoded(interval, csv, 'interval_struct'), [
  ['1 year 02:03:00', '=', '{"years":1,"hours":2,"minutes":3}'],
  ['1 mon', '≠', '{"months":1,"fortnights":2}'],
  ['1 mon', '≠', '{"months":1.5}'],
  ['1 mon', '≠', '{"months":2,"MONTHS":1}'],
  ['00:00:00', '≠', '[]'],
  ['00:00:00', '≠', '{}'],
  ['00:00:00', '=', '{"days":0}'],
  ['1 day', '≠', '{"days":5,"days":1}'],
]);

const mysqlBits = { kind: 'integer', bits: 16, signed: false, bitField: true };
const postgresBits = { kind: 'other', bits: 12 };
judge("MySQL's BIT in base64", encoded(mysqlBits, text, 'base64'), [
  ['258', '=', 'AQI='],
  ['258', '≠', 'AgE='],
]);
judge("PostgreSQL's BIT in hex", encoded(postgresBits, text, 'hex'), [
  ['000100000010', '=', '0102'],
  ['000000000010', '=', '02'],
  ['000100000010', '≠', '0201'],
  ['000100000010', '≠', '1102'],
  ['000000010000', '≠', '000000000010'],
  ['000000000000', '≠', ''],
]);
judge("Debezium's bits as bytes", encoded(mysqlBits, binary, 'debezium_bits'), [
  ['258', '=', '\\x0201'],
  ['258', '≠', '\\x0102'],
]);
judge("Debezium's bits in base64", encoded(postgresBits, csv, 'debezium_bits'), [
  ['000100000010', '=', 'AgE='],
  ['000100000010', '≠', 'AQI='],
]);

judge("Debezium's decimal", encoded(price, csv, 'debezium_decimal'), [
  ['12.34', '=', 'BNI='],
  ['12.34', '=', '\\x04d2'],
  ['12.34', '=', 'AAAE0g=='],
  ['1.28', '=', 'AIA='],
  ['-1.28', '=', 'gA=='],
  ['1.28', '≠', 'gA=='],
  ['0.00', '=', 'AA=='],
  ['0.00', '≠', ''],
  ['12.34', '≠', '12.34'],
  ['1.234', '=', '{"scale":3,"value":"BNI="}'],
  ['12.34', '≠', '{"scale":null,"value":"BNI="}'],
  ['12.34', '≠', '{"value":"BNI="}'],
  ['12.34', '≠', '{"scale":3,"scale":2,"value":"BNI="}'],
]);
judge("Debezium's decimal as bytes", encoded(decimal, binary, 'debezium_decimal(4)'), [
  ['0.1234', '=', '\\x04d2'],
  ['-17014118346046923173168730371588410.5728', '=', `\\x80${'00'.repeat(15)}`],
]);
judge("Debezium's decimal of no known scale", encoded(decimal, binary, 'debezium_decimal'), [['1234', '≠', '\\x04d2']]);
judge("Debezium's decimal of variable scale", encoded(decimal, struct('scale', 'value'), 'debezium_decimal'), [
  ['12.340', '=', '["2","\\\\x04d2"]'],
  ['123400', '=', '["-2","\\\\x04d2"]'],
  ['12.34', '≠', '["3","\\\\x04d2"]'],
]);

judge('with a zone', encoded(timestamp, bigint, 'seconds', { timezone: 'Europe/Berlin' }), [
  ['2001-09-09 03:46:40', '=', '1000000000'],
  ['2001-09-09 01:46:40', '≠', '1000000000'],
]);
const tolerance = { kind: 'duration', amount: '1000000', written: '1ms' };
judge('with a tolerance', encoded(timestamp, bigint, 'milliseconds', { tolerance }), [
  ['1970-01-01 00:00:00.0019', '=', '1'],
  ['1970-01-01 00:00:00.0021', '≠', '1'],
]);
judge('with null_values', encoded(date, csv, 'days', { null_values: ['1900-01-01', '\\N'] }), [
  [null, '=', '-25567'],
  [null, '=', '\\N'],
  [null, '≠', '0'],
]);
judge('with a map', encoded(date, bigint, 'days', { map: [['infinity', '9999-12-31']] }), [
  ['infinity', '=', '2932896'],
  ['1970-01-02', '=', '1'],
]);

judge('structs in an array', encoded(array(interval), csv, 'interval_struct'), [
  ['["1 day"]', '=', '[{"days":1}]'],
  ['["1 day"]', '≠', '[{"days":5,"days":1}]'],
]);

it('from a glob, applies only to the types that are usually encoded so', () => {
  const applies = (encoding, mart, lake = csv) => ruleFor(mart, lake, { encoding }, []).encoding !== undefined;
  expect([binary, text, json, bigint].map((mart) => applies('base64', mart))).toEqual([true, false, false, false]);
  expect([price, bigint, date].map((mart) => applies('debezium_decimal', mart))).toEqual([true, false, false]);
  expect([bigint, timestamp].map((lake) => applies('seconds', timestamp, lake))).toEqual([true, false]);
});

it('is refused where it is set by name and cannot apply', () => {
  expect(() => encoded(timestamp, timestamp, 'seconds')).toThrow('The option `encoding` of v needs other types');
});

it('leaves nothing to SQL or to identical text', () => {
  expect(encoded(binary, csv, 'hex')).toMatchObject({ provable: false, native: { target: false } });
  expect(encoded(timestamp, bigint, 'seconds').native).toEqual({ source: true, target: false });
});

it('is one of the known encodings, or false', () => {
  const read = (encoding) => columnOptions.safeParse({ encoding }).data?.encoding;
  const written = ['hex', 'debezium_decimal(4)', 'false', 'hex(4)', 'utf-8'];
  expect(written.map(read)).toEqual(['hex', 'debezium_decimal(4)', false, undefined, undefined]);
});
