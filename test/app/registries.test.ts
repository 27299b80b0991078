import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { lakeproof, ROOT } from '../support/cli.ts';
import { messagesOf, Project } from '../support/project.ts';

const extended = (project, words) => lakeproof(project, words, { bin: join(ROOT, 'test/support/extended-cli.mjs') });

describe('an engine, a format and a store that are only added to their registries', () => {
  it('are offered by the help and by init', async () => {
    const project = new Project();
    const help = (await extended(project, 'help init')).stdout.replace(/\s+/g, ' ');
    expect(help).toContain(
      '--mart <url> a URL (postgres://, mysql://, trino:// or pond://), a JDBC URL or a DuckDB file',
    );
    expect(help).toContain('--lake <path> a URL (s3://, shelf:// or trino://), a JDBC URL or a folder of tables');
    const { stderr } = await extended(project, 'init pond://mart.duckdb ftp://lake');
    expect(stderr).toMatch(/s3:\/\/bucket\/prefix or shelf:\/\/name\/prefix.*It can be .*pond:\/\//);
    await extended(project, 'init pond://mart.duckdb shelf://lake');
    expect(parse(readFileSync(project.configFile, 'utf8')).connections).toEqual({
      mart: { type: 'pond', url: 'pond://mart.duckdb' },
      lake: { type: 'files', path: 'shelf://lake' },
    });
  });

  it('are accepted by the config, and compared', async () => {
    const project = new Project();
    await project.duckMart('create table t as select unnest([1, 2, 3]) as id; create table u as select 4 as id');
    project.write('lake/t/first.ids', 'IDS 1 2');
    project.write('lake/t/second', 'IDS 3');
    project.write('lake/u.ids', 'IDS 5');
    project.configure({
      connections: {
        mart: { type: 'pond', url: 'pond://mart.duckdb' },
        lake: { type: 'files', path: 'shelves://lake', shelf: { mount: project.folder } },
      },
      compare: [{ source: 'mart.*', target: 'lake.*' }],
      lake_rules: { format: 'ids' },
    });
    const [t, u] = (await extended(project, 'check --json')).json.tables;
    expect([t.verdict, messagesOf(t), u.verdict]).toEqual(['equal', '', 'different']);
    expect((await lakeproof(project, 'check')).stderr).toContain(
      'must be one of parquet, orc, avro, csv, tsv, jsonl, delta, iceberg.',
    );
  });

  it('have their packages left out of the bundle', async () => {
    const packages = 'pond-driver ids-parser shelf-driver/client';
    const { stdout } = await extended(new Project(), `unbundled ${packages} pond-driver-2 zod`);
    expect(stdout.trim()).toBe(packages);
  });
});
