import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { messagesOf, Project } from '../support/project.ts';
import { DATA, hasData } from '../support/public-data.ts';

const FOLDER = join(DATA, 'orc');

const PAIR = 'struct(int1 int, string1 text)';
const EVERY_TYPE = {
  ...{ boolean1: 'boolean', byte1: 'tinyint', short1: 'smallint', int1: 'int', long1: 'bigint' },
  ...{ float1: 'float', double1: 'double', bytes1: 'utinyint[]', string1: 'text' },
  ...{ middle: `struct(list ${PAIR}[])`, list: `${PAIR}[]`, map: `struct(key text, value ${PAIR})[]` },
};
const BYTES = `case when bytes1 is not null then unhex(coalesce(array_to_string([printf('%02x', b) for b in bytes1], ''), '')) end as bytes1`;
const SIMPLE = { types: { int1: 'int', string1: 'text' } };
const NESTED = { types: EVERY_TYPE, replace: `${BYTES}, map_from_entries(map) as map` };

/**
 * How DuckDB reads each example's published JSON. Times and decimals stay text, so nothing rounds them.
 * The JSON has 7 digits of a float, 14 of a double and 6 places of an old decimal: `asPrinted` cuts both sides to that.
 */
const PUBLISHED = {
  'TestOrcFile.emptyFile': NESTED,
  'TestOrcFile.test1': NESTED,
  'TestOrcFile.testDate1900': { types: { time: 'text', date: 'date' }, replace: 'time::timestamp_ns as time' },
  'TestOrcFile.testMemoryManagementV11': SIMPLE,
  'TestOrcFile.testMemoryManagementV12': SIMPLE,
  'TestOrcFile.testSnappy': SIMPLE,
  'TestOrcFile.testStringAndBinaryStatistics': { types: { bytes1: 'utinyint[]', string1: 'text' }, replace: BYTES },
  'TestOrcFile.testTimestamp': { types: { value: 'text' }, replace: 'value::timestamp_ns as value' },
  'TestOrcFile.testUnionAndTimestamp': {
    types: { time: 'text', union: 'struct(tag int, value text)', decimal: 'text' },
    replace: `time::timestamp_ns as time, decimal::decimal(38, 18) as decimal,
      if("union" is null, null, {tag: "union".tag, field0: if("union".tag = 0, "union".value, null)::int,
        field1: if("union".tag = 1, "union".value, null)}) as "union"`,
  },
  'TestVectorOrcFile.testLz4': { types: { x: 'bigint', y: 'int', z: 'bigint' } },
  decimal: { types: { _col0: 'text' }, replace: '_col0::decimal(38, 18) as _col0' },
  'nulls-at-end-snappy': {
    types: Object.fromEntries(
      ['tinyint', 'smallint', 'int', 'bigint', 'float', 'double', 'boolean'].map((type, at) => [`_col${at}`, type]),
    ),
    asPrinted: { _col4: "printf('%.7g', {column})", _col5: "printf('%.14g', {column})" },
  },
  'orc-file-11-format': {
    types: { ...EVERY_TYPE, ts: 'text', decimal1: 'text' },
    replace: `${NESTED.replace}, ts::timestamp_ns as ts, decimal1::decimal(38, 18) as decimal1`,
    asPrinted: { decimal1: 'trunc({column}::decimal(38, 18), 6)' },
  },
  orc_split_elim: {
    types: { userid: 'bigint', string1: 'text', subtype: 'double', decimal1: 'text', ts: 'text' },
    replace: 'ts::timestamp_ns as ts, decimal1::decimal(38, 18) as decimal1',
  },
};

function publishedLines(name) {
  const lines = String(gunzipSync(readFileSync(join(FOLDER, `${name}.jsn.gz`)))).split('\n');
  return lines
    .filter(Boolean)
    .map((line) => (line.startsWith('{') ? line : `{"value": ${line}}`))
    .map((line) => line.replace(/("(?:decimal1?|_col0)": )(-?\d+\.\d+)/, '$1"$2"'));
}

describe.skipIf(!hasData)("Apache's ORC examples", () => {
  it('each equals its published content', async () => {
    const names = Object.keys(PUBLISHED);
    expect(readdirSync(FOLDER).filter((file) => file.endsWith('.orc'))).toHaveLength(names.length);
    const project = new Project();
    const contents = names.map(publishedLines);
    const statements = Object.values(PUBLISHED).map(({ types, replace }, at) => {
      cpSync(join(FOLDER, `${names[at]}.orc`), join(project.lake, `t${at}.orc`));
      const file = project.write(`t${at}.json`, contents[at].join('\n'));
      const columns = Object.entries(types).map(([name, type]) => `"${name}": '${type}'`);
      return `create table t${at} as select * ${replace ? `replace (${replace})` : ''}
        from read_json('${file}', format = 'newline_delimited', columns = {${columns}})`;
    });
    const { tables } = await project.check({
      connections: { mart: await project.duckMart(statements.join(';')) },
      compare: Object.values(PUBLISHED).map(({ asPrinted = {} }, at) => ({
        source: `mart.t${at}`,
        target: `lake.t${at}`,
        columns: Object.fromEntries(
          Object.entries(asPrinted).map(([name, sql]) => [name, { expression: { source: sql, target: sql } }]),
        ),
      })),
    });
    for (const [at, name] of names.entries()) {
      const table = tables.find(({ target }) => target === `lake.t${at}`);
      expect(table.verdict, `${name}: ${messagesOf(table)}`).toBe('equal');
      expect(messagesOf(table), name).not.toContain('joined');
      expect(table.rows?.target, name).toBe(contents[at].length);
    }
  });
});
