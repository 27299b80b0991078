import { describe, expect, it } from 'vitest';
import { messagesOf, Project } from '../support/project.ts';

/** `mart` holds the values of the column v, for the ids 1, 2 and so on. A file named .parquet is given as a query. */
async function compared(mart, files, entry = {}) {
  const project = new Project();
  for (const [name, content] of Object.entries(files))
    if (name.endsWith('.parquet')) await project.parquet(`t/${name}`, content);
    else project.write(`lake/t/${name}`, content);
  const rows = mart.map((value, at) => `select ${at + 1} id, ${value} v`).join(' union all ');
  return project.compare(await project.duckMart(`create table t as ${rows}`), { key: ['id'], ...entry });
}

async function expectVerdict(_, mart, files, entry, verdict, says = /^/) {
  const table = await compared(mart, files, entry);
  expect(table.verdict, messagesOf(table)).toBe(verdict);
  expect(messagesOf(table)).toMatch(says);
}

const option = (options) => ({ columns: { v: options } });
const COMMA = { 'a.csv': 'id;v\n1;1,5\n' };
const DAY_FIRST = { 'a.csv': 'id;v\n1;31/01/2024\n' };
const day = (text) => `date '2024-${text}'`;

describe('a decimal mark or a date format', () => {
  describe.each([
    ['a Parquet decimal', { 'b.parquet': 'select 2 id, 1.234 v' }],
    ['a JSON number', { 'b.json': '{"id":2,"v":1.234}' }],
    ['text with another separator', { 'b.csv': 'id,v\n2,1.234\n' }],
    ["Hive's text", { '000000_0': '2\x011.234\n' }],
  ])('of one file does not apply to %s', (_, file) => {
    it.each([
      ['its own value', [1.5, 1.234], { ...COMMA, ...file }, {}, 'equal'],
      ['a thousand times that', [1.5, 1234], { ...COMMA, ...file }, {}, 'different'],
    ])('%s', expectVerdict);
  });

  // biome-ignore format: one case a line
  it.each([
    ['as an option spares JSON numbers', [1234], { 'a.json': '{"id":1,"v":1.234}' }, option({ decimal: ',' }), 'different'],
    ['as an option reads the strings among them', [1.234, 1.234], { 'a.json': '{"id":1,"v":1.234}{"id":2,"v":"1,234"}' }, option({ decimal: ',' }), 'equal'],
    ['is settled for a file of the same layout', [1.5, 1234], { ...COMMA, 'b.csv': 'id;v\n2;1.234\n' }, {}, 'equal'],
    ['is not settled for another layout', [1.5, 1.234], { ...COMMA, 'b.tsv': 'id\tv\n2\t1,234\n' }, {}, 'unverified', /Settle it/],
    ['cannot give one text two readings', [1.5, 1234, 1234], { 'a.csv': 'id;v\n1;1,5\n2;1.234\n', 'b.parquet': 'select 3 id, 1.234 v' }, {}, 'unverified', /typed as numbers/],
    ['is not applied blindly to strings in Parquet', [1.5, 1234], { 'a.parquet': "select 1 id, '1,5' v", 'b.parquet': 'select 2 id, 1.234 v' }, option({ decimal: ',' }), 'unverified', /two readings/],
    ['spares typed dates', [day('01-31'), day('02-01')], { ...DAY_FIRST, 'b.parquet': `select 2 id, ${day('02-01')} v` }, option({ format: '%d/%m/%Y' }), 'equal'],
    ['must not swap typed dates', [day('01-31'), day('01-02')], { 'a.csv': 'id,v\n1,2024-31-01\n', 'b.parquet': `select 2 id, ${day('02-01')} v` }, option({ format: '%Y-%d-%m' }), 'unverified', /would misread/],
    ['orders the dates of the same layout', [day('01-31'), day('02-01')], { ...DAY_FIRST, 'b.csv': 'id;v\n2;01/02/2024\n' }, {}, 'equal'],
    ['does not order those of another', [day('01-31'), day('02-01')], { ...DAY_FIRST, 'b.csv': 'id,v\n2,01/02/2024\n' }, {}, 'unverified', /ambiguous/],
  ])('%s', expectVerdict);
});

describe('a condition on a column of text', () => {
  const csv = (...cells) => ({ 'a.csv': `id;v\n${cells.map((cell, at) => `${at + 1};${cell}\n`).join('')}` });
  const inLake = (target) => ({ where: { target } });
  const QUERY = { query: { target: 'from t' } };
  const ONE_AM = "timestamp '2024-01-01 01:00:00'";

  // biome-ignore format: one case a line
  it.each([
    ['orders numbers', [9], csv(9, 10), { where: "v >= '9'" }, 'different'],
    ['takes a bare number', [9, 10], csv(9, 10, 8), { where: `'é' <> '' and t."v" between 9 and 10.5` }, 'equal'],
    ['finds a number in any spelling', [7], csv(7, '07.0'), { where: "v in ('7')" }, 'different'],
    ['reads decimal commas', [9.5], csv('9,5', '8,5'), { where: 'v > 9' }, 'equal'],
    ["orders Spark's timestamps", [ONE_AM], csv('2024-01-01T01:00:00.000Z', '2024-01-02T05:00:00.000Z'), { where: "v < '2024-01-02 12:00:00'" }, 'different'],
    ['orders day-first dates', [day('01-31')], csv('31/01/2024', '15/06/2024'), { where: "v >= '2024-01-01'" }, 'different'],
    ['leaves out day-first dates', [day('01-15')], csv('15/01/2024', '31/12/2023'), { where: "v >= date '2024-01-01'" }, 'equal'],
    ['orders times', ["time '09:00'"], csv('9:00:00', '10:00:00'), { where: "v < '09:30:00'" }, 'equal'],
    ['types an ignored column', [9], csv(9, 10), { where: "v >= '9'", ...option({ ignore: 'noise' }) }, 'different'],
    ['passes over NULL', [10], csv(10, 2, ''), { where: 'v > 9' }, 'equal'],
    ['finds NULL by null_values', ['NULL::date'], csv('\\N', '2024-01-01'), { where: 'v is null', ...option({ null_values: ['\\N'] }) }, 'equal'],
    ['keeps a row whose deletion is a NULL marker', [9], { 'a.csv': 'id,v,gone\n1,9,\\N\n2,9,\\N\n' }, { deleted_when: 'gone is not null', columns: { '*': { null_values: ['\\N'] } } }, 'different'],
    ['drops only the rows that have one', [9], { 'a.csv': 'id,v,gone\n1,9,-\n2,9,today\n' }, { deleted_when: 'gone is not null', columns: { gone: { null_values: ['-'] } } }, 'equal'],
    ['keeps a marker that it looks for', [9], { 'a.csv': 'id,v,gone\n1,9,-\n2,9,today\n' }, { deleted_when: "gone <> '-'", columns: { gone: { null_values: ['-'] } } }, 'equal'],
    ['warns of a boolean', ['true'], csv('true', 't'), { where: "v = 'true'" }, 'equal', /several spellings/],
    ['marks deletions', [1], csv(1, 10), { deleted_when: "v > '5'" }, 'equal'],
    ['takes null_values for NULL', [9], csv(9, 'n/a'), { where: 'v > 1', ...option({ null_values: ['n/a'] }) }, 'equal'],
    ['keeps the text for functions and other constants', [day('01-31')], csv('31/01/2024', '15/06/2024', '14/01/2024'), inLake("v like '%/01/%' and v <> '14/01/2024' and strptime(v, '%d/%m/%Y') > '2024-01-01'"), 'equal'],
    ['warns of a cell that is no value', [9], csv(9, '#'), { where: "v >= '9'" }, 'equal', /compares v as text where/],
    ['warns of a constant that it cannot type', [day('01-31')], csv('2024-01-31'), inLake("v > '2024-01'"), 'equal', /since a constant/],
    ['looks into COALESCE', [9], csv(9, 10), inLake("coalesce(v, '0') >= '9'"), 'different'],
    ['looks into CASE', [9], csv(9, 10), { where: "case when id < 0 then null else v end >= '9'" }, 'different'],
    ['looks into each branch', [9], csv(9, 10), { where: "if(id > 0, v, null) >= '9'" }, 'different'],
    ['looks into GREATEST', [9], csv(9, 10), { where: "greatest(v, id) >= '9'" }, 'different'],
    ['warns of NULLIF with a text', [9], csv(9, 10), inLake("nullif(v, '') >= '9'"), 'equal', /since a constant/],
    ['looks into rows', [10], csv(10, '09'), { where: "(id, v, 'x') in ((1, 10, 'x'), (2, 9, 'x'))" }, 'different'],
    ['orders rows', [9], csv(9, 10), { where: '(v, id) >= (9, 1)' }, 'different'],
    ["finds a query's extra row", [9], csv(9, 10), { where: "v >= '9'", ...QUERY }, 'different'],
    ["keeps a query's rows", [9, 10], csv(9, 10, 8), { where: "v >= '9'", ...QUERY }, 'equal'],
    ["finds a query's NULL marker", [9], { 'a.csv': 'id,v,gone\n1,9,\n2,9,-\n' }, { deleted_when: 'gone is not null', columns: { gone: { null_values: ['-'] } }, ...QUERY }, 'different'],
    ['orders the strings of Parquet', [9], { 'a.parquet': "from (values (1, '9'), (2, '10')) t(id, v)" }, { where: "v >= '9'" }, 'different'],
    ['warns of more strings than it can read', [ONE_AM], { 'a.parquet': `select range + 1 id, (${ONE_AM} + to_seconds(range)) || ' UTC' v from range(500002)` }, inLake("v < '2024-01-01 01:00:01'"), 'equal', /compares v as text where/],
    ["leaves Parquet's word for NULL a word", ["'null'"], { 'a.parquet': "select 1 id, 'null' v" }, { where: "v <> 'x'", ...option({ null_values: ['null'] }) }, 'equal'],
    ['keeps a row whose deletion is empty', [9], { 'a.csv': 'id,v,gone\n1,9,\n2,9,""\n' }, { deleted_when: 'gone is not null', columns: { '*': { empty_is_null: true } } }, 'different'],
    ['warns that it comes before a zone', [ONE_AM], csv('2024-01-01T00:00:00Z'), { where: "v > '2023-01-01'", ...option({ timezone: 'Europe/Berlin' }) }, 'equal', /before its `timezone`/],
    ['warns that it comes before empty_is_null', ['NULL::text'], csv('', '""'), { where: 'v is null', ...option({ empty_is_null: true }) }, 'equal', /before its `empty_is_null`/],
    ['trusts a condition for each side', ["'M'"], csv('male'), { where: { source: "v = 'M'", target: "v = 'male'" }, ...option({ map: { M: 'male' } }) }, 'equal', /^(?!.*before its)/s],
    ['names a cell that it cannot compare', [9], csv(9, '#'), { where: 'v >= 9' }, 'unverified', /null_values/],
    ['says what to do without a partner', [9], { 'a.csv': 'id,v,n\n1,9,1\n' }, inLake('n > 0'), 'unverified', /cast the column/],
  ])('%s', expectVerdict);
});

describe('a struct that gained a field', () => {
  const files = (...values) =>
    Object.fromEntries(values.map((value, at) => [`${at}.parquet`, `select ${at + 1} id, ${value} v`]));
  const deep = (struct) => `{l: [map {'k': ${struct}}, NULL]}`;

  // biome-ignore format: one case a line
  it.each([
    ['has NULL there', ['{a: 1, b: NULL}', "{a: 2, b: 'x'}", 'NULL'], files('{a: 1}', "{b: 'x', A: 2}", 'NULL::struct(a int)'), {}, 'equal'],
    ['at any depth', [deep('{a: 1, b: NULL}'), deep("{a: 2, b: 'x'}")], files(deep('{a: 1}'), deep("{b: 'x', a: 2}")), {}, 'equal'],
    ['and no value', [deep("{a: 1, b: 'x'}"), deep("{a: 2, b: 'x'}")], files(deep('{a: 1}'), deep("{b: 'x', a: 2}")), {}, 'different'],
  ])('%s', expectVerdict);
});
