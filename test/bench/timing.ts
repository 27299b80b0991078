import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { launch } from '../support/cli.ts';
import { createMart } from '../support/marts.ts';
import { Project } from '../support/project.ts';
import { COLUMNS, selectRows } from './table.ts';

/* It reads the memory of Node and Java from /proc, so it needs Linux. */

export const ROWS = Number(process.env.ROWS ?? 5_000_000);
export const REPEATS = Number(process.env.REPEATS ?? 3);

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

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

/** The table in PostgreSQL, and as `lake.t` in Parquet with 100 rows changed. */
export async function changedCopy() {
  const mart = await createMart('postgres');
  const project = new Project();
  const columns = Object.entries(COLUMNS).map((column) => column.join(' '));
  await mart.run(`create table t (${columns}); insert into t ${selectRows('postgres', 1, ROWS)}`);
  await mart.run('vacuum analyze t');
  await mart.end();
  await project.parquet('t/part-0.parquet', selectRows('duckdb', 1, ROWS, `(i % ${ROWS / 100} = 0)::int`));

  return { mart, project };
}

/** Times the whole process of a check that must find those 100. */
export async function timedCheck(project, connection, entry) {
  project.configure({ connections: { mart: connection }, compare: [{ source: 'mart.t', target: 'lake.t', ...entry }] });
  const started = performance.now();
  const { child, output, closed } = launch(project, ['check', '--json', '--full']);
  const peaks = new Map();
  const timer = setInterval(() => notePeaks(child.pid, peaks), 100);
  await closed.finally(() => clearInterval(timer));
  expect(JSON.parse(output.stdout).tables[0].rows).toMatchObject({ changed: 100, missing: 0, extra: 0 });
  return { seconds: (performance.now() - started) / 1000, peak: [...peaks.values()].reduce((a, b) => a + b) };
}
