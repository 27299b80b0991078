import { join, sep } from 'node:path';
import { z } from 'zod';
import { type ConnectionType, connectionType, loadKeys, resolvePath, SettingError } from '../settings.ts';

export const files: ConnectionType = connectionType({ path: z.string().min(1), ...loadKeys }, (settings, folder) => {
  if (/^[a-z\d]+:\/\//i.test(settings.path)) {
    throw new SettingError('path', 'must be a folder on this machine; object stores are not supported');
  }
  const path = resolvePath(folder, settings.path);
  return {
    location: `files:${path}`,
    secrets: [],
    slots: settings.max_connections,
    local: true,
    sqlDialect: 'duckdb',
    holds: (other) => other.startsWith(join(path, sep)),
    open: async (scratch) => new (await import('./engine.ts')).LakeEngine(path, settings.statement_timeout, scratch),
  };
});
