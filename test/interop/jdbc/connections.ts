import { services } from '../../support/marts.ts';
import { jarsNamed } from './jars.ts';

const DRIVERS = { postgres: await jarsNamed('postgresql'), mariadb: await jarsNamed('mariadb') };

/** The `jdbc` connection to a mart of `createMart`. */
export function throughJdbc({ engine, database, user, password }, more = {}) {
  const scheme = engine === 'postgres' ? 'postgresql' : 'mariadb';
  const url = `jdbc:${scheme}://127.0.0.1:${services[engine].port}/${database}`;
  return { type: 'jdbc', url, user, password, driver: DRIVERS[engine], ...more };
}
