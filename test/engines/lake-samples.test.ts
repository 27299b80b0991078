import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { messagesOf, Project } from '../support/project.ts';
import { DATA, hasData } from '../support/public-data.ts';

const lakeAt = (path) => ({ type: 'files', path: join(DATA, path) });
const problems = ({ tables }) =>
  tables.filter(({ verdict }) => verdict !== 'equal').map((table) => `${table.target}: ${messagesOf(table)}`);

/** Compares tables, given as SQL for their expected rows, with their namesakes in a lake. */
async function compareWith(lake, expected) {
  const project = new Project();
  const mart = await project.duckMart(
    Object.entries(expected)
      .map(([name, { sql }]) => `create table "${name}" as ${sql}`)
      .join(';'),
  );
  const compare = Object.entries(expected).map(([name, { target = `"${name}"`, sql: _, ...entry }]) => ({
    source: `mart."${name}"`,
    target: `lake.${target}`,
    ...entry,
  }));
  const report = await project.check({ connections: { mart, lake }, compare });
  expect(report.tables).toHaveLength(compare.length);
  return report;
}

describe.skipIf(!hasData)('the public sample tables', () => {
  it('every Delta table has the content that its publisher expects', async () => {
    const names = readdirSync(join(DATA, 'delta')).filter((name) => existsSync(join(DATA, 'delta', name, 'delta')));
    const published = (name) => `from '${join(DATA, 'delta', name, 'expected')}/*.parquet'`;
    const corrected = {
      basic_partitioned: `from (values ('a', 1, 1.1), ('b', 2, 2.2), ('c', 3, 3.3), ('a', 4, 4.4), ('e', 5, 5.5), (null, 6, 6.6)) t(letter, number, a_float)`,
      'table-with-dv-small': 'select range as value from range(1, 9)',
      'data-reader-partition-values': `select * replace (if(as_timestamp is null, null, timestamp '2021-09-08 11:11:11') as as_timestamp) ${published('data-reader-partition-values')}`,
    };
    const expected = names.map((name) => [
      name,
      { sql: corrected[name] ?? published(name), target: `"${name}".delta` },
    ]);
    expect(names).toHaveLength(26);
    expect(problems(await compareWith(lakeAt('delta'), Object.fromEntries(expected)))).toEqual([]);
  });

  it('every Iceberg table has the content that its publisher expects', async () => {
    const generated = (name) => ({
      sql: `from '${join(DATA, 'iceberg', name)}/expected_results/last/data/*.parquet'`,
      target: `${name}.pyspark_iceberg_table`,
    });
    const asked = (sql, target) => ({ sql, query: { target } });
    const report = await compareWith(lakeAt('iceberg'), {
      generated_spec1_0_001: generated('generated_spec1_0_001'),
      generated_spec2_0_001: generated('generated_spec2_0_001'),
      equality_deletes: {
        sql: `from (values (4, 'd', date '2025-01-04'), (5, 'e', date '2025-01-05')) t(id, name, bir)`,
      },
      partition_timestamptz: {
        sql: `from (values (timestamp '2023-05-15 14:30:45', 12345, 'click'), (timestamp '2023-08-22 09:15:20', 67890, 'purchase')) t(partition_col, user_id, event_type)`,
      },
      hive_partitioned_table: { sql: 'select unnest([12345, 67890, 13579, 24680, 86420, 97531]) as user_id' },
      add_columns_with_defaults: {
        sql: `select unnest(['click', 'purchase']) as col1, true as col_boolean, 342342 as col_integer, -9223372036854775808 as col_long,
          0.34234 as col_float, 0.342343242342342 as col_double, 12345 as col_decimal, date '2003-10-20' as col_date,
          time '00:00:00.012345' as col_time, timestamp '1970-01-01 00:00:00.012345' as col_timestamp, col_timestamp as col_timestamptz,
          'HELLO' as col_string, uuid 'f79c3e09-677c-4bbd-a479-3f349cb785e7' as col_uuid, unhex('010203ff03') as col_fixed, unhex('0102') as col_binary`,
        where: "col1 <> 'test'",
      },
      lineitem_iceberg: asked(
        'select 51793 as n, 1077536.9101 as revenue',
        `select count(*) as n, sum(l_extendedprice * l_discount) filter (l_shipdate between '1994-01-01' and '1994-12-31'
          and l_discount between 0.05 and 0.07 and l_quantity < 24) as revenue from lineitem_iceberg`,
      ),
      null_stats: asked('select 9 as n, 4 as flags', 'select count(*) as n, count(flag) as flags from null_stats'),
      uuid: asked('select 10 as n', 'select count(distinct uuid) as n from uuid'),
    });
    expect(problems(report)).toEqual([]);
  });
});
