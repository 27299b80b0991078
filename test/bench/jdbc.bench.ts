import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { throughJdbc } from '../interop/jdbc/connections.ts';
import { launch } from '../support/cli.ts';
import { createMart } from '../support/marts.ts';
import { Project } from '../support/project.ts';
import { COLUMNS, selectRows } from './table.ts';

/* Prints times and never asserts one. It reads the memory of Node and Java from /proc, so it needs Linux. */

const ROWS = Number(process.env.ROWS ?? 5_000_000);
const REPEATS = Number(process.env.REPEATS ?? 3);

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Notes the highest resident size of a process and of each of its children, in MB. */
function notePeaks(pid, peaks) {
  try {
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean);
    for (const own of [pid, ...children]) {
      const kilobytes = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${own}/status`, 'utf8'))?.[1];
      if (kilobytes) peaks.set(own, kilobytes / 1024);
    }
  } catch {
    // It has just ended.
  }
}

it('PostgreSQL through JDBC, beside the native connection', async () => {
  const mart = await createMart('postgres');
  const project = new Project();
  const columns = Object.entries(COLUMNS).map((column) => column.join(' '));
  await mart.run(`create table t (${columns}); insert into t ${selectRows('postgres', 1, ROWS)}`);
  await mart.run('vacuum analyze t');
  await mart.end();
  await project.parquet('t/part-0.parquet', selectRows('duckdb', 1, ROWS, `(i % ${ROWS / 100} = 0)::int`));

  async function check(connection, checks) {
    project.configure({ connections: { mart: connection }, compare: [{ source: 'mart.t', target: 'lake.t', checks }] });
    const started = performance.now();
    const { child, output, closed } = launch(project, ['check', '--json', '--full']);
    const peaks = new Map();
    const timer = setInterval(() => notePeaks(child.pid, peaks), 100);
    await closed.finally(() => clearInterval(timer));
    expect(JSON.parse(output.stdout).tables[0].rows).toMatchObject({ changed: 100, missing: 0, extra: 0 });
    return { seconds: (performance.now() - started) / 1000, peak: [...peaks.values()].reduce((a, b) => a + b) };
  }

  const table = {};
  for (const [name, checks] of Object.entries({ rows: ['rows'], 'default checks': undefined })) {
    const runs = { native: [], jdbc: [] };
    for (let repeat = 0; repeat < REPEATS; repeat++) {
      runs.native.push(await check(mart.connection, checks));
      runs.jdbc.push(await check(throughJdbc(mart), checks));
    }
    const [native, jdbc] = Object.values(runs).map((all) => median(all.map(({ seconds }) => seconds)));
    table[name] = {
      'native s': +native.toFixed(1),
      'JDBC s': +jdbc.toFixed(1),
      ratio: +(jdbc / native).toFixed(2),
      'peak MB, Node and Java': Math.round(Math.max(...runs.jdbc.map(({ peak }) => peak))),
    };
  }
  console.log(`\n${ROWS.toLocaleString('en-US')} rows of which 100 differ, median of ${REPEATS}`);
  console.table(table);
});
