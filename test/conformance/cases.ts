import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { createMart, SERVERS, services } from '../support/marts.ts';
import { messagesOf, Project } from '../support/project.ts';

const BOTH_PATHS = ['stream', 'fingerprint'];

export const readYaml = (file) => parse(readFileSync(new URL(file, import.meta.url), 'utf8'));

/**
 * Makes a test of each case in a file, on both paths. A case has:
 * - mart and setup: the engine (mysql means MySQL and MariaDB), and SQL that creates the table t;
 * - lake: paths with the DuckDB queries that are written there as Parquet, and files: paths with literal content;
 * - entry: options for the one compare entry;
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
          await expectOnBothPaths(
            given.expect,
            (strategy) => project.compare(connectionOf(mart), { ...given.entry, strategy }, { full: true }),
            strategies,
          );
        });
      }
    });
  }
}

export async function setUpCase(mart, { setup, lake = {}, files = {} }) {
  await mart.run(
    mart.engine === 'postgres'
      ? 'DROP TABLE IF EXISTS t CASCADE'
      : 'DROP TABLE IF EXISTS t; SET sql_mode = DEFAULT, time_zone = DEFAULT',
  );
  await mart.run(setup);
  const project = new Project();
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
