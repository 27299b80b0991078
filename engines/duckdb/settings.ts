import { z } from 'zod';
import { type ConnectionType, connectionType, loadKeys, localPath, realPath } from '../settings.ts';

export const duckdb: ConnectionType = connectionType({
  keys: { path: z.string().min(1), ...loadKeys },
  address: { key: 'path', pattern: /^(?![a-z\d]+:\/\/).*\.(duckdb|ddb|db)$/i, roles: ['mart'], path: 'a DuckDB file' },
  packages: ['@duckdb/node-bindings'],
  create(settings, folder) {
    const path = localPath(folder, settings.path);
    return {
      location: `duckdb:${path}`,
      secrets: [],
      slots: settings.max_connections,
      local: true,
      sqlDialect: 'duckdb',
      holds: (other) => realPath(other) === realPath(path),
      open: async (scratch) =>
        new (await import('./engine.ts')).DuckdbEngine(path, settings.statement_timeout, scratch),
    };
  },
});
