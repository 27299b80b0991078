import { setMaxListeners } from 'node:events';
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { inject } from 'vitest';
import { stringify } from 'yaml';
import { Home } from '../../app/home.ts';
import { runLocalCycle } from '../../app/local-cycle.ts';
import { withResources } from '../../app/resources.ts';
import { loadConfig } from '../../config/load.ts';

let shared: Promise<DuckDBInstance>;

/** Runs SQL in a DuckDB of the tests' own, in memory or on a file. */
export async function duck(sql, file?) {
  shared ??= DuckDBInstance.create();
  const database = await (file ? DuckDBInstance.create(file) : shared);
  const connection = await database.connect();
  try {
    await connection.run("SET TimeZone = 'UTC'; SET enable_external_file_cache = false");
    return (await connection.runAndReadAll(sql)).getRowObjectsJson();
  } finally {
    connection.closeSync();
    if (file) database.closeSync();
  }
}

/** A folder with a config and a lake, as a user would have. */
export class Project {
  folder = mkdtempSync(join(inject('services').folder, 'project-'));
  lake = join(this.folder, 'lake');
  configFile = join(this.folder, 'lakeproof.yaml');

  constructor() {
    mkdirSync(this.lake);
  }

  write(path, content) {
    const file = join(this.folder, path);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, content);
    return file;
  }

  async parquet(path, query, options = '') {
    mkdirSync(dirname(join(this.lake, path)), { recursive: true });
    await duck(
      `COPY (${query}) TO '${join(this.lake, path).replaceAll("'", "''")}' (FORMAT parquet ${options && `, ${options}`})`,
    );
  }

  async duckMart(sql) {
    await duck(sql, join(this.folder, 'mart.duckdb'));
    return { type: 'duckdb', path: 'mart.duckdb' };
  }

  configure({ connections, ...rest }) {
    this.write(
      'lakeproof.yaml',
      stringify({ name: 'sales', connections: { lake: { type: 'files', path: 'lake' }, ...connections }, ...rest }),
    );
    return this;
  }

  /** What `lakeproof check` does, in this process. */
  check(config?, options = {}) {
    if (config) this.configure(config);
    const { signal } = new AbortController();
    // Every table that waits for its turn listens.
    setMaxListeners(0, signal);
    const cycle = (resources) =>
      runLocalCycle(loadConfig(this.configFile), resources, {
        full: false,
        signal,
        ...options,
      });
    return withResources(new Home(this.configFile), cycle);
  }

  /** Compares `mart.t` with `lake.t`. */
  async compare(mart, entry = {}, options = {}) {
    const { tables } = await this.check(
      { connections: { mart }, compare: [{ source: 'mart.t', target: 'lake.t', ...entry }] },
      options,
    );
    return tables[0];
  }
}

/** Compares two queries, the first as a DuckDB mart and the second as Parquet. */
export async function compareQueries(mart, lake, entry = {}, options = '') {
  const project = new Project();
  await project.parquet(options ? 't' : 't.parquet', lake, options);
  return project.compare(await project.duckMart(`create table t as ${mart}`), entry);
}

export const messagesOf = (table) => table.findings.map((finding) => finding.message).join('\n');
export const errorsOf = (table, check = 'rows') =>
  table.findings.filter((finding) => finding.severity === 'error' && finding.check === check);
