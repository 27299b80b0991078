import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { estate } from '../support/estate.ts';
import { createMart, services } from '../support/marts.ts';
import { Project } from '../support/project.ts';

describe.skipIf(!services.postgres)('a migration from PostgreSQL', () => {
  async function migration(settingsOf) {
    const mart = await createMart('postgres');
    onTestFinished(() => mart.end());
    await mart.run('create table t as select 1 as id');
    const world = await estate([], { connections: { mart: settingsOf(mart) }, cutover: { clean_cycles: 2 } });
    await world.load('t', 'select 1 as id');
    expect((await world.cycle(0)).verdict).toBe('equal');
    return { mart, world };
  }

  it('goes on with a rotated secret, and keeps none', async () => {
    const secrets = new Project();
    const { mart, world } = await migration(({ url, password }) => ({
      type: 'postgres',
      url: url.replace(password, `\${file:${secrets.write('password', `${password}\n`)}}`),
    }));
    await mart.run(`alter user ${mart.user} password 'Zqx%41@new'`);
    await mart.run(`select pg_terminate_backend(pid, 5000) from pg_stat_activity where usename = '${mart.user}'`);
    expect((await world.cycle(1)).verdict).toBe('unverified');

    rmSync(join(secrets.folder, 'password'));
    expect(JSON.stringify(await world.cycle(1.5))).toMatch(/The secret's file .*password does not exist/);

    secrets.write('password', 'Zqx%41@new\n');
    expect((await world.cycle(2)).verdict).toBe('equal');
    expect(await world.blockers()).toEqual([]);
    expect(await world.read('/changes')).toMatchObject([{ number: 1 }]);

    const stored = readdirSync(world.project.folder, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map(({ parentPath, name }) => readFileSync(join(parentPath, name), 'latin1'));
    const kept = [...stored, JSON.stringify(await world.evidence())].join();
    expect(kept).toContain(mart.database);
    for (const secret of [mart.password, 'Zqx%']) expect(kept.includes(secret)).toBe(false);
  });

  it('does not hand its streaks to the tables of another default schema', async () => {
    const { mart, world } = await migration(({ connection }) => connection);
    await world.cycle(1);
    expect(await world.isReady()).toBe(true);
    await mart.run('create schema sales; create table sales.t as select 1 as id');
    world.configure({ connections: { mart: { type: 'postgres', url: `${mart.url}?currentSchema=sales` } } });
    await world.cycle(2);
    expect(await world.blockers()).toEqual([
      expect.stringMatching(/did not compare.*mart.public.t/),
      '1 of 2 clean cycles',
    ]);
  });
});
