import { join } from 'node:path';
import { it } from 'vitest';
import { start } from '../interop/servers/spark.ts';
import { runOnSpark } from '../support/spark.ts';
import { changedCopy, median, REPEATS, ROWS, timedCheck } from './timing.ts';

/* Prints times and never asserts one. */

const FORMATS = ['parquet', 'orc', 'avro'];

it('ORC and Avro beside Parquet, as Spark writes each by default', async () => {
  const { mart, project } = await changedCopy();
  const spark = await start({ folder: project.folder });
  const copies = FORMATS.map(
    (format) => `INSERT OVERWRITE DIRECTORY '${join(project.lake, format)}' USING ${format}
      SELECT * FROM parquet.\`${join(project.lake, 't')}\``,
  );
  await runOnSpark(spark, ...copies).finally(spark.stop);

  const table = {};
  for (const [name, checks] of Object.entries({ rows: ['rows'], 'default checks': undefined })) {
    const runs = FORMATS.map(() => []);
    for (let repeat = 0; repeat < REPEATS; repeat++) {
      for (const [at, format] of FORMATS.entries())
        runs[at].push(await timedCheck(project, mart.connection, { target: `lake.${format}`, checks }));
    }
    const times = runs.map((all) => median(all.map(({ seconds }) => seconds)));
    for (const [at, format] of FORMATS.entries()) {
      table[`${format}, ${name}`] = {
        seconds: +times[at].toFixed(1),
        '÷ Parquet': +(times[at] / times[0]).toFixed(2),
        'peak MB': Math.round(Math.max(...runs[at].map(({ peak }) => peak))),
      };
    }
  }
  console.log(`\n${ROWS.toLocaleString('en-US')} rows of which 100 differ, median of ${REPEATS}`);
  console.table(table);
});
