import { Project } from '../support/project.ts';

/** A DuckDB mart made by `sql`, and a lake with a Parquet file for each query. */
export async function projectOf(sql, lake) {
  const project = new Project();
  const mart = await project.duckMart(sql);
  const load = async (tables) => {
    for (const [name, query] of Object.entries(tables)) await project.parquet(`${name}.parquet`, query);
  };
  await load(lake);
  /** The results by table name. `entries` holds the options of each table that has any. */
  const check = async (entries = {}, rest = {}, options = {}) => {
    const named = Object.entries(entries).map(([name, entry]) => ({ source: `mart.${name}`, ...entry }));
    const compare = [{ source: 'mart.*', target: 'lake.*' }, ...named];
    return byName(await project.check({ connections: { mart }, compare, ...rest }, options));
  };
  return { project, mart, load, check };
}

export const byName = ({ tables }) =>
  Object.fromEntries(tables.map((table) => [table.source.split('.').at(-1), table]));

/** `[kind, column, count]` of one check's findings, without the digest that a rule's terms add to its kind. */
export const found = (table, check) =>
  table.findings
    .filter((finding) => finding.check === check)
    .map(({ kind, column, count }) => [kind.replace(/_[\da-f]{8}(?=_|$)/, ''), column, count]);
