import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { services } from '../../support/marts.ts';
import { errorsOf, messagesOf, Project } from '../../support/project.ts';
import { hasData, loadSample } from '../../support/public-data.ts';
import { SPARK_ZONE, sparkLake } from './copying.ts';

const SAKILA = `actor address category city country customer film film_actor film_category inventory language payment
  rental staff store`.split(/\s+/);

const MOMENTS = {
  micros: '2024-07-01 10:00:00.123456',
  first: '0001-01-02 00:00:00',
  excel: '1899-12-30 00:00:00',
  early: '1969-07-20 20:17:40.5',
  lastSecond: '1969-12-31 23:59:59.5',
  skipped: '2024-03-10 02:30:00',
  repeated: '2024-11-03 05:00:00',
  last: '9999-12-31 00:00:00',
};

/** For each column, its type and its values. Each value has a row of its own, in which all else is NULL. */
const EDGES = {
  flag: ['boolean', 'true', 'false'],
  small: ['smallint', '-32768', '32767'],
  big: ['bigint', '-9223372036854775808', '9007199254740993', '9223372036854775807'],
  amount: ['numeric(38,18)', '-99999999999999999999.999999999999999999', '0.000000000000000001', '0'],
  ratio: ['real', 'NaN', '0.1', '1e-45'],
  measure: ['float8', '-Infinity', '1.7976931348623157e308', '5e-324'],
  label: ['text', '', ' padded ', 'two\nlines', '6" nail, C:\\new', 'C:\\tmp', 'null', '😀 é'],
  code: ['char(4)', 'a', 'abcd'],
  bytes: ['bytea', '', '\\x00ff10'],
  day: ['date', '0001-01-01', '1500-03-01', '1582-10-10', '9999-12-31'],
  clock: ['timestamp', ...Object.values(MOMENTS)],
  instant: ['timestamptz', ...Object.values(MOMENTS)],
  token: ['uuid', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'],
  document: ['jsonb', '{"a": [1.10, null]}'],
  numbers: ['int[]', '{1,null}', '{}'],
};
const CELLS = Object.entries(EDGES).flatMap(([column, [, ...values]]) => values.map((value) => [column, value]));
const idOf = ([column, value]) => CELLS.findIndex((cell) => cell[0] === column && cell[1] === value);

/** Java's old calendar has no such day, and no local mean time. */
const LOST_BY_JDBC = [
  ['day', '1582-10-10'],
  ['instant', MOMENTS.first],
  ['instant', MOMENTS.excel],
];
/** ORC's Java writer stores it as half a second after 1970. */
const LOST_BY_ORC = [['instant', MOMENTS.lastSecond]];
/** Text has milliseconds. */
const LOST_IN_TEXT = [
  ['clock', MOMENTS.micros],
  ['instant', MOMENTS.micros],
];

const AS_INSTANTS = { types: { timestamp: { timezone: SPARK_ZONE } } };
const icebergIn = (format) => `iceberg TBLPROPERTIES ('write.format.default' = '${format}')`;

/** For each format, the options that say how Spark writes it, and the values that Spark loses. */
const FORMATS = {
  parquet: [AS_INSTANTS, []],
  // ORC holds what Spark's clock showed, which is never a time that the zone skips.
  orc: [{ columns: { instant: { timezone: SPARK_ZONE } } }, [...LOST_BY_ORC, ['clock', MOMENTS.skipped]]],
  avro: [AS_INSTANTS, []],
  csv: [
    { types: { ...AS_INSTANTS.types, binary: { encoding: 'hex' } }, csv: { escape: '\\', header: false } },
    [...LOST_IN_TEXT, ['label', ' padded ']],
  ],
  json: [{ types: { ...AS_INSTANTS.types, binary: { encoding: 'base64' } } }, LOST_IN_TEXT],
  delta: [AS_INSTANTS, []],
  iceberg: [AS_INSTANTS, []],
  [icebergIn('orc')]: [AS_INSTANTS, LOST_BY_ORC],
  [icebergIn('avro')]: [AS_INSTANTS, []],
};

/** Spark refuses to write an array as CSV. */
const CSV_COLUMNS = {
  film: `film_id, title, description, release_year, language_id, original_language_id, rental_duration, rental_rate,
    length, replacement_cost, rating, last_update, to_json(special_features) AS special_features, fulltext`,
  edge: '* EXCEPT (numbers), to_json(numbers) AS numbers',
};

describe.skipIf(!services.spark || !services.postgres || !hasData)("Spark's copies of a mart", () => {
  let mart: Awaited<ReturnType<typeof loadSample>>;

  beforeAll(async () => {
    mart = await loadSample('sakila', 'postgres');
    const columns = Object.entries(EDGES).map(([name, [type]]) => `${name} ${type}`);
    await mart.run(`set timezone = 'UTC';
      create table edge (id int primary key, ${columns});
      ${CELLS.map(([column, value], id) => `insert into edge (id, ${column}) values (${id}, '${value}')`).join(';')};
      grant select on edge to ${mart.user};
      create view planted as select payment_id, customer_id, staff_id, rental_id,
        (amount + (payment_id = 7000)::int * 0.01)::numeric(5, 2) as amount, payment_date
        from payment where payment_id <> 9000`);
  });
  afterAll(() => mart.end());

  describe.each(Object.entries(FORMATS))('as %s', (format, [{ columns, ...options }, lostHere]) => {
    let lake: Awaited<ReturnType<typeof sparkLake>>;

    beforeAll(async () => {
      lake = await sparkLake(mart, format);
    });

    async function copyAndCompare(entries) {
      for (const { target } of entries) await lake.copy(target, format === 'csv' ? CSV_COLUMNS[target] : undefined);
      const { tables } = await new Project().check({
        connections: { mart: mart.connection, lake: lake.connection },
        compare: entries.map(({ source, target, ...entry }) => ({
          ...{ source: `mart.${source ?? target}`, target: `lake.${target}` },
          ...options,
          ...entry,
        })),
      });
      return tables;
    }

    it('Sakila is equal, but for the spaces that Spark trims from CSV', async () => {
      const tables = await copyAndCompare(SAKILA.map((target) => ({ target })));
      const unequal = tables.filter(({ verdict }) => verdict !== 'equal');
      // In this edition of Sakila, each is one space.
      const trimmed = ['district', 'phone'].map((column) => `lake.address ${column} whitespace 603`);
      const faultsOf = (table) =>
        errorsOf(table).map(({ column, cause, count }) => `${table.target} ${column} ${cause} ${count}`);
      expect(unequal.map(faultsOf), unequal.map(messagesOf).join('\n')).toEqual(format === 'csv' ? [trimmed] : []);
      expect(tables.reduce((sum, { rows }) => sum + rows.target, 0)).toBe(46_273);
    }, 600_000);

    it('edge values differ exactly where Spark lost something', async () => {
      const lost = [...LOST_BY_JDBC, ...lostHere];
      const [table] = await copyAndCompare([{ target: 'edge', columns }]);
      expect(table.rows, messagesOf(table)).toMatchObject({ missing: 0, extra: 0 });
      expect(table.examples.map(({ key, column }) => `${key.id} ${column}`).sort(), messagesOf(table)).toEqual(
        lost.map((cell) => `${idOf(cell)} ${cell[0]}`).sort(),
      );
      expect(table.rows.changed).toBe(lost.length);
      for (const [column, value] of lost) {
        const [{ text }] = await lake.run(
          `SET TIME ZONE '${column === 'instant' ? 'UTC' : SPARK_ZONE}'`,
          `SELECT cast(${column} AS STRING) AS text FROM edge WHERE id = ${idOf([column, value])}`,
        );
        expect(text, `what Spark itself reads in ${column}`).toMatch(/\w/);
        expect(text, `what Spark itself reads in ${column}`).not.toBe(value);
      }
    }, 300_000);

    it('a wrong cent and a lost row are found', async () => {
      const [table] = await copyAndCompare([{ source: 'payment', target: 'planted' }]);
      expect(table, messagesOf(table)).toMatchObject({
        verdict: 'different',
        rows: { changed: 1, missing: 1, extra: 0 },
      });
    }, 300_000);
  });
});
