import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { lakeproof, launch, ROOT, serve } from '../support/cli.ts';
import { services } from '../support/marts.ts';
import { Project } from '../support/project.ts';
import { smallMigration } from '../support/small-migration.ts';
import { until } from '../support/waiting.ts';

describe.skipIf(!services.temporal)('what a new user gets', () => {
  it('the packed files run check and serve with only the declared dependencies', async () => {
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
    await serve(project, { bin });
    await lakeproof(project, 'start sales', { bin });
    expect((await lakeproof(project, 'run sales --wait', { bin })).status).toBe(0);
  });

  it('the demo shows its four faults, and its steps lead to cutover', async () => {
    const project = new Project();
    const { child, output, closed } = launch(project, ['demo']);
    onTestFinished(() => child.kill('SIGTERM') && closed);
    await until(() => output.stdout.includes('stays up') || child.exitCode !== null);
    for (const cause of ['missing_partition', 'duplicate_load', 'precision_loss', 'timezone_shift'])
      expect(output.stdout).toContain(cause);
    execFileSync('sh', ['-c', /^ {2}(rm -r .*)$/m.exec(output.stdout)[1]], { cwd: project.folder });
    for (const words of ['run demo --wait', 'run demo --wait', 'approve demo --reason agreed']) {
      expect((await lakeproof(project, `-c .demo/lakeproof.yaml ${words}`)).status, words).toBe(0);
    }
  });
});
