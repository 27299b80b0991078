import { cpSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { createMart, SERVERS, services } from '../support/marts.ts';
import { messagesOf, Project } from '../support/project.ts';

const BOTH_PATHS = ['stream', 'fingerprint'];
const MOST_ROUNDS = 3;

export const readYaml = (file) => parse(readFileSync(new URL(file, import.meta.url), 'utf8'));

/**
 * Makes a test of each case in a file, on both paths. A case has:
 * - mart and setup: the engine (mysql means MySQL and MariaDB), and SQL that creates the table t;
 * - lake: paths with the DuckDB queries that are written there as Parquet, and files: paths with literal content;
 * - folder: a folder beside this file that is the lake;
 * - entry: options for the one compare entry;
 * - suggest: the verdict may need the options that the findings suggest;
 * - expect: the verdict, the row counts, a cause that a finding must carry, and text that one must say.
 * `connectionOf` may reach the marts in another way. One that cannot hash has only the first of the `strategies`.
 */
export function runCases(file, engines = SERVERS, connectionOf = (mart) => mart.connection, strategies = BOTH_PATHS) {
  const cases = readYaml(file);
  for (const engine of engines) {
    const own = cases.filter(({ mart }) => mart === engine || (mart === 'mysql' && engine === 'mariadb'));
    describe.skipIf(!services[engine] || own.length === 0)(engine, () => {
      let mart: Awaited<ReturnType<typeof createMart>>;
      beforeAll(async () => {
        mart = await createMart(engine);
      });
      afterAll(() => mart.end());
      for (const given of own.filter(({ only }) => !only || only === engine)) {
        it(`${given.id}: ${given.rule}`, async () => {
          const project = await setUpCase(mart, given);
          const compare = (entry) => project.compare(connectionOf(mart), entry, { full: true });
          const entry = given.suggest ? await withSuggestions(given.entry, compare) : given.entry;
          await expectOnBothPaths(given.expect, (strategy) => compare({ ...entry, strategy }), strategies);
        });
      }
    });
  }
}

/** Adds to an entry what its findings suggest, as a user would, until they suggest nothing more. */
export async function withSuggestions(given, compare) {
  const entry = structuredClone(given ?? {});
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const advised = (await compare(entry)).findings.filter(({ suggestion }) => suggestion);
    if (advised.length === 0) break;
    for (const { column, suggestion, message } of advised) {
      expect(message).toContain(suggestion);
      const option = parse(suggestion);
      if (column) entry.columns = { ...entry.columns, [column]: { ...entry.columns?.[column], ...option } };
      else Object.assign(entry, option, option.csv && { csv: { ...entry.csv, ...option.csv } });
    }
  }
  return entry;
}

export async function setUpCase(mart, { setup, lake = {}, files = {}, folder = '' }) {
  await mart.run(
    mart.engine === 'postgres'
      ? 'DROP TABLE IF EXISTS t CASCADE; DROP EXTENSION IF EXISTS hstore CASCADE'
      : 'DROP TABLE IF EXISTS t; SET sql_mode = DEFAULT, time_zone = DEFAULT',
  );
  await mart.run(setup);
  const project = new Project();
  if (folder) cpSync(new URL(folder, import.meta.url), project.lake, { recursive: true });
  for (const [path, query] of Object.entries(lake)) await project.parquet(path, query);
  for (const [path, content] of Object.entries(files)) project.write(`lake/${path}`, content);
  return project;
}

export async function expectOnBothPaths({ verdict, cause, says, ...rows }, compare, strategies = BOTH_PATHS) {
  for (const strategy of strategies) {
    const table = await compare(strategy);
    const context = `${strategy}: ${messagesOf(table)}\n${JSON.stringify(table.examples)}`;
    expect(table.verdict, context).toBe(verdict);
    if (Object.keys(rows).length > 0) expect(table.rows, context).toMatchObject(rows);
    if (cause)
      expect(
        table.findings.map((finding) => finding.cause),
        context,
      ).toContain(cause);
    if (says) expect(messagesOf(table), context).toContain(says);
    if (verdict === 'equal')
      expect(
        table.findings.filter(({ check }) => check === 'statistics'),
        context,
      ).toEqual([]);
  }
}
