import { describe, expect, it, onTestFinished } from 'vitest';
import { createMart, SERVERS, services } from '../support/marts.ts';
import { messagesOf, Project } from '../support/project.ts';

/* Rows are taken from the servers' own packets, so each way in which those are framed is tried. */

async function martWith(engine, sql) {
  const mart = await createMart(engine);
  onTestFinished(() => mart.end());
  await mart.run(sql);
  return mart;
}

const STREAMED = { key: ['id'], strategy: 'stream', checks: ['rows'] };

describe.each(SERVERS)('rows from %s', (engine) => {
  it.skipIf(!services[engine])('keep cells of every length, beside NULLs and escapes', async () => {
    // Where MySQL's protocol spells a length with more bytes, and where it splits a row. MariaDB's default allows less.
    const sizes = [0, 1, 250, 251, 65_535, 65_536, ...(engine === 'mysql' ? [2 ** 24] : [])];
    const escapes = engine === 'postgres' ? 'chr(92) || chr(9) || chr(10)' : 'char(92, 9, 10 using utf8mb4)';
    const rows = (marks, last = 'x') =>
      sizes.map((size) => `(${size}, repeat('${size === 251 ? last : 'x'}', ${size}), null, repeat(${marks}, 99))`);
    const text = engine === 'postgres' ? 'text' : 'longtext';
    const mart = await martWith(
      engine,
      `create table t (id int, a ${text}, b int, c ${text}); insert into t values ${rows(escapes)}`,
    );
    const project = new Project();
    await project.parquet('t.parquet', `from (values ${rows('chr(92) || chr(9) || chr(10)', 'y')}) x(id, a, b, c)`);
    const table = await project.compare(mart.connection, STREAMED);
    expect(table, messagesOf(table)).toMatchObject({
      rows: { source: sizes.length, missing: 0, extra: 0, changed: 1 },
      changedCells: { a: 1 },
      examples: [{ key: { id: '251' } }],
    });
  });

  it.skipIf(!services[engine])('keep a NULL float, which hashes as the lake’s does', async () => {
    const mart = await martWith(engine, 'create table t (id int, v float); insert into t values (1, null), (2, 0.5)');
    const project = new Project();
    await project.parquet('t.parquet', 'from (values (1, null), (2, 0.5::float)) x(id, v)');
    expect((await project.compare(mart.connection, STREAMED)).verdict).toBe('equal');
    const hashed = await project.compare(mart.connection, { ...STREAMED, strategy: 'fingerprint' });
    expect([hashed.verdict, hashed.snapshots.source.sql.at(-1)]).toEqual([
      'equal',
      expect.stringContaining('GROUP BY'),
    ]);
  });

  it.skipIf(!services[engine])('are counted when no column is compared', async () => {
    const mart = await martWith(engine, 'create table t (v int); insert into t values (1), (2), (3)');
    const project = new Project();
    await project.parquet('t.parquet', 'select i as v from range(2) r(i)');
    const table = await project.compare(mart.connection, {
      ...STREAMED,
      key: [],
      columns: { v: { ignore: 'unused' } },
    });
    expect(table.rows, messagesOf(table)).toMatchObject({ source: 3, target: 2, missing: 1 });
  });
});

it.skipIf(!services.postgres)('rows from PostgreSQL may have notices between them', async () => {
  const mart = await martWith(
    'postgres',
    `create function noisy(i int) returns int language plpgsql as $$ begin raise notice 'd%', i; return i; end $$;
    create view t as select noisy(i) as id from generate_series(1, 5000) i`,
  );
  const project = new Project();
  await project.parquet('t.parquet', 'select i as id from range(1, 5000) r(i)');
  expect((await project.compare(mart.connection, STREAMED)).rows).toMatchObject({ source: 5000, missing: 1, extra: 0 });
});
