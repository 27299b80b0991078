import { execFileSync } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { findJava } from '../../../engines/jdbc/java.ts';
import { createMart, services, uniqueName } from '../../support/marts.ts';
import { messagesOf, Project } from '../../support/project.ts';
import { h2Connection } from '../servers/h2.ts';
import { throughJdbc } from './connections.ts';
import { sqlRunner } from './sql-runner.ts';

describe.skipIf(!services.h2)('a lossy driver', () => {
  const COLUMNS = {
    amount: ['DECIMAL(38, 10)', '1.5'],
    ratio: ['DOUBLE PRECISION', '0.5'],
    moment: ['TIMESTAMP(6)', "TIMESTAMP '2024-01-01 10:00:00'"],
    instant: ['TIMESTAMP(6) WITH TIME ZONE', "TIMESTAMP WITH TIME ZONE '2024-01-01 10:00:00+00'"],
    born: ['DATE', "DATE '2024-01-01'"],
    note: ['VARCHAR', "'plain'"],
    bytes: ['VARBINARY', "X'00'"],
    quantity: ['INTEGER', '7'],
  };
  let project: Project;
  let lossy: (fault: string) => object;

  // No value of the table shows any of the faults, so that only the proof can.
  beforeAll(async () => {
    project = new Project();
    const connection = h2Connection(services.h2, uniqueName('db'));
    const writer = await sqlRunner(connection);
    const definitions = Object.entries(COLUMNS).map(([name, [type]]) => `${name} ${type}`);
    const values = Object.values(COLUMNS).map(([, value]) => value);
    await writer
      .run(
        `CREATE TABLE t (id INT PRIMARY KEY, ${definitions})`,
        `INSERT INTO t SELECT x, ${values} FROM system_range(1, 3)`,
      )
      .finally(writer.end);
    await project.parquet(
      't.parquet',
      `SELECT id::int AS id, 1.5 AS amount, 0.5::double AS ratio, timestamp '2024-01-01 10:00' AS moment, 7 AS quantity,
        timestamptz '2024-01-01 10:00:00+00' AS instant, date '2024-01-01' AS born, 'plain' AS note, unhex('00') AS bytes
        FROM range(1, 4) r(id)`,
    );
    const tool = (name) => join(dirname(realpathSync(java)), name);
    const java = await findJava();
    const [classes, jar] = [join(project.folder, 'classes'), join(project.folder, 'lossy.jar')];
    const source = join(import.meta.dirname, 'LossyDriver.java');
    execFileSync(tool('javac'), ['-cp', connection.driver.join(delimiter), '-d', classes, source]);
    execFileSync(tool('jar'), ['cf', jar, '-C', classes, '.']);
    lossy = (fault) => ({
      ...connection,
      url: connection.url.replace('jdbc:', `jdbc:lossy:${fault}:`),
      driver: [...connection.driver, jar],
      driver_class: 'LossyDriver',
    });
  });

  const ignoring = (...names) => ({ columns: Object.fromEntries(names.map((name) => [name, { ignore: 'altered' }])) });

  it('without a fault is proved, whatever it prints', async () => {
    const table = await project.compare(lossy('noisy'));
    expect(table.verdict, messagesOf(table)).toBe('equal');
    expect(messagesOf(table)).not.toContain('could not prove');
    expect(messagesOf(table)).toContain('Row security was not checked');
    expect(messagesOf(table)).toContain('without a snapshot');
  });

  it.each([
    ['doubles', /AMOUNT .*"9876543219876543219876543219.8765432198" arrived as "9876543219876543000000000000/],
    ['singles', /RATIO .*"0.30000000000000004" arrived as "0.30000001192092896"/],
    ['milliseconds', /MOMENT .*"2024-03-10 02:30:01.997654" arrived as "2024-03-10 02:30:01.997"/],
    ['no-offset', /INSTANT .* arrived as "2024-03-10 08:00:01.997654"/],
    ['julian', /MOMENT .* arrived as "0999-12-27 /],
    ['short-text', /NOTE .*70000 characters arrived as a value of 32767/],
    ['trimmed', /NOTE .*" a " arrived as " a"/],
    ['ascii', /NOTE .*"é" arrived as "\?"/],
    ['short-bytes', /BYTES .* arrived as a value of 16002/],
    ['no-values', /AMOUNT .* arrived as/],
    ['capped', /2 rows arrived where the source counts 3/],
  ])('with the fault %s leaves the table unverified', async (fault, cause) => {
    const table = await project.compare(lossy(fault));
    expect(table.verdict).toBe('unverified');
    expect(messagesOf(table)).toMatch(cause);
  });

  it('still proves the other columns', async () => {
    const table = await project.compare(lossy('ascii'), ignoring('note'));
    expect(table.verdict, messagesOf(table)).toBe('equal');
  });

  it('that takes no constants is streamed, with a warning', async () => {
    const table = await project.compare(lossy('no-constants'));
    expect(table.verdict, messagesOf(table)).toBe('equal');
    expect(messagesOf(table)).toMatch(/could not prove .*AMOUNT .*NOTE/);
  });

  it('is not trusted with a sum that it gets wrong', async () => {
    const table = await project.compare(lossy('sums'), { checks: ['statistics'] });
    expect(table.findings.filter(({ severity }) => severity === 'error')).toEqual([]);
    expect(JSON.stringify(table.statistics)).toContain('"21"');
  });
});

describe.skipIf(!services.postgres)('a server that is set to round its floats', () => {
  it.each([
    ['standard', 'float8', '0.30000000000000004', '0.3::double', 'unverified'],
    ['standard', 'float8[]', '{0.30000000000000004}', '[0.3::double]', 'unverified'],
    ['postgres', 'float8[]', '{0.30000000000000004}', '[0.3::double]', 'different'],
  ])('is not believed under the profile %s about a %s', async (profile, type, value, lake, verdict) => {
    const mart = await createMart('postgres');
    await mart.run(`create table t as select 1 as id, '${value}'::${type} as v`).finally(mart.end);
    const project = new Project();
    await project.parquet('t.parquet', `select 1 as id, ${lake} as v`);
    const table = await project.compare(throughJdbc(mart, { profile }));
    expect(table.verdict).toBe(verdict);
    if (verdict === 'unverified') expect(messagesOf(table)).toContain('"0.30000000000000004" arrived as "0.3"');
  });
});
