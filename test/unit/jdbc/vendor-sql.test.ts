import { parse } from '@polyglot-sql/sdk';
import { describe, expect, it } from 'vitest';
import { familyOf } from '../../../catalog/types.ts';
import { spellingsOf } from '../../../engines/proof/constants.ts';
import { edgesOf } from '../../../engines/proof/edges.ts';
import { allRows, oneIf, subquery } from '../../../engines/sql/select.ts';
import { answering, TYPES, table, vendor, WILLING } from './vendors.ts';

/** The manuals give these, and the parser does not know them. The rest of a statement is parsed without them. */
const UNKNOWN_TO_THE_PARSER = {
  oracle: [/ AS OF SCN \d+/],
  teradata: [/^SET SESSION CHARACTER SET UNICODE PASS THROUGH ON$/, /(?<=')XBV/],
};

/** The parser keeps a statement that it does not understand as plain text. */
function parses(sql: string, dialect: string): boolean {
  const { success, ast } = parse(sql, dialect);
  return success && ast.every((statement) => !('command' in statement || 'raw' in statement));
}

describe.each(Object.keys(TYPES))('%s', (name) => {
  const { profile, dialect, columns } = vendor(name);
  const unknown: RegExp[] = UNKNOWN_TO_THE_PARSER[name] ?? [];
  const relation = '"S"."T"';
  const render = (select) => (profile.preamble ?? '') + dialect.render({ ...allRows(relation), ...select });
  const unparsed = (statements: string[]) =>
    statements
      .filter(
        (sql) =>
          !parses(
            unknown.reduce((rest, words) => rest.replace(words, ''), sql),
            profile.sqlDialect,
          ),
      )
      .map((sql) => sql.slice(0, 300));

  async function ownStatements(): Promise<string[]> {
    const server = answering(dialect, WILLING[name]);
    await profile.completeHarvest({ tables: [table()] }, server, () => true);
    await profile.pin({ subject: table("it's"), relation }, server);
    return [...(profile.setup ?? []), profile.viewsSql, profile.placeSql, profile.grantsSql, ...server.asked];
  }

  // The proof has its types from a result, which unlike the catalog does not tell of an identity.
  const constants = columns
    .filter(({ nativeType }) => !nativeType.endsWith(' identity'))
    .flatMap((column) =>
      (profile.edges?.(column) ?? edgesOf(column).flat()).map((text) => {
        const sql = profile.constant?.(text, column, dialect) ?? spellingsOf(text, column, dialect)[0];
        const sent = dialect.sent({ value: { sql, column }, peer: column.type });
        return dialect.render({ ...allRows(dialect.oneRow), columns: [{ value: sent.sql, name: 'c' }] });
      }),
    );

  it("knows the types under the driver's names", () => {
    expect(columns.map(({ type }, at) => [TYPES[name][at][0], type])).toEqual(
      TYPES[name].map(([typeName, , , , type]) => [typeName, type]),
    );
  });

  it('parses in its catalog statements and its pin', async () => {
    expect(unparsed(await ownStatements())).toEqual([]);
  });

  it('parses in its selects', () => {
    const id = dialect.quote('an "odd" name');
    const among = (type, values) => dialect.isAmong(id, { type, values });
    const filters = [
      dialect.userSql('a > 0 -- recent'),
      dialect.isNull(id),
      dialect.isWithin(id, [[-5n, 7n]]),
      among('integer', [...Array(1001).keys()].map(String)),
      among('text', ["it's", 'back\\', 'é😀']),
      among('uuid', ['00112233-4455-4677-8899-aabbccddeeff']),
      ...[dialect.date, dialect.timestamp, dialect.zonedTimestamp].map(
        (spell) => `${id} >= ${spell.call(dialect, '2024-02-29')}`,
      ),
    ];
    const bucket = dialect.divide(id, 1000n);
    const rank = dialect.remainder(`abs(${dialect.remainder(id, 7)}) * 2654435761`, 2147483647);
    const place = dialect.window({ numbering: 'RANK', partitionBy: [id], orderBy: [oneIf(dialect.isNull(id))] });
    const part = { ...allRows(dialect.oneRow), columns: [{ value: '1', name: 'n' }] };
    const selects = [
      { columns: [id, rank, place], filters, orderBy: [{ descending: id }], limit: 5 },
      { columns: [bucket, dialect.count()], groupBy: [bucket], having: `${dialect.count()} > 1`, limit: 5 },
      { ...subquery('parts', part, part), columns: [{ value: part, name: 'most' }] },
      { ...subquery('first_rows', { ...part, relation, limit: 9 }), columns: [dialect.count()] },
    ];
    expect(unparsed(selects.map(render))).toEqual([]);
  });

  it('parses in the values and aggregates of each type', () => {
    const selects = columns.map((column) => {
      const value = { sql: '"c"', column };
      const rendering = { value, peer: column.type };
      const rough = dialect.approximate(value);
      const sums = familyOf(column.type) === 'number' ? [dialect.exactSum(value), dialect.variance(rough)] : [];
      const texts = [dialect.sent(rendering).sql, dialect.text(rendering)];
      return { columns: [...texts, dialect.count('"c"'), `min(${dialect.sortable(value)})`, ...sums].filter(Boolean) };
    });
    expect(unparsed(selects.map(render))).toEqual([]);
  });

  it("parses in the proof's constants", () => {
    expect(constants.length).toBeGreaterThan(2 * columns.length);
    expect(unparsed(constants)).toEqual([]);
  });

  it.for(unknown)('has %s, which the parser still does not know', async (words) => {
    const statement = [...(await ownStatements()), ...constants].find((sql) => words.test(sql));
    expect(parses(statement, profile.sqlDialect)).toBe(false);
  });

  it('would not parse with a mistake', () => {
    const right = render({ columns: [dialect.count('"c"'), dialect.literal('a')], limit: 5 });
    const wrong = [
      right.replace(')', ''),
      right.replace("'", ''),
      right.replace(' END', ''),
      right.replace(' FROM "', ' FROM ("'),
    ];
    expect(unparsed([right, ...wrong])).toEqual(wrong);
  });
});

// The parser takes any dialect's words for these, so the manuals' own are spelled out.
it.each([
  ['oracle', 'SELECT * FROM (SELECT a, a AS lakeproof_1, count(*) AS lakeproof_2 FROM t) WHERE ROWNUM <= 5'],
  ['sqlserver', 'SELECT TOP (5) a, a, count_big(*) FROM t'],
  ['teradata', 'SELECT TOP 5 a, a, CAST(count(*) AS BIGINT) FROM t'],
  ['redshift', 'SELECT a, a, count(*) FROM t LIMIT 5'],
  ['snowflake', 'SELECT a, a, count(*) FROM t LIMIT 5'],
])('%s limits and counts in its own words', (name, expected) => {
  const { dialect } = vendor(name);
  expect(dialect.render({ ...allRows('t'), columns: ['a', 'a', dialect.count()], limit: 5 })).toBe(expected);
});

it.each([
  ['oracle', String.raw`'a''\'`, String.raw`unistr('\00e9''\005c\d83d\de00')`],
  ['sqlserver', String.raw`'a''\'`, "N'é''\\😀'"],
  ['teradata', String.raw`'a''\'`, "'é''\\😀'"],
  ['redshift', String.raw`'a''\\'`, "'é''\\\\😀'"],
  ['snowflake', String.raw`'a''\\'`, "'é''\\\\😀'"],
])('in %s, text stays text', (name, ...expected) => {
  const { dialect } = vendor(name);
  expect(["a'\\", "é'\\😀"].map((text) => dialect.literal(text))).toEqual(expected);
});

it('Oracle is given no list of more than 1,000', () => {
  const sql = vendor('oracle').dialect.isAmong('a', { type: 'integer', values: Array(2001).fill('7') });
  expect(sql.split(' OR ').map((list) => list.match(/\b7\b/g).length)).toEqual([1000, 1000, 1]);
});
