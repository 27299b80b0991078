import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { onPath } from '../../app/server/temporal-binary.ts';
import { apiOf, recorded, SALES } from '../support/api.ts';
import { BIN, lakeproof, serve } from '../support/cli.ts';
import { createMart, services } from '../support/marts.ts';
import { Project } from '../support/project.ts';
import { until } from '../support/waiting.ts';
import { browserFor, card, flawsOf, sees, signIn } from './browser.ts';

const ROWS = "select i::int as id, 'secret ' || md5(i::text) as note from generate_series(1, 40000) r(i)";
const READING = /reading: [\d.]+K rows, [\d.]+K? rows\/s, \d+ s so far/i;

/** A table whose reading stops half way for as long as the test holds it. */
async function heldTable() {
  const mart = await createMart('postgres');
  onTestFinished(() => mart.end());
  await mart.run(`create table t as ${ROWS}`);
  const project = new Project();
  await project.parquet('t.parquet', ROWS);
  const where = { source: 'id <> 30000 or pg_advisory_xact_lock_shared(1)::text is not null' };
  project.configure({
    connections: { mart: mart.connection },
    compare: [{ source: 'mart.t', target: 'lake.t', key: ['id'], where }],
  });
  return {
    project,
    hold: () => mart.run('select pg_advisory_lock(1)'),
    release: () => mart.run('select pg_advisory_unlock(1)'),
  };
}

describe.skipIf(!services.postgres)('a table that takes long', () => {
  it.skipIf(process.platform !== 'linux' || !onPath('script'))(
    'shows on the terminal of check, and in no pipe',
    async () => {
      const { project, hold, release } = await heldTable();
      await hold();
      const piped = lakeproof(project, 'check --json');
      const command = `"${process.execPath}" "${BIN}" check --json > result.json`;
      const terminal = spawn('script', ['-qec', command, '/dev/null'], { cwd: project.folder });
      onTestFinished(() => void terminal.kill());
      const closed = once(terminal, 'close');
      let screen = '';
      terminal.stdout.setEncoding('utf8').on('data', (text) => {
        screen += text;
      });
      await until(() => READING.test(screen));
      await release();
      expect((await closed)[0]).toBe(0);
      expect(screen).toContain('mart.public.t  reading');
      expect(screen.endsWith('\x1b[J')).toBe(true);
      expect(JSON.parse(readFileSync(join(project.folder, 'result.json'), 'utf8')).verdict).toBe('equal');
      expect(await piped).toMatchObject({ status: 0, stderr: '' });
    },
  );

  it.skipIf(!services.temporal || !services.chromium)(
    'shows in status and the UI until it ends',
    async () => {
      const { project, hold, release } = await heldTable();
      const server = await serve(project);
      const api = apiOf(project, server);
      await api(`${SALES}/start`, {});
      await recorded(api, 1);
      await hold();
      await api(`${SALES}/run`, { full: true });

      const token = readFileSync(join(project.folder, '.lakeproof/token'), 'utf8').trim();
      const page = await signIn(await (await browserFor(server.url))(), token, SALES);
      const atWork = card(page, 'Being compared now');
      await sees(atWork, READING);
      expect(await flawsOf(page)).toEqual([]);
      expect((await lakeproof(project, 'status sales')).stdout).toMatch(READING);
      const { progress } = (await api(`${SALES}/cycles/2`)).body;
      expect(progress.atWork).toMatchObject([{ table: 'mart.public.t', step: 'reading' }]);
      expect(progress.atWork[0].rowsDone).toBeLessThan(35_000);

      await atWork.getByRole('link').click();
      await card(page, 'Summary').waitFor();
      await sees(atWork, READING);
      await page.setViewportSize({ width: 390, height: 800 });
      await page.emulateMedia({ colorScheme: 'dark' });
      expect(await flawsOf(page)).toEqual([]);
      await release();
      await atWork.waitFor({ state: 'detached' });
      expect((await recorded(api, 2)).verdict).toBe('equal');
    },
    180_000,
  );
});
