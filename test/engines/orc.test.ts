import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { Bucket } from '../support/bucket.ts';
import { compareRows, expectRows, expectUnverified } from '../support/lake-expectations.ts';
import { services } from '../support/marts.ts';
import { messagesOf, Project } from '../support/project.ts';

/* Apache's C++ library, ORC 2.3, wrote the files in orc/ from the values that these queries give. Spark 4.1 wrote one. */

const written = (name) => readFileSync(new URL(`orc/${name}.orc`, import.meta.url));

function lakeOf(files) {
  const project = new Project();
  for (const [path, name] of Object.entries(files)) project.write(`lake/${path}`, written(name));
  return project;
}

/** Every kind of run, in several stripes and blocks. */
const RUNS = `select i::int as id, 7::smallint as same, 1000000000000000 - i * i as falling,
  -(1::bigint << 40) + i * 37 % 100 + if(i % 97 = 0, 1::bigint << 50, 0) as patched,
  [-9223372036854775808, 9223372036854775807, null, 0, -1][i * i % 7 % 5 + 1]::bigint as extreme,
  (i % 256 - 128)::tinyint as tiny, i % 3 = 0 as flag, if(i % 5 = 0, null, 'w' || i % 9) as word
  from range(1200) t(i)`;

describe('ORC', () => {
  it('is read in every codec, as Hive partitions, with or without an extension', async () => {
    const project = lakeOf({
      't/codec=zlib/000000_0': 'runs-zlib',
      't/codec=snappy/part-0.snappy.orc': 'runs-snappy',
      't/codec=lz4/part-0.orc': 'runs-lz4',
      't/codec=zstd/part-0.zstd.orc': 'runs-zstd',
      't/codec=none/part-1.orc': 'no-columns',
    });
    project.write('lake/t/codec=none/part-2.orc', '');
    const rows = `from (${RUNS}), unnest(['zlib', 'snappy', 'lz4', 'zstd']) codecs(codec)`;
    await expectRows(project, rows);
    const wrong = `select * replace (patched + (id = 970)::int as patched) from (${rows})`;
    const table = await compareRows(project, wrong, { entry: { key: ['codec', 'id'] } });
    expect(table.rows).toMatchObject({ changed: 4, missing: 0, extra: 0 });
  });

  it.skipIf(!services.s3)('is read from S3', async () => {
    const project = lakeOf({ 't/000000_0': 'runs-zlib' });
    await expectRows(project, RUNS, { lake: (await new Bucket().upload(project.lake)).connection() });
  });

  it('keeps nanoseconds in any year', async () => {
    const project = lakeOf({ 't.orc': 'times' });
    const rows = `from (values
      (1, '2024-03-01'::timestamp_ns, '2024-03-01 00:00:00', '2024-03-01'::timestamp_ns, []::text[]),
      (2, '1969-07-20 20:17:40.123456789', '9999-12-31 23:59:59.9999999', '1950-01-01 00:00:00.000000001',
        ['9999-01-01 00:00:00.000000001', null])) t(id, fine, far, instant, many)`;
    await expectRows(project, rows);
    const cut = await compareRows(project, rows.replace(/(\.\d{6})\d+/g, '$1'), { entry: { key: 'id' } });
    expect(cut.examples.map(({ column }) => column).sort()).toEqual(['far', 'fine', 'instant', 'many']);
  });

  it("pairs Hive's numbered columns by position, and says so", async () => {
    const project = lakeOf({ 't/day=5/000000_0': 'numbered' });
    const table = await expectRows(project, `from (values (1, 5, 'a'), (2, 5, null)) t(id, day, name)`);
    expect(messagesOf(table)).toContain('by position');
    const swapped = `from (values ('a', 1, 5), (null, 2, 5)) t(name, id, day)`;
    expect((await compareRows(project, swapped)).verdict).toBe('different');
    const columns = { id: { target: '_col0' }, name: { target: '_col1' } };
    expect(messagesOf(await expectRows(project, swapped, { entry: { columns } }))).not.toContain('by position');
  });

  it('reads CHAR(n) without its padding, as a condition expects it', async () => {
    const project = lakeOf({ 't.orc': 'padded' });
    await expectRows(project, `select 1 as id, 'a ' as label`, { entry: { key: 'id', deleted_when: "op = 'D'" } });
  });

  it('does not drop the entry of a map whose key is NULL', async () => {
    const table = await compareRows(lakeOf({ 't.orc': 'null-key' }), `select 1 as id, map {'a': 2} as v`);
    expect(table.verdict, messagesOf(table)).not.toBe('equal');
  });

  it('warns of two files that were joined, and of no other', async () => {
    const project = lakeOf({ 't.orc': 'runs-zlib' });
    expect(messagesOf(await expectRows(project, RUNS))).not.toContain('joined');
    project.write('lake/t.orc', Buffer.concat([written('runs-zlib'), written('runs-zlib')]));
    expect(messagesOf(await expectRows(project, RUNS))).toContain('joined');
  });

  it("is unverified where the offsets of the writer's zone are not certain", async () => {
    await expectUnverified(lakeOf({ 't.orc': 'spark-in-cet' }), /before 1970.*time zone, CET, are not certain/);
  });

  it('is unverified without any columns', async () => {
    await expectUnverified(lakeOf({ 't.orc': 'no-columns' }), /t\.orc has no columns/);
  });

  it('is unverified when it is cut short or has lost its middle', async () => {
    const whole = written('runs-zlib');
    const damaged = [1, 30, 300, whole.length - 3].map((lost) => whole.subarray(0, -lost));
    damaged.push(Buffer.concat([whole.subarray(0, 500), whole.subarray(900)]), Buffer.from(whole).fill(0, 100, 2000));
    for (const bytes of damaged) {
      const project = new Project();
      project.write('lake/t.orc', bytes);
      const table = await compareRows(project, RUNS);
      expect([table.verdict, messagesOf(table)]).toEqual(['unverified', expect.stringContaining('t.orc is damaged')]);
    }
  });
});
