import { describe, expect, it } from 'vitest';
import { answersOf, doctorOf, verdictsOf } from '../../support/doctor.ts';
import { createMart, services } from '../../support/marts.ts';
import { Project } from '../../support/project.ts';
import { throughJdbc } from './connections.ts';

const ofEach = (...names) => names.map((name) => ({ source: `${name}.*`, target: 'lake.*' }));

describe.skipIf(!services.postgres)('doctor through JDBC on PostgreSQL', () => {
  it('tells a connection that alters floats from one that does not, and from one that fails', async () => {
    const mart = await createMart('postgres');
    await mart.run(`CREATE TABLE t (a bigint, b double precision, c numeric(38, 10), d text, e interval);
      INSERT INTO t (d) VALUES ('Lovelace')`);
    const [{ server_version: version }] = await mart.run('SHOW server_version');
    const connections = {
      own: throughJdbc(mart),
      plain: throughJdbc(mart, { profile: 'standard' }),
      barred: throughJdbc(mart, { password: 'not-the-password' }),
    };
    const names = Object.keys(connections);
    const found = await doctorOf(new Project(), { connections, compare: ofEach(...names) }, names);
    const [own, plain, barred] = found;

    expect(own).toMatchObject({
      healthy: true,
      product: 'PostgreSQL',
      version,
      driver: 'PostgreSQL JDBC Driver 42.7.15',
      profile: 'postgres',
      java: expect.stringMatching(/ \d\d/),
      rowSecurity: { answer: 'no' },
    });
    expect(verdictsOf(own)).toEqual({ exact: ['float8', 'int8', 'numeric(38,10)', 'text'], unprobed: ['interval'] });
    expect(answersOf(own, 'own.public.t')).toMatchObject({ snapshot: ['yes'], sums: ['yes'], sharing: ['no'] });
    expect(own.abilities.sums[0].detail).toContain('except for numeric(38,10)');

    expect(plain).toMatchObject({ healthy: false, profile: 'standard' });
    expect(plain.types.filter(({ verdict }) => verdict === 'altered')).toMatchObject([
      { type: 'float8', detail: '"0.30000000000000004" arrived as "0.3"' },
    ]);
    expect(answersOf(plain, 'plain.public.t')).toMatchObject({ snapshot: ['no'], hashes: ['no'] });

    expect(barred).toMatchObject({ java: own.java, problem: expect.stringContaining('authentication failed') });
    expect(JSON.stringify(found)).not.toMatch(new RegExp(`Lovelace|not-the-password|${mart.password}`));

    const sql = "SELECT seq_scan FROM pg_stat_user_tables WHERE relname = 't'";
    const othersSql = 'SELECT 1 FROM pg_stat_activity WHERE usename = $1';
    await expect.poll(() => mart.run(othersSql, [mart.user]), { timeout: 20_000 }).toEqual([]);
    expect(await mart.run(sql).finally(mart.end)).toEqual([{ seq_scan: '0' }]);
  });
});

it.skipIf(!services.mariadb)(
  'doctor through JDBC on MariaDB shows the grants, and which tables have a snapshot',
  async () => {
    const mart = await createMart('mariadb');
    await mart
      .run("CREATE TABLE t (a datetime(6), b enum('gloomy')); CREATE TABLE unsafe (a int) ENGINE = MyISAM")
      .finally(mart.end);
    const config = { connections: { mart: throughJdbc(mart) }, compare: ofEach('mart') };
    const [found] = await doctorOf(new Project(), config, ['mart']);
    expect(found).toMatchObject({ healthy: true, product: 'MariaDB', grants: [`SELECT ${mart.database}`] });
    expect(answersOf(found, `mart.${mart.database}.t`).snapshot).toEqual(['yes']);
    expect(answersOf(found, `mart.${mart.database}.unsafe`).snapshot).toEqual(['no']);
    expect(JSON.stringify(found)).not.toContain('gloomy');
  },
);
