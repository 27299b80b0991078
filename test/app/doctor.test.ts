import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { doctorText } from '../../app/cli/doctor-text.ts';
import { duckdbDialect } from '../../engines/duckdb/dialect.ts';
import { DuckdbSnapshot } from '../../engines/duckdb/snapshot.ts';
import { lakeproof } from '../support/cli.ts';
import { answersOf, doctorOf, verdictsOf } from '../support/doctor.ts';
import { createMart, services } from '../support/marts.ts';
import { Project } from '../support/project.ts';

const ALL = [{ source: 'mart.*', target: 'lake.*' }];
const PUSHED = { hashes: ['yes'], sums: ['yes'], textOrder: ['yes'] };
const printed = (...connections) => `${JSON.stringify(connections)}\n${doctorText({ connections }, true).join('\n')}`;

it.skipIf(!services.postgres)(
  'examines PostgreSQL without scanning, and names the tables that it cannot read',
  async () => {
    const mart = await createMart('postgres');
    await mart.run(`CREATE TYPE mood AS ENUM ('gloomy');
    CREATE TABLE t (a boolean, b bigint, c numeric(38, 10), d real, e double precision, f char(3), g varchar(9), h text,
      i date, j timestamp(3), k timestamptz, l time, m uuid, n jsonb, o bytea, p int[], q mood, r numeric, s money);
    INSERT INTO t (h, q) VALUES ('Ada Lovelace', 'gloomy');
    CREATE VIEW never_read AS SELECT 1 / (count(*) - 1) AS b FROM t;
    CREATE TABLE unused (a interval);
    CREATE TABLE denied (a int); REVOKE ALL ON denied FROM ${mart.user};
    CREATE TABLE filtered (a int); ALTER TABLE filtered ENABLE ROW LEVEL SECURITY`);
    const [{ server_version: version }] = await mart.run('SHOW server_version').finally(mart.end);
    const compare = [
      { ...ALL[0], exclude: { unused: 'scratch' } },
      { source: 'mart.never_read', target: 'lake.v' },
      { source: 'mart.absent', target: 'lake.absent' },
    ];
    const [found] = await doctorOf(new Project(), { connections: { mart: mart.connection }, compare }, ['mart']);
    expect(found).toMatchObject({ product: 'PostgreSQL', version, healthy: false, rowSecurity: { answer: 'yes' } });
    expect(found.grants).toEqual(['SELECT on 4 of 5 tables in public']);
    expect(verdictsOf(found)).toEqual({
      exact: [
        ...['bigint', 'boolean', 'bytea', 'character varying(9)', 'character(3)', 'date', 'double precision', 'jsonb'],
        ...['numeric', 'numeric(38,10)', 'real', 'text', 'time without time zone', 'timestamp with time zone'],
        ...['timestamp(3) without time zone', 'uuid'],
      ],
      unprobed: ['integer[]', 'money', 'mood'],
    });
    expect(answersOf(found, 'mart.public.t')).toEqual({
      ...PUSHED,
      snapshot: ['yes'],
      changeMarks: ['yes'],
      sharing: ['yes'],
    });
    expect(answersOf(found, 'mart.public.never_read')).toMatchObject({ changeMarks: ['no'], sharing: ['no'] });
    expect(Object.fromEntries(found.failures.map(({ tables, problem }) => [tables, problem]))).toEqual({
      'mart.public.absent': expect.stringContaining('absent'),
      'mart.public.denied': expect.stringContaining('SELECT'),
      'mart.public.filtered': expect.stringMatching(/row.level security/i),
    });
    expect(printed(found)).not.toMatch(new RegExp(`Lovelace|gloomy|${mart.password}`));
  },
);

for (const engine of ['mysql', 'mariadb'])
  it.skipIf(!services[engine])(`examines ${engine}, and shows no hash of a password and no label`, async () => {
    const mart = await createMart(engine);
    await mart.run(`CREATE TABLE t (a bigint unsigned, b decimal(40, 10), c double, d varchar(9) CHARSET cp1250,
        e datetime(6), f timestamp NULL, g blob, h enum('gloomy'), i date, j time(3));
      CREATE TABLE unsafe (a bigint unsigned) ENGINE = MyISAM;
      CREATE VIEW never_read AS SELECT a, (SELECT a FROM unsafe WHERE a >= o.a) AS b FROM unsafe o GROUP BY a;
      INSERT INTO unsafe VALUES (1), (2)`);
    const [{ version }] = await mart.run('SELECT VERSION() AS version').finally(mart.end);
    const compare = [...ALL, { source: 'mart.never_read', target: 'lake.v' }];
    const [found] = await doctorOf(new Project(), { connections: { mart: mart.connection }, compare }, ['mart']);
    expect(found).toMatchObject({ version, healthy: true, grants: [`SELECT ON \`${mart.database}\`.*`] });
    expect(found.product.toLowerCase()).toBe(engine);
    expect(verdictsOf(found).unprobed).toEqual(['enum(…)', 'timestamp']);
    expect(verdictsOf(found).exact).toEqual(
      expect.arrayContaining(['blob', 'date', 'datetime(6)', 'decimal(40,10)', 'double', 'time(3)', 'varchar(9)']),
    );
    expect(answersOf(found, `mart.${mart.database}.t`)).toEqual({
      ...PUSHED,
      snapshot: ['yes'],
      changeMarks: ['no'],
      sharing: ['no'],
    });
    expect(answersOf(found, `mart.${mart.database}.unsafe`).snapshot).toEqual(['no']);
    expect(printed(found)).not.toMatch(new RegExp(`IDENTIFIED|gloomy|${mart.password}`));
  });

describe('DuckDB and files', () => {
  const ROW = `SELECT 1::HUGEINT AS a, 1::DECIMAL(38, 10) AS b, 1::FLOAT AS c, 'Lovelace' AS d, now() AS e,
    now()::TIMESTAMP::TIMESTAMP_NS AS f, 'a'::BLOB AS g, 'gloomy'::ENUM('gloomy') AS h, true AS i, '1'::JSON AS j`;

  async function estate() {
    const project = new Project();
    await project.parquet('t.parquet', ROW);
    project.write('lake/people/day=2024-01-31/part.csv', 'Ada,Lovelace\nAlan,Turing\n');
    project.write('lake/extra.csv', 'a\n1\n');
    const mart = await project.duckMart(
      `CREATE TABLE t AS ${ROW}; CREATE TABLE people (first text, last text); ALTER TABLE t ADD n bignum`,
    );
    return { project, config: { connections: { mart }, compare: ALL } };
  }

  it('are examined on the tables that are compared', async () => {
    const { project, config } = await estate();
    const [lake, mart] = await doctorOf(project, config);
    expect(lake).toMatchObject({ healthy: true, tables: ['lake.people', 'lake.t'] });
    expect(verdictsOf(mart)).toEqual({
      exact: [
        ...['BIGNUM', 'BLOB', 'BOOLEAN', 'DECIMAL(38,10)', 'FLOAT', 'HUGEINT', 'JSON', 'TIMESTAMP WITH TIME ZONE'],
        ...['TIMESTAMP_NS', 'VARCHAR'],
      ],
      unprobed: ['ENUM(…)'],
    });
    const reuses = { ...PUSHED, changeMarks: ['yes'], sharing: ['yes'] };
    expect(answersOf(mart, 'mart.main.t')).toEqual({ ...reuses, snapshot: ['yes'] });
    expect(answersOf(lake, 'lake.t')).toEqual({ ...reuses, snapshot: ['no'] });
    expect(printed(lake, mart)).not.toMatch(/Lovelace|gloomy|2024-01-31/);
  });

  it('an engine that alters a type or miscomputes is found out', async () => {
    const { project, config } = await estate();
    const { stream } = DuckdbSnapshot.prototype;
    vi.spyOn(DuckdbSnapshot.prototype, 'stream').mockImplementation(async function* (...request) {
      for await (const chunk of stream.apply(this, request)) yield Buffer.from(String(chunk).replace('😀', '?'));
      return 1;
    });
    vi.spyOn(duckdbDialect, 'hash').mockReturnValue('1');
    vi.spyOn(duckdbDialect, 'exactSum').mockImplementation(({ sql }) => `sum(${sql}::DOUBLE)`);
    vi.spyOn(duckdbDialect, 'byCodePoint').mockImplementation((sql) => `(${sql} COLLATE nocase)`);
    const [mart] = await doctorOf(project, config, ['mart']);
    expect(mart.healthy).toBe(false);
    expect(mart.types.filter(({ verdict }) => verdict === 'altered')).toMatchObject([
      { type: 'VARCHAR', detail: '"😀" arrived as "?"' },
    ]);
    expect(answersOf(mart, 'mart.main.t')).toMatchObject({ hashes: ['wrong'], sums: ['wrong'], textOrder: ['wrong'] });
  });

  it('the command goes on after a failure, exits 2 for it, and opens no store', async () => {
    const { project, config } = await estate();
    project.configure({ ...config, connections: { mart: { type: 'duckdb', path: 'gone.duckdb' } } });
    const [all, one, unknown] = await Promise.all(
      ['doctor', 'doctor lake --json', 'doctor laek'].map((words) => lakeproof(project, words)),
    );
    expect(all.status).toBe(2);
    expect(all.stdout).toContain(`Node ${process.versions.node}`);
    expect(all.stdout).toMatch(/^lake: .*^ {2}Exact +BLOB.*^mart: .*Failed +The DuckDB file \S+ does not exist/ms);
    expect(one).toMatchObject({ status: 0, json: { healthy: true, connections: [{ name: 'lake' }] } });
    expect(unknown).toMatchObject({ status: 2, stderr: expect.stringContaining('There is no connection `laek`') });
    expect(existsSync(join(project.folder, '.lakeproof/lakeproof.db'))).toBe(false);
  });
});
