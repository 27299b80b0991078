import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { createMart } from '../support/marts.ts';
import { duck, Project } from '../support/project.ts';
import { inProcess } from '../support/tools.ts';

const SECRETS = /zanzibar|quokka|rabiznaz|7a616e7a/i;
const project = new Project();
const query = (sql, ...flags) => inProcess(project, ['query', sql, '--json', ...flags]);

beforeAll(async () => {
  const [shop, crm] = await Promise.all([createMart('postgres'), createMart('mysql')]);
  await shop.run(`
    create table customers (id int primary key, email text, last_name text, city text, note text);
    insert into customers values (1, 'zanzibar@example.org', 'Quokka', 'Oslo', 'plain'), (2, 'bo@example.org', 'Diaz', 'Lima', null),
      (3, null, 'Young', 'Oslo', 'write to zanzibar@example.org'), (4, 'di@example.org', 'Okafor', 'Bern', 'fine');
    create view greetings as select id, reverse(last_name) as word from customers;
    create table eras as select date '0044-03-15 BC' as day;
    create table kinds (id bigint primary key, exact numeric, ratio real, at timestamptz, flag boolean, bytes bytea, tags int[],
      doc jsonb, span interval, odd text);
    insert into kinds values (9007199254740993, 1234567890123456789.0123456789, 0.1, '2024-03-01 12:00:00.000001+02', true, '\\x00ff',
      '{1,null}', '{"a": 1}', '1 day 2 hours', E'a\\tb\\r\\n\\\\N\\\\n"'), (2, 0.5, null, null, false, '', '{}', null, null, '')`);
  await crm.run(`set sql_mode = '';
    create table people (no bigint unsigned primary key, email varchar(80), city varchar(40), joined date, wait time, spent decimal(50, 2));
    insert into people values (18446744073709551615, 'zanzibar@example.org', 'Bergen', '0000-00-00', '-01:00:00', 1.5),
      (8, 'di@example.org', null, '2020-01-02', '10:00:00', 2)`);
  project.write('lake/orders.csv', 'id,customer,amount,zip\n1,1,10.50,01234\n2,1,4.25,01234\n3,2,7,99999\n');
  project.configure({ connections: { shop: shop.connection, crm: crm.connection } });
});

describe('query', () => {
  it('joins three engines on true values, and fetches only the columns that it names', async () => {
    const { json } = await query(
      `select c.city, p.city as other, sum(o.amount) as total, min(zip) as code, count(distinct c.email) as n
      from shop.public.customers c join crm.people p using (email) join lake.orders o on o.customer = c.id
      where c.last_name like 'Q%' group by all; -- done`,
      '--reveal',
    );
    expect(json.rows).toEqual([['Oslo', 'Bergen', 14.75, '01234', 1]]);
    expect(Object.values(json.fetched)).toEqual([
      ['id', 'email', 'last_name', 'city'],
      ['email', 'city'],
      ['customer', 'amount', 'zip'],
    ]);
  });

  it('alters no value on its way', async () => {
    const { stdout, json } = await query(
      'select * replace (exact + 1 as exact) from shop.kinds order by id desc',
      '--reveal',
    );
    expect(stdout).toContain('[9007199254740993,1234567890123456790.0123456789,0.1,');
    expect(json.rows.map((row) => row.slice(3))).toEqual([
      ['2024-03-01 10:00:00.000001+00', true, '\\x00ff', [1, null], { a: 1 }, '1 day 02:00:00', 'a\tb\r\n\\N\\n"'],
      [null, false, '\\x', [], null, null, ''],
    ]);
    expect((await query('from shop.eras')).json.rows).toEqual([['0044-03-15 BC']]);
    const odd = await query('select no::text, joined, wait, spent * 2 from crm.people order by no desc limit 1');
    expect(odd.json.rows).toEqual([['18446744073709551615', '0000-00-00', '-01:00:00', 3]]);
    expect(odd.json.notes.join()).toContain('`joined` stays text');
  });

  it.each([
    ['select * from shop.customers', ['email', 'last_name', 'note']],
    [
      'select id, upper(last_name) as city, count(email) over () as n, email is null as none from shop.customers',
      ['city'],
    ],
    [
      'with a as (select last_name as x, id from shop.customers), b(y, z) as (from a) select z, reverse(y) as w from b',
      ['w'],
    ],
    ['select c as whole, #1 as first from shop.customers c', ['whole']],
    ["select columns('last|city') from shop.customers", ['last_name']],
    ['select 1 as n, zip as v from lake.orders union all select 2, last_name from shop.customers', ['v']],
    [
      'select amount, (select max(last_name) from shop.customers c where c.id = o.customer) as v from lake.orders o',
      ['v'],
    ],
    ['select id, (select c.last_name || max(amount) from lake.orders) as v from shop.customers c', ['v']],
    ["select id, u as v from shop.customers, unnest(string_split(last_name, ' ')) t(u)", ['v']],
    [
      'select city, list_transform([1], lambda i: hex(last_name)) as v from shop.customers where id in (select customer from lake.orders)',
      ['v'],
    ],
    [
      'select city, lag(last_name) over (order by id) as v, rank() over (order by email) as r from shop.customers',
      ['v'],
    ],
    [
      'select * from (unpivot (select id, city, last_name from shop.customers) on city, last_name into name k value v)',
      ['v'],
    ],
    [
      `with recursive r(n, a, b) as (select 0, '', last_name from shop.customers union all select n + 1, b, '' from r where n < 2) select n, a from r`,
      ['a'],
    ],
    ['select id, word from shop.greetings', ['word']],
    ['select column_name, min, max from (summarize select last_name from shop.customers)', ['min', 'max']],
  ])('masks what is personal in: %s', async (sql, masked) => {
    const { json, stdout } = await query(sql);
    expect(json.masked).toEqual(masked);
    expect(stdout).not.toMatch(SECRETS);
  });

  it.each(['error(last_name)', 'last_name::int', "strptime(last_name, '%Y')"])(
    'an error quotes no value: %s',
    async (item) => {
      const sql = `select ${item} from shop.customers where id = 1`;
      const { status, stdout, stderr } = await query(sql);
      expect([status, stderr]).toEqual([2, expect.stringContaining('shown by `--reveal`')]);
      expect(stdout + stderr).not.toMatch(SECRETS);
    },
  );

  it('an error is quoted in full with --reveal', async () => {
    const { stderr } = await query('select last_name::int from shop.customers where id = 1', '--reveal');
    expect(stderr).toMatch(SECRETS);
  });

  it('reads and writes no file, and changes nothing', async () => {
    const [secret, written] = [project.write('private.csv', 'a\nquokka\n'), join(project.folder, 'written.csv')];
    for (const [sql, message] of [
      [`select * from read_csv('${secret}')`, 'cannot call read_csv'],
      [`select * from '${secret}'`, 'is no table'],
      [`select * from (with "${secret}" as (select 1) select 1), '${secret}'`, 'is no table'],
      [`select * from query('from read_text(''${secret}'')')`, 'cannot call query'],
      [`copy (select 1) to '${written}'`, 'one SELECT'],
      ['select 1; select 2', 'one SELECT'],
      ['delete from shop.customers', 'one SELECT'],
      ['selec 1', 'cannot be parsed'],
      ['select nope from lake.orders', 'nope'],
    ]) {
      const { status, json } = await query(sql);
      expect([status, json.error]).toEqual([2, expect.stringContaining(message)]);
    }
    expect(existsSync(written)).toBe(false);
  });

  it('writes a file, but not into the lake, even through a link', async () => {
    const out = join(project.folder, 'sums.parquet');
    await query('select customer, sum(amount) as total from lake.orders group by 1 order by 1', '--out', out);
    expect(await duck(`from '${out}'`)).toEqual([
      { customer: '1', total: '14.75' },
      { customer: '2', total: '7.00' },
    ]);
    symlinkSync(project.lake, join(project.folder, 'link'));
    expect((await query('select 1', '--out', join(project.folder, 'link/x.csv'))).json.error).toContain(
      'inside the connection lake',
    );
    expect((await inProcess(project, ['query', 'select count(*) as n from lake.orders', '--csv'])).stdout).toBe(
      'n\n3\n',
    );
  });
});

it('plan exposes the marked attributes across marts, and its DDL holds their extremes', async () => {
  expect((await inProcess(project, 'plan')).stderr).toContain('lakeproof need');
  for (const column of ['customers.email', 'customers.city', 'people.spent', 'people.wait'])
    await inProcess(project, `need ${column} --owner Finance`);
  const out = join(project.folder, 'plan.sql');
  const { json } = await inProcess(project, `plan --json --out ${out}`);
  expect(json.views.map(({ name, attributes }) => [name, attributes.map(({ columns }) => columns.length)])).toEqual([
    ['customers', [2, 2, 1, 1]],
  ]);
  const answer = await query(
    `select source_key, city, spent from (${json.views[0].select}) where email like 'zanzibar%' order by 1`,
    '--reveal',
  );
  expect(answer.json.rows).toEqual([
    ['1', 'Oslo', null],
    ['18446744073709551615', 'Bergen', 1.5],
  ]);

  const { ddl } = json.tables.find(({ source }) => source.endsWith('people'));
  expect(readFileSync(out, 'utf8')).toContain(ddl);
  const extremes = {
    no: '18446744073709551615',
    email: 'a',
    city: 'b',
    wait: '-838:59:59',
    spent: `${'9'.repeat(48)}.99`,
  };
  const stored =
    await duck(`${ddl} insert into crm_people values (${Object.values(extremes).map((text) => `'${text}'`)});
    select columns(*)::text from crm_people`);
  expect(stored).toEqual([extremes]);
  const spark = await inProcess(project, 'plan --dialect spark');
  expect(spark.stdout).toContain('`no` DECIMAL(20, 0) NOT NULL,\n  `email` STRING,');
});

it('match merges the records of three tables, fills gaps, and keeps other values', async () => {
  project.write('lake/a.csv', 'id,name,town,phone\n1,Ann Lee,Bath,\n2,Bo Diaz,Hull,+44 20 7946 0958\n');
  project.write('lake/b.csv', 'id,name,town,size\n7,Ann Lee,BATH,M\n8,Cy Young,Ely,S\n');
  project.write('lake/c.csv', 'id,name,town,phone,size\nx,Anne Lee,Bath,+44 20 7946 0001,L\ny,Cy Young,Ely,,S\n');
  const out = join(project.folder, 'merged.jsonl');
  const command = `match lake.a lake.b --also lake.c --id id --columns name,town --merged ${out}`;
  expect((await inProcess(project, `${command} --reveal`)).stderr).toBe('');
  const records = readFileSync(out, 'utf8')
    .trim()
    .split('\n')
    .map((line) => Object.values(JSON.parse(line)));
  expect(records).toEqual([
    [
      1,
      '1',
      '7',
      'x',
      'Ann Lee',
      'Bath',
      '+44 20 7946 0001',
      'M',
      '{"name":["Anne Lee"],"town":["BATH"],"size":["L"]}',
    ],
    [2, '2', null, null, 'Bo Diaz', 'Hull', '+44 20 7946 0958', null, null],
    [3, null, '8', 'y', 'Cy Young', 'Ely', null, 'S', null],
  ]);
  await inProcess(project, command);
  expect(readFileSync(out, 'utf8')).not.toContain('7946');
});
