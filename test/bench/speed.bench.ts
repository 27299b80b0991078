import { execSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { lakeproof, serve, statusOf } from '../support/cli.ts';
import { createMart } from '../support/marts.ts';
import { duck, Project } from '../support/project.ts';
import { until } from '../support/waiting.ts';
import { BARE_SCAN, COLUMNS, PLAIN_CHECKSUM, selectRows } from './table.ts';

/* Prints times and never asserts one. What it asserts is that each timed run found the right differences. */

const ROWS = Number(process.env.ROWS ?? 5_000_000);
const REPEATS = Number(process.env.REPEATS ?? 3);
const ADDED = ROWS / 1000;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

async function seconds(work) {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

it.each(['postgres', 'mysql'])('%s against Parquet', async (engine) => {
  const mart = await createMart(engine);
  const project = new Project();
  if (engine === 'mysql') {
    await mart.run(`set time_zone = '+00:00'; install component 'file://component_classic_hashing'; set cte_max_recursion_depth = 1000000; create table numbers (d int primary key);
      insert into numbers with recursive r(d) as (select 0 union all select d + 1 from r where d < ${ADDED + 1000}) select d from r`);
  }
  await mart.run(
    `create table t (${Object.entries(COLUMNS).map((column) => column.join(' '))}); insert into t ${selectRows(engine, 1, ROWS)}`,
  );
  await mart.run(engine === 'mysql' ? 'create index recent on t (updated_at); analyze table t' : 'vacuum analyze t');
  const changeEvery = { same: 0, hundred: ROWS / 100, percent: 100, all: 1 };
  for (const [lake, every] of Object.entries(changeEvery)) {
    await project.parquet(
      `${lake}/part-0.parquet`,
      selectRows('duckdb', 1, ROWS, every ? `(i % ${every} = 0)::int` : '0'),
    );
  }
  await project.parquet('shuffled/part-0.parquet', `from '${project.lake}/hundred/*.parquet' order by reference`);

  const peakFile = project.write('peak', '');
  const hook = project.write(
    'peak.cjs',
    `process.on('exit', () => require('fs').writeFileSync(${JSON.stringify(peakFile)}, String(process.resourceUsage().maxRSS)))`,
  );
  const notes = {};
  const check = async (name, lake, entry, changed, words = '') => {
    project.configure({
      connections: { mart: mart.connection },
      compare: [{ source: 'mart.t', target: `lake.${lake}`, checks: ['rows'], ...entry }],
    });
    const [table] = (await lakeproof(project, `check --json${words}`, { env: { NODE_OPTIONS: `--require ${hook}` } }))
      .json.tables;
    expect(table.rows, name).toMatchObject({ changed, missing: 0, extra: 0 });
    notes[name] = {
      'peak MB': Math.round(readFileSync(peakFile, 'utf8') / 1024),
      'MB from mart': +(table.method.transferredBytes.source / 1e6).toFixed(1),
    };
  };
  const times = {};
  const time = async (name, work) => {
    times[name] = [...(times[name] ?? []), await seconds(work)];
  };
  const first = (name, ...rest) => time(name, () => check(name, ...rest, ' --full'));
  const next = async (name, entry) => {
    await check('', 'same', entry, 0, ' --full');
    await mart.run(`insert into t ${selectRows(engine, ROWS + 1, ROWS + ADDED)}`);
    const updated = entry.watermark ? ROWS + 1 : ROWS / 2;
    await mart.run(`update t set quantity = quantity + 1 where id = ${updated}`);
    await project.parquet('same/part-1.parquet', selectRows('duckdb', ROWS + 1, ROWS + ADDED));
    await time(name, () => check(name, 'same', entry, 1));
    await mart.run(`update t set quantity = quantity - 1 where id = ${updated}; delete from t where id > ${ROWS}`);
    rmSync(join(project.lake, 'same/part-1.parquet'));
  };

  for (let repeat = 0; repeat < REPEATS; repeat++) {
    await time('bare scan', () => mart.run(BARE_SCAN));
    await time('plain checksum', () =>
      Promise.all([mart.run(PLAIN_CHECKSUM[engine]), duck(PLAIN_CHECKSUM.duckdb(`${project.lake}/same/*.parquet`))]),
    );
    await first('no difference', 'same', {}, 0);
    await first('100 rows changed', 'hundred', {}, 100);
    await first('1% changed', 'percent', {}, ROWS / 100);
    await first('default checks, no difference', 'same', { checks: undefined }, 0);
    await next('next cycle, watermark', { watermark: 'updated_at' });
    if (engine === 'mysql') continue;
    await next('next cycle', {});
    await first('fingerprint, 100 rows changed', 'hundred', { strategy: 'fingerprint' }, 100);
    await first('lake shuffled, 100 rows changed', 'shuffled', {}, 100);
  }
  if (process.env.EVERY_ROW) await first('every row changed', 'all', {}, ROWS);
  for (const lake of process.env.PEER ? ['same', 'hundred', 'percent'] : []) {
    const env = { ...process.env, MART_URL: mart.url, LAKE_FILE: join(project.lake, lake, 'part-0.parquet') };
    await time(`peer: ${lake}`, () => execSync(process.env.PEER, { env, stdio: 'ignore' }));
  }
  await mart.end();
  const plain = median(times['plain checksum']);
  const row = ([name, all]) => [
    name,
    { seconds: +median(all).toFixed(2), '÷ plain': +(median(all) / plain).toFixed(2), ...notes[name] },
  ];
  console.log(`\n${engine}, ${ROWS.toLocaleString('en-US')} rows, median of ${REPEATS}`);
  console.table(Object.fromEntries(Object.entries(times).map(row)));
});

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
