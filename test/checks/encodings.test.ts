import { describe, expect, it } from 'vitest';
import { compareQueries, duck, errorsOf, messagesOf, Project } from '../support/project.ts';

const suggestionsOf = (table) => table.findings.flatMap(({ suggestion }) => suggestion ?? []);
const TIMES =
  "(select i::int as id, timestamp '2024-01-01' + to_microseconds(i * 86400000123) as v from range(300) r(i))";
const compare = (mart, lake, entry = {}) => compareQueries(mart, lake, { key: ['id'], ...entry });

describe('an encoding', () => {
  it('is suggested where most rows are wrong, and only the right ones are put down to it', async () => {
    const lake = `select id, epoch_us(v) + if(id % 3 = 0, 0, 7654321) as v from ${TIMES}`;
    const table = await compare(TIMES, lake);
    expect(errorsOf(table).map(({ cause, count, suggestion }) => [cause, count, suggestion])).toEqual([
      [undefined, 200, undefined],
      ['encoded', 100, 'encoding: microseconds'],
    ]);
  });

  it('is suggested where its unit is too coarse, and then nothing is offered to hide the loss', async () => {
    const lake = `select id, epoch_ms(date_trunc('millisecond', v)) as v from ${TIMES} where id > 0`;
    expect(suggestionsOf(await compare(TIMES, lake))).toEqual(['encoding: milliseconds']);
    const table = await compare(TIMES, lake, { columns: { v: { encoding: 'milliseconds' } } });
    expect([table.rows.changed, suggestionsOf(table)]).toEqual([299, []]);
    expect(table.findings).toContainEqual(expect.objectContaining({ cause: 'precision_loss' }));
  });

  it('is suggested beside a zone and a tolerance that the types alone would not allow', async () => {
    const lake = `select id, epoch_ms(v::timestamp at time zone 'Europe/Berlin') as v from ${TIMES}`;
    const v = { timezone: 'Europe/Berlin', tolerance: '1ms' };
    expect(suggestionsOf(await compare(TIMES, lake, { columns: { v } }))).toEqual(['encoding: milliseconds']);
    const table = await compare(TIMES, lake, { columns: { v: { ...v, encoding: 'milliseconds' } } });
    expect([table.verdict, table.applied]).toEqual(['equal', expect.arrayContaining(['v: encoding: milliseconds'])]);
  });

  it('is corrected where it is the wrong one, or where the column has none', async () => {
    const mart = `select *, v as w from ${TIMES}`;
    const lake = `select id, epoch_ns(v) as v, v::varchar as w from ${TIMES}`;
    const table = await compare(mart, lake, { types: { timestamp: { encoding: 'seconds' } } });
    expect(suggestionsOf(table)).toEqual(['encoding: nanoseconds', 'encoding: false']);
  });

  it('is not suggested for numbers that only could be counts', async () => {
    const table = await compare(TIMES, `select id, id * 1000003 as v from ${TIMES}`);
    expect([table.rows.changed, suggestionsOf(table)]).toEqual([300, []]);
  });

  it('is found in a table without a key, and in one that is compared in slices', async () => {
    const lake = `select id, epoch_us(v) as v from ${TIMES}`;
    for (const entry of [{ key: [] }, { key: ['id', 'v'], slices: 3 }])
      expect(suggestionsOf(await compare(TIMES, lake, entry))).toEqual(['encoding: microseconds']);
  });

  it('holds for statistics, groups and samples', async () => {
    const entry = { key: ['v'], group_by: ['v'], sample: { size: 50 }, columns: { v: { encoding: 'microseconds' } } };
    const right = await compare(TIMES, `select id, epoch_us(v) as v from ${TIMES}`, entry);
    expect([right.verdict, right.statistics.columns.v.target.min]).toEqual(['equal', '2024-01-01']);
    const { columns } = entry;
    const wrong = `select id, epoch_us(v) - 1 as v from ${TIMES}`;
    expect(messagesOf(await compare(TIMES, wrong, { columns, checks: ['statistics'] }))).toContain('min, max');
  });
});

describe("a type that DuckDB's driver does not know", () => {
  const point = (x, crs?) => (crs ? `st_setcrs('POINT(${x} 2)'::geometry, '${crs}')` : `'POINT(${x} 2)'::geometry`);
  const projjson = (code) => JSON.stringify({ type: 'ProjectedCRS', name: 'x', id: { authority: 'EPSG', code } });
  const NATIVE = "GEOPARQUET_VERSION 'NONE'";

  /** Older files cannot hold these types. */
  async function martOf(project, select) {
    const path = `${project.folder}/mart.duckdb`;
    await duck(`attach '${path}' as m (storage_version 'v1.5.0'); create table m.t as ${select}; detach m`);
    return { type: 'duckdb', path };
  }

  it('is compared by meaning, also inside other types', async () => {
    const row = (id, x) => `select ${id} as id, [${point(x)}] as a, {n: 1, g: ${point(x)}} as s,
      map {1: ${point(x)}} as m, {k: ${x}}::variant as v`;
    const project = new Project();
    await project.parquet('t.parquet', `${row(1, 1)} union all ${row(2, 3)}`, NATIVE);
    const mart = await martOf(project, `${row(1, 1)} union all ${row(2, 2)}`);
    const table = await project.compare(mart, { key: ['id'] });
    expect(table.changedCells, messagesOf(table)).toEqual({ a: 1, s: 1, m: 1, v: 1 });
  });

  it('is JSON if it is a VARIANT', async () => {
    const mart = `select * from (values (1, '{"b": [1.5], "a": "x"}'::json), (2, null), (3, '"1"'::json)) x(id, v)`;
    const lake =
      "select 1 as id, {a: 'x', b: [1.5::double]}::variant as v union all select 2, null union all select 3, 1::variant";
    const table = await compareQueries(mart, lake, { key: ['id'] });
    expect(table.examples, messagesOf(table)).toMatchObject([{ key: { id: '3' } }]);
  });

  it.each([
    ["Parquet's GEOMETRY", NATIVE, (code) => `EPSG:${code}`],
    ['GeoParquet', '', projjson],
  ])("has each file's own SRID in %s", async (_, options, crsOf) => {
    const project = new Project();
    await project.parquet('t/a.parquet', `select 1 as id, ${point(1, crsOf(3857))} as v`, options);
    await project.parquet('t/b.parquet', `select 2 as id, ${point(1, crsOf(25832))} as v`, options);
    await project.parquet('t/c.parquet', `select 3 as id, ${point(1)} as v`, options);
    const mart = await martOf(project, `select range::int as id, ${point(1, 'EPSG:3857')} as v from range(1, 4)`);
    const table = await project.compare(mart, { key: ['id'] });
    const changed = table.examples?.map(({ key, cause }) => `${key.id} ${cause}`).sort();
    expect(changed, messagesOf(table)).toEqual(['2 srid', '3 srid']);
  });
});
