import { expect, it } from 'vitest';
import { Bucket } from '../support/bucket.ts';
import { services } from '../support/marts.ts';
import { errorsOf, messagesOf, Project } from '../support/project.ts';
import { hasData, loadSample } from '../support/public-data.ts';
import { attachPostgres, runOnTrino, trinoConnection } from '../support/trino.ts';

const FAULTS = [
  'DELETE FROM $.rental WHERE rental_id IN (7, 8, 9000)',
  'INSERT INTO $.actor SELECT * FROM $.actor WHERE actor_id <= 2',
  'UPDATE $.payment SET amount = amount + 0.02 WHERE payment_id = 4242',
  'UPDATE $.customer SET last_name = lower(last_name) WHERE customer_id <= 5',
  "UPDATE $.film SET last_update = last_update + INTERVAL '1' HOUR",
];

const FOUND = {
  rental: { missing: 3, extra: 0, changed: {} },
  actor: { missing: 0, extra: 2, changed: {}, cause: 'duplicate_load' },
  payment: { missing: 0, extra: 0, changed: { amount: 1 } },
  customer: { missing: 0, extra: 0, changed: { last_name: 5 }, cause: 'letter_case' },
  film: { missing: 0, extra: 0, changed: { last_update: 1000 }, cause: 'timezone_shift' },
};

/** Iceberg has neither. */
const inIceberg = (type) => type.replace(/^char\(.*/, 'varchar').replace('smallint', 'integer');

it.skipIf(!hasData || !services.postgres || !services.s3 || !services.trino)(
  'Sakila against Iceberg on S3 shows the same planted faults through DuckDB and through Trino',
  async () => {
    const [mart, bucket] = [await loadSample('sakila', 'postgres'), new Bucket()];
    await mart.end();
    const run = (sql) => runOnTrino(services.trino, sql.replaceAll('$.', `iceberg_s3.${bucket.prefix}.`));
    const catalog = await attachPostgres(services, mart);
    const columns = await run(`SELECT table_name AS tbl, column_name AS name, data_type AS type
      FROM ${catalog}.information_schema.columns
      WHERE table_schema = 'public' AND NOT regexp_like(table_name, '^payment_p|_list$|^sales_by|^actor_info') ORDER BY ordinal_position`);
    await run(`CREATE SCHEMA iceberg_s3.${bucket.prefix}`);
    for (const table of new Set(columns.map(({ tbl }) => tbl))) {
      const items = columns
        .filter(({ tbl }) => tbl === table)
        .map(({ name, type }) => `CAST("${name}" AS ${inIceberg(type)}) AS "${name}"`);
      await run(
        `CREATE TABLE $.${table} WITH (location = '${bucket.url}/${table}') AS SELECT ${items} FROM ${catalog}.public.${table}`,
      );
    }
    for (const fault of FAULTS) await run(fault);

    const project = new Project();
    const through = async (lake, strategy) => {
      const compare = [{ source: 'mart.public.*', target: 'lake.*', strategy }];
      const { tables } = await project.check({ connections: { mart: mart.connection, lake }, compare }, { full: true });
      expect(tables).toHaveLength(15);
      expect(tables.filter(({ verdict }) => verdict === 'unverified').map(messagesOf)).toEqual([]);
      const found = tables
        .filter(({ verdict }) => verdict !== 'equal')
        .map((table) => {
          const { source, rows, changedCells: changed } = table;
          return [
            source.split('.').at(-1),
            { missing: rows.missing, extra: rows.extra, changed, cause: errorsOf(table)[0]?.cause },
          ];
        });
      expect(Object.fromEntries(found)).toEqual(FOUND);
      return tables.map(({ snapshots }) => /\d{8,}/.exec(snapshots.target.pin)[0]);
    };
    const inTrino = await through(trinoConnection(services.trino, 'iceberg_s3', bucket.prefix), 'fingerprint');
    expect(await through(bucket.connection(), 'stream')).toEqual(inTrino);
  },
  600_000,
);
