import { readdirSync, readFileSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { historiesAsText, lakeproof, serve, statusOf, temporalClient } from '../support/cli.ts';
import { createMart, services } from '../support/marts.ts';
import { errorsOf, Project } from '../support/project.ts';
import { exportToLake, hasData, loadSample } from '../support/public-data.ts';

const ready = services.postgres && services.mysql && services.temporal;

describe.skipIf(!ready)('from faults to an approved cutover', () => {
  it.skipIf(!hasData)(
    'Sakila in PostgreSQL and Chinook in MySQL',
    async () => {
      const [sakila, chinook] = [await loadSample('sakila', 'postgres'), await loadSample('chinook', 'mysql')];
      const project = new Project();
      for (const mart of [sakila, chinook]) await exportToLake(mart, project).finally(mart.end);
      project.configure({
        connections: { sakila: sakila.connection, chinook: chinook.connection },
        compare: ['sakila.public.*', 'chinook.*'].map((source) => ({ source, target: 'lake.*' })),
        cutover: { clean_cycles: 2, min_days: 1 },
      });
      const faults = {
        payment: 'select * replace (amount + if(payment_id = 7, 0.01, 0) as amount) from original',
        Track: 'from original where TrackId <> 100',
        actor: 'from original union all from original where actor_id = 3',
      };
      const [good, bad] = [
        (table) => join(project.folder, `${table}.parquet`),
        (table) => join(project.lake, `${table}.parquet`),
      ];
      for (const [table, query] of Object.entries(faults)) {
        renameSync(bad(table), good(table));
        await project.parquet(`${table}.parquet`, `with original as (from '${good(table)}') ${query}`);
      }

      await serve(project);
      expect((await lakeproof(project, 'start sales')).status).toBe(0);
      const faulty = await lakeproof(project, 'run sales --wait --json');
      expect([faulty.status, faulty.json.tables.length]).toEqual([1, 26]);
      const found = faulty.json.tables
        .filter(({ verdict }) => verdict !== 'equal')
        .map((table) => [
          table.target,
          errorsOf(table).map(({ kind, count, column, cause }) => [kind, count, column ?? cause]),
        ]);
      expect(Object.fromEntries(found)).toEqual({
        'lake.payment': [['changed', 1, 'amount']],
        'lake.Track': [['missing', 1, undefined]],
        'lake.actor': [['extra', 1, 'duplicate_load']],
      });
      const refused = await lakeproof(project, 'approve sales --reason early');
      expect([refused.status, refused.stderr]).toEqual([1, expect.stringContaining('3 tables different')]);

      for (const table of Object.keys(faults)) renameSync(good(table), bad(table));
      expect((await lakeproof(project, 'run sales --wait')).status).toBe(0);
      expect((await statusOf(project)).gate).toEqual({
        ready: false,
        blockers: [expect.stringMatching(/^1 of 2 clean cycles/)],
      });
      expect((await lakeproof(project, 'run sales --wait')).status).toBe(0);
      expect((await lakeproof(project, 'approve sales --reason agreed')).status).toBe(0);
      expect(await statusOf(project)).toMatchObject({ name: 'sales', phase: 'approved', cycles: 4, verdict: 'equal' });
    },
    240_000,
  );

  it('no password and no personal value reaches the home folder, the output or Temporal', async () => {
    const mart = await createMart('postgres');
    await mart
      .run(`create table people (email text primary key, last_name text);
      insert into people values ('zq1@example.com', 'Zqxwright'), ('zq2@example.com', 'Zqxlow')`)
      .finally(mart.end);
    const project = new Project();
    await project.parquet(
      'people.parquet',
      "select * from (values ('zq1@example.com', 'Zqxwrong'), ('zq3@example.com', 'Zqxhigh')) x(email, last_name)",
    );
    const refused = mart.url.replace(mart.password, 'Zqxpassword');
    project.configure({
      connections: {
        mart: { type: 'postgres', url: '${MART_URL}' },
        refused: { type: 'postgres', url: '${REFUSED_URL}' },
      },
      compare: ['mart.*', 'refused.people'].map((source) => ({ source, target: 'lake.*' })),
    });
    const server = await serve(project, { env: { MART_URL: mart.url, REFUSED_URL: refused } });
    await lakeproof(project, 'start sales');
    const run = await lakeproof(project, 'run sales --wait --json');
    expect(run.json.tables.map(({ verdict }) => verdict)).toEqual(['different', 'unverified']);
    expect(run.status).toBe(2);

    const histories = await historiesAsText(await temporalClient(server.temporal));
    expect(histories).toContain('{"name":"sales"}');
    // A running server's journals come and go. A killed one cleans nothing up, so whatever it wrote stays to be read.
    await server.killAll();
    const home = join(project.folder, '.lakeproof');
    const files = readdirSync(home, { recursive: true })
      .map((name) => join(home, name))
      .filter((file) => statSync(file).isFile());
    expect(files).toEqual(expect.arrayContaining([join(home, 'lakeproof.db'), join(home, 'temporal.db')]));
    const stored = files.map((file) => readFileSync(file, 'latin1')).join('\n');
    expect(stored).toContain('last_name');
    for (const text of [stored, histories, run.stdout, server.output.stdout, server.output.stderr]) {
      expect(new RegExp(`Zqx(wr|low|high|pass)|zq\\d@|${mart.password}`).exec(text)?.[0]).toBeUndefined();
    }
  });
});
