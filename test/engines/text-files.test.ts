import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { messagesOf, Project } from '../support/project.ts';

const MART = `create table t (id int primary key, full_name text, amount decimal(8, 2), day date);
  insert into t values (1, 'Åsa "Å"', 1234.5, '2024-03-25'), (2, '', 0.25, '2024-01-02'), (3, null, -7, null)`;
const CLEAN = 'id,full_name,amount,day\n1,"Åsa ""Å""",1234.50,2024-03-25\n2,"",0.25,2024-01-02\n3,,-7,\n';
const BODY = CLEAN.slice(CLEAN.indexOf('\n') + 1);

async function compared(name, content, entry?, mart = MART) {
  const project = new Project();
  project.write(`lake/${name}`, content);
  return project.compare(await project.duckMart(mart), entry);
}

const VARIANTS = {
  'as it is': (text) => text,
  semicolons: (text) => text.replaceAll(',', ';'),
  tabs: (text) => text.replaceAll(',', '\t'),
  pipes: (text) => text.replaceAll(',', '|'),
  'a sep= line': (text) => `sep=^\n${text.replaceAll(',', '^')}`,
  'a byte order mark': (text) => `\ufeff${text}`,
  'UTF-16': (text) => iconv.encode(text, 'utf-16le', { addBOM: true }),
  'UTF-16 without a mark': (text) => iconv.encode(text, 'utf-16be'),
  'Windows-1252': (text) => iconv.encode(text, 'windows-1252'),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'no last line break': (text) => text.trimEnd(),
  'a title': (text) => `Sales, by day\nExported 2024-04-01,,,\n\n${text}`,
  'blank rows': (text) => `\n${text.replace('\n2', '\n\n,,,\n2')}\n\n`,
  'another header spelling': (text) => text.replace(/.*/, 'ID, Full Name ,AMOUNT:,Day'),
  'a separator at each end of line': (text) => text.replaceAll('\n', ',\n'),
  'decimal commas': (text) => text.replaceAll(',', ';').replace('1234.', '1 234,').replace('0.', '0,'),
  'negatives in brackets': (text) => text.replace(/,-(\d)/, ',($1)'),
  'a trailing minus': (text) => text.replace(/,-(\d)/, ',$1-'),
  'day-first dates': (text) => text.replace(/(\d{4})-(\d\d)-(\d\d)/g, '$3/$2/$1'),
  'month-first dates': (text) => text.replace(/(\d{4})-(\d\d)-(\d\d)/g, '$2/$3/$1'),
  'no header': (text) => text.slice(text.indexOf('\n') + 1),
};

describe.each(Object.entries(VARIANTS))('a CSV file with %s', (_, save) => {
  it("gives the clean file's result", async () => {
    const table = await compared('t.csv', save(CLEAN));
    expect(table.verdict, messagesOf(table)).toBe('equal');
    expect(await compared('t.csv', save(CLEAN.replace('-7', '-8')))).toMatchObject({
      rows: { missing: 0, extra: 0, changed: 1 },
      changedCells: { amount: 1 },
    });
  });
});

it('reads gzip, TSV, and JSONL without rounding', async () => {
  expect((await compared('t.csv.gz', gzipSync(CLEAN))).verdict).toBe('equal');
  expect((await compared('t.tsv', CLEAN.replaceAll(',', '\t'))).verdict).toBe('equal');
  const mart = "create table t as from (values (9007199254740993, [1, 2], 'a'), (2, null, null)) x(id, list, late)";
  const lines = (id) => gzipSync(`{"id": 2, "list": null}\r\n\n{"late": "a", "id": ${id}, "list": [1, 2]}`);
  expect((await compared('t.jsonl.gz', lines('9007199254740993'), {}, mart)).verdict).toBe('equal');
  expect((await compared('t.jsonl.gz', lines('9007199254740992'), {}, mart)).verdict).toBe('different');
});

it.each([
  ['{"id": 1, "v": "wrong", "v": "a"}', 'Line 2 of t.jsonl has the key v twice'],
  ['{"id": 1, "v": "a", "\\u0076": null}', 'Line 2 of t.jsonl has the key v twice'],
  ['{"id": 1, "v": [{"Berg": 1, "Berg": 2}]}', 'Line 2 of t.jsonl has a key twice'],
  ['{"id": 1, "V": "wrong", "v": "a"}', 'Line 2 of t.jsonl has the key v in a second spelling'],
])('the JSON line %s is unverified', async (line, message) => {
  const table = await compared('t.jsonl', `\n${line}`, {}, "create table t as select 1 as id, 'a' as v");
  expect([table.verdict, messagesOf(table)]).toEqual(['unverified', expect.stringContaining(message)]);
});

describe('a query over files', () => {
  const queried = async (target) => {
    const project = new Project();
    project.write('lake/a.csv', 'id,n\n1,2\n');
    project.write('lake/B b.csv', 'id,m\n1,3\n');
    project.write('lake/broken.parquet', 'not Parquet');
    const mart = await project.duckMart("create table t as select '2' as n, '3' as m");
    return project.compare(mart, { query: { target } });
  };

  it.each([
    'select n, m from a join "B b" using (id)',
    'with broken as (from A) select n, m from broken natural join "b b"',
    "select n, '3' as m from (select * from a) x(k, n)",
    `select "1" as n, '3' as m from (pivot (from a join "B b" using (id)) on id using max(n))`,
  ])('runs: %s', async (sql) => {
    const table = await queried(sql);
    expect([table.verdict, messagesOf(table)]).toEqual(['equal', '']);
  });

  it.each([
    ['select nvl2(n, 1, 2) from a', 'Function with name nvl2 does not exist'],
    ['select * from a join absent using (id)', 'Table with name absent does not exist'],
    ['select * from a join "B b" using (n)', 'Column "n" does not exist on right side'],
  ])('names the mistake in: %s', async (sql, message) => {
    const table = await queried(sql);
    expect([table.verdict, messagesOf(table)]).toEqual(['unverified', expect.stringContaining(message)]);
  });
});

it('takes an empty line for a NULL where the table has one column that may be', async () => {
  const table = await compared('t.csv', 'v\na\n\n""\n', {}, "create table t as from (values ('a'), (null), ('')) x(v)");
  expect(table).toMatchObject({ verdict: 'equal', rows: { target: 3 } });
});

it('follows the csv options', async () => {
  const mart = "create table t as select 1 as id, 'Łódź' as city";
  const file = iconv.encode('a~b\n1~Łódź\n', 'windows-1250');
  const csv = { delimiter: '~', encoding: 'windows-1250', header: false, skip_rows: 1 };
  expect(await compared('t.csv', file, { csv }, mart)).toMatchObject({ verdict: 'equal', findings: [] });
});

it.each([
  ['a short row', `${CLEAN}4,x\n`, 'Row 5 of t.csv has 2 cells'],
  ['a long row', `${CLEAN}4,x,1,,5\n`, 'Row 5 of t.csv has 5 cells'],
  ['an open quote', `${CLEAN}4,"x,1,\n`, 'never closed'],
  ['text after a quote', `${CLEAN}4,"x"y,1,\n`, 'after a closing quote'],
  ['a column named twice', `id,id,amount,day\n${BODY}`, 'names the column id twice'],
  ['data above the header', `9,x,1,2024-01-01\n${CLEAN}`, '`csv.skip_rows: 1`'],
  ['a header of other names', `a,b,c,d\n${BODY}`, '`csv.header`'],
  ['nothing in it', '', 'is empty'],
  ['a gzip stream cut short', gzipSync(CLEAN).subarray(0, 40), 'damaged gzip'],
])('a file with %s is unverified', async (_, content, message) => {
  const table = await compared('t.csv', content);
  expect([table.verdict, messagesOf(table)]).toEqual(['unverified', expect.stringContaining(message)]);
});

it.each([
  ['one column', "create table t as select 'a' as v", 'surplus\nv\na\n'],
  ['two columns', "create table t as select 1 as id, 'a' as v", '9,surplus\nid,v\n1,a\n'],
])('a full row above the header of %s is not dropped as a title', async (_, mart, content) => {
  const table = await compared('t.csv', content, {}, mart);
  expect([table.verdict, messagesOf(table)]).toEqual(['unverified', expect.stringContaining('`csv.skip_rows: 1`')]);
  expect((await compared('t.csv', content, { csv: { skip_rows: 1 } }, mart)).verdict).toBe('equal');
});
