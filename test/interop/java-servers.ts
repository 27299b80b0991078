import { basename } from 'node:path';

/**
 * Each file of servers/, by its name. A file exports:
 * - `start({ folder, tls, need })`, which installs and starts the server. `need('s3')` gives another that it depends on;
 * - `createTable(server, name, rows)`, which stores the rows of a query there, and gives a connection that reads them.
 */
export const JAVA_SERVERS = Object.entries(import.meta.glob('./servers/*.ts', { eager: true })).map(
  ([path, exported]) => ({ name: basename(path, '.ts'), ...exported }),
);
