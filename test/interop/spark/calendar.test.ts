import { describe, expect, it } from 'vitest';
import { LegacyColumn } from '../../../engines/lake/calendar.ts';
import { oldOffsetsOf } from '../../../engines/lake/old-offsets.ts';
import { compareRows, expectRows } from '../../support/lake-expectations.ts';
import { services } from '../../support/marts.ts';
import { duck, Project } from '../../support/project.ts';
import { runOnSpark } from '../../support/spark.ts';

const REBASE = 'org.apache.spark.sql.catalyst.util.RebaseDateTime';
const DAY = 86_400;
/** In days since 1970, from before the common era to the reform: days around which the calendars drift. */
const TURNS = [-900_000, -755_995, -719_470, -719_164, -682_945, -573_370, -536_845, -354_220, -171_595, -141_427];

describe.skipIf(!services.spark)("Spark's legacy calendar", () => {
  const run = (...statements) => runOnSpark(services.spark, ...statements);

  it('is undone as Spark undoes it, for every day', async () => {
    const [first, end] = [-900_000, -100_000];
    const [{ sum }] = await run(`SELECT CAST(sum(id * (id - CAST(day AS INT))) AS STRING) AS sum
      FROM (SELECT id, reflect('${REBASE}', 'rebaseJulianToGregorianDays', CAST(id AS INT)) AS day
        FROM range(${first}, ${end}))`);
    const rebased = new LegacyColumn({ kind: 'date' }, ['date'], { kinds: ['date'] }).rebased('day');
    expect(
      await duck(`SELECT sum(id * (day - ${rebased}))::text AS sum
        FROM (SELECT range AS id, DATE '1970-01-01' + range::int AS day FROM range(${first}, ${end}))`),
    ).toEqual([{ sum }]);
  });

  it('is undone as Spark undoes it, in every zone that is held to be certain', async () => {
    const others = ['UTC', 'Etc/UTC', 'Z', '+08:00', 'UTC+8', 'GMT+8', 'GMT-03:30', 'Etc/GMT+5', 'US/Eastern', 'PRC'];
    const zones = [...Intl.supportedValuesOf('timeZone'), 'Asia/Kolkata', ...others].filter(oldOffsetsOf);
    expect(zones.length).toBeGreaterThan(350);
    const points = zones.map((zone) => {
      const { modern, periods } = oldOffsetsOf(zone);
      const seconds = [...TURNS.map((day) => day * DAY - modern), ...periods.map(({ until }) => until)];
      return { zone, micros: seconds.flatMap((at) => [BigInt(at) * 1_000_000n - 1n, BigInt(at) * 1_000_000n]) };
    });
    const theirs = await run(`SELECT zone, array_join(transform(micros,
        at -> reflect('${REBASE}', 'rebaseJulianToGregorianMicros', zone, at)), ',') AS rebased
      FROM VALUES ${points.map(({ zone, micros }) => `('${zone}', array(${micros}))`)} t(zone, micros)`);
    const ours = {};
    for (const { zone, micros } of points) {
      const column = new LegacyColumn({ kind: 'timestamp', digits: 6, zoned: false }, ['int96'], {
        kinds: ['int96'],
        zone,
      });
      const [{ rebased }] = await duck(`SELECT array_to_string(list_transform([${micros}],
        lambda micros: epoch_us(${column.rebased('make_timestamp(micros)')})), ',') AS rebased`);
      ours[zone] = rebased;
    }
    expect(theirs).toHaveLength(zones.length);
    expect(theirs.filter(({ zone, rebased }) => ours[zone] !== rebased).map(({ zone }) => zone)).toEqual([]);
  });

  it.each(['parquet', 'delta'])('is read back from %s of every timestamp type, zone and mode', async (format) => {
    const project = new Project();
    const times = ['0001-01-01 12:00:00', '1000-03-01 00:00:00.001', '1753-01-01 00:00:00', '2024-03-01 10:00:00'];
    const writes = [
      ['INT96', 'LEGACY', 'LEGACY', 'America/New_York'],
      ['INT96', 'LEGACY', 'CORRECTED', 'Europe/Paris'],
      ['INT96', 'CORRECTED', 'LEGACY', 'Asia/Kolkata'],
      ['TIMESTAMP_MICROS', 'LEGACY', 'CORRECTED', 'Australia/Sydney'],
      ['TIMESTAMP_MICROS', 'CORRECTED', 'LEGACY', 'Europe/Amsterdam'],
      ['TIMESTAMP_MILLIS', 'LEGACY', 'LEGACY', 'America/Sao_Paulo'],
      ['INT96', 'CORRECTED', 'CORRECTED', 'UTC'],
    ];
    const path = `${project.lake}/t`;
    const table = `old_${format}_${Date.now()}`;
    await run(`CREATE TABLE ${table} (id INT, day DATE, ts TIMESTAMP, ntz TIMESTAMP_NTZ,
      nested ARRAY<STRUCT<ntz: TIMESTAMP_NTZ, days: MAP<STRING, DATE>>>) USING ${format} LOCATION '${path}'`);
    const values = (write) => times.map((time, at) => `(${write * 10 + at}, '${time}')`);
    for (const [write, [type, datetime, int96, zone]] of writes.entries())
      await run(
        `SET spark.sql.parquet.outputTimestampType = ${type}`,
        `SET spark.sql.parquet.datetimeRebaseModeInWrite = ${datetime}`,
        `SET spark.sql.parquet.int96RebaseModeInWrite = ${int96}`,
        `SET spark.sql.session.timeZone = ${zone}`,
        `INSERT INTO ${table} SELECT id, day, CAST(text || 'Z' AS TIMESTAMP), ntz, array(struct(ntz, map('k', day)))
          FROM (SELECT *, CAST(text AS DATE) AS day, CAST(text AS TIMESTAMP_NTZ) AS ntz FROM VALUES ${values(write)} t(id, text))`,
      );
    const rows = (shift) => `select id, ntz::date as day, make_timestamptz(epoch_us(ntz) + ${shift}) as ts, ntz,
      [{ntz: ntz, days: map {'k': ntz::date}}] as nested
      from (select id, text::timestamp as ntz from (values ${writes.flatMap((_, write) => values(write))}) t(id, text))`;
    await expectRows(project, rows(0));
    expect((await compareRows(project, rows('(id = 2)::int'))).verdict).toBe('different');
  });
});
