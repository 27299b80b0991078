import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { clockIn, secondsOf, utc } from '../contract/token-cases.ts';
import { createMart, services } from '../support/marts.ts';
import { messagesOf, Project } from '../support/project.ts';

const ZONE = 'Europe/Berlin';
const CODES = { A: 'Active', C: 'Closed' };
const COLUMNS = {
  placed: { timezone: ZONE },
  state: { map: CODES },
  grade: { map: { 1: 'low', 2: 'high' } },
  due: { format: '%d.%m.%Y' },
};
const CHANGES = ['2023-03-26 01:00:00', '2023-10-29 01:00:00'].map(secondsOf);

/** Every ten minutes through the eight hours around each change of the clocks. Z and 3 are in no map. */
const ORDERS = Array.from({ length: 96 }, (_, id) => ({
  id,
  instant: CHANGES[id % 2] + ((id >> 1) - 24) * 600,
  state: ['A', 'C', 'Z'][id % 3],
  grade: (id % 3) + 1,
  due: utc(CHANGES[0] + id * 86_400).slice(0, 10),
}));

const inMart = ({ id, instant, state, grade, due }) => ({ id, placed: clockIn(ZONE, instant), state, grade, due });

const inLake = ({ id, instant, state, grade, due }) => ({
  id,
  placed: utc(instant),
  state: CODES[state] ?? state,
  grade: COLUMNS.grade.map[grade] ?? String(grade),
  due: due.split('-').reverse().join('.'),
});

/** Each makes a row of the lake wrong. */
const FAULTS = {
  unconverted: (order) => ({ placed: inMart(order).placed }),
  twoHoursEarly: ({ instant }) => ({ placed: utc(instant - 7200) }),
  oldCode: ({ state }) => ({ state: state === 'Z' ? 'z' : state }),
  oldNumber: ({ grade }) => ({ grade: grade === 3 ? 'high' : String(grade) }),
  nextYear: (order) => ({ due: inLake(order).due.replace('2023', '2024') }),
  lost: () => ({ placed: null }),
};

const values = (rows) =>
  rows.map((row) => `(${Object.values(row).map((cell) => (cell === null ? 'null' : `'${cell}'`))})`);
const MART = `create table t (id int, placed timestamp, state text, grade int, due date);
  insert into t values ${values(ORDERS.map(inMart))}`;
const lakeOf = (rows) =>
  `select id::int as id, placed::timestamptz as placed, state, grade, due from (values ${values(rows)}) x(id, placed, state, grade, due)`;

describe.skipIf(!services.postgres)('fingerprints under timezone, map and format', () => {
  async function setUp(sql = MART) {
    const mart = await createMart('postgres');
    onTestFinished(() => mart.end());
    await mart.run(sql);
    const project = new Project();
    const compare = (entry, full = true) =>
      project.compare(
        mart.connection,
        { checks: ['rows'], strategy: 'fingerprint', columns: COLUMNS, ...entry },
        { full },
      );
    return { mart, project, compare };
  }

  it('fetch no row of a lake that is right', async () => {
    const { project, compare } = await setUp();
    await project.parquet('t.parquet', lakeOf(ORDERS.map(inLake)));
    const { verdict, method, snapshots } = await compare({ key: ['id'] });
    expect([verdict, method.strategy]).toEqual(['equal', 'fingerprint']);
    expect(snapshots.source.sql.join()).not.toContain('COPY');
    const streamed = await compare({ key: ['id'], strategy: 'stream' });
    expect(method.transferredBytes.source).toBeLessThan(streamed.method.transferredBytes.source / 2);
  });

  it.each([[['id']], [['placed', 'id']], [['state', 'due']], [[]]])(
    'find what the stream finds, by the key %j',
    async (key) => {
      const { project, compare } = await setUp();
      const planted = fc.uniqueArray(fc.tuple(fc.nat(ORDERS.length - 1), fc.constantFrom(...Object.keys(FAULTS))), {
        minLength: 1,
        maxLength: 6,
        selector: ([id]) => id,
      });
      const property = fc.asyncProperty(planted, async (faults) => {
        const rows = ORDERS.map(inLake);
        for (const [id, fault] of faults) Object.assign(rows[id], FAULTS[fault](ORDERS[id]));
        await project.parquet('t.parquet', lakeOf(rows));
        const hashed = await compare({ key, slices: 2 });
        const streamed = await compare({ key, strategy: 'stream' });
        expect(hashed.method.strategy, messagesOf(hashed)).toBe('fingerprint');
        expect(hashed.rows.changed + hashed.rows.missing).toBe(faults.length);
        expect([hashed.rows, hashed.changedCells]).toEqual([streamed.rows, streamed.changedCells]);
      });
      await fc.assert(property, { seed: 17 + key.join().length, numRuns: 3 });
    },
  );

  it('bring both partners to the judge where a key is spelled in two ways', async () => {
    const rows = (code, v) => `select ${code} as code, ${v} as v from generate_series(1, 300) g(i)`;
    const { project, compare } = await setUp(`create table t as ${rows("'k' || i", 'i::int')}`);
    await project.parquet('t.parquet', rows("if(i % 100 = 0, ' K', 'k') || i", 'if(i = 200, 0, i)::int'));
    const table = await compare({ key: ['code'], columns: { code: { trim: true, ignore_case: true } } });
    expect([table.method.strategy, table.rows]).toEqual([
      'fingerprint',
      { source: 300, target: 300, missing: 0, extra: 0, changed: 1 },
    ]);
  });

  it("hold a lake's kept fingerprints against those of a mart whose codes have changed since", async () => {
    const rows = (grade) =>
      `select i::int as id, ${grade} as grade, repeat(md5(i::text), 8) as filler from generate_series(1, 6000) g(i)`;
    const { mart, project, compare } = await setUp(`create table t as ${rows('2')}; analyze t`);
    await project.parquet('t.parquet', rows("'high'"));
    const next = () => compare({ key: ['id'], columns: { grade: COLUMNS.grade } }, false);
    expect((await next()).verdict).toBe('equal');
    await mart.run('update t set grade = 1 where id = 10; update t set grade = 2 where id = 5000');
    const table = await next();
    expect(table).toMatchObject({
      method: { strategy: 'fingerprint' },
      rows: { changed: 1 },
      reading: { scope: 'changes' },
    });
    expect(table.snapshots.target.sql.join()).not.toContain('sha256');
  });

  it('give way to the stream where nothing can be converted', async () => {
    const rows = (value) => `select i::int as id, ${value} as v from generate_series(1, 3000) g(i)`;
    const { project, compare } = await setUp(`create table t as ${rows("'K' || i")}`);
    await project.parquet('t.parquet', rows("if(i = 1, 'one', 'k' || i)"));
    const table = await compare({ key: ['id'], columns: { v: { map: { k1: 'one' }, ignore_case: true } } });
    expect(table).toMatchObject({
      verdict: 'equal',
      method: { strategy: 'stream', reason: 'v has no exact encoding common to both sides' },
    });
  });
});
