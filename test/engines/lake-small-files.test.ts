import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { messagesOf, Project } from '../support/project.ts';

/** One file more than a statement reads, so that the last is read alone. */
const FILES = 251;

const rows = (amount = 'i') => `select i as id, (${amount})::decimal(30, 4) as amount, 'note ' || i as note,
  [{'at': make_timestamp_ns(i)}] as nested, i // 2 as batch from range(${2 * FILES}) r(i)`;

async function partitioned(lakeRows, options = '') {
  const project = new Project();
  await project.parquet('t', lakeRows, `PARTITION_BY (batch), COMPRESSION uncompressed${options}`);
  return { project, mart: await project.duckMart(`create table t as ${rows()}`) };
}

describe('a table of many small files', () => {
  it('is equal, and a change in its last file is found and read again by itself', async () => {
    const { project, mart } = await partitioned(rows());
    const compare = () => project.compare(mart, { key: ['id'] }, { reuseFromBytes: 0 });
    expect(await compare()).toMatchObject({ verdict: 'equal', reading: { rowsRead: { target: 2 * FILES } } });

    const last = `select * exclude (batch) from (${rows('i + (i % 2) * 0.0001')}) where batch = ${FILES - 1}`;
    await project.parquet(`t/batch=${FILES - 1}/data_0.parquet`, last);
    const { rows: counts, reading } = await compare();
    expect(counts).toMatchObject({ changed: 1, missing: 0, extra: 0 });
    expect(reading.rowsRead.target).toBeLessThan(FILES / 2);
  });

  it('names the file that contradicts its path', async () => {
    const { project, mart } = await partitioned(rows(), ', WRITE_PARTITION_COLUMNS');
    await project.parquet(`t/batch=${FILES - 1}/late.parquet`, `${rows()} limit 1`);
    const table = await project.compare(mart);
    expect(table.verdict).toBe('unverified');
    expect(messagesOf(table)).toContain('late.parquet stores a value of batch that contradicts its partition path');
  });

  it('is unverified for a damaged column only if that is compared', async () => {
    const { project, mart } = await partitioned(rows());
    const file = join(project.lake, 't/batch=100/data_0.parquet');
    const bytes = readFileSync(file);
    bytes[bytes.indexOf('note 200')] = 0xff;
    writeFileSync(file, bytes);
    expect((await project.compare(mart)).verdict).toBe('unverified');
    expect((await project.compare(mart, { columns: { note: { ignore: 'damaged' } } })).verdict).toBe('equal');
  });
});
