import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lakeproof, ROOT, serve } from '../support/cli.ts';
import { services } from '../support/marts.ts';
import { Project } from '../support/project.ts';
import { smallMigration } from '../support/small-migration.ts';

describe.skipIf(!services.temporal)('what a new user gets', () => {
  it('the packed files run check, and serve the pages, with only the declared dependencies', async () => {
    const { folder } = new Project();
    const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
    // Packed from a copy without scripts: `prepare` would rebuild dist/ under the other tests.
    mkdirSync(join(folder, 'source'));
    execFileSync('cp', ['-r', 'dist', 'docs', 'config', join(folder, 'source')], { cwd: ROOT });
    execFileSync('tee', [join(folder, 'source/package.json')], { input: JSON.stringify({ ...manifest, scripts: {} }) });
    const tarball = execFileSync('npm', ['pack', '--silent', './source'], { cwd: folder, encoding: 'utf8' }).trim();
    execFileSync('tar', ['xzf', tarball], { cwd: folder });
    for (const name of Object.keys(manifest.dependencies)) {
      const link = join(folder, 'node_modules', name);
      mkdirSync(dirname(link), { recursive: true });
      symlinkSync(join(ROOT, 'node_modules', name), link);
    }
    const bin = join(folder, 'package', manifest.bin.lakeproof);
    const project = await smallMigration();
    expect((await lakeproof(project, '--version', { bin })).stdout.trim()).toBe(manifest.version);
    expect((await lakeproof(project, 'check', { bin })).status).toBe(0);
    const { url } = await serve(project, { bin });
    const [, script] = /<script[^>]* src="([^"]+)"/.exec(await (await fetch(`${url}/migrations/sales`)).text());
    expect((await fetch(url + script)).headers.get('content-type')).toContain('javascript');
    await lakeproof(project, 'start sales', { bin });
    expect((await lakeproof(project, 'run sales --wait', { bin })).status).toBe(0);
  });
});
