import { serverType } from '../server-settings.ts';
import type { ConnectionType } from '../settings.ts';
import { fromParameters, LEFTOVERS } from './parameters.ts';

export const postgres: ConnectionType = serverType({
  schemes: ['postgres', 'postgresql'],
  aliases: ['postgresql'],
  packages: ['pg-native'],
  port: 5432,
  sqlDialect: 'postgresql',
  fromParameters,
  leftovers: LEFTOVERS,
  open: async (server) => new (await import('./engine.ts')).PostgresEngine(server),
});
