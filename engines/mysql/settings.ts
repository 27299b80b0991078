import { serverType } from '../server-settings.ts';
import type { ConnectionType } from '../settings.ts';
import { fromParameters, LEFTOVERS } from './parameters.ts';

export const mysql: ConnectionType = serverType({
  schemes: ['mysql', 'mariadb'],
  packages: ['mysql2'],
  port: 3306,
  sqlDialect: 'mysql',
  databaseIsSchema: true,
  fromParameters,
  leftovers: LEFTOVERS,
  open: async (server) => new (await import('./engine.ts')).MysqlEngine(server),
});
