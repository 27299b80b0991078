import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { Bucket } from '../../support/bucket.ts';
import { services, uniqueName } from '../../support/marts.ts';
import { messagesOf, Project } from '../../support/project.ts';
import { runOnTrino } from '../../support/trino.ts';

const trino = (sql) => runOnTrino(services.trino, sql);

const ROWS = `select cast(n as integer) as id, 9007199254740992 + n as big, cast(n / 8e0 as decimal(20, 3)) as amount,
  cast(n / 3e0 as real) as ratio, n % 2 = 0 as flag, nullif(element_at(array['a/b', '? =%2F+*', 'x'], n % 3 + 1), 'x') as region,
  date '1999-12-30' + n % 2 * interval '3' day as day, cast(timestamp '2024-03-31 01:02:03.456 UTC' + n * interval '1' hour as timestamp(3) with time zone) as seen,
  to_utf8(cast(n as varchar)) as bytes, array[n, null] as tags, map(array['k'], array[n]) as counts,
  cast(row(n, 'n' || cast(n as varchar)) as row(x bigint, y varchar)) as point`;
const rowsOf = (from, to) => `${ROWS} from unnest(sequence(${from}, ${to})) t(n)`;

describe.skipIf(!services.trino || !services.s3)('tables that Trino has written', () => {
  const schema = uniqueName('written');
  const bucket = services.s3 && new Bucket();
  const project = new Project();
  const copies = `hive.${schema}`;
  let firstSnapshot: string;

  /** Trino's own reading of a table, saved as plain Parquet. */
  const saveAs = async (name, table) => {
    const columns = await trino(`describe ${table}`);
    const items = columns.map(({ Column, Type }) =>
      Type.includes('time zone') ? `cast(${Column} at time zone 'UTC' as timestamp(6)) as ${Column}` : Column,
    );
    await trino(`create table ${copies}.${name} as select ${items} from ${table}`);
  };

  beforeAll(async () => {
    await trino(`create schema ${copies}`);
    await trino(`create schema iceberg_s3.${schema} with (location = '${bucket.url}')`);
    await trino(`create schema delta.${schema}`);
    const ice = `iceberg_s3.${schema}.ice`;
    await trino(`create table ${ice} with (partitioning = array['region', 'day']) as ${rowsOf(1, 60)}`);
    [{ id: firstSnapshot }] = await trino(
      `select cast(snapshot_id as varchar) as id from iceberg_s3.${schema}."ice$snapshots"`,
    );
    await saveAs('first', ice);
    for (const statement of [
      `delete from ${ice} where id % 7 = 0`,
      `alter table ${ice} set properties partitioning = array['bucket(id, 2)', 'month(seen)']`,
      `insert into ${ice} ${rowsOf(61, 90)}`,
      `alter table ${ice} alter column id set data type bigint`,
      `alter table ${ice} alter column ratio set data type double`,
      `alter table ${ice} rename column amount to total`,
      `alter table ${ice} drop column flag`,
      `alter table ${ice} add column flag varchar`,
      `alter table ${ice} drop column point.x`,
      `alter table ${ice} add column point.x varchar`,
      `update ${ice} set flag = 'new' where id % 11 = 0`,
    ])
      await trino(statement);
    await saveAs('ice', ice);

    const delta = `delta.${schema}.delta`;
    const options = `location = '${bucket.url}/delta', partitioned_by = array['region', 'day'], checkpoint_interval = 3, column_mapping_mode = 'name'`;
    for (const statement of [
      `create table ${delta} with (${options}) as ${rowsOf(1, 60)}`,
      `delete from ${delta} where id % 7 = 0`,
      `insert into ${delta} ${rowsOf(61, 90)}`,
      `alter table ${delta} rename column amount to total`,
      `alter table ${delta} drop column flag`,
      `alter table ${delta} add column flag varchar`,
      `update ${delta} set flag = 'new' where id = 11`,
      `delete from ${delta} where id = 12`,
    ])
      await trino(statement);
    await saveAs('delta', delta);
  }, 600_000);

  const compare = async (source, target, lake = {}) => {
    const connections = {
      mart: { type: 'files', path: join(services.trino.warehouse, 'hive', schema) },
      lake: { ...bucket.connection(), ...lake },
    };
    const { tables } = await project.check({
      connections,
      compare: [{ source: `mart.${source}`, target: `lake.${target}`, key: ['id'] }],
    });
    return tables[0];
  };

  it.each([
    ['ice', 82, /^Iceberg snapshot \d+, /],
    ['delta', 81, /^Delta version 7, /],
  ])('%s reads as Trino reads it, after deletes and changes of schema', async (name, rows, pin) => {
    const table = await compare(name, name);
    expect(table, messagesOf(table)).toMatchObject({ verdict: 'equal', rows: { target: rows } });
    expect(table.snapshots.target.pin).toMatch(pin);
  });

  it.each([
    ['ice', () => firstSnapshot, 'Iceberg snapshot'],
    ['delta', () => '0', 'Delta version'],
  ])('%s reads as it first was, when that state is chosen', async (name, version, pin) => {
    const table = await compare('first', name, { versions: { [name]: version() } });
    expect(table, messagesOf(table)).toMatchObject({ verdict: 'equal', rows: { target: 60 } });
    expect(table.snapshots.target.pin).toContain(`${pin} ${version()},`);
    expect(messagesOf(table)).toContain('`versions` holds');
  });
});
