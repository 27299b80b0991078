import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { createMart } from '../support/marts.ts';
import { duck, Project } from '../support/project.ts';
import { inProcess } from '../support/tools.ts';

const project = new Project();
const path = (name) => join(project.folder, name);
const text = (name) => readFileSync(path(name), 'utf8');
const records = (name) =>
  text(name)
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
const column = (name, key) => records(name).map((record) => record[key]);
const near = (values) => values.map((value) => (value === null ? null : expect.closeTo(value, 9)));

function extract(table, out, settings = {}, flags = '') {
  const file = project.write('settings.yaml', stringify(settings));
  return inProcess(project, `extract ${table} --out ${path(out)} --settings ${file} --json ${flags}`.trim());
}

const PEOPLE = `select i as id, 'user' || i || '@example.org' as email,
  case when i <= 600 then 'north' when i <= 900 then 'south' when i <= 990 then 'west' end as region from generate_series(1, 1000) n(i)`;

beforeAll(async () => {
  const mart = await createMart('postgres');
  await mart.run(`create table people as ${PEOPLE}; alter table people add primary key (id);
    create table notes (id int primary key, last_name text, body text, paid numeric(6, 2), seen timestamptz);
    insert into notes values (1, E'O"Neil, \\r\\nZoë', 'mail user1@example.org', 1.5, '2024-01-01 00:00+00'), (2, '', 'fine', null, null), (3, null, 'ok', 2, null);
    create table figures (id int primary key, a int, b int, y float8, team text, grade text);
    insert into figures values (1, 2, 1, 3, 'x', 'A'), (2, 4, 0, 7, 'x', 'B'), (3, 4, 2, 5, 'x', null), (4, 4, 5, 10, 'y', 'A'),
      (5, 5, 3, 9, 'y', '?'), (6, 5, 1, 6, null, 'B'), (7, 7, 4, null, 'y', 'A'), (8, 9, null, null, null, 'A')`);
  await project.parquet('people.parquet', `${PEOPLE} order by i desc`);
  project.write(
    'lake/visits.csv',
    'contact_email,page\nuser1@example.org,a\nuser1@example.org,a\n,\n" ",\nuser2@example.org,=1+1\n',
  );
  project.configure({ connections: { mart: mart.connection } });
});

describe('sampling', () => {
  it('a seed draws the same rows from any engine, in any order', async () => {
    const ids = async (table, seed) => {
      await extract(table, 's.jsonl', {}, `--rows 50 --seed ${seed}`);
      return column('s.jsonl', 'id').sort((a, b) => a - b);
    };
    const first = await ids('mart.people', 1);
    expect(new Set(first).size).toBe(50);
    // The mean of 50 draws from 1 to 1,000 is 500, give or take 40.
    expect(Math.abs(first.reduce((sum, id) => sum + id) / 50 - 500)).toBeLessThan(120);
    expect(await ids('lake.people', 1)).toEqual(first);
    expect(await ids('mart.people', 2)).not.toEqual(first);
  });

  it('strata keep their shares, in the sample and in both of its parts', async () => {
    await extract('mart.people', 's.jsonl', { fraction: '10%', stratify: 'region', split: 0.7 });
    const counts = (name) =>
      ['north', 'south', 'west', null].map((one) => column(name, 'region').filter((own) => own === one).length);
    expect([counts('s.train.jsonl'), counts('s.test.jsonl')]).toEqual([
      [42, 21, 6, 1],
      [18, 9, 3, 0],
    ]);
    expect(new Set([...column('s.train.jsonl', 'id'), ...column('s.test.jsonl', 'id')]).size).toBe(100);
  });
});

it('nested values keep their names and types', async () => {
  await project.parquet(
    'nested.parquet',
    "select {a: 1, b: [1.50, null]} as s, map {'k': true} as m, '\\xFF'::blob as bytes",
  );
  await extract('lake.nested', 'n.jsonl');
  expect(text('n.jsonl')).toBe('{"s":{"a":1,"b":[1.50,null]},"m":{"k":true},"bytes":"\\\\xff"}\n');
  await extract('lake.nested', 'n.parquet');
  expect(await duck(`from '${path('n.parquet')}'`)).toEqual(await duck(`from '${path('lake/nested.parquet')}'`));
});

describe('personal values', () => {
  it('pseudonyms join across tables, and empty and repeated rows can go', async () => {
    await extract('mart.people', 'people.parquet');
    const { json } = await extract('lake.visits', 'visits.csv', {}, '--drop-empty --drop-duplicates');
    expect(json).toMatchObject({ read: 5, droppedEmpty: 2, droppedDuplicates: 1, protected: ['contact_email'] });
    const joined = await duck(
      `select id, page from '${path('people.parquet')}' join '${path('visits.csv')}' on email = contact_email order by id`,
    );
    expect(joined).toEqual([
      { id: 1, page: 'a' },
      { id: 2, page: "'=1+1" },
    ]);
    expect(JSON.stringify(await duck(`from '${path('people.parquet')}'`)) + text('visits.csv')).not.toContain(
      'example',
    );
  });

  it.each(['csv', 'jsonl', 'parquet'])(
    'an encrypted %s file decrypts to the clear one, with its key only',
    async (format) => {
      const [key, wrong] = ['right', 'wrong'].map((name) =>
        project.write(`${name}.key`, `the ${name} key of some length\n`),
      );
      const content = async (name) =>
        format === 'parquet' ? JSON.stringify(await duck(`from '${path(name)}'`)) : text(name);
      await extract('mart.notes', `clear.${format}`, {}, '--reveal');
      await extract('mart.notes', `secret.${format}`, {}, `--encrypt --key-file ${key}`);
      expect(await content(`clear.${format}`)).toMatch(/Zoë.*user1@example.org.*1\.50/s);
      expect(await content(`secret.${format}`)).not.toMatch(/Zoë|example/);
      const decrypt = (file) =>
        inProcess(project, `decrypt ${path(`secret.${format}`)} --out ${path(`back.${format}`)} --key-file ${file}`);
      expect((await decrypt(wrong)).stderr).toContain('the key is another one');
      expect(existsSync(path(`back.${format}`))).toBe(false);
      await decrypt(key);
      expect(await content(`back.${format}`)).toBe(await content(`clear.${format}`));
    },
  );
});

describe('preparing', () => {
  it('scales', async () => {
    const scale = (method, by?) => ({ scale: { column: 'a', as: method, method, by } });
    await extract('mart.figures', 'p.jsonl', {
      prepare: [scale('z_score'), scale('min_max'), scale('ratio', 0.5), scale('offset', -2)],
    });
    // 2, 4, 4, 4, 5, 5, 7 and 9 have the mean 5 and the standard deviation 2.
    expect(column('p.jsonl', 'z_score')).toEqual([-1.5, -0.5, -0.5, -0.5, 0, 0, 1, 2]);
    expect(column('p.jsonl', 'min_max')).toEqual(near([0, 2, 2, 2, 3, 3, 5, 7].map((n) => n / 7)));
    expect(column('p.jsonl', 'ratio')).toEqual([1, 2, 2, 2, 2.5, 2.5, 3.5, 4.5]);
    expect(column('p.jsonl', 'offset')).toEqual([0, 2, 2, 2, 3, 3, 5, 7]);
  });

  it('fills by linear and multiple regression', async () => {
    const { json } = await extract('mart.figures', 'p.jsonl', {
      prepare: [
        { fill: { column: 'y', as: 'line', regression: 'a' } },
        { fill: { column: 'y', regression: ['a', 'b'], default: -1 } },
      ],
    });
    // About the means 4, 2 and 20/3: Saa = 6, Sbb = 16, Sab = 2, Say = 9 and Sby = 16.
    // So the line has the slope 9/6, and Cramer's rule gives the plane 112/92 and 78/92.
    expect(column('p.jsonl', 'line')).toEqual(near([3, 7, 5, 10, 9, 6, 20 / 3 + 4.5, 20 / 3 + 7.5]));
    expect(json.steps[1]).toMatchObject({
      slopes: { a: expect.closeTo(112 / 92, 9), b: expect.closeTo(78 / 92, 9) },
      fittedRows: 6,
    });
    expect(column('p.jsonl', 'y').slice(6)).toEqual(near([20 / 3 + (3 * 112 + 2 * 78) / 92, -1]));
  });

  it('replaces, fills with a default, and sets a value against its group', async () => {
    await extract('mart.figures', 'p.jsonl', {
      prepare: [
        { replace: { column: 'grade', values: { A: 1, B: 2, '?': null } } },
        { fill: { column: 'grade', default: 0 } },
        { relative: { column: 'a', group_by: 'team' } },
      ],
    });
    expect(column('p.jsonl', 'grade')).toEqual([1, 2, 0, 1, 0, 2, 1, 1]);
    expect(column('p.jsonl', 'a_group_mean')).toEqual(near([10 / 3, 10 / 3, 10 / 3, 16 / 3, 16 / 3, 7, 16 / 3, 7]));
    expect(column('p.jsonl', 'a_difference')).toEqual(near([-4 / 3, 2 / 3, 2 / 3, -4 / 3, -1 / 3, -2, 5 / 3, 2]));
    expect(column('p.jsonl', 'a_rank')).toEqual([3, 1, 1, 3, 2, 2, 1, 1]);
  });

  it('measures on the training rows alone', async () => {
    const { json } = await extract('mart.people', 't.jsonl', {
      split: 0.5,
      prepare: [{ scale: { column: 'id', as: 'z', method: 'z_score' } }],
    });
    const mean = column('t.train.jsonl', 'id').reduce((sum, id) => sum + id) / 500;
    expect(json.steps[0].mean).toBeCloseTo(mean, 9);
    expect(mean).not.toBe(500.5);
  });
});

it.each([
  [
    'mart.figures',
    'bad.csv',
    { prepare: [{ scale: { column: 'team', method: 'z_score' } }] },
    '',
    '`team` is not a finite number in 6 rows',
  ],
  [
    'mart.figures',
    'bad.csv',
    { prepare: [{ fill: { column: 'y', regression: ['a', 'a'] } }] },
    '',
    'follows from the others',
  ],
  [
    'mart.figures',
    'bad.csv',
    { prepare: [{ scale: { column: 'a', method: 'min_max' } }] },
    '--personal a',
    '`a` is personal',
  ],
  [
    'mart.figures',
    'bad.csv',
    { prepare: [{ scale: { column: 'a', method: 'ratio' } }] },
    '',
    'settings.yaml:2: `scale` takes `by`',
  ],
  ['mart.figures', 'bad.csv', {}, '--split 1', '--split must be a share'],
  ['mart.figures', 'bad.csv', {}, '--encrypt', 'needs a key'],
  ['mart.figures', 'bad.xlsx', {}, '', 'must end in .csv'],
  ['mart.figures', 'lake/bad.csv', {}, '', 'inside the connection lake'],
])('refuses %s to %s with %j %s, and leaves no file', async (table, out, settings, flags, message) => {
  const { status, json } = await extract(table, out, settings, flags);
  expect([status, json.error]).toEqual([2, expect.stringContaining(message)]);
  expect(readdirSync(project.folder, { recursive: true }).filter((name) => name.includes('bad.'))).toEqual([]);
});
