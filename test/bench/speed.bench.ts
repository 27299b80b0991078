import { execSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { lakeproof } from '../support/cli.ts';
import { createMart } from '../support/marts.ts';
import { duck, Project } from '../support/project.ts';
import { createTable, plainChecksum, SHAPES, selectRows } from './table.ts';
import { median, REPEATS, ROWS } from './timing.ts';

/* Prints times and never asserts one. What it asserts is that each timed run found the right differences. */

/** Only the cases with such a name are timed, beside the plain checksum. */
const CASES = new RegExp(process.env.CASES ?? '');
const FILES = 16;
const CODES = { open: 'O', shipped: 'S', paid: 'P', returned: 'R' };

const CONVERTED = {
  replace: `timezone('Europe/Berlin', updated_at) as updated_at, upper(left(status, 1)) as status,
    cast(amount + 0.004 as decimal(14, 4)) as amount`,
  columns: { updated_at: { timezone: 'Europe/Berlin' }, status: { map: CODES }, amount: { tolerance: 0.005 } },
};
const { amount: _, ...WITHOUT_TOLERANCE } = CONVERTED.columns;

/*
 * A lake has so many `wrong` amounts, may be `shuffled` over 16 files, and may `replace` columns. Each of its `cases`
 * gives the options of the table's entry. The first lake of a table is also that of the plain checksum.
 */
const SAME = {
  cases: { 'same order, no difference': {}, 'the same, default checks': { checks: undefined } },
  nextCycles: { 'next cycle': {}, 'next cycle, watermark': { watermark: 'updated_at' } },
};
const HUNDRED = { wrong: 100, cases: { 'same order, 100 rows wrong': {} } };
const PERCENT = { wrong: ROWS / 100, cases: { 'same order, 1% wrong': {} } };
const SHUFFLED = { wrong: 100, shuffled: true, cases: { 'shuffled, 100 rows wrong': {} } };
const CONVERSIONS = [
  { ...SHUFFLED, replace: CONVERTED.replace, cases: { converted: { columns: CONVERTED.columns } } },
  {
    shuffled: true,
    replace: 'updated_at + interval 1 hour as updated_at',
    finding: { column: 'updated_at', cause: 'timezone_shift', count: ROWS },
    cases: { 'every row wrong by an hour': {} },
  },
];
const FINGERPRINTS = [
  { ...HUNDRED, cases: { ...HUNDRED.cases, 'the same, by fingerprints': { strategy: 'fingerprint' } } },
  {
    ...SHUFFLED,
    replace: CONVERTED.replace.replace(/,\s+cast.*/, ''),
    cases: { 'zone and map, by fingerprints': { strategy: 'fingerprint', columns: WITHOUT_TOLERANCE } },
  },
];

const TABLES = [
  ['postgres', 'plain', [SAME, ...FINGERPRINTS, PERCENT, SHUFFLED, ...CONVERSIONS]],
  ['postgres', 'keyless', [SHUFFLED]],
  ['postgres', 'uuid', [SHUFFLED]],
  ['postgres', 'wide', [SHUFFLED]],
  ['mysql', 'plain', [SAME, HUNDRED, PERCENT, SHUFFLED, ...CONVERSIONS]],
];

const wanted = (cases = {}) => Object.entries(cases).filter(([name]) => CASES.test(name));

async function loadMart(engine, shape, rows) {
  const mart = await createMart(engine);
  if (engine === 'mysql') {
    await mart.run(`set time_zone = '+00:00'; install component 'file://component_classic_hashing'; set cte_max_recursion_depth = 1000000; create table numbers (d int primary key);
      insert into numbers with recursive r(d) as (select 0 union all select d + 1 from r where d < ${rows / 1000 + 1000}) select d from r`);
  }
  await mart.run(createTable(engine, shape, rows));
  await mart.run(engine === 'mysql' ? 'create index recent on t (updated_at); analyze table t' : 'vacuum analyze t');
  return mart;
}

async function writeLake(project, shape, rows, { wrong, shuffled, replace }) {
  rmSync(join(project.lake, 't'), { recursive: true, force: true });
  const all = selectRows('duckdb', 1, rows, wrong ? `(i % ${rows / wrong} = 0)::int` : '0');
  for (let file = 0; file < (shuffled ? FILES : 1); file++) {
    const own = shuffled ? `${all} where hash(i) % ${FILES} = ${file} order by reference` : all;
    const converted = replace ? `select * replace (${replace}) from (${own})` : own;
    await project.parquet(`t/part-${file}.parquet`, shape.rows(converted));
  }
  // Or the disk would still be busy with the files when the clock starts.
  execSync('sync');
}

/** Runs a whole `check`, and returns the table's result with the process's peak memory. */
async function check(project, mart, entry, words) {
  const peakFile = project.write('peak', '');
  const hook = project.write(
    'peak.cjs',
    `process.on('exit', () => require('fs').writeFileSync(${JSON.stringify(peakFile)}, String(process.resourceUsage().maxRSS)))`,
  );
  project.configure({
    connections: { mart: mart.connection },
    compare: [{ source: 'mart.t', target: 'lake.t', checks: ['rows'], ...entry }],
  });
  const { json } = await lakeproof(project, `check --json ${words}`.trim(), {
    env: { NODE_OPTIONS: `--require ${hook}` },
  });
  return { ...json.tables[0], peak: Math.round(readFileSync(peakFile, 'utf8') / 1024) };
}

function expectedRows(shapeName, { wrong = 0, finding }) {
  if (shapeName === 'keyless') return { changed: 0, missing: wrong, extra: wrong };
  return { changed: finding?.count ?? wrong, missing: 0, extra: 0 };
}

it.each(TABLES)('%s, %s table', async (engine, shapeName, lakes) => {
  const shape = SHAPES[shapeName];
  const rows = ROWS * (shape.share ?? 1);
  const mart = await loadMart(engine, shape, rows);
  const project = new Project();
  const folder = join(project.lake, 't');

  const times = {};
  const notes = {};
  const time = async (name, work) => {
    const started = performance.now();
    const result = await work();
    times[name] = [...(times[name] ?? []), (performance.now() - started) / 1000];
    return result;
  };
  const timeCheck = async (name, entry, words, expected) => {
    const table = await time(name, () => check(project, mart, entry, words));
    expect(table.rows, name).toMatchObject(expected);
    const peak = Math.max(table.peak, notes[name]?.['peak MB'] ?? 0);
    notes[name] = { 'peak MB': peak, 'MB from mart': +(table.method.transferredBytes.source / 1e6).toFixed(1) };
    return table;
  };

  /** After 0.1% new rows and one update. */
  const timeNextCycle = async (name, entry) => {
    const last = rows + rows / 1000;
    const updated = entry.watermark ? rows + 1 : rows / 2;
    await check(project, mart, entry, '');
    await mart.run(`insert into t ${selectRows(engine, rows + 1, last)}`);
    await mart.run(`update t set quantity = quantity + 1 where id = ${updated}`);
    await project.parquet('t/added.parquet', selectRows('duckdb', rows + 1, last));
    await timeCheck(name, entry, '', { changed: 1, missing: 0, extra: 0 });
    await mart.run(`update t set quantity = quantity - 1 where id = ${updated}; delete from t where id > ${rows}`);
    rmSync(join(folder, 'added.parquet'));
  };

  for (const lake of lakes.filter(({ cases }, at) => at === 0 || wanted(cases).length > 0)) {
    await writeLake(project, shape, rows, lake);
    for (let repeat = 0; repeat < REPEATS; repeat++) {
      if (lake === lakes[0]) {
        const lakeSum = plainChecksum('duckdb', shape, `'${folder}/*.parquet'`);
        await time('plain checksum', () => Promise.all([mart.run(plainChecksum(engine, shape, 't')), duck(lakeSum)]));
      }
      for (const [name, entry] of wanted(lake.cases)) {
        const { findings } = await timeCheck(name, entry, '--full', expectedRows(shapeName, lake));
        if (lake.finding) expect(findings).toContainEqual(expect.objectContaining(lake.finding));
      }
    }
    for (const [name, entry] of wanted(lake.nextCycles))
      for (let repeat = 0; repeat < REPEATS; repeat++) await timeNextCycle(name, entry);

    const [name] = Object.keys(lake.cases);
    const env = { ...process.env, MART_URL: mart.url, LAKE_FOLDER: folder, CASE: `${engine}, ${shapeName}: ${name}` };
    if (process.env.PEER) execSync(process.env.PEER, { env, stdio: 'inherit' });
  }
  await mart.run('drop table t');
  await mart.end();
  rmSync(folder, { recursive: true });

  const plain = median(times['plain checksum']);
  const lineOf = ([name, all]) => [
    name,
    { seconds: +median(all).toFixed(2), '÷ plain': +(median(all) / plain).toFixed(2), ...notes[name] },
  ];
  console.log(`\n${engine}, ${shapeName} table, ${rows.toLocaleString('en-US')} rows, median of ${REPEATS}`);
  console.table(Object.fromEntries(Object.entries(times).map(lineOf)));
});
