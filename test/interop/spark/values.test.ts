import { describe, expect, it } from 'vitest';
import { allRows } from '../../../engines/sql/select.ts';
import { services } from '../../support/marts.ts';
import { engineOn } from '../../support/pinning.ts';
import { errorsOf, messagesOf, Project } from '../../support/project.ts';
import { sparkSchema } from './writer.ts';

const WIDE = Array.from({ length: 30 }, (_, at) => at);

/** Spark's SQL for a value, and its exact text as docs/extending.md gives it. */
const TEXTS = [
  ['CAST(-128 AS TINYINT)', '-128'],
  ['CAST(0 AS DECIMAL(38, 10))', '0.0000000000'],
  ["CAST('-0.00000012' AS DECIMAL(38, 10))", '-0.0000001200'],
  ["CAST('1e-38' AS DECIMAL(38, 38))", `0.${'0'.repeat(37)}1`],
  [`CAST('-${'9'.repeat(38)}' AS DECIMAL(38, 0))`, `-${'9'.repeat(38)}`],
  ['1e7D', '10000000'],
  ['0.0001D', '0.0001'],
  ['0.00001D', '1e-05'],
  ['1e15D', '1e+15'],
  ['-0.0D', '0'],
  ["double('NaN')", 'NaN'],
  ["double('-Infinity')", '-Infinity'],
  ["DATE '1582-10-10'", '1582-10-10'],
  ["DATE '-0043-03-15'", '0044-03-15 BC'],
  ["DATE '12345-01-01'", '12345-01-01'],
  ["TIMESTAMP '2024-06-01 00:00:00.120+02:00'", '2024-05-31 22:00:00.12'],
  ["TIMESTAMP_NTZ '0000-01-01 10:00:00'", '0001-01-01 10:00:00 BC'],
  ["INTERVAL '-14' MONTH", '-1 years -2 mons'],
  ["INTERVAL '-26:03' HOUR TO MINUTE", '-1 days -02:03:00'],
  ["'Ab ' COLLATE UTF8_LCASE", 'Ab '],
  [`parse_json('{"a": 12345678901234567890.123}')`, '{"a":12345678901234567890.123}'],
  [`array('[a]', NULL, 'é"')`, '["[a]",null,"é\\""]'],
  ['array(array(1.50), array(), NULL)', '[["1.50"],[],null]'],
  ["map(DATE '2024-02-29', array(X'00FF'))", '[["2024-02-29",["\\\\x00ff"]]]'],
  ["named_struct('a b', true, 'c', CAST(NULL AS STRUCT<d: DOUBLE>))", '["1",null]'],
  ['CAST(NULL AS ARRAY<INT>)', null],
  [`struct(${WIDE})`, JSON.stringify(WIDE.map(String))],
];

const HUGE = '9'.repeat(36);

/** Values of DECIMAL(38, 2), and their sum in hundredths. */
const SUMS = [
  [[`${HUGE}.99`, `${HUGE}.99`], 2n * (10n ** 38n - 1n)],
  [[`-${HUGE}.99`, `-${HUGE}.99`, '0.01'], -2n * (10n ** 38n - 1n) + 1n],
  [['10000000000000000.00', '-0.01'], 10n ** 18n - 1n],
  [['-10000000000000000.00', '0.01'], 1n - 10n ** 18n],
  [['-0.01'], -1n],
];

describe.skipIf(!services.spark)('Spark', () => {
  it.each([true, false])('spells, hashes and sums every type, with ANSI mode set to %s', async (isAnsi) => {
    const { connection } = await sparkSchema();
    const pin = await engineOn({ ...connection, url: `${connection.url}?spark.sql.ansi.enabled=${isAnsi}` });
    const snapshot = await pin(`SELECT ${TEXTS.map(([sql], at) => `${sql} AS c${at}`)}`);
    const { dialect, columns, relation } = snapshot;
    const texts = columns.map((column) => dialect.text({ value: { sql: column.name, column }, peer: column.type }));
    const select = (list) => snapshot.query({ ...allRows(relation), columns: list });
    expect(await select(texts)).toEqual([TEXTS.map(([, text]) => text)]);
    expect(await select(['CAST(CAST(0 AS DECIMAL(38, 10)) AS STRING)'])).toEqual([[isAnsi ? '0.0000000000' : '0E-10']]);
    // The connection's proof has left it every ability.
    expect(snapshot.notes.join()).not.toContain('could not prove');
    expect([dialect.hash, dialect.variance, dialect.byCodePoint]).not.toContain(undefined);

    const terms = SUMS.flatMap(([values], at) => values.map((value) => `(${at}, '${value}')`));
    const summed = await pin(`SELECT id, CAST(v AS DECIMAL(38, 2)) AS v FROM VALUES ${terms} AS x(id, v)`);
    const sum = summed.dialect.exactSum({ sql: 'v', column: summed.columns[1] });
    const sums = await summed.query({ ...allRows(summed.relation), columns: [sum], groupBy: ['id'], orderBy: ['id'] });
    expect(sums.map(([text]) => BigInt(text.replace(/e-2$/, '')))).toEqual(SUMS.map(([, total]) => total));
  });

  it('takes odd names and constants as they are, whatever the cluster has set', async () => {
    const { connection, run } = await sparkSchema('ice');
    await run(
      'SET spark.sql.variable.substitute = false',
      "CREATE TABLE t USING iceberg AS SELECT 'it\\'s \\\\ ${env:HOME}' AS `${env:HOME}`, 1 AS `a.*`, 2 AS ab",
    );
    const odd = 'spark.sql.parser.escapedStringLiterals=true;spark.sql.parser.quotedRegexColumnNames=true';
    const snapshot = await (await engineOn({ ...connection, url: `${connection.url}?${odd}` }))('t');
    const { dialect, relation } = snapshot;
    const filters = [`${dialect.quote('${env:HOME}')} = ${dialect.literal("it's \\ ${env:HOME}")}`];
    expect(await snapshot.query({ relation, filters, columns: [dialect.quote('a.*')] })).toEqual([['1']]);
  });

  it('lets neither malformed text nor a collation pass for equal, and sees through the padding of CHAR', async () => {
    const { connection, run } = await sparkSchema();
    await run(
      "CREATE TABLE malformed USING parquet AS SELECT 1 AS id, CAST(X'41FF' AS STRING) AS v",
      "CREATE TABLE collated USING parquet AS SELECT 1 AS id, 'a' COLLATE UTF8_LCASE AS v",
      'CREATE TABLE padded (id INT, v CHAR(4)) STORED AS ORC',
      "INSERT INTO padded VALUES (1, 'a')",
    );
    const project = new Project();
    for (const [name, text] of Object.entries({ malformed: 'A\ufffd', collated: 'A', padded: 'a' }))
      await project.parquet(`${name}.parquet`, `select 1 as id, '${text}' as v`);
    const { tables } = await project.check({
      connections: { mart: connection },
      compare: [{ source: 'mart.*', target: 'lake.*', key: ['id'], strategy: 'fingerprint' }],
    });
    const [collated, malformed, padded] = tables.toSorted((a, b) => a.source.localeCompare(b.source));
    expect(errorsOf(collated), messagesOf(collated)).toMatchObject([{ column: 'v' }]);
    expect([malformed.verdict, messagesOf(malformed)]).toEqual([
      'unverified',
      expect.stringContaining('not valid Unicode'),
    ]);
    expect(padded.verdict, messagesOf(padded)).toBe('equal');
  });
});
