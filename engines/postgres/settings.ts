import { serverType } from '../server-settings.ts';
import type { ConnectionType } from '../settings.ts';

export const postgres: ConnectionType = serverType({
  schemes: ['postgres', 'postgresql'],
  aliases: ['postgresql'],
  packages: ['pg-native'],
  port: 5432,
  sqlDialect: 'postgresql',
  open: async (server) => new (await import('./engine.ts')).PostgresEngine(server),
});
