import { describe, expect, it, onTestFinished } from 'vitest';
import { martProxy } from '../support/mart-proxy.ts';
import { createMart, services } from '../support/marts.ts';
import { compareQueries, Project } from '../support/project.ts';

/** Keys on both sides of zero, and one that is NULL. */
const ROWS = `select nullif(i, 5)::int as id, 'k' || i as code, (i * 1.5)::decimal(9, 2) as amount,
  date '2024-01-01' + ((i + 1000) / 1000)::int as day from generate_series(-999, 2000) r(i)`;
const LAKE = `with t as (${ROWS.replace('/ 1000', '// 1000')})
  select id, code, (amount + case when id % 500 = 3 then 7 when id % 100 = 4 then 0.01 else 0 end)::decimal(9, 2) as amount, day
  from t where id is null or id not between 490 and 1010 union all from t where id in (-900, 1900)
  union all select 9999, 'k9999', 1, date '2024-01-01'`;

/** What must not depend on slices. Means and deviations are floats, whose last digits follow the order of merging. */
function essence({ verdict, rows, changedCells, absorbed, findings, statistics, totals }) {
  const rounded = (name, value) => (name === 'mean' || name === 'deviation' ? Math.round(value * 1e6) : value);
  const sorted = findings.toSorted((a, b) => a.message.localeCompare(b.message));
  return JSON.parse(JSON.stringify({ verdict, rows, changedCells, absorbed, sorted, statistics, totals }, rounded));
}

describe.skipIf(!services.postgres)('a table in slices', () => {
  const keyed = { missing: 521, extra: 3, changed: 2 };
  const keyless = { missing: 523, extra: 5, changed: 0 };

  it.each([
    [{ key: ['id'], strategy: 'stream' }, keyed],
    [{ key: ['id'], strategy: 'fingerprint' }, keyed],
    [{ key: ['code'], strategy: 'stream' }, keyed],
    [{ key: ['code', 'day'], strategy: 'fingerprint' }, keyed],
    [{ key: [], strategy: 'fingerprint' }, keyless],
    [{ key: ['id'], group_by: ['day'], totals: { by: ['day'], sum: ['amount'] } }, keyed],
    [{ key: ['id'], watermark: 'day', lag: '1ms' }, keyed],
  ])('gives the result of one scan with %j', async (entry, counts) => {
    const mart = await createMart('postgres');
    onTestFinished(() => mart.end());
    await mart.run(`create table t as ${ROWS}`);
    const project = new Project();
    await project.parquet('t.parquet', LAKE);
    const compare = (slices) =>
      project.compare(mart.connection, { ...entry, slices, columns: { amount: { tolerance: 0.01 } } }, { full: true });
    const whole = await compare(1);
    const sliced = await compare(4);
    expect(sliced.rows).toEqual({ source: 3000, target: 2482, ...counts });
    expect(sliced.absorbed).toEqual({ amount: { cells: 14, net: '0.14', gross: '0.14' } });
    expect([whole.method.slices, sliced.method.slices]).toEqual([undefined, 4]);
    expect(essence(sliced)).toEqual(essence(whole));
  });
});

describe.skipIf(!services.postgres)('a mart that is renamed between two slices, and renamed back', () => {
  const rows = (state) => `select i::int as id, ${state} as state from generate_series(1, 1000) r(i)`;
  const SWAP = 'alter schema live rename to old; alter schema next rename to live; alter schema old rename to next';
  const label = (from, to) => `alter type public.state rename value '${from}' to '${to}'`;

  /** The lake has the first slice as it was before `change`, and the second as it is until `undo`. */
  async function compared(change, undo) {
    const mart = await createMart('postgres');
    onTestFinished(() => mart.end());
    await mart.run(`create type state as enum ('open', 'shut'); create type unused as enum ('a');
      create schema live; create table live.t as ${rows("'open'::state")};
      create schema next; create table next.t as ${rows("'shut'::state")}`);
    const project = new Project();
    const steps = [undefined, change, undo];
    let border: string;
    let exports = 0;
    const port = await martProxy(services.postgres.port, async (_, message) => {
      if (message.includes('pg_export_snapshot')) exports++;
      const [, from] = /COPY \(.*"id" BETWEEN \/\*data \d+\*\/(-?\d+)/.exec(message) ?? [];
      if (from && steps.length === 2) border ??= from;
      const step = from || (steps.length === 1 && message.includes('SELECT')) ? steps.shift() : undefined;
      if (step) await mart.run(step);
    });
    await project.parquet('t.parquet', rows("if(i < 500, 'open', 'shut')"));
    const url = `${mart.url.replace(`:${services.postgres.port}/`, `:${port}/`)}?sslmode=disable`;
    const entry = { source: 'mart.live.t', key: ['id'], checks: ['rows'], strategy: 'stream', slices: 2 };
    const table = await project.compare({ type: 'postgres', url, max_connections: 1 }, entry);
    expect([border, steps]).toEqual(['500', []]);
    return { changed: table.rows?.changed, attempts: exports };
  }

  it.each([
    ['its schema', SWAP, SWAP],
    ['a label', `${label('shut', 'x')}; ${label('open', 'shut')}`, `${label('shut', 'open')}; ${label('x', 'shut')}`],
  ])('is read again: %s', async (_, change, undo) => {
    expect(await compared(change, undo)).toEqual({ changed: 501, attempts: 2 });
  });

  it('is not taken for one whose schema was only granted, or whose database lost an enum', async () => {
    const harmless = 'grant usage on schema live to public; drop type unused';
    expect(await compared(harmless, 'select 1')).toEqual({ changed: 501, attempts: 1 });
  });
});

it('the bounds of slices are masked where a table without a key is divided by a personal column', async () => {
  const rows = 'select 491510000000 + i as phone_number from range(100) r(i)';
  const table = await compareQueries(rows, rows, { slices: 2 });
  expect([table.verdict, table.key, table.method.slices]).toEqual(['equal', [], 2]);
  expect(JSON.stringify(table)).not.toContain('4915100');
});
