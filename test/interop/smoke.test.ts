import { expect, it } from 'vitest';
import { services } from '../support/marts.ts';
import { messagesOf, Project } from '../support/project.ts';
import { JAVA_SERVERS } from './java-servers.ts';

const rowsOf = (values) => `SELECT * FROM (VALUES ${values}) AS x(id, label)`;
const ROWS = rowsOf("(1, 'one'), (2, 'two'), (3, 'three')");
const DAMAGED = rowsOf("(1, 'one'), (2, 'TWO'), (4, 'four')");

for (const { name, createTable } of JAVA_SERVERS) {
  it.skipIf(!services[name])(`a table in ${name} equals its copy, and differs from a damaged one`, async () => {
    const connection = await createTable(services[name], 't', ROWS);
    const compareWith = async (rows) => {
      const project = new Project();
      await project.parquet('t.parquet', rows);
      return project.compare(connection, { key: ['id'] });
    };

    const copy = await compareWith(ROWS);
    expect(copy, messagesOf(copy)).toMatchObject({ verdict: 'equal', rows: { source: 3, target: 3 } });

    const damaged = await compareWith(DAMAGED);
    expect(damaged, messagesOf(damaged)).toMatchObject({
      verdict: 'different',
      rows: { changed: 1, missing: 1, extra: 1 },
    });
  });
}
