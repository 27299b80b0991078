import { describe, expect, it } from 'vitest';
import { DeltaWriter, field, metaData, protocol } from '../support/delta-writer.ts';
import { column, IcebergWriter } from '../support/iceberg-writer.ts';
import { compareRows, expectRows } from '../support/lake-expectations.ts';
import { messagesOf, Project } from '../support/project.ts';

/* test/interop/spark/calendar.test.ts has Spark itself write such files. */

const marks = (pairs) => `KV_METADATA {${Object.entries(pairs).map(([key, value]) => `"${key}": '${value}'`)}}`;
const spark = (version, more = {}) =>
  marks(
    Object.fromEntries(Object.entries({ version, ...more }).map(([key, value]) => [`org.apache.spark.${key}`, value])),
  );
const legacyIn = (timeZone) => spark('3.5.1', { legacyDateTime: '', timeZone });

/** The Julian 4 October 1582 was the day before the Gregorian 15 October. */
const [STORED, MEANT] = ["date '1582-10-14'", "date '1582-10-04'"];
const instant = (text) => `make_timestamptz(epoch_us(timestamp '${text}'))`;

describe("a file in Spark's legacy calendar", () => {
  it('is rebased by its own marks, among files without them', async () => {
    const project = new Project();
    const files = [
      [legacyIn('UTC'), STORED],
      [spark('2.4.8'), STORED],
      [marks({ 'writer.date.proleptic': 'false' }), STORED],
      [spark('3.0.3'), MEANT],
      [spark('3.5.1', { legacyINT96: '' }), MEANT],
      [marks({ 'writer.date.proleptic': 'true' }), MEANT],
      ['', MEANT],
    ];
    for (const [id, [options, day]] of files.entries())
      await project.parquet(`t/${id}.parquet`, `select ${id} as id, ${day} as day`, options);
    await expectRows(project, `select range as id, ${MEANT} as day from range(${files.length})`);
  });

  it('is rebased at any depth, but for zoneless timestamps', async () => {
    const project = new Project();
    // Los Angeles kept its local mean time, 7:52:58 behind Greenwich, until 1883.
    const rows = (day, at) => `select 1 as id, [{ntz: timestamp '1500-01-01', "at": ${instant(at)}}, null] as list,
      map {${day}: [${day}, null, date '1582-10-15', date 'infinity']} as days`;
    await project.parquet('t.parquet', rows(STORED, '1850-01-01 08:00:00.000001'), legacyIn('America/Los_Angeles'));
    await expectRows(project, rows(MEANT, '1850-01-01 07:52:58.000001'));
  });

  it.each([
    [spark('2.4.8'), /does not record its writer's time zone/],
    [legacyIn('Asia/Manila'), /offsets of its writer's time zone are not certain/],
    [legacyIn('No/Where'), /offsets of its writer's time zone are not certain/],
  ])('with %s is read only from 1900 on', async (options, says) => {
    const project = new Project();
    const rows = (at) => `select 1 as id, [{"at": ${instant(at)}}] as v`;
    await project.parquet('t.parquet', rows('1900-01-01'), options);
    await expectRows(project, rows('1900-01-01'));
    const old = rows('1899-12-31 23:59:59.999999');
    await project.parquet('t.parquet', old, options);
    const result = await compareRows(project, old);
    expect([result.verdict, messagesOf(result)]).toEqual(['unverified', expect.stringMatching(says)]);
  });

  it('is rebased in a Delta table, and not in an Iceberg table', async () => {
    const rows = (day) => `select ${day} as day`;
    const delta = new DeltaWriter(new Project());
    delta.commit(
      0,
      protocol(),
      metaData([field('day', 'date')]),
      await delta.add('a', rows(STORED), {}, spark('2.4.8')),
    );
    await expectRows(delta.project, rows(MEANT));
    const ice = new IcebergWriter(new Project(), column(1, 'day', 'date'));
    await ice.commit(await ice.file(rows(STORED), `{day: 1}, ${spark('2.4.8')}`));
    await expectRows(ice.project, rows(STORED));
  });
});
