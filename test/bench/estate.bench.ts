import { expect, it } from 'vitest';
import { lakeproof, serve, statusOf } from '../support/cli.ts';
import { createMart } from '../support/marts.ts';
import { Project } from '../support/project.ts';
import { until } from '../support/waiting.ts';
import { COLUMNS, selectRows } from './table.ts';

/* Many tables at once. Prints times and never asserts one. */

async function seconds(work) {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

it('the harvest of 5,000 tables', async () => {
  const columns = Array.from({ length: 20 }, (_, at) => `c${at} ${at % 2 ? 'varchar(20)' : 'int'}`);
  for (const engine of ['postgres', 'mysql']) {
    const mart = await createMart(engine);
    for (let table = 0; table < 5000; table++) await mart.run(`create table t${table} (${columns}, primary key (c0))`);
    await mart.end();
    const project = new Project().configure({ connections: { mart: mart.connection } });
    const harvest = await seconds(async () =>
      expect((await lakeproof(project, 'catalog --json --no-sample')).json.columns).toHaveLength(100_000),
    );
    console.log(`\n${engine}: the catalog of 5,000 tables of 20 columns, without samples: ${harvest.toFixed(1)} s`);
  }
});

it('1,000 small tables through Temporal', async () => {
  const mart = await createMart('postgres');
  const project = new Project();
  for (let table = 0; table < 1000; table++) {
    await mart.run(
      `create table t${table} (${Object.entries(COLUMNS).map((column) => column.join(' '))}); insert into t${table} ${selectRows('postgres', 1, 100)}`,
    );
    await project.parquet(`t${table}.parquet`, selectRows('duckdb', 1, 100));
  }
  await mart.end();
  await serve(
    project.configure({ connections: { mart: mart.connection }, compare: [{ source: 'mart.*', target: 'lake.*' }] }),
  );
  const pause = () => new Promise((resolve) => setTimeout(resolve, 1000));
  const cycle = await seconds(() =>
    lakeproof(project, 'start sales').then(() =>
      until(() => pause().then(async () => (await statusOf(project)).cycles)),
    ),
  );
  expect((await statusOf(project)).verdict).toBe('equal');
  console.log(`\nThe first cycle over 1,000 tables of 100 rows: ${cycle.toFixed(1)} s`);
});
