import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { FILE_FORMATS } from '../../engines/lake/formats/registry.ts';
import { OBJECT_STORES } from '../../engines/lake/storage/registry.ts';
import { byName } from '../checks/compared.ts';
import { messagesOf, Project } from '../support/project.ts';
import { list } from './list-format.ts';
import { memory, objects } from './memory-store.ts';
import { EVERYTHING, engineContract } from './suite.ts';
import { parquetWriter, type Writer } from './writers.ts';

beforeAll(() => {
  FILE_FORMATS.push(list);
  OBJECT_STORES.push(memory);
});

afterAll(() => {
  FILE_FORMATS.pop();
  OBJECT_STORES.pop();
});

function memoryWriter(): Writer {
  const disk = parquetWriter();
  const create: Writer['create'] = async (name, table) => {
    await disk.create(name, table);
    objects.set(`memory://contract/${name}.parquet`, readFileSync(join(disk.connection.path, `${name}.parquet`)));
  };
  return { connection: { type: 'files', path: 'memory://contract' }, create, update: create };
}

describe('Parquet in an added store', () => engineContract(memoryWriter, EVERYTHING));

it.each(['lake', 'memory://lists'])('reads an added format in %s, partitions included', async (path) => {
  const project = new Project();
  const files = {
    'same/part=1/a.list': 'a\n\n',
    'same/part=2/a.list': 'c\n',
    'other/part=1/a.list': 'a\n \n',
    'other/part=2/a.list': 'c\n',
    'cut/part=1/a.list': 'a\n\n',
    'cut/part=2/a.list': 'cd',
  };
  for (const [name, content] of Object.entries(files)) {
    if (path === 'lake') project.write(`lake/${name}`, content);
    else objects.set(`${path}/${name}`, Buffer.from(content));
  }
  const rows = "select * from (values ('a', 1), ('', 1), ('c', 2)) x(item, part)";
  const mart = await project.duckMart(
    ['same', 'other', 'cut'].map((name) => `create table ${name} as ${rows}`).join(';'),
  );
  const { same, other, cut } = byName(
    await project.check({
      connections: { mart, lake: { type: 'files', path } },
      compare: [{ source: 'mart.*', target: 'lake.*' }],
    }),
  );
  expect([same.verdict, other.verdict, cut.verdict], messagesOf(same)).toEqual(['equal', 'different', 'unverified']);
  expect(messagesOf(cut)).toContain('ends within a line');
});
