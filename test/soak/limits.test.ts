import { describe, expect, it } from 'vitest';
import { compareQueries, duck, messagesOf, Project } from '../support/project.ts';

describe('limits are refused with their figure', () => {
  const nested = (depth) => `${'['.repeat(depth)}1${']'.repeat(depth)}`;
  it.each([
    ['columns', `select ${Array.from({ length: 4097 }, (_, at) => `1 as c${at}`)}`, {}, 'limit of 4096 columns'],
    ['a cell', "select repeat('x', 33 * 1024 * 1024) as v", {}, 'limit of 32 MiB'],
    ['a type', `select ${nested(33)} as v`, {}, 'limit of 16 levels'],
    ['a JSON value', `select '${nested(501)}'::json as v`, {}, 'limit of 500 levels'],
    ['groups', 'select i as v from range(100001) r(i)', { group_by: ['v'] }, 'limit of 100,000 groups'],
  ])('%s', async (_, query, entry, message) => {
    const table = await compareQueries(query, query, entry);
    expect([table.verdict, messagesOf(table)]).toEqual(['unverified', expect.stringContaining(message)]);
  });
});

it('a cell of a CSV file is refused beyond the limit', async () => {
  const project = new Project();
  project.write('lake/t.csv', `id,v\n1,a\n2,${'x'.repeat(33 * 2 ** 20)}\n`);
  const table = await project.compare(await project.duckMart("create table t as select 1 as id, 'a' as v"));
  expect([table.verdict, messagesOf(table)]).toEqual(['unverified', expect.stringContaining('limit of 32 MiB')]);
});

describe('large values are compared under the default checks', () => {
  const text = (bytes) => `left(repeat(sha256(i::text) || chr(10), ${Math.ceil(bytes / 65)}), ${bytes})`;
  it.each([
    ['four cells of 10 MB', 4, text(1e7), 'parquet'],
    ['four binary cells of 10 MB', 4, `encode(${text(1e7)})`, 'parquet'],
    ['a cell of 30 MB', 1, text(3e7), 'parquet'],
    ['a cell of 30 MB', 1, text(3e7), 'csv'],
    ['a cell of 30 MB', 1, text(3e7), 'jsonl'],
    ['thousands of rows of 20 KB', 5000, text(2e4), 'parquet'],
  ])('%s (%#)', async (_, rows, value, format) => {
    const project = new Project();
    const query = `select i as id, ${value} as v from range(${rows}) r(i)`;
    await duck(`copy (${query}) to '${project.lake}/t.${format}'`);
    const table = await project.compare(await project.duckMart(`create table t as ${query}`), { key: ['id'] });
    expect([table.verdict, table.rows?.source]).toEqual(['equal', rows]);
  });
});
