import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { compareRows, expectRows } from '../../support/lake-expectations.ts';
import { services } from '../../support/marts.ts';
import { messagesOf, Project } from '../../support/project.ts';
import { sparkSchema } from './writer.ts';

const MERGE_ON_READ = ['delete', 'update', 'merge'].map((verb) => `'write.${verb}.mode' = 'merge-on-read'`);

async function schema() {
  const { schema, run } = await sparkSchema('ice');
  const path = join(services.spark.warehouse, 'ice', schema);
  const files = () => readdirSync(join(path, 't/data'), { recursive: true }).join('\n');
  return { run, files, project: new Project(), lake: { path } };
}

describe.skipIf(!services.spark)('a table that Spark writes in Iceberg format 3', () => {
  it('is read through deletes of format 2, deletion vectors and a compaction', async () => {
    const { run, files, project, lake } = await schema();
    await run(
      `CREATE TABLE t USING iceberg PARTITIONED BY (p) TBLPROPERTIES ('format-version' = '2', ${MERGE_ON_READ})
        AS SELECT id, id % 3 AS p, id AS v FROM range(300000)`,
      'DELETE FROM t WHERE id % 7 = 0',
      "ALTER TABLE t SET TBLPROPERTIES ('format-version' = '3')",
      'DELETE FROM t WHERE p < 2 AND (id % 5 = 0 OR id BETWEEN 100000 AND 280000)',
      'UPDATE t SET v = -v WHERE p = 0 AND id % 11 = 0',
    );
    expect(files()).toMatch(/\.puffin$/m);
    expect(files()).toMatch(/-deletes\.parquet$/m);
    const rows = `select id, p, if(p = 0 and id % 11 = 0, -id, id) as v from (select range as id, id % 3 as p from range(300000))
      where id % 7 > 0 and not (p < 2 and (id % 5 = 0 or id between 100000 and 280000))`;
    expect(messagesOf(await expectRows(project, rows, { lake }))).toBe('');

    const [{ name }] = await run('SELECT current_schema() AS name');
    await run(`CALL ice.system.rewrite_data_files('${name}.t', options => map('rewrite-all', 'true'))`);
    await expectRows(project, rows, { lake });
    await run('DELETE FROM t WHERE id = 1');
    expect((await compareRows(project, rows, { lake })).verdict).toBe('different');
    await expectRows(project, `${rows} and id <> 1`, { lake });
  });

  it.each(['orc', 'avro'])('has its deletion vectors applied to %s files', async (format) => {
    const { run, files, project, lake } = await schema();
    await run(
      `CREATE TABLE t USING iceberg
        TBLPROPERTIES ('format-version' = '3', 'write.format.default' = '${format}', ${MERGE_ON_READ})
        AS SELECT id, id AS v FROM range(100)`,
      'UPDATE t SET v = -v WHERE id % 7 = 0',
    );
    expect(files()).toMatch(/\.puffin$/m);
    await expectRows(project, 'select range as id, if(id % 7 = 0, -id, id) as v from range(100)', { lake });
  });

  it('has NULL for an unknown type, and is compared without its variant', async () => {
    const { run, project, lake } = await schema();
    await run(
      "CREATE TABLE t (id INT, u VOID, v VARIANT) USING iceberg TBLPROPERTIES ('format-version' = '3')",
      `INSERT INTO t SELECT 1, NULL, parse_json('{"a": 1}')`,
    );
    const rows = "select 1 as id, null::date as u, '{}' as v";
    expect(messagesOf(await compareRows(project, rows, { lake }))).toContain('the type variant');
    await expectRows(project, rows, { lake, entry: { columns: { v: { ignore: 'not read' } } } });
  });
});
