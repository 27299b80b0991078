import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MockActivityEnvironment } from '@temporalio/testing';
import { sql } from 'kysely';
import { expect, it } from 'vitest';
import { createActivities } from '../../activities/activities.ts';
import { Home } from '../../app/home.ts';
import { withResources } from '../../app/resources.ts';
import { onPath } from '../../app/server/temporal-binary.ts';
import { ConfigFiles } from '../../config/files.ts';
import { lakeproof, serve } from '../support/cli.ts';
import { Project } from '../support/project.ts';
import { browserFor, loaded, signIn } from '../ui/browser.ts';

const [TABLES, CYCLES, RUNS] = [2000, 120, 5];
const DAY_MS = 86_400_000;
/** One table in ten differs in every cycle. */
const templateOf = (at) => (at % 10 === 0 ? 'faulty' : 'sound');
const ROWS = `select i::int as id, 'u' || i || '@example.com' as email, 'item ' || i % 7 as label, date '2025-01-01' + i::int as booked_on,
  ${[1, 2, 3, 4, 5, 6].map((n) => `(i * 1.25 * ${n})::decimal(12, 2) as amount_${n}`).join(', ')} from range(100) r(i)`;

const PAGES = {
  Migrations: '/',
  ...Object.fromEntries(
    Object.entries({
      Overview: '',
      Tables: '/tables',
      Table: '/table?id=mart.main.faulty_10',
      Statistics: '/table?id=mart.main.faulty_10&tab=statistics',
      Findings: '/findings',
      Finding: '/findings/100',
      Catalog: '/catalog',
      'Catalog search': '/catalog?search=amount_3',
      'Personal data': '/catalog/personal',
      Lineage: '/catalog/lineage?id=mart.main.faulty_10',
      Cutover: '/cutover',
    }).map(([name, path]) => [name, `/migrations/sales${path}`]),
  ),
};

/** Runs one real cycle over two tables, and copies what it stored for every other table and cycle. */
async function fill(project, resources) {
  const { database, decisions, cycles, history, audit } = resources.store;
  const start = Date.now() - CYCLES * DAY_MS;
  const activities = createActivities(new ConfigFiles(project.configFile), resources, () => start);
  const { id: migration } = await decisions.open('sales', start);
  const ref = { migration, cycle: 1 };
  await new MockActivityEnvironment().run(async () => {
    const { batches } = await activities.planTables({ ref, full: true, waitedMs: 0 });
    for (let batch = 0; batch < batches; batch++) await activities.compareTables({ ref, batch });
    await activities.recordCycle(ref);
  });

  const copies = Array.from({ length: TABLES }, (_, at) => [templateOf(at), `${templateOf(at)}_${at}`]);
  const stored = await history.catalog(migration);
  const copied = (items) =>
    copies.flatMap(([from, to]) =>
      items
        .map((item) => JSON.stringify(item))
        .flatMap((text) => (text.includes(from) ? JSON.parse(text.replaceAll(from, to)) : [])),
    );
  const catalog = {
    ...stored,
    columns: copied(stored.columns),
    tables: copied(stored.tables),
    edges: copied(stored.edges),
  };
  await database
    .updateTable('catalogs')
    .set({ document: JSON.stringify(catalog) })
    .execute();

  const statements = `
    create temp table numbers as with recursive r(n) as (select 0 union all select n + 1 from r where n < ${TABLES - 1}) select n from r;
    create temp table results as select n, table_id || '_' || n as table_id, verdict, rules_digest,
      replace(replace(result, 'faulty', 'faulty_' || n), 'sound', 'sound_' || n) as result
      from numbers join cycle_tables on table_id = 'mart.main.' || iif(n % 10 = 0, 'faulty', 'sound');
    create temp table seen as select n, observations.* from numbers join observations on table_id = 'mart.main.' || iif(n % 10 = 0, 'faulty', 'sound');
    insert into standings select migration, table_id || '_' || n, iif(n % 10 = 0, standing, json_set(standing, '$.cleanCycles', ${CYCLES - 1}, '$.cleanDays', ${CYCLES - 1}))
      from numbers join standings on table_id = 'mart.main.' || iif(n % 10 = 0, 'faulty', 'sound');
    insert into scope (migration, table_id, position, first_cycle, entry)
      select migration, table_id || '_' || n, n + 2, first_cycle, replace(replace(entry, 'faulty', 'faulty_' || n), 'sound', 'sound_' || n)
      from numbers join scope on table_id = 'mart.main.' || iif(n % 10 = 0, 'faulty', 'sound');
    delete from scope where position < 2;
    delete from observations;
    delete from cycle_tables;
    insert into cycles (migration, number, started_at, day, full, config_digest, report, recorded_at, verdict, tally)
      select migration, n, started_at + n * ${DAY_MS}, date(day, '+' || (n - 1) || ' days'), full, config_digest, report,
        recorded_at + n * ${DAY_MS}, iif(n < ${CYCLES}, verdict, null), tally from cycles, numbers where n between 2 and ${CYCLES};
    insert into cycle_tables (migration, cycle, position, batch, table_id, verdict, rules_digest, read_in_full, result)
      select migration, number, n, n / 25, table_id, results.verdict, rules_digest, 1, result from cycles cross join results;
    insert into observations (migration, table_id, cycle, position, verdict, rules_digest, read_in_full, deep, errors, clean)
      select seen.migration, table_id || '_' || n, number, n, seen.verdict, rules_digest, 1, deep, errors, clean
      from cycles cross join seen where number < ${CYCLES}`;
  for (const statement of statements.split(';')) await sql.raw(statement).execute(database);
  for (let cycle = 2; cycle < CYCLES; cycle++)
    await audit.append('sales', { at: start + cycle * DAY_MS, kind: 'cycle', summary: `Cycle ${cycle} was copied` });
  await cycles.record({ migration, cycle: CYCLES }, Date.now());
  // Its workflow then answers the pages' questions, and runs no cycle.
  await decisions.changePhase(migration, 'paused', Date.now());
}

const cpuMsOf = (pid) => {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  return 10 * (Number(fields[11]) + Number(fields[12]));
};
const median = (values) => Math.round(values.toSorted((a, b) => a - b)[values.length >> 1]);

it(`the pages, with ${TABLES} tables and ${CYCLES} cycles`, async () => {
  const project = new Project();
  const mart = await project.duckMart(
    ['sound', 'faulty']
      .map((table) => `create table ${table} as ${ROWS}; alter table ${table} add primary key (id)`)
      .join(';'),
  );
  await project.parquet('sound.parquet', ROWS);
  await project.parquet('faulty.parquet', `select * replace (round(amount_1, 1) as amount_1) from (${ROWS})`);
  project.configure({ connections: { mart }, compare: [{ source: 'mart.*', target: 'lake.*' }] });
  await withResources(new Home(project.configFile), (resources) => fill(project, resources));

  const { url, pid } = await serve(project);
  const { json: status } = await lakeproof(project, 'start sales --json');
  expect([status.tables.length, status.cycles]).toEqual([TABLES, CYCLES]);
  const newPage = await browserFor(url, process.env.CHROMIUM ?? onPath('chromium'));
  const page = await signIn(await newPage(), readFileSync(join(project.folder, '.lakeproof/token'), 'utf8'));
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });

  const results = {};
  for (const [name, path] of Object.entries(PAGES)) {
    const runs = [];
    for (let run = 0; run < RUNS; run++) {
      await page.goto('about:blank');
      const serverBefore = cpuMsOf(pid);
      await page.goto(path);
      const ready = () => document.querySelector('main:not(:has(.loading, .chart:empty))') && performance.now();
      const wall = await (await page.waitForFunction(ready)).jsonValue();
      const server = cpuMsOf(pid) - serverBefore;
      const { metrics } = await session.send('Performance.getMetrics');
      runs.push({ wall, server, browser: 1000 * metrics.find((own) => own.name === 'TaskDuration').value });
      await loaded(page);
      expect(await page.getByRole('alert').allInnerTexts()).toEqual([]);
    }
    const [wall, server, browser] = ['wall', 'server', 'browser'].map((key) => median(runs.map((own) => own[key])));
    results[name] = {
      'first, ms': Math.round(runs[0].wall),
      'median, ms': wall,
      'server CPU, ms': server,
      'page CPU, ms': browser,
    };
  }
  console.table(results);
});
