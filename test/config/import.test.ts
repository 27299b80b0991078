import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { lakeproof } from '../support/cli.ts';
import { Project } from '../support/project.ts';

const CONFIG = `# Owned by the data team.
name: sales
connections:
  mart: { type: duckdb, path: mart.duckdb } # the old one
  lake: { type: files, path: lake }
`;

async function imported(files, words) {
  const project = new Project();
  project.write('lakeproof.yaml', CONFIG);
  for (const [path, text] of Object.entries(files)) project.write(path, text);
  const run = await lakeproof(project, `import ${words}`);
  const text = readFileSync(project.configFile, 'utf8');
  return { ...run, project, text, entries: parse(text).compare };
}

const dvt = (...validations) => `result_handler: { type: BigQuery, password: hunter2 }
source: old
target: new
validations:
${validations.map((body) => `- { schema_name: main, table_name: t, target_schema_name: s, target_table_name: u, ${body} }`).join('\n')}`;
const KEY = 'primary_keys: [{ field_alias: id, source_column: id, target_column: no, cast: null }]';

describe('DVT', () => {
  it('merges the validations of a pair, keeps comments, and lists what it left', async () => {
    const { status, stdout, text, entries } = await imported(
      {
        'v.yaml': dvt(
          `type: Row, ${KEY}, use_random_rows: true, trim_string_pks: true, labels: [!!python/tuple [team, x]], calculated_fields: [
            { field_alias: cast__v, type: cast, depth: 0, source_calculated_columns: [v], target_calculated_columns: [w] },
            { field_alias: hash__all, type: hash, depth: 1, source_calculated_columns: [cast__v], target_calculated_columns: [cast__v] },
            { field_alias: odd, type: custom, depth: 0, ibis_expr: "__import__('os')" }]`,
          'type: GroupedColumn, threshold: 2.5, grouped_columns: [{ source_column: day, target_column: day }], aggregates: [{ type: count, source_column: null }]',
        ),
      },
      'v.yaml',
    );
    expect(status).toBe(0);
    expect(entries).toEqual([
      {
        ...{
          source: 'mart.main.t',
          target: 'lake.s.u',
          key: ['id'],
          checks: ['statistics', 'rows'],
          group_by: ['day'],
        },
        columns: { id: { target: 'no', trim: true }, v: { target: 'w' } },
        statistics_tolerance: expect.objectContaining({ sum: '2.5%' }),
      },
    ]);
    for (const left of ['result_handler', 'ibis_expr', 'use_random_rows', 'labels', 'may now differ'])
      expect(stdout).toContain(left);
    for (const comment of ['# Owned by the data team.', '# the old one']) expect(text).toContain(comment);
    expect(text + stdout).not.toContain('hunter2');
  });

  it('carries over filters and queries', async () => {
    const filters = `filters: [{ type: custom, source: "a > 1", target: "b > 1" }, { type: isin, source_column: c, source_value: [x, "o'k"] }]`;
    const query = 'type: Custom-query, custom_query_type: row, source_query: "select 1;", target_query_file: q.sql';
    const { entries } = await imported(
      { 'v.yaml': dvt(`type: Column, ${filters}`, query), 'q.sql': "select '${HOME}'\n" },
      'v.yaml',
    );
    expect(entries[0].where).toEqual({
      source: "(a > 1) AND (c IN ('x', 'o''k'))",
      target: "(b > 1) AND (c IN ('x', 'o''k'))",
    });
    expect(entries[1]).toMatchObject({ query: { source: 'select 1', target: "select '$${HOME}'" }, checks: ['rows'] });
  });

  it('imports a folder of ranges as one entry, and only once', async () => {
    const range = (condition) =>
      dvt(`type: Row, ${KEY}, filters: [{ type: custom, source: "${condition}", target: "${condition}" }]`);
    const { entries, project, text } = await imported(
      { 'parts/0000.yaml': range('id < 5'), 'parts/0001.yaml': range('id >= 5') },
      'parts',
    );
    expect(entries).toHaveLength(1);
    expect(entries[0].where).toBeUndefined();
    await lakeproof(project, 'import parts');
    expect(readFileSync(project.configFile, 'utf8')).toBe(text);
  });

  it('refuses other Python tags, and leaves the config alone', async () => {
    const { status, stderr, text } = await imported(
      { 'v.yaml': dvt('type: Row, x: !!python/object/apply:os.system [ls]') },
      'v.yaml',
    );
    expect([status, stderr, text]).toEqual([2, expect.stringMatching(/v\.yaml:5: The tag !!python\/object/), CONFIG]);
  });
});

describe('Hive reconciliation JSON', () => {
  const validation = { validationMethod: 'int_validator', properties: { tolerance: 0.07 } };
  const files = {
    'r.json': JSON.stringify(
      { key: 'account_no', col_1: { src_column_name: 'saldo', dst_column_name: 'balance', validation } },
      null,
      '\t',
    ),
  };

  it('compares the listed columns alone, with the tolerance as a share of the mart value', async () => {
    const { project } = await imported(files, 'r.json --source mart.t --target lake.t');
    await project.duckMart("create table t as from (values (1, 100, 'a'), (2, 100, 'a')) x(account_no, saldo, other)");
    await project.parquet('t.parquet', "from (values (1, 107, 'b'), (2, 108, 'b')) x(account_no, balance, other)");
    const [table] = (await project.check()).tables;
    expect([table.rows.changed, table.changedCells]).toEqual([1, { saldo: 1 }]);
    expect(table.applied).toContain('saldo: tolerance: 7%');
  });

  it('needs its tables named', async () => {
    expect(await imported(files, 'r.json')).toMatchObject({ status: 2, stderr: expect.stringContaining('--source') });
  });
});
