import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { importInto } from '../../config/importers/import.ts';
import { lakeproof, ROOT } from '../support/cli.ts';
import { Project } from '../support/project.ts';

const CONFIG = `# Owned by the data team.
name: sales
connections:
  lake: { type: files, path: lake }
  mart: { type: duckdb, path: mart.duckdb }
`;
const HEAD = 'Source Table,Source Column,Target Table,Target Column,Key,Transformation\n';

function imported(sheet, { config = '', given = {}, project = new Project() } = {}) {
  project.write('lakeproof.yaml', CONFIG + config);
  const again = () => importInto(project.configFile, join(project.folder, 'sheet.csv'), given);
  project.write('sheet.csv', sheet);
  const { entries, notes } = again();
  return { entries, notes: notes.join('\n'), again, project };
}

it('the example of the docs gives the entries that they show, and they find a fault', async () => {
  const page = readFileSync(join(ROOT, 'docs/importing.md'), 'utf8');
  const [, sheet, expected] = /```csv\n(.*?)```\s+```yaml\n(.*?)```/s.exec(page);
  const project = new Project();
  project.write('lakeproof.yaml', CONFIG);
  project.write('sheet.csv', sheet);
  const { status, stdout } = await lakeproof(project, 'import sheet.csv');
  expect([status, stdout]).toEqual([0, expect.stringMatching(/line 3: .*CUST_NM is not carried over: Trim and title/)]);
  const text = readFileSync(project.configFile, 'utf8');
  expect(parse(text).compare).toEqual(parse(expected));
  expect(text).toContain('# Owned by the data team.');

  await project.duckMart(
    "create table CUST as from (values (1, 'a'), (2, 'b')) x(CUST_NO, CUST_NM); create table ORD as select 1 as id",
  );
  await project.parquet('customers.parquet', "from (values (1, 'a'), (2, 'X')) x(customer_id, name)");
  await project.parquet('orders.parquet', 'select 1 as id');
  const [customers, orders] = (await project.check()).tables;
  expect([customers.changedCells, orders.verdict]).toEqual([{ CUST_NM: 1 }, 'equal']);
});

const EXCEL =
  'Mapping v3;;;;\r\n\r\nsrc_table;src_col;TGT_TABLE_NAME;Target Field;Primary Key (Y/N);Notes\r\n' +
  'dbo.größen;nr;sizes;id;x;"two\r\nlines; ""quoted"""\r\n;;;;;\r\n;maß;;measure;N;why\r\n';

it.each([
  ['with a BOM', `\ufeff${EXCEL}`],
  ['as UTF-16 with tabs', iconv.encode(EXCEL.replaceAll(';', '\t'), 'utf16')],
  ['with a line for the separator', `sep=;\r\n${EXCEL}`],
  [
    'under merged headings',
    'Source,,,Target,,PK\nSchema,Table,Column,Table,Column,\n[dbo],[größen],nr,sizes,id,1\n,,maß,,measure,0\n',
  ],
])('reads a sheet %s', (_, sheet) => {
  const columns = { nr: { target: 'id' }, maß: { target: 'measure' } };
  expect(imported(sheet).entries).toEqual([{ source: 'mart.dbo.größen', target: 'lake.sizes', key: ['nr'], columns }]);
});

it('takes a name for the same whatever its case, and however its accents are stored', () => {
  const { entries } = imported(`${HEAD}café,a,x,a,Y,\nCAFE\u0301,b,X,b,Y,`);
  expect(entries).toEqual([{ source: 'mart.café', target: 'lake.x', key: ['a', 'b'] }]);
});

it('gives a new source table no target from the row above', () => {
  const { entries, notes } = imported(`${HEAD}cust,id,customers,id\nord,id,,id\n`);
  expect(entries).toEqual([{ source: 'mart.cust', target: 'lake.customers' }, { source: 'mart.ord' }]);
  expect(notes).toContain('line 3: mart.ord has no target');
});

it('counts lines past a quoted line break', () => {
  expect(imported(EXCEL).notes).toMatch(/^line 4: .*: two lines; "quoted"\nline 7: .*maß .*: why/);
});

it('lists what has no partner or is computed, and ignores none of it', () => {
  const { entries, notes } = imported(`${HEAD}a,ID,x,id,,1:1
,fax,,N/A,,
,first,,full,,first || last
,last,,full,,first || last
,day,,booked,,
,day,,year,,year(day)
,"p, q",,pq,,
,,,loaded_at,Y,
b,id,,,,
,other,,,,
,,only_lake,,,
`);
  expect(entries).toEqual([
    { source: 'mart.a', target: 'lake.x', columns: { day: { target: 'booked' } } },
    { source: 'mart.b' },
  ]);
  for (const note of [
    'line 3: mart.a.fax has no target',
    'line 4: the transformation of mart.a.first is not carried over: first || last',
    'line 5: last → full is not one to one',
    'line 7: day → year is not one to one',
    'line 8: p, q → pq is not one to one',
    'line 9: lake.x.loaded_at has no source',
    "line 9: a part of this key is no column of the source, so the mart's own key is used",
    'line 10: mart.b has no target',
    'line 11: mart.b.other has no target',
    'line 12: lake.only_lake has no source',
  ])
    expect(notes).toContain(note);
  expect(notes).not.toContain('line 2:');
});

it('takes keys from rows about whole tables, and gives each target an entry', () => {
  const { entries, notes } = imported('From Table|To Table|Key Columns|Owner\na|x|"k, l"|Ann\na|y||\n');
  expect(entries).toEqual([
    { source: 'mart.a', target: 'lake.x', key: ['k', 'l'] },
    { source: 'mart.a', target: 'lake.y' },
  ]);
  expect(notes).toMatch(/several targets.*columns Owner were not read/s);
});

it.each([
  [`${HEAD}a,c,x,d,,\n,C,,e,,`, 'sheet.csv:3: mart.a.C has the target e here, and d in line 2'],
  [`${HEAD}a,c,x,e,,\n,d,,e,,`, 'sheet.csv:3: lake.x.e has the source d here, and c in line 2'],
  [`${HEAD}a,c,x,c,Y,\n,c,,c,N,`, 'sheet.csv:3: Line 2 disagrees on whether c is a key'],
  [`${HEAD}a,,x,,d,\n,c,,c,Y,`, 'sheet.csv:2: The rows of its columns give another key: c'],
  [`${HEAD}a,c,x,c,maybe,`, 'sheet.csv:2: "maybe" does not say whether the column is a key'],
  [`${HEAD},c,x,c,,`, 'sheet.csv:2: This row names no source table'],
  [`${HEAD}a,c,x,c,,f(a, b)`, 'sheet.csv:2: This row has more cells than there are headings'],
  [`${HEAD}a,c,x,c,,"open\nb,c,y,c,,`, 'sheet.csv:2: This row has a quote that is never closed'],
  ['Source Table,Src Table,Target Table\na,b,c', 'sheet.csv:1: "Source Table" and "Src Table" both stand for'],
  ['Source Table,Source Column,Target Table,Ziel\na,b,c,d', 'sheet.csv:1: It needs both'],
  [HEAD, 'names no source table'],
  ['id,name\n1,a', 'has no row of headings'],
])('refuses %j, and writes nothing', (sheet, message) => {
  const project = new Project();
  expect(() => imported(sheet, { project })).toThrow(message);
  expect(readFileSync(project.configFile, 'utf8')).toBe(CONFIG);
});

it('adds nothing twice, also after the entry was refined or moved to a team', () => {
  const sheet = `${HEAD}a,007,x,\${HOME},Y,\nb,,y,,,`;
  const { again, project } = imported(sheet);
  const text = readFileSync(project.configFile, 'utf8');
  expect(parse(text).compare[0].columns).toEqual({ '007': { target: '$${HOME}' } });
  expect(again()).toEqual({ entries: [], notes: expect.not.arrayContaining([expect.stringContaining('differs')]) });
  expect(readFileSync(project.configFile, 'utf8')).toBe(text);

  project.write('team.yaml', 'compare: [{ source: mart.a, target: lake.x, where: id > 0 }]');
  const { entries, notes } = imported(sheet, { project, config: 'include: team.yaml\n' });
  expect(entries).toEqual([{ source: 'mart.b', target: 'lake.y' }]);
  expect(notes).toContain("mart.a: the config's entry differs from the sheet");
});

it('asks which connection is meant, unless the sheet or a flag says', () => {
  const config = '  crm: { type: duckdb, path: crm.duckdb }\n';
  const sheet = 'Source System,Source Table,Target Schema,Target Table\nCRM,a,s,x\n,b,,y\nmart,c,,z';
  expect(() => imported(sheet, { config })).toThrow('with --target: lake, mart, crm');
  expect(imported(sheet, { config, given: { target: 'lake.' } }).entries).toEqual([
    { source: 'crm.a', target: 'lake.x' },
    { source: 'crm.b', target: 'lake.y' },
    { source: 'mart.c', target: 'lake.z' },
  ]);
});
