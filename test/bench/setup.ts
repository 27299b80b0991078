import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findTemporal } from '../../app/server/temporal-binary.ts';
import { startMysql, startPostgres } from '../services/servers.ts';

export default async function setup(project) {
  const folder = mkdtempSync(join(tmpdir(), 'lakeproof-bench-'));
  chmodSync(folder, 0o755);
  const { stop: stopPostgres, ...postgres } = await startPostgres(
    folder,
    undefined,
    {
      timezone: 'UTC',
      datestyle: 'ISO',
    },
    process.env.POSTGRES,
  );
  const { stop: stopMysql, ...mysql } = await startMysql(folder, undefined, [
    '--innodb-buffer-pool-size=2G',
    '--tls-version=',
  ]);
  project.provide('services', { postgres, mysql, folder, temporal: { program: await findTemporal(console.log) } });
  return async () => {
    await Promise.all([stopPostgres(), stopMysql()]);
    rmSync(folder, { recursive: true, force: true });
  };
}
