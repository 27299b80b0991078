import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { withSuggestions } from '../conformance/cases.ts';
import { messagesOf, Project } from '../support/project.ts';

const literal = (value) => (value === null ? 'null' : `'${value.replaceAll("'", "''")}'`);

/** A mart with the columns id, v and n. */
const martOf = (...values) =>
  `create table t (id int primary key, v text, n int);
   insert into t values ${values.map((value, at) => `(${at + 1}, ${literal(value)}, ${value === null ? 'null' : 7})`)}`;

async function comparing(mart, files) {
  const project = new Project();
  for (const [name, content] of Object.entries(files)) project.write(`lake/${name}`, content);
  const connection = await project.duckMart(mart);
  return (entry?) => project.compare(connection, entry);
}

const compared = async (mart, files, entry?) => (await comparing(mart, files))(entry);
const suggestionsOf = (table) => table.findings.flatMap(({ suggestion }) => suggestion ?? []);
const SPARK_FILE = 't/part-00000-5a24faba-c000.csv';

describe('the suggested options read a file as its writer does', () => {
  it.each([
    {
      writer: 'Spark',
      values: ['plain', '6" nail', 'C:\\tmp', 'C:\\a,b', 'two\nlines"', '', null],
      name: SPARK_FILE,
      text: '1,plain,7\n2,"6\\" nail",7\n3,C:\\tmp,7\n4,"C:\\\\a,b",7\n5,"two\nlines\\"",7\n6,"",7\n7,,\n',
      csv: { escape: '\\' },
    },
    {
      writer: 'Redshift with ESCAPE',
      values: ['plain', 'a|b', 'two\nlines', 'C:\\tmp', '"quoted"', null],
      name: 't/0000_part_00',
      text: '1|plain|7\n2|a\\|b|7\n3|two\\\nlines|7\n4|C:\\\\tmp|7\n5|"quoted"|7\n6||\n',
      csv: { dialect: 'escaped' },
    },
    {
      writer: 'Redshift with ESCAPE and ADDQUOTES',
      values: ['plain', 'a|b', 'two\nlines', '6" nail'],
      name: 't/0000_part_00',
      text: '"1"|"plain"|"7"\n"2"|"a\\|b"|"7"\n"3"|"two\\\nlines"|"7"\n"4"|"6\\" nail"|"7"\n',
      csv: { dialect: 'escaped', quote: '"' },
    },
    {
      writer: 'Sqoop, under another name',
      values: ['plain', '', null],
      name: 't/part-00000',
      text: '1,plain,7\n2,,7\n3,null,null\n',
      csv: { null_marker: 'null' },
    },
    {
      writer: 'the same, where a value starts with a quote',
      values: ['plain', '"open', null],
      name: 't/part-00000',
      text: '1,plain,7\n2,"open,7\n3,null,null\n',
      csv: { quote: 'none', null_marker: 'null' },
    },
    {
      writer: 'Sqoop with --escaped-by and --enclosed-by',
      values: ['plain', 'a,"b"', null],
      name: 't/part-m-00000',
      text: '"1","plain","7"\n"2","a,\\"b\\"","7"\n"3","null","null"\n',
      csv: { dialect: 'escaped', quote: '"', null_marker: '"null"' },
    },
    {
      writer: 'Sqoop with --mysql-delimiters',
      values: ['plain', "it's, so", 'a,b'],
      name: 't/part-m-00000',
      text: "1,plain,7\n2,'it\\'s, so',7\n3,'a,b',7\n",
      csv: { dialect: 'escaped', quote: "'" },
    },
    {
      writer: 'Snowflake',
      values: ['plain', 'a,b', null],
      name: 't/data_0_0_0.csv',
      text: '1,plain,7\n2,a\\,b,7\n3,\\\\N,\\\\N\n',
      csv: { dialect: 'escaped', null_marker: '\\\\N' },
    },
    {
      writer: 'Hive with ESCAPED BY',
      values: ['plain', 'a\x01b', 'two\nlines', '\\N', '', null],
      name: 't/000000_0',
      text: '1,plain,7\n2,a\\,b,7\n3,two\\nlines,7\n4,\\\\N,7\n5,,7\n6,\\N,\\N\n'.replaceAll(',', '\x01'),
      csv: { escape: '\\' },
    },
    {
      writer: 'PostgreSQL, where only a long value has an escape',
      values: ['plain', `a\n${'long '.repeat(60)}`],
      name: 't.tsv',
      text: `1\tplain\t7\n2\ta\\n${'long '.repeat(60)}\t7\n`,
      csv: { dialect: 'postgres' },
    },
  ])('$writer', async ({ values, name, text, csv }) => {
    const compare = await comparing(martOf(...values), { [name]: text.replace('plain', 'wrong') });
    const entry = await withSuggestions({}, compare);
    expect(entry).toEqual({ csv });
    expect(await compare(entry)).toMatchObject({
      rows: { missing: 0, extra: 0, changed: 1 },
      examples: [{ source: 'plain', target: 'wrong' }],
    });
  });

  it('also where the first escape comes late, in the last column', async () => {
    const mart = `create table t as select i::int as id, if(i = 40000, 'a' || chr(10) || 'b', 'plain') as v from range(40002) x(i)`;
    const lines = Array.from({ length: 40002 }, (_, id) => `${id}|${id === 40000 ? 'a\\\nb' : 'plain'}\n`);
    const compare = await comparing(mart, { 't/0000_part_00': lines.join('') });
    expect(suggestionsOf(await compare())).toEqual(['csv: { dialect: escaped }']);
    expect((await compare({ csv: { dialect: 'escaped' } })).verdict).toBe('equal');
  });

  it('also where only the key is misread', async () => {
    const table = await compared("create table t (k text primary key); insert into t values ('a\\b')", {
      't.csv': 'k\na\\\\b\n',
    });
    expect(suggestionsOf(table)).toEqual(['csv: { dialect: escaped }']);
  });
});

describe('no dialect is suggested', () => {
  it.each([
    ['for a fault beside backslashes that are data', martOf('C:\\temp', 'C:\\new'), '1,C:\\temp,7\n2,C:\\news,7\n'],
    ['where one backslash is no escape', martOf('a\nb', 'C:\\Users'), '1,a\\nb,7\n2,C:\\Users,7\n'],
    ['for a quote that is left open among others', martOf('a', 'b'), '1,"a",7\n2,"b,7\n'],
    ['for a ragged row', martOf('a\\', 'b'), '1,a\\\\,7\n2,b\n'],
    ['for the word null among empty NULLs', martOf(null, null), '1,null,\n2,,\n'],
  ])('%s', async (_, mart, rows) => {
    const table = await compared(mart, { 't.csv': `id,v,n\n${rows}` });
    expect(table.verdict).not.toBe('equal');
    expect(suggestionsOf(table).filter((option) => option.includes('csv'))).toEqual([]);
  });

  it.each([
    ['quotes', 'a', '"a"', 'csv: { dialect: standard }'],
    ['another marker', null, 'null', 'csv: { null_marker: "null" }'],
  ])('for %s in Hive text, which Hive would show', async (_, value, cell, option) => {
    const table = await compared(martOf(value), { 't/000000_0': `1\x01${cell}\x01${value === null ? '\\N' : 7}\n` });
    expect([table.verdict, messagesOf(table)]).toEqual(['different', expect.stringContaining(option)]);
    expect(suggestionsOf(table).filter((one) => one.includes('csv'))).toEqual([]);
  });
});

describe('a file that matches only if its backslashes are data', () => {
  const mart = martOf('C:\\\\a,b');
  const text = 'id,v,n\n1,"C:\\\\a,b",7\n';

  it('is unverified if Spark has written it, until an option settles that', async () => {
    const compare = await comparing(mart, { [SPARK_FILE]: text });
    expect(await compare()).toMatchObject({ verdict: 'unverified', findings: [{ message: /escape: none/ }] });
    expect(await compare({ csv: { escape: 'none' } })).toMatchObject({ verdict: 'equal', findings: [] });
    expect((await compare({ csv: { escape: '\\' } })).verdict).toBe('different');
  });

  it('is otherwise equal, with a warning that names the option', async () => {
    const table = await compared(mart, { 't.csv': text });
    expect([table.verdict, messagesOf(table)]).toEqual(['equal', expect.stringContaining('csv: { escape: "\\\\" }')]);
  });
});

it.each([
  ['quotes', 'a', '"a"', 'csv: { quote: none }'],
  ['a marker', '\\N', '\\N', 'csv: { null_marker: "\\\\N" }'],
])(
  'an unload that is equal by its reading of %s has a warning, until `csv.dialect` is set',
  async (_, value, cell, option) => {
    const compare = await comparing(martOf(value), { 't/0000_part_00': `1,${cell},7\n` });
    expect(messagesOf(await compare())).toContain(`also fit \`${option}`);
    expect(await compare({ csv: { dialect: 'standard', header: false } })).toMatchObject({
      verdict: 'equal',
      findings: [],
    });
  },
);

describe('Hive text', () => {
  const hive = (text) => ({ 't/000000_0': text.replaceAll('|', '\x01') });

  it.each([
    ['an empty text is no NULL', martOf(null), '1||\n', 'different'],
    ['an empty number is', martOf(null), '1|\\N|\n', 'equal'],
    ['its marker is no text', martOf('\\N'), '1|\\N|7\n', 'different'],
    ['a blank line is no decoration', martOf('a'), '1|a|7\n\n', 'unverified'],
    ['nor is a row of NULLs', martOf('a'), '1|a|7\n\\N|\\N|\\N\n', 'different'],
    ["a column's name is a value too", martOf('v'), '1|v|7\n', 'equal'],
    ['commas are data', martOf('a,b,c,d,e', 'f,g,h,i,j'), '1|a,b,c,d,e|7\n2|f,g,h,i,j|7\n', 'equal'],
  ])('%s', async (_, mart, text, verdict) => {
    const table = await compared(mart, hive(text));
    expect(table.verdict, messagesOf(table)).toBe(verdict);
  });

  it('holds arrays, maps and structs', async () => {
    const mart = `create table t as from (values
      (1, ['a', null], map {'k': [1, 2], 'l': [3]}, {x: 1, y: ['p', 'q']}), (2, [], map {}, null), (3, null, null, null)) x(id, a, m, s)`;
    const text = '1|a\x02\\N|k\x031\x042\x02l\x033|1\x02p\x03q\n2|||\\N\n3|\\N|\\N|\\N\n';
    const faithful = await compared(mart, hive(text));
    expect(faithful.verdict, JSON.stringify(faithful.examples)).toBe('equal');
    const faulty = text.replace('\x042', '\x049').replace('3|\\N', '3|').replace('p\x03q', 'q\x03p');
    expect((await compared(mart, hive(faulty), { key: ['id'] })).changedCells).toEqual({ a: 1, m: 1, s: 1 });
  });
});

it("reads PostgreSQL's octal and hex codes as bytes", async () => {
  const read = (cell) => compared(martOf('é A'), { 't.tsv': `1\t${cell}\t7\n` }, { csv: { dialect: 'postgres' } });
  expect((await read('\\303\\251\\40\\x41')).verdict).toBe('equal');
  expect(messagesOf(await read('\\351 A'))).toContain('Row 1 of t.tsv has escaped bytes that are not UTF-8');
});

it('takes "" for NULL in a column of numbers, and not in one of text', async () => {
  const table = await compared(martOf(null), { 't.csv': 'id,v,n\n1,"",""\n' });
  expect(table.changedCells).toEqual({ v: 1 });
});

describe('`csv.columns`', () => {
  it('names the columns in any order, in place of a header or without one', async () => {
    const columns = ['n', 'id', 'v'];
    expect(await compared(martOf('a'), { 't.csv': '7,1,a\n' }, { csv: { columns } })).toMatchObject({
      verdict: 'equal',
      findings: [],
    });
    const replacing = { csv: { columns, header: true } };
    expect((await compared(martOf('a'), { 't.csv': 'x,y,z\n7,1,a\n' }, replacing)).verdict).toBe('equal');
    expect(messagesOf(await compared(martOf('a'), { 't.csv': '7,1\n' }, { csv: { columns } }))).toContain('2 cells');
  });

  it("is suggested for DMS's changes, beside a full load that has no operation", async () => {
    const files = { 't/20240502-090000123.csv': 'I,2,b,7\n', 't/LOAD00000001.csv': '1,a,7\n' };
    const compare = await comparing(martOf('a', 'b'), files);
    const entry = await withSuggestions({}, compare);
    expect([entry, (await compare(entry)).verdict]).toEqual([{ csv: { columns: ['Op', 'id', 'v', 'n'] } }, 'equal']);
  });

  it('is not suggested in a way that keeps a deleted row', async () => {
    const compare = await comparing(martOf('a', 'b'), { 't/1.csv': 'I,1,a,7\nD,2,b,7\n' });
    expect((await compare(await withSuggestions({}, compare))).rows).toMatchObject({ missing: 1, extra: 0 });
  });
});

describe('JSON', () => {
  const ROWS = [
    { id: 1, v: '}{"\\', n: 7 },
    { id: 2, v: 'b', n: 7 },
  ];
  const mart = martOf(...ROWS.map(({ v }) => v));

  it.each([
    ['t.json', ROWS.map((row) => JSON.stringify(row, null, 2)).join('\n')],
    ['t.json', JSON.stringify(ROWS, null, 2)],
    ['t/2024/05/02/stream-1-2024-05-02-09-00-00-5a24faba', ROWS.map((row) => JSON.stringify(row)).join('')],
  ])('is read from %s: %j', async (name, text) => {
    const table = await compared(mart, { [name]: text });
    expect(table.verdict, messagesOf(table)).toBe('equal');
  });

  it.each([
    ['{"id":1}\n{"id":2,"v":"b\n{"id":3}\n', 2],
    ['{"id":1}\n{"id":2}{"id"', 2],
    ['[{"id":1},\n{"id":2}', 2],
    ['[{"id":1},\n2]', 2],
    ['{"id":1},{"id":2}', 1],
    ['{"id":1}\n\nnull\n', 3],
  ])('refuses %j', async (text, line) => {
    expect(messagesOf(await compared(mart, { 't.json': text }))).toBe(`Line ${line} of t.json is not a JSON object.`);
  });

  it("reads Python's bare NaN and Infinity", async () => {
    const floats = `create table t as select 'NaN'::double as a, '-Infinity'::double as b, '"NaN' as v`;
    expect((await compared(floats, { 't.json': '{"v": "\\"NaN", "a": NaN, "b": -Infinity}' })).verdict).toBe('equal');
  });

  it('has NULL for a key that is in no object, also where the mart has a value', async () => {
    expect((await compared(mart, { 't.jsonl': '{"id":1}\n{"id":2,"V":"b"}' })).changedCells).toEqual({ v: 1, n: 2 });
  });

  it("need not, as a mart, have the lake's own columns", async () => {
    const project = new Project();
    project.write('mart/t.jsonl', '{"id":1}');
    await project.parquet('t.parquet', 'select 1 as id, 5 as batch');
    expect((await project.compare({ type: 'files', path: 'mart' })).verdict).toBe('equal');
  });

  it.each([
    ['a number is no string', ['123', '{"a":1}'], ['"123"', '{"a":1}'], 1],
    ['nor a string a number', ['"123"', '"true"'], ['123', 'true'], 2],
    ['nor a string an object', ['{"a":1}', '[1]'], ['"{\\"a\\":1}"', '[1]'], 1],
    ['strings are themselves', ['"123"', '"abc"', '""'], ['"123"', '"abc"', '""'], 0],
    ['strings may hold all documents', ['123', '"x"', '{"a":1}'], ['"123"', '"\\"x\\""', '"{\\"a\\": 1}"'], 0],
    ['and then a bare word is none', ['"x"', '[1]'], ['"x"', '"[1]"'], 1],
  ])('in a column of documents, %s', async (_, documents, written, changed) => {
    const table = await compared(
      `create table t (id int primary key, v json); insert into t values ${documents.map((one, id) => `(${id}, '${one}')`)}`,
      { 't.jsonl': written.map((one, id) => `{"id":${id},"v":${one}}\n`).join('') },
    );
    expect(table.rows, messagesOf(table)).toMatchObject({ missing: 0, extra: 0, changed });
  });
});

describe('a file without a known extension', () => {
  const ROW = { 't/part-m-00000': '1,a,7\n' };

  it.each([
    ['notes', '2,b,7\n', 'is not Parquet'],
    ['part-m-00001.bak', '2,b,7\n', 'is not Parquet'],
    ['000001_0', Buffer.from('2,\0\x0f\x10\x11,7\n'), 'is not Parquet'],
    ['000001_0', 'SEQ\x06\x19org.apache.hadoop.io.Text', 'SequenceFile format'],
    ['000001_0.snappy', '2,b,7\n', 'Snappy format'],
    ['schema.json', '{"id":2,"v":"b","n":7}', 'named as a description'],
    ['job.json', '{"status":"done"}', "none of the table's columns"],
  ])('%s is neither read nor left out', async (name, content, message) => {
    const table = await compared(martOf('a', 'b'), { ...ROW, [`t/${name}`]: content });
    expect([table.verdict, messagesOf(table)]).toEqual(['unverified', expect.stringContaining(message)]);
  });

  it.each(['ORCHID', '{"a":1}'])('may start as another format does: %s', async (value) => {
    const files = { 't/000000_0': '', 't/000001_0.gz': gzipSync(''), 't/000002_0': `${value}\x011\n` };
    const table = await compared(`create table t as select '${value}' as v, 1 as n`, files);
    expect(table.verdict, messagesOf(table)).toBe('equal');
  });

  it('is a table beside the others only if nothing else has its name, and it is named or holds rows', async () => {
    const project = new Project();
    const files = { 'a.csv': 'id\n1\n', 'b.json': '{"id":1}\n{"id":2}\n', 'c.txt': 'id\n1\n' };
    for (const [name, text] of Object.entries(files))
      for (const side of ['mart', 'lake']) project.write(`${side}/${name}`, text);
    project.write('lake/a.json', '{"id":8}\n{"id":9}\n');
    project.write('mart/settings.json', '{"jobs": [{"id": 1}, {"id": 2}]}');
    const { tables } = await project.check({
      connections: { mart: { type: 'files', path: 'mart' } },
      compare: [
        { source: 'mart.*', target: 'lake.*' },
        { source: 'mart.c', target: 'lake.c' },
      ],
    });
    expect(tables.map(({ id, verdict }) => `${id} ${verdict}`).sort()).toEqual([
      'mart.a equal',
      'mart.b equal',
      'mart.c equal',
    ]);
  });
});
