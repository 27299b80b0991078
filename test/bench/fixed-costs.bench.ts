import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Home } from '../../app/home.ts';
import { BIN, lakeproof } from '../support/cli.ts';
import { createMart } from '../support/marts.ts';
import { Project } from '../support/project.ts';
import { COLUMNS, selectRows } from './table.ts';

/* What a table and a partition cost, however few rows they hold. Prints times and never asserts one. */

const TABLES = Number(process.env.TABLES ?? 3000);
const PARTITIONS = Number(process.env.PARTITIONS ?? 20_000);
/** The `bin.cjs` of another build, to time beside this one. */
const OTHER_BUILD = process.env.OTHER_BUILD;

const TABLE_ROWS = 100;
const PARTITION_ROWS = 10;
const DEFINITION = Object.entries(COLUMNS).map((column) => column.join(' '));

/** Times a whole `check` that must find every table equal. The CPU time is the process's own, without the server's. */
async function timedCheck(project, bin, { tables, units }) {
  const usageFile = project.write('usage.json', '');
  const hook = project.write(
    'usage.cjs',
    `process.on('exit', () => require('fs').writeFileSync(${JSON.stringify(usageFile)}, JSON.stringify(process.resourceUsage())))`,
  );
  const started = performance.now();
  const { json } = await lakeproof(project, 'check --json', { bin, env: { NODE_OPTIONS: `--require ${hook}` } });
  const wallMs = performance.now() - started;
  expect(json.tables.map(({ verdict }) => verdict)).toEqual(Array(tables).fill('equal'));

  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(readFileSync(usageFile, 'utf8'));
  return {
    'CPU ms each': +((userCPUTime + systemCPUTime) / 1000 / units).toFixed(2),
    'wall ms each': +(wallMs / units).toFixed(2),
    'peak MB': Math.round(maxRSS / 1024),
  };
}

/** The first check also samples every table. The next one finds the samples in the store. */
async function report(title, project, size) {
  const lines = {};
  for (const [name, bin] of Object.entries({ 'this build': BIN, ...(OTHER_BUILD && { other: OTHER_BUILD }) })) {
    rmSync(new Home(project.configFile).path, { recursive: true, force: true });
    lines[`${name}, first check`] = await timedCheck(project, bin, size);
    lines[`${name}, next check`] = await timedCheck(project, bin, size);
  }
  console.log(`\n${title}`);
  console.table(lines);
}

it('many tiny tables', async () => {
  const mart = await createMart('postgres');
  const project = new Project();
  await project.parquet('t0/part-0.parquet', selectRows('duckdb', 1, TABLE_ROWS));
  for (let at = 0; at < TABLES; at++) {
    await mart.run(`create table t${at} (${DEFINITION}); insert into t${at} ${selectRows('postgres', 1, TABLE_ROWS)}`);
    if (at > 0) cpSync(join(project.lake, 't0'), join(project.lake, `t${at}`), { recursive: true });
  }
  await mart.run('vacuum analyze');
  await mart.end();
  project.configure({ connections: { mart: mart.connection }, compare: [{ source: 'mart.*', target: 'lake.*' }] });

  await report(`${TABLES} tables of ${TABLE_ROWS} rows`, project, { tables: TABLES, units: TABLES });
});

it('many tiny partitions', async () => {
  const mart = await createMart('postgres');
  const project = new Project();
  const rows = (engine) => `select *, cast(floor((id - 1) / ${PARTITION_ROWS}) as int) as batch
    from (${selectRows(engine, 1, PARTITIONS * PARTITION_ROWS)}) r`;
  await mart.run(`create table t (${DEFINITION}, batch int); insert into t ${rows('postgres')}`);
  await mart.run('vacuum analyze t');
  await mart.end();
  // DuckDB holds a buffer for each partition that it writes.
  for (let first = 0; first < PARTITIONS; first += 500) {
    const some = `from (${rows('duckdb')}) where id between ${first * PARTITION_ROWS + 1} and ${(first + 500) * PARTITION_ROWS}`;
    await project.parquet('t', some, 'PARTITION_BY (batch), OVERWRITE_OR_IGNORE');
  }
  project.configure({ connections: { mart: mart.connection }, compare: [{ source: 'mart.t', target: 'lake.t' }] });

  await report(`${PARTITIONS} partitions of ${PARTITION_ROWS} rows`, project, { tables: 1, units: PARTITIONS });
});
