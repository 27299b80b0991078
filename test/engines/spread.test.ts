import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { overlap } from '../../catalog/survey.ts';
import { DeltaWriter, field, metaData, protocol } from '../support/delta-writer.ts';
import { column, IcebergWriter } from '../support/iceberg-writer.ts';
import { createMart, services } from '../support/marts.ts';
import { duck, Project } from '../support/project.ts';
import { expectSpread, lateEmails, sampleOf } from '../support/sampling.ts';

const rowsOf = (count) => `select ${lateEmails(count)} from range(${count}) r(i)`;

async function martWith(engine, sql) {
  const mart = await createMart(engine);
  onTestFinished(mart.end);
  await mart.run(sql);
  return new Project().configure({ connections: { mart: mart.connection } });
}

it.skipIf(!services.postgres)('PostgreSQL: blocks of a table that was never analysed, and a view', async () => {
  const project = await martWith(
    'postgres',
    `create table t (id int, c7 text, pad char(500)) partition by range (id);
    create unlogged table t1 partition of t for values from (0) to (16000) with (autovacuum_enabled = false);
    create unlogged table t2 partition of t default with (autovacuum_enabled = false);
    insert into t select ${lateEmails(30_000)}, '' from generate_series(0, 29999) i;
    create view v as select id, c7 from t`,
  );
  expect(await expectSpread(project, 'mart', 't')).toContain('TABLESAMPLE');
  await expectSpread(project, 'mart', 'v');
});

it.for(['mysql', 'mariadb'])('%s: ranges of the key, in spite of a stray one, and a view', async (engine, { skip }) => {
  skip(!services[engine]);
  const project = await martWith(
    engine,
    `create table digit as select 0 as n ${[1, 2, 3, 4, 5, 6, 7, 8, 9].map((n) => `union select ${n}`).join(' ')};
    create table t (id bigint primary key, c7 text) select ${lateEmails(100_000, "concat('u', i, '@example.com')")}
      from (select a.n * 10000 + b.n * 1000 + c.n * 100 + d.n * 10 + e.n as i
        from digit a, digit b, digit c, digit d, digit e order by 1) numbers;
    insert into t values (9000000000000000000, null);
    create view v as select * from t`,
  );
  expect(await expectSpread(project, 'mart', 't')).toContain('BETWEEN');
  await expectSpread(project, 'mart', 'v');
});

it('DuckDB: a large table, a view, and a small table, which is read whole', async () => {
  const project = new Project();
  const mart = await project.duckMart(`create table t as ${rowsOf(300_000)}; create view v as ${rowsOf(1200)};
    create table small as ${rowsOf(1000)}`);
  project.configure({ connections: { mart } });
  expect(await expectSpread(project, 'mart', 't')).toContain('rowid');
  await expectSpread(project, 'mart', 'v');
  const { samples } = await sampleOf(project, 'mart', 'small');
  expect([samples.id.profile, samples.c7.profile]).toMatchObject([{ distinct: 1000 }, { nulls: 800 }]);
});

it('a large table and its copy still share their sampled values', async () => {
  const project = new Project();
  const mart = await project.duckMart(`create table t as ${rowsOf(50_000)}`);
  await project.parquet('t.parquet', `select *, 1 as more from (${rowsOf(60_000)})`);
  project.configure({ connections: { mart } });
  const [own, copy] = [await sampleOf(project, 'mart', 't'), await sampleOf(project, 'lake', 't')];
  expect(overlap(own.samples.id, copy.samples.id)).toBe(1);
});

describe('a lake', () => {
  const large = rowsOf(150_000);
  const [older, newer] = ['id < 120000', 'id >= 120000'].map((filter) => `from (${large}) where ${filter}`);
  const copy = (name, query) => (project) => duck(`copy (${query}) to '${join(project.lake, name)}'`);

  it.each(
    Object.entries({
      'one Parquet file': (project) => project.parquet('t.parquet', large, 'ROW_GROUP_SIZE 20000'),
      partitions: (project) => project.parquet('t', `select *, id // 5000 as p from (${large})`, 'PARTITION_BY p'),
      'files of two schemas': async (project) => {
        await project.parquet('t/1.parquet', `select id ${older}`);
        await project.parquet('t/2.parquet', newer);
      },
      'CSV with line breaks in its cells': copy(
        't.csv',
        `select *, repeat('a "b",', 40) || if(id % 50 = 0, chr(10), '') as note from (${rowsOf(12_000)})`,
      ),
      'gzipped CSV': copy('t.csv.gz', rowsOf(5000)),
      'many CSV files': async (project) => {
        for (let file = 0; file < 50; file++) {
          const ids = Array.from({ length: 40 }, (_, row) => file * 40 + row);
          const lines = ids.map((id) => `${id},${id < 1600 ? '' : `u${id}@example.com`}`);
          project.write(`lake/t/${file}.csv`, ['id,c7', ...lines].join('\n'));
        }
      },
      'JSON whose key appears late': (project) => {
        const line = (id) =>
          JSON.stringify({ id, ...(id >= 9600 && { c7: `u${id}@example.com` }), pad: 'x'.repeat(300) });
        project.write('lake/t.jsonl', Array.from({ length: 12_000 }, (_, id) => line(id)).join('\n'));
      },
      Delta: async (project) => {
        const delta = new DeltaWriter(project);
        const files = [await delta.add('a.parquet', older), await delta.add('b.parquet', newer)];
        delta.commit(0, protocol(), metaData([field('id', 'long'), field('c7', 'string')]), ...files);
      },
      'Iceberg with deleted rows': async (project) => {
        const iceberg = new IcebergWriter(project, column(1, 'id', 'long'), column(2, 'c7', 'string'));
        const file = await iceberg.file(large, '{id: 1, c7: 2}');
        await iceberg.commit(file, await iceberg.positions(file, [0, 1]));
        iceberg.save('v1');
      },
    }),
  )('%s', async (_, write) => {
    const project = new Project().configure({});
    await write(project);
    await expectSpread(project, 'lake', 't');
  });
});
