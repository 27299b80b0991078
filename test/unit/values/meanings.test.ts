import { expect, it } from 'vitest';
import { sridOf } from '../../../catalog/crs.ts';
import {
  bigint,
  binary,
  boolean,
  csv,
  date,
  decimal,
  double,
  json,
  judge,
  ruleFor,
  text,
  timestamp,
  zoned,
} from './judge.ts';

const meaning = (is, rest = {}) => ({ kind: 'other', meaning: { is, ...rest } });
const range = (bound, discrete = false, multiple = false) => meaning('range', { bound, discrete, multiple });
const hstore = meaning('hstore');
const geometry = meaning('geometry');

judge('money', ruleFor({ kind: 'decimal', money: true }, csv), [
  ['-1234.56', '=', '-$1,234.56'],
  ['-1234.56', '=', '($1,234.56)'],
  ['-1234.56', '=', '-1.234,56 €'],
  ['1234.56', '=', 'R$ 1.234,56'],
  ['1234.56', '=', '1\u202f234,56 zł'],
  ['1234', '=', '￥1,234'],
  ['1234.56', '=', '1234.56'],
  ['-1234.56', '≠', '$1,234.56'],
  ['5', '≠', '5¢'],
  ['5', '≠', '$5k'],
  ['5', '≠', '$5.00 CR'],
  ['12', '≠', '1$2'],
  ['0', '≠', '$'],
]);
judge('a currency is no part of any other number', ruleFor(decimal, csv), [['5', '≠', '$5.00']]);

judge('hstore as text', ruleFor(hstore, text), [
  ['"a"=>"1", "b"=>NULL', '=', '"b"=>NULL,"a"=>"1"'],
  ['"a"=>"1", "b"=>NULL', '=', '{"b":null,"a":"1"}'],
  ['"q\\""=>"x\\\\, \\"y\\"=>"', '=', '{"q\\"":"x\\\\, \\"y\\"=>"}'],
  ['"a"=>"x y", "b"=>NULL', '=', 'b => null, a=>"x y"'],
  ['"a"=>"x y"', '≠', 'a=>x y'],
  ['', '=', '{}'],
  ['', '≠', null],
  ['"b"=>NULL', '≠', '"b"=>"NULL"'],
  ['"b"=>NULL', '≠', '{}'],
  ['"a"=>"1"', '≠', '"A"=>"1"'],
  ['"a"=>"1.0"', '≠', '{"a":1}'],
  ['"a"=>"1"', '≠', '"a"=>"1" and more'],
  ['"a"=>"1"', '≠', '"a"=>"2", "a"=>"1"'],
  ['"a"=>"1"', '≠', '{"a":"2","a":"1"}'],
  ['"a"=>"1"', '≠', '{"a":"1","__proto__":"x"}'],
]);
judge('hstore as JSON', ruleFor(hstore, json), [
  ['"a"=>"1"', '=', '{"a":"1"}'],
  ['"a"=>"1"', '≠', '{"a":1}'],
  ['"a"=>"1"', '≠', '{"a":"2","a":"1"}'],
]);
const record = { kind: 'struct', fields: [{ name: 'a', type: bigint }] };
judge('a repeated key against a struct', ruleFor(record, csv), [['["1"]', '≠', '{"a":2,"a":1}']]);
judge('a repeated key in a mart’s JSON', ruleFor(json, record), [['{"a":2,"a":1}', '=', '["1"]']]);

const berlin = { timezone: 'Europe/Berlin' };
judge('a range of local times', ruleFor(range(timestamp), text, berlin), [
  ['["2024-01-01 01:00:00","2024-07-01 02:00:00")', '=', '[2024-01-01T00:00Z,2024-07-01T00:00Z)'],
  ['["2024-01-01 01:00:00",)', '≠', '[2024-01-01T01:00Z,)'],
]);
judge('a range of instants as local times', ruleFor(range(zoned), text, berlin), [
  ['["2024-01-01 00:00:00+00",)', '=', '["2024-01-01 01:00:00",)'],
  ['["2024-01-01 00:00:00+00",)', '≠', '["2024-01-01 00:00:00",)'],
]);
judge('a zone from a glob passes over a range', ruleFor(range(timestamp), text, berlin, []), [
  ['["2024-01-01 01:00:00",)', '=', '[2024-01-01T01:00Z,)'],
]);
it('refuses a zone for a range of numbers or dates', () => {
  for (const bound of [bigint, date])
    expect(() => ruleFor(range(bound, true), text, berlin)).toThrow('needs a column of dates or timestamps');
});

judge('hstore in an array', ruleFor({ kind: 'array', element: hstore }, csv), [
  ['["\\"a\\"=>\\"1\\""]', '=', '[{"a":"1"}]'],
  ['["\\"a\\"=>\\"1\\""]', '=', '{"\\"a\\"=>\\"1\\""}'],
  ['["\\"a\\"=>\\"1\\""]', '≠', '[{"a":"2"}]'],
]);

judge('a range of integers', ruleFor(range(bigint, true), text), [
  ['[1,5)', '=', '[1,4]'],
  ['[1,5)', '=', '(0, 5)'],
  ['[1,5)', '≠', '[1,5]'],
  ['[1,5)', '≠', '(0.5,5)'],
  ['[9007199254740993,)', '=', '(9007199254740992,]'],
  ['[9007199254740993,)', '≠', '[9007199254740992,)'],
  ['empty', '=', '(1,2)'],
  ['empty', '=', 'EMPTY'],
  ['empty', '≠', '[2,1)'],
  ['empty', '≠', '(,)'],
  ['empty', '≠', ''],
  ['empty', '≠', null],
  ['[1,5)', '≠', '[1,3),[3,5)'],
  ['[1,5)', '≠', '[1,5),'],
]);
judge('a range of decimals', ruleFor(range(decimal), text), [
  ['[1.50,2)', '=', '[1.5,2.0)'],
  ['[1,5)', '≠', '[1,4]'],
  ['[1,5)', '≠', '(1,5)'],
  ['[1,1]', '≠', 'empty'],
]);
judge('a range of dates', ruleFor(range(date, true), text), [
  ['[2024-02-01,2024-03-01)', '=', '[2024-02-01,2024-02-29]'],
  ['[2024-02-01,infinity)', '≠', '[2024-02-01,infinity]'],
  ['[2024-02-01,infinity)', '≠', '[2024-02-01,)'],
]);
judge('a range of instants', ruleFor(range(zoned), text), [
  ['["2024-03-01 10:00:00+00",)', '=', '[2024-03-01T11:00:00+01:00,)'],
  ['["2024-03-01 10:00:00+00",)', '≠', '["2024-03-01 10:00:00+01",)'],
]);
judge('a range of text', ruleFor(range(text), text), [
  ['["a,b",c)', '=', '["a,b","c")'],
  ['["",c)', '≠', '(,c)'],
]);
judge('a multirange', ruleFor(range(bigint, true, true), text), [
  ['{[1,3),[5,7)}', '=', '{[5,6], [1,2]}'],
  ['{[1,7)}', '=', '{[1,2],[3,7),[4,5),empty}'],
  ['{[1,7)}', '≠', '{[1,2],[4,7)}'],
  ['{}', '=', '{empty}'],
  ['{}', '≠', '{(,)}'],
]);
judge('a multirange with a hole', ruleFor(range(decimal, false, true), text), [
  ['{[1,3)}', '=', '{[1,2],(2,3)}'],
  ['{[1,3)}', '≠', '{[1,2),(2,3)}'],
]);
judge('a range with a default', ruleFor(range(bigint, true), text, { default: 'empty' }), [[null, '=', '[1,1)']]);

const X_AND_Y = '000000000000f03f0000000000000040';
const POINT = `0101000000${X_AND_Y}`;
judge('a geometry as bytes', ruleFor(geometry, binary), [
  ['POINT(1 2)', '=', `\\x${POINT}`],
  ['POINT(1 2)', '=', '\\x00000000013ff00000000000004000000000000000'],
  ['POINT(2 1)', '≠', `\\x${POINT}`],
  ['POINT(1 2.0000000000000004)', '≠', `\\x${POINT}`],
  ['POINT(1 2)', '≠', `\\x${POINT}00`],
  ['POINT(1 2)', '≠', `\\x${POINT.slice(0, -2)}`],
  ['POINT(1 2)', '≠', '\\x0102000000ffffffff'],
  ['MULTIPOINT(1 2)', '≠', `\\x${POINT}`],
  ['MULTIPOINT(1 2)', '=', `\\x010400000001000000${POINT}`],
  ['POINT(1 2)', '=', `\\x00000000${POINT}`],
  ['SRID=4326;POINT(1 2)', '=', `\\xe6100000${POINT}`],
  ['SRID=4326;POINT(1 2)', '=', `\\x0101000020e6100000${X_AND_Y}`],
  ['SRID=3857;POINT(1 2)', '≠', `\\x0101000020e6100000${X_AND_Y}`],
  ['SRID=4326;POINT(1 2)', '≠', `\\x${POINT}`],
  [`0101000080${X_AND_Y}0000000000000840`, '=', `\\x01e9030000${X_AND_Y}0000000000000840`],
  [`0101000080${X_AND_Y}0000000000000840`, '≠', `\\x01d1070000${X_AND_Y}0000000000000840`],
  ['POINT EMPTY', '=', '\\x0101000000000000000000f87f000000000000f87f'],
]);
judge('a geometry as text', ruleFor(geometry, text), [
  ['POINT(1 2)', '=', 'Point (1.0 2e0)'],
  ['POINT(1 2)', '≠', 'POINT (1 2 3)'],
  ['POINT(1 2)', '≠', 'POINT (1 2) x'],
  ['POINT(1 2)', '≠', 'POINT (1'],
  ['POINT Z (1 2 3)', '=', 'POINT(1 2 3)'],
  ['POINT M (1 2 3)', '=', 'POINTM(1 2 3)'],
  ['MULTIPOINT(1 2,3 4)', '=', 'MULTIPOINT ((1 2), (3 4))'],
  ['LINESTRING(1 2,3 4)', '≠', 'LINESTRING(3 4,1 2)'],
  ['GEOMETRYCOLLECTION EMPTY', '≠', 'POINT EMPTY'],
  ['GEOMETRYCOLLECTION EMPTY', '=', 'GEOMETRYCOLLECTION()'],
]);
judge("a geometry under Parquet's default system", ruleFor(geometry, meaning('geometry', { srid: 'OGC:CRS84' })), [
  ['POINT(1 2)', '=', `SRID=OGC:CRS84;${POINT}`],
  ['SRID=4326;POINT(1 2)', '=', `SRID=OGC:CRS84;${POINT}`],
  ['SRID=4269;POINT(1 2)', '≠', `SRID=OGC:CRS84;${POINT}`],
]);
judge('the option srid', ruleFor(geometry, binary, { srid: 4326 }), [
  ['SRID=4326;POINT(1 2)', '=', `\\x${POINT}`],
  ['SRID=3857;POINT(1 2)', '≠', `\\x${POINT}`],
]);
const WKB = 'AQEAAAAAAAAAAADwPwAAAAAAAABA';
judge("Debezium's geometry", ruleFor(geometry, csv, { encoding: 'debezium_geometry' }), [
  ['SRID=4326;POINT(1 2)', '=', `{"wkb":"${WKB}","srid":4326}`],
  ['SRID=4326;POINT(1 2)', '≠', `{"wkb":"${WKB}","srid":null}`],
  ['POINT(1 2)', '=', `{"x":1.0,"y":2.0,"wkb":"${WKB}","srid":null}`],
  ['POINT(1 2)', '≠', `{"x":1.5,"y":2.0,"wkb":"${WKB}","srid":null}`],
]);

it('finds the SRID of a coordinate reference system, and tells apart those that have none', () => {
  const systems = ['EPSG:3857', 'srid:3857', '{"id":{"authority":"EPSG","code":3857}}'];
  expect(systems.map(sridOf)).toEqual(['3857', '3857', '3857']);
  expect(sridOf('{"name":"a"}')).not.toBe(sridOf('{"name":"b"}'));
});

judge('a mart’s text against an exact number', ruleFor(text, decimal), [
  ['12E3', '≠', '12000'],
  ['1e-2', '≠', '0.01'],
  ['0E0', '≠', '0'],
  ['-0', '≠', '0'],
  [' 5', '≠', '5'],
  ['0x10', '≠', '16'],
  ['', '≠', '0'],
  ['19.90', '=', '19.9'],
  ['-.5', '=', '-0.5'],
  ['1.', '≠', '1'],
  ['true', '≠', '1.00'],
  ['FALSE', '≠', '0'],
]);
judge('a mart’s text that spells numbers', ruleFor(text, bigint, { decimal: '.' }), [['true', '≠', '1']]);
judge('a mart’s text against a boolean', ruleFor(text, boolean), [['TRUE', '=', '1']]);
judge('a mart without types', ruleFor(csv, bigint), [['true', '=', '1']]);
judge('a mart’s text against a float', ruleFor(text, double), [
  ['1e+21', '≠', '1e+21'],
  ['INF', '≠', 'inf'],
  ['Nan', '≠', 'nan'],
  ['false', '≠', '0'],
  ['-Infinity', '=', '-inf'],
  ['NaN', '=', 'nan'],
  ['-0.0', '=', '0'],
]);

it('does not take a mart’s text for a float because the float prints the same', () => {
  expect(ruleFor(text, double).provable).toBe(false);
});
