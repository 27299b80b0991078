import { duck } from '../../support/project.ts';
import { runOnTrino } from '../../support/trino.ts';

/** DuckDB's types that Trino names otherwise or lacks, with one that holds all their values. */
const TYPES = [
  [/\bTIMESTAMP WITH TIME ZONE|\bTIMESTAMP\b|\bTIME\b/g, (type) => type.replace(/^\w+/, '$&(6)')],
  [/\bTIMESTAMP_MS\b/g, 'TIMESTAMP(3)'],
  [/\bTIMESTAMP_NS\b/g, 'TIMESTAMP(9)'],
  [/\bFLOAT\b/g, 'REAL'],
  [/\b(UBIGINT|HUGEINT)\b/g, 'DECIMAL(38, 0)'],
  [/\bSTRUCT\(/g, 'ROW('],
  [/^(.*)\[\]\[\]$/, 'ARRAY(ARRAY($1))'],
  [/^(.*)\[\]$/, 'ARRAY($1)'],
];

const quote = (name) => `"${name.replaceAll('"', '""')}"`;

/** How DuckDB writes a value as text, and how Trino reads that text back. */
function passage(column, duckType, cell) {
  const type = TYPES.reduce((text, [from, to]) => text.replace(from, to), duckType);
  if (/^(ARRAY|MAP|ROW)/.test(type)) {
    const ofText = type.replace(/TIMESTAMP\(6\) WITH TIME ZONE/, 'VARCHAR');
    return [`to_json(${column})::varchar`, `CAST(CAST(json_parse(${cell}) AS ${ofText}) AS ${type})`];
  }
  if (type === 'BLOB') return [`hex(${column})`, `from_hex(${cell})`];
  if (type === 'DATE')
    return [`(${column} - DATE '1970-01-01')::varchar`, `date_add('day', CAST(${cell} AS BIGINT), DATE '1970-01-01')`];
  if (type === 'JSON') return [`${column}::varchar`, `json_parse(${cell})`];
  if (type === 'DOUBLE' || type === 'REAL') {
    const text = `replace(replace(printf('%.17e', ${column}::double), 'inf', 'Infinity'), 'nan', 'NaN')`;
    return [text, `CAST(CAST(${cell} AS DOUBLE) AS ${type})`];
  }
  return [`${column}::varchar`, `CAST(${cell} AS ${type})`];
}

/** Makes a table in Trino of the rows of a DuckDB query. */
export async function copyToTrino(trino, query, table) {
  const columns = (await duck(`DESCRIBE ${query}`)).map(({ column_name: name, column_type: type }, at) => {
    const [written, read] = passage(quote(name), type, `cells[${at + 1}]`);
    return { written, read: `${read} AS ${quote(name)}` };
  });
  const rows = await duck(`SELECT [${columns.map(({ written }) => written)}] AS cells FROM (${query})`);
  const json = JSON.stringify(rows.map(({ cells }) => cells)).replaceAll("'", "''");
  const source = `UNNEST(CAST(JSON '${json}' AS ARRAY(ARRAY(VARCHAR)))) AS copied(cells)`;
  await runOnTrino(trino, `CREATE TABLE ${table} AS SELECT ${columns.map(({ read }) => read)} FROM ${source}`);
}
