import { it } from 'vitest';
import { throughJdbc } from '../interop/jdbc/connections.ts';
import { changedCopy, median, REPEATS, ROWS, timedCheck } from './timing.ts';

/* Prints times and never asserts one. */

it('PostgreSQL through JDBC, beside the native connection', async () => {
  const { mart, project } = await changedCopy();
  const table = {};
  for (const [name, checks] of Object.entries({ rows: ['rows'], 'default checks': undefined })) {
    const runs = { native: [], jdbc: [] };
    for (let repeat = 0; repeat < REPEATS; repeat++) {
      runs.native.push(await timedCheck(project, mart.connection, { checks }));
      runs.jdbc.push(await timedCheck(project, throughJdbc(mart), { checks }));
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
