import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { estate } from '../support/estate.ts';
import { duck } from '../support/project.ts';

/** Calls both routes, as a client would. */
export async function handover(own, id, person = 'engineer') {
  const read = await own.must(person, `/findings/${id}/differences`, {});
  const download = (format, as = person) =>
    own.server.inject({
      url: `/api/migrations/sales/differences/${read.reading}?format=${format}`,
      headers: { authorization: `Bearer ${own.tokens[as]}` },
    });
  const lines = (await download('jsonl')).body.trimEnd().split('\n');
  return { ...read, download, lines: lines.map((line) => JSON.parse(line)) };
}

/**
 * A migration with a pipeline of the tests' own. For each table, `columns` are the mart's in DuckDB's types, `load`
 * selects the lake's rows from `mart`, `fault` then damages `t`, and `write` holds the options of the export.
 */
export async function pipeline(mart, tables) {
  for (const [name, { create }] of Object.entries(tables)) await mart.run(create.replaceAll('$t', name));
  const compare = Object.entries(tables).map(([name, { entry }]) => ({
    source: `mart.${mart.schema}.${name}`,
    target: `lake.${name}`,
    ...entry,
  }));
  const own = await estate([], { connections: { mart: mart.connection }, compare });
  const inLake = (name, sql) => duck(sql, join(own.project.folder, `${name}.duckdb`));

  const loaded = async (name, select) => {
    const { columns, load = 'from mart' } = tables[name];
    const rows = await mart.run(
      mart.engine === 'postgres' ? `select to_json(x)::text as row from (${select}) x` : select,
    );
    const file = own.project.write('rows.json', rows.map((row) => row.row ?? JSON.stringify(row)).join('\n'));
    const fields = columns.split(', ').map((column) => column.replace(/ (.*)/, ": '$1'"));
    return `with mart as (from read_json('${file}', format = 'newline_delimited', columns = {${fields}})) ${load}`;
  };
  const publish = async (name) => {
    const { write = '' } = tables[name];
    const path = join(own.project.lake, write.includes('partition_by') ? name : `${name}.${write || 'parquet'}`);
    rmSync(path, { recursive: true, force: true });
    await inLake(name, `copy t to '${path}' (format ${write || 'parquet'})`);
  };
  for (const [name, { fault = '' }] of Object.entries(tables)) {
    await inLake(name, `create table t as ${await loaded(name, `select * from ${name}`)}; ${fault}`);
    await publish(name);
  }

  /** Does what the plan says, and gives how many rows each step took from the mart and removed from the lake. */
  const carryOut = async (name, { sides, steps }) => {
    const counts = [];
    for (const { where } of steps) {
      const select = await loaded(name, `select * from ${sides.source.from} where ${where.source}`);
      const [removed] = await inLake(name, `delete from t where ${where.target}`);
      const [added] = await inLake(name, `insert into t ${select}`);
      counts.push({ source: Number(added.Count), target: Number(removed.Count) });
    }
    await publish(name);
    return counts;
  };
  const findingsOf = async (name) =>
    (await own.read('/findings?limit=1000')).items.filter(
      ({ table, check, severity }) => table.endsWith(`.${name}`) && check === 'rows' && severity === 'error',
    );
  return { ...own, carryOut, findingsOf };
}
