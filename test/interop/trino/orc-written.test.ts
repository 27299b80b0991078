import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { services, uniqueName } from '../../support/marts.ts';
import { messagesOf, Project } from '../../support/project.ts';
import { runOnTrino } from '../../support/trino.ts';

const trino = (sql) => runOnTrino(services.trino, sql);

const MOMENTS = ['0001-01-01 00:00:00', '1500-03-01 12:00:00.5', '1969-07-20 20:17:40.123', '9999-12-31 23:59:59.999'];
const FINE_MOMENTS = ['1950-01-01 00:00:00.000001', '1969-07-20 20:17:40.001001', '2024-03-10 02:30:00.000999'];

const rowsWith = (moments) => {
  const moment = `cast(element_at(array[${moments.map((text) => `'${text}'`)}], n % ${moments.length} + 1) as timestamp(6))`;
  return `select cast(n as integer) as id, 9007199254740992 + n * n as big, cast(n / -8e0 as decimal(30, 3)) as amount,
    cast(n / 3e0 as real) as ratio, n % 2 = 0 as flag, nullif(element_at(array['é', '', 'x'], n % 3 + 1), 'x') as label,
    ${moment} as seen, cast(${moment} as date) as day, to_utf8(cast(n as varchar)) as bytes, array[n, null] as tags,
    map(array[varchar 'k'], array[n]) as counts, cast(row(n, 'n') as row(x bigint, y varchar)) as point
    from unnest(sequence(1, 3000)) t(n)`;
};

/** Trino has an ORC writer of its own. Its Parquet of the same rows is the mart. */
describe.skipIf(!services.trino)('ORC and Avro that Trino has written', () => {
  const schema = uniqueName('formats');
  const folder = (of) => ({ type: 'files', path: join(services.trino.warehouse, of, schema) });

  beforeAll(async () => {
    await trino(`create schema hive.${schema}`);
    await trino(`create schema iceberg.${schema} with (location = 'file://${folder('tables').path}')`);
  });

  async function expectEqual(name, place, rows) {
    await trino(`create table hive.${schema}.${name}_copy as ${rows}`);
    const { tables } = await new Project().check({
      connections: { mart: folder('hive'), lake: folder(place) },
      compare: [{ source: `mart.${name}_copy`, target: `lake.${name}`, key: 'id' }],
    });
    expect(tables[0].verdict, messagesOf(tables[0]) + JSON.stringify(tables[0].examples)).toBe('equal');
    expect(tables[0].rows.target).toBeGreaterThan(2000);
  }

  it.each([
    ['orc', [...MOMENTS, ...FINE_MOMENTS]],
    ['avro', MOMENTS],
  ])('as a Hive table in %s', async (format, moments) => {
    await trino(`create table hive.${schema}.${format} with (format = '${format}') as ${rowsWith(moments)}`);
    await expectEqual(format, 'hive', rowsWith(moments));
  });

  it.each(['orc', 'avro'])('as an Iceberg table in %s, with deletes and a renamed column', async (format) => {
    const rows = `select *, uuid '${crypto.randomUUID()}' as token from (${rowsWith([...MOMENTS, ...FINE_MOMENTS])})`;
    const table = `iceberg.${schema}.ice_${format}`;
    await trino(`create table ${table} with (format = '${format}', partitioning = array['flag']) as ${rows}`);
    await trino(`delete from ${table} where id % 7 = 0`);
    await trino(`alter table ${table} rename column amount to total`);
    const columns = 'id, big, amount as total, ratio, flag, label, seen, day, bytes, tags, counts, point';
    const expected = `select ${columns}, cast(token as varchar) as token from (${rows}) where id % 7 > 0`;
    await expectEqual(`ice_${format}`, 'tables', expected);
  });
});
