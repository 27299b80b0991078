import { gzipSync } from 'node:zlib';
import { beforeAll, expect, it } from 'vitest';
import { messagesOf, Project } from '../support/project.ts';

const SPARK = 'part-00000-5a24faba-c000.csv';
const HIVE = '000000_0';
const SQOOP = 'part-m-00000';
const IMPALA = 'ab4f6c2e1d3a9f07-5c1e2d3f00000000_1234567890_data.0';
const hive = (text) => text.replaceAll('|', '\x01');

const ONE = "(values (1, 'x', 'y')) t(id, name, kind)";
const WORDS = "(values ('a', 'x', 'y')) t(id, name, kind)";
const pair = (value) => `(values (1, ${value})) t(id, v)`;
const NO_TEXT = pair('null::text');
const PEOPLE = "(values (1, 'Zqa, Jr'), (2, 'Zqb, Sr')) t(id, full_name)";
const NAMED = "(values ('Maria Zqa', 'red'), ('Robert Zqb', 'blue')) t(id, kind)";
const NULLS = '(values (1, null::text), (2, null)) t(id, v)';
const MARKED = { columns: { v: { null_values: ['\\N'] } } };
const HEADED = 'id,name,kind\n1,x,y\n';
const OLDER = "(values (1, 'a,b', null), (2, 'b', 'x')) t(id, v, added)";
const OLDER_FILES = { [HIVE]: hive('1|a,b\n'), '000001_0': hive('2|b|x\n') };
const PADDED = Buffer.concat([gzipSync(HEADED), Buffer.alloc(100_000)]);

/** The mart's rows, the lake's files, the verdict (alone, or with its advice) or what an unverified table says, and the options. */
const CASES = {
  'a row with two names in it': [ONE, { 'a.csv': '1,x,y\n', 'b.csv': '3,id,kind\n' }, 'different'],
  'the same, where the mart has it': [
    "(values (3, 'Name', 'Kind')) t(id, name, kind)",
    { [HIVE]: hive('3|Name|Kind\n') },
    'equal',
  ],
  'such a row of words': [WORDS, { 'a.csv': 'id,name,kind\na,x,y\n', 'b.csv': 'b,id,kind\n' }, /may be a header/],
  'such a row with a NULL': [ONE, { 'a.csv': HEADED, 'b.csv': ',name,kind\n' }, /may be a header/],
  'a header that lacks an ignored column': [
    WORDS,
    { 'a.csv': 'id,name,other\na,x,z\n', 'b.csv': 'id,name,other\n' },
    'equal',
    { columns: { kind: { ignore: 'not loaded' } } },
  ],
  'a declared header that is data': [
    ONE,
    { 'a.csv': HEADED, 'b.csv': '3,zqa@example.com,b\n' },
    /does not name/,
    { csv: { header: true } },
  ],
  'a replaced header that is data': [
    ONE,
    { 'a.csv': HEADED, 'b.csv': '3,a,b\n' },
    /may be a header/,
    { csv: { header: true, columns: ['id', 'name', 'kind'] } },
  ],
  "names in Hive's first row": [ONE, { [HIVE]: hive('id|name|kind\n1|x|y\n') }, /Set `csv.header`/],
  'the same, declared': [ONE, { [HIVE]: hive('id|name|kind\n1|x|y\n') }, 'equal', { csv: { header: true } }],
  'a row with a NULL above the header': [ONE, { 'a.csv': `2,Ann,\n${HEADED}` }, /skip_rows: 1/],
  'a short row above the header': [ONE, { 'a.csv': `2,Ann\n${HEADED}` }, /skip_rows: 1/],
  'words above a header of words': [WORDS, { 'a.csv': 'b,,\nid,name,kind\na,x,y\n' }, /skip_rows: 1/],
  'a phrase above a header of words': [WORDS, { 'a.csv': 'All staff,,\nid,name,kind\na,x,y\n' }, 'equal'],
  'groups above a header': [ONE, { 'a.csv': 'Details,,Values\nname,kind,id\nx,y,1\n' }, 'equal'],
  'a word above numbers': [ONE, { 'a.csv': `Exported,2024-01-02,\n${HEADED}` }, 'equal'],

  "Spark's NULL beside \\001": [pair("''"), { [SPARK]: hive('id|v\n1|\n') }, 'different'],
  "Spark's quotes beside \\001": [pair("''"), { [SPARK]: hive('id|v\n1|""\n') }, 'equal'],
  "Spark's empty file": [ONE, { [SPARK]: '', 'part-00001-5a24faba-c000.csv': '1,x,y\n' }, 'equal'],
  "an empty cell of Hive's": [NO_TEXT, { [HIVE]: '1\t\n' }, 'different'],
  "empty text of Hive's": [pair("''"), { [HIVE]: '1\t\n' }, 'equal'],
  "quotes of Hive's": [pair(`'"a"'`), { [HIVE]: '1\t"a"\n' }, 'equal'],
  "quotes added to Hive's": [pair("'a'"), { [HIVE]: '1\t"a"\n' }, { verdict: 'different', suggests: [] }],
  "Hive's OpenCSVSerde": [
    pair("'a'"),
    { [HIVE]: '"1","a"\n' },
    { verdict: 'different', suggests: ['csv: { dialect: standard }'] },
  ],
  "quotes under Hive's name and .csv": [
    pair("'a'"),
    { [`${HIVE}.csv`]: '1\t"a"\n' },
    { verdict: 'equal', says: 'quote: none' },
  ],
  "an empty cell of Impala's": [NULLS, { [`${IMPALA}.txt`]: '1,\n2,\\N\n' }, 'different', MARKED],
  "quotes added to Impala's": [pair("'a'"), { [`${IMPALA}.`]: '1\t"a"\n' }, 'different'],
  'an empty cell beside \\N': [
    NULLS,
    { 'a.tsv': '1\t\n2\t\\N\n' },
    { verdict: 'equal', says: 'also fit `csv: {' },
    MARKED,
  ],
  'an empty cell beside a declared marker': [
    NULLS,
    { 'a.tsv': '1\t\n2\t\\N\n' },
    { verdict: 'different', suggests: [] },
    { csv: { dialect: 'postgres' } },
  ],
  'a lost text beside a suggested dialect': [
    "(values (1, 'a' || chr(10)), (2, '')) t(id, v)",
    { 'a.tsv': '1\ta\\n\n2\t\\N\n' },
    { verdict: 'different', suggests: ['csv: { dialect: postgres }'] },
  ],
  "a last backslash of Spark's": [
    `(values (1, '"a",b'), (2, null), (3, 'x\\')) t(id, v)`,
    { [SPARK]: '1,"\\"a\\",b"\n2,\n3,x\\\n' },
    { verdict: 'unverified', suggests: ['csv: { escape: "\\\\" }'] },
  ],
  "the same, beside Spark's lost text": [
    `(values (1, '"a",b'), (2, ''), (3, null), (4, 'x\\')) t(id, v)`,
    { [SPARK]: '1,"\\"a\\",b"\n2,\n3,\n4,x\\\n' },
    { verdict: 'different', suggests: [] },
    { csv: { escape: '\\' } },
  ],
  "an empty cell of Sqoop's": [NO_TEXT, { [SQOOP]: '1,\n' }, 'different'],
  "Sqoop's empty text and NULL": ["(values (1, ''), (2, null)) t(id, v)", { [SQOOP]: '1,\n2,null\n' }, 'equal'],
  "Sqoop's word for NULL": [pair("'null'"), { [SQOOP]: '1,null\n' }, 'different'],
  "Sqoop's --null-string": [
    NO_TEXT,
    { [SQOOP]: '1,\\N\n' },
    { verdict: 'different', suggests: ['csv: { null_marker: "\\\\N" }'] },
  ],
  "quotes of Sqoop's": [pair(`'"a"'`), { [SQOOP]: '1,"a"\n' }, 'equal'],
  "quotes added to Sqoop's": [pair("'a'"), { [SQOOP]: '1,"a"\n' }, 'different'],
  'quotes around its separator': [pair("'a,b'"), { [SQOOP]: '1,"a,b"\n' }, /set `csv: \{ dialect: standard \}`/],
  'its empty number': [pair('null::int'), { [SQOOP]: '1,\n' }, 'equal'],
  'its empty cell, declared': [NO_TEXT, { [SQOOP]: '1,\n' }, 'equal', { csv: { dialect: 'standard' } }],
  'its empty cell, accepted': [NO_TEXT, { [SQOOP]: '1,\n' }, 'equal', { columns: { v: { empty_is_null: true } } }],

  'a comma in every row': [PEOPLE, { '0000_part_00': '1|Zqa, Jr\n2|Zqb, Sr\n' }, 'equal'],
  'the same, with named columns': [
    PEOPLE,
    { '0000_part_00': '1|Zqa, Jr\n2|Zqb, Sr\n' },
    'equal',
    { csv: { columns: ['id', 'full_name'] } },
  ],
  'decimal commas without a header': [pair('1.5'), { 'a.csv': '1;1,5\n' }, 'equal'],
  'two separators that fit alike': [PEOPLE, { '0000_part_00': 'a|Zqa, Jr\n' }, /csv.delimiter/],
  'a better separator of another width': [PEOPLE, { '0000_part_00': '1|Zqa, Jr|x\n' }, /csv.delimiter/],

  "brackets in Hive's array": [pair("['a', 'b']"), { [HIVE]: hive('1|["a","b"]\n') }, 'different'],
  "brackets in Hive's item": [pair("['{x}']"), { [HIVE]: hive('1|{x}\n') }, 'equal'],
  'an older file of Hive': [OLDER, OLDER_FILES, /csv.columns/],
  'the same, with its dialect': [OLDER, OLDER_FILES, 'equal', { csv: { dialect: 'hive' } }],
  'the same, with its columns': [OLDER, OLDER_FILES, 'equal', { csv: { columns: ['id', 'v', 'added'] } }],
  "one column of Hive's": ["(values ('a'), (''), (null)) t(id)", { [HIVE]: 'a\n\n\\N\n' }, 'equal', { key: [] }],
  'the same, with commas': ["(values ('a,b')) t(id)", { [HIVE]: 'a,b\n' }, 'equal', { csv: { dialect: 'hive' } }],
  "a blank line of Hive's": [ONE, { [HIVE]: hive('1|x|y\n\n') }, /there are 3 columns\.$/],
  "Spark's text that is another's NULL": [ONE, { [SPARK]: '1,"a\\"b",\n2,\\N,\n' }, /set `csv: \{ escape: "\\\\" \}`/],

  'gzip with padding': [ONE, { 'a.csv.gz': PADDED }, 'equal'],
  'gzip that goes on after it': [ONE, { 'a.csv.gz': Buffer.concat([PADDED, gzipSync('2,a,b\n')]) }, /damaged gzip/],

  'a query of all columns': [ONE, { [HIVE]: hive('1|x|y\n') }, 'equal', { query: { target: 'from {t}' } }],
  "a query by the mart's names": [
    WORDS,
    { [HIVE]: hive('a|x|y\n') },
    'equal',
    { query: { target: 'select id, name, kind from {t}' } },
  ],
  "a query on Spark's rows of people": [
    NAMED,
    { [SPARK]: 'Maria Zqa,red\nRobert Zqb,blue\n' },
    'equal',
    { query: { target: 'select id, kind from {t}' } },
  ],
  'a person beside the name of a column': [
    NAMED.replace('red', 'Kind'),
    { 'a.csv': 'Maria Zqa,Kind\nRobert Zqb,blue\n' },
    'equal',
  ],
  "a header that looks like a person's name": [
    WORDS,
    { 'a.csv': 'Max Price,name,kind\na,x,y\n' },
    'equal',
    { query: { target: 'select "Max Price" id, name, kind from {t}' } },
  ],
  'a query by numbers': [
    ONE,
    { [HIVE]: hive('x|y|1\n') },
    'equal',
    { query: { target: 'select column3 id, column1 as name, column2 kind from {t}' } },
  ],
};

const cases = Object.entries(CASES).map(([title, [rows, files, expected, options = {}]], at) => {
  const name = `t${at}x`;
  return { title, name, rows, files, expected, options: JSON.parse(JSON.stringify(options).replace('{t}', name)) };
});
let report: Awaited<ReturnType<Project['check']>>;

beforeAll(async () => {
  const project = new Project();
  for (const { name, files } of cases)
    for (const [file, content] of Object.entries(files)) project.write(`lake/${name}/${file}`, content);
  const mart = await project.duckMart(cases.map(({ name, rows }) => `create table ${name} as from ${rows}`).join(';'));
  const compare = cases.map(({ name, options }) => ({
    source: `mart.${name}`,
    target: `lake.${name}`,
    key: ['id'],
    ...options,
  }));
  report = await project.check({ connections: { mart }, compare });
}, 120_000);

it.each(cases)('$title', ({ name, expected }) => {
  const table = report.tables.find(({ source }) => source.endsWith(`.${name}`));
  const brief = expected instanceof RegExp ? { verdict: 'unverified', says: expected } : { verdict: expected };
  const { verdict, says, suggests } = expected.verdict ? expected : brief;
  expect(table.verdict, messagesOf(table)).toBe(verdict);
  if (says) expect(messagesOf(table)).toMatch(says);
  if (!suggests) return;
  expect(table.findings.flatMap(({ suggestion }) => suggestion ?? [])).toEqual(suggests);
  expect(messagesOf(table)).not.toMatch(/empty_is_null|null_values:/);
});

it('shows no part of a name as a key or a column', () => {
  expect(JSON.stringify(report)).not.toMatch(/zq[ab]/i);
});
