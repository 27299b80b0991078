import { appendFileSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { lakeproof } from '../support/cli.ts';
import { Project } from '../support/project.ts';
import { accuracy, corrupted, Dice, things } from '../tools/generated.ts';

/* Prints times and memory. What it asserts is that each timed run found the right rows. */

const SIZES = (process.env.ROWS ?? '100000,1000000').split(',').map(Number);
const COLUMNS = 'first_name,last_name,dob,email,phone,street,city,zip,state';

/** Half of the rows are originals, and half their corrupted copies. */
function writePeople(project, rows) {
  const dice = new Dice(1);
  const files = ['a', 'b'].map((name) => project.write(`lake/people/${name}.csv`, `id,${COLUMNS}\n`));
  const ids = [];
  let blocks = ['', ''];
  for (const { n, thing, columns } of things('people', rows / 2, dice)) {
    for (const [copy, row] of [thing, corrupted(dice, thing, columns)].entries()) {
      ids.push(`${n}-${copy}`);
      blocks[copy] += `${[ids.at(-1), ...COLUMNS.split(',').map((column) => row[column])].join(',')}\n`;
    }
    if (ids.length % 10_000 !== 0 && ids.length < rows) continue;
    for (const [copy, file] of files.entries()) appendFileSync(file, blocks[copy]);
    blocks = ['', ''];
  }
  return ids;
}

it('duplicates and match', async () => {
  const figures = {};
  for (const rows of SIZES) {
    const project = new Project().configure({});
    const ids = writePeople(project, rows);
    const usageFile = project.write('usage', '');
    const hook = project.write(
      'usage.cjs',
      `process.on('exit', () => require('fs').writeFileSync(${JSON.stringify(usageFile)}, JSON.stringify(process.resourceUsage())))`,
    );
    for (const command of ['duplicates lake.people', 'match lake.people.a lake.people.b']) {
      const started = performance.now();
      const { json } = await lakeproof(project, `${command} --id id --columns ${COLUMNS} --json`, {
        env: { NODE_OPTIONS: `--require ${hook}` },
      });
      const seconds = (performance.now() - started) / 1000;
      const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(readFileSync(usageFile, 'utf8'));
      expect(json.error).toBeUndefined();
      const { f1 } = accuracy(json, ids);
      figures[`${command.split(' ')[0]}, ${rows} rows`] = {
        seconds: +seconds.toFixed(1),
        'CPU seconds': +((userCPUTime + systemCPUTime) / 1e6).toFixed(1),
        'peak MB': Math.round(maxRSS / 1024),
        'compared pairs': json.comparedPairs,
        F1: +f1.toFixed(4),
      };
      expect.soft(f1).toBeGreaterThan(0.95);
    }
  }
  console.table(figures);
});
