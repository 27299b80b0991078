import { chmodSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { withSuggestions } from '../conformance/cases.ts';
import { createMart, services } from '../support/marts.ts';
import { messagesOf, Project } from '../support/project.ts';

/* The servers export their own table, and each export must be found to hold it. */

const VALUES = ['plain', null, '', ' ', '\\N', 'NULL', '\\', 'C:\\tmp\\', '"', '"a"', '""', "it's", 'a,b|c;d', 'a\tb'];
const BREAKS = ['a\nb', 'a\r\nb', 'end\r', '\n', '\\\n', '\b\f\v\x01\x1a', 'é😀', '\\.'];

const EXPORTS = {
  postgres: ['', "(DELIMITER '|')", "(NULL '')", "(FORMAT csv, ESCAPE '\\')", "(FORMAT csv, NULL '\\N')"],
  mariadb: [
    '',
    `FIELDS TERMINATED BY ',' OPTIONALLY ENCLOSED BY '"'`,
    `FIELDS TERMINATED BY ';' ENCLOSED BY '"' LINES TERMINATED BY '\\r\\n'`,
  ],
};

describe.each(Object.entries(EXPORTS))('%s', (engine, exports) => {
  const isPostgres = engine === 'postgres';
  const values = [...VALUES, ...BREAKS, ...(isPostgres ? [] : ['\x0012'])];
  let folder: string;
  let mart: Awaited<ReturnType<typeof createMart>>;

  describe.skipIf(!services[engine])('exports', () => {
    beforeAll(async () => {
      folder = mkdtempSync(join(tmpdir(), 'exports-'));
      chmodSync(folder, 0o777);
      mart = await createMart(engine);
      await mart.run(`create table t (id int primary key, n int, v text) ${isPostgres ? '' : 'charset utf8mb4'}`);
      for (const [id, value] of values.entries())
        await mart.run(`insert into t values (${isPostgres ? '$1, $2, $3' : '?, ?, ?'})`, [id, value?.length, value]);
    });
    afterAll(async () => {
      await mart.end();
      rmSync(folder, { recursive: true });
    });

    it.each(exports)('with the options: %s', async (options) => {
      const file = join(folder, String(exports.indexOf(options)));
      await mart.run(
        isPostgres
          ? `COPY t TO '${file}' ${options}`
          : `SELECT * FROM t INTO OUTFILE '${file}' CHARACTER SET utf8mb4 ${options}`,
      );
      const project = new Project();
      project.write('lake/t/part-0', readFileSync(file, 'utf8').replace('plain', 'wrong'));
      const compare = (entry) => project.compare(mart.connection, entry);
      // This export writes NULL and empty text alike, which only the user may accept.
      const given = options === "(NULL '')" ? { columns: { v: { empty_is_null: true } } } : {};
      const entry = await withSuggestions(given, compare);
      const table = await compare(entry);
      expect(table.rows, `${JSON.stringify([entry, table.examples])} ${messagesOf(table)}`).toMatchObject({
        missing: 0,
        extra: 0,
        changed: 1,
      });
    });
  });
});
