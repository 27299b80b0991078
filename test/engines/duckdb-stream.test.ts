import { join } from 'node:path';
import type { DuckDBInstance } from '@duckdb/node-api';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { DuckdbSession, openDatabase } from '../../engines/duckdb/session.ts';
import { DuckdbSnapshot } from '../../engines/duckdb/snapshot.ts';
import { parseLine } from '../../engines/lines.ts';
import { RowReader } from '../../engines/row-reader.ts';
import { Scratch } from '../../engines/scratch.ts';
import { Project } from '../support/project.ts';

const ROWS = 300_000;
const type = { kind: 'integer', bits: 64, signed: true };
const id = { value: { sql: 'id', column: { name: 'id', type } }, peer: type };

let database: DuckDBInstance;
let session: DuckdbSession;
let snapshot: DuckdbSnapshot;
let file: string;

beforeAll(async () => {
  const project = new Project();
  await project.parquet('t.parquet', `select i as id from range(${ROWS}) r(i)`, 'ROW_GROUP_SIZE 10000');
  file = `'${join(project.lake, 't.parquet')}'`;
  database = await openDatabase(':memory:', new Scratch(project.folder));
  session = await DuckdbSession.open(database, 60_000, new AbortController().signal);
  // As on a machine with many cores.
  await session.run('SET threads = 6');
  snapshot = new DuckdbSnapshot(session, project.folder);
});

afterAll(() => {
  session.close();
  database.closeSync();
});

async function idsOf(rows) {
  const ids = [];
  const stream = snapshot.stream([id], { relation: file, filters: [], ranges: 1, ...rows });
  await new RowReader(stream).eachLine((line) => ids.push(Number(parseLine(line, 1)[0])));
  return ids;
}

const halves = () => `(from ${file} where id < 200000 union all from ${file} where id >= 200000)`;

it.each([
  ['row groups', () => ({}), ROWS, (at) => at],
  ['parts', () => ({ relation: halves() }), ROWS, (at) => at],
  ['a limit', () => ({ limit: 25_000 }), 25_000, (at) => at],
  ['a sort', () => ({ orderBy: [{ descending: 'id' }] }), ROWS, (at) => ROWS - 1 - at],
  ['a sort with a limit', () => ({ orderBy: [{ descending: 'id' }], limit: 9000 }), 9000, (at) => ROWS - 1 - at],
])('a stream keeps the order of %s on many threads', async (_, rows, count, expected) => {
  const ids = await idsOf(rows());
  expect([ids.length, ids.findIndex((found, at) => found !== expected(at))]).toEqual([count, -1]);
});

const rendering = (sql, kind) => ({ value: { sql, column: { name: 'v', type: { kind } } }, peer: { kind } });

it.each([{}, { limit: 2500 }, { orderBy: ['id'] }])(
  'large values among small ones arrive once, in order: %j',
  async (rows) => {
    const text = 'case when id % 7 > 0 then repeat(chr(10) || id, if(id % 100 < 3, 40000, id % 3)) end';
    const values = [id, rendering(text, 'text'), rendering('unhex(repeat(hex(92), (id % 5) * 1500))', 'binary')];
    const found = [];
    const reader = new RowReader(
      snapshot.stream(values, { relation: file, filters: ['id < 3000'], ranges: 1, ...rows }),
    );
    await reader.eachLine((line) => found.push(parseLine(line, 3)));
    const expected = (at) => [
      String(at),
      at % 7 > 0 ? `\n${at}`.repeat(at % 100 < 3 ? 40_000 : at % 3) : null,
      `\\x${'5c'.repeat((at % 5) * 1500)}`,
    ];
    const wrong = found.findIndex((row, at) => row.some((cell, place) => cell !== expected(at)[place]));
    expect([found.length, reader.rows, wrong]).toEqual([rows.limit ?? 3000, rows.limit ?? 3000, -1]);
  },
);

it('a stream may have thousands of texts', async () => {
  const values = Array.from({ length: 1500 }, (_, at) => rendering(`'v${at}'`, 'text'));
  const found = [];
  const stream = snapshot.stream(values, { relation: file, filters: [], limit: 1 });
  await new RowReader(stream).eachLine((line) => found.push(parseLine(line, values.length)));
  expect(found).toEqual([values.map((_, at) => `v${at}`)]);
});
