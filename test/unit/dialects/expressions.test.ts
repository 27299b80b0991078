import { expect, it } from 'vitest';
import { PostgresDialect } from '../../../engines/postgres/dialect.ts';
import { withPlaceholders } from '../../../engines/sql/data.ts';
import { CopyDialect } from '../../../engines/streamed/dialect.ts';
import { DIALECTS, standard } from './dialects.ts';

/** What is asked, its standard SQL, and the dialects that differ. */
const CASES = [
  ['a name', (sql) => sql.quote('a"`b'), '"a""`b"', { mysql: '`a"``b`', spark: '`a"``b`' }],
  ['a text', (sql) => sql.literal("it's \\"), "'it''s \\'", { mysql: "'it''s \\\\'", spark: "'it\\'s \\\\'" }],
  ['a text like a variable', (sql) => sql.literal('${a}'), "'${a}'", { spark: "'$\\{a}'" }],
  [
    'a number beyond 64 bits',
    (sql) => sql.number(2n ** 63n),
    '9223372036854775808',
    { trino: "DECIMAL '9223372036854775808'" },
  ],
  ['a date', (sql) => sql.date('2024-02-29'), "DATE '2024-02-29'", {}],
  ['a midnight', (sql) => sql.timestamp('2024-02-29'), "TIMESTAMP '2024-02-29 00:00:00'", {}],
  ['a timestamp', (sql) => sql.timestamp('2024-02-29 10:00:00.5'), "TIMESTAMP '2024-02-29 10:00:00.5'", {}],
  ['one row', (sql) => sql.oneRow, '(VALUES (1)) one_row (one)', { mysql: 'DUAL', spark: '(SELECT 1 AS one) one_row' }],
  ['a filler', (sql) => sql.filler(3), "repeat('x', 3)", { trino: "rpad('', 3, 'x')" }],
  [
    'a NULL',
    (sql) => sql.isNull('a'),
    '(a IS NULL)',
    { postgres: '(a IS NOT DISTINCT FROM NULL)', mysql: '(a <=> NULL)' },
  ],
  [
    'a list',
    (sql) => sql.isAmong('a', { type: 'text', values: ["'", 'b'] }),
    "a IN (/*data 9*/'''', 'b')",
    { spark: "a IN (/*data 9*/'\\'', 'b')" },
  ],
  [
    'ranges',
    (sql) =>
      sql.isWithin('a', [
        [-2n, 1n],
        [5n, 5n],
      ]),
    '(a BETWEEN /*data 2*/-2 AND /*data 1*/1 OR a BETWEEN /*data 1*/5 AND /*data 1*/5)',
    {},
  ],
  ['no range', (sql) => sql.isWithin('a', []), '(1 = 0)', {}],
  [
    'a quotient',
    (sql) => sql.divide('a', 8n),
    '(a / 8)',
    { mysql: '(a DIV 8)', spark: '(a DIV 8)', duckdb: '(a // 8)' },
  ],
  ['a remainder', (sql) => sql.remainder('a', 8), 'mod(a, 8)', {}],
  ['bytes', (sql) => sql.byteLength('a'), 'octet_length(a)', { duckdb: 'strlen(a)', trino: 'length(to_utf8(a))' }],
  ['characters', (sql) => sql.charLength('a'), 'char_length(a)', { trino: 'length(a)' }],
  ['a prefix', (sql) => sql.prefix('a', 2), 'substring(a FROM 1 FOR 2)', {}],
];

it.each(CASES)('spells %s', (_, spell, usual, differences) => {
  expect(spell(standard)).toBe(usual);
  for (const [name, dialect] of Object.entries(DIALECTS)) expect(spell(dialect), name).toBe(differences[name] ?? usual);
});

it.each(Object.keys(DIALECTS))('%s keeps no constant of a list or a range in recorded SQL', (name) => {
  const dialect = DIALECTS[name];
  for (const length of [1, 500]) {
    const numbers = Array.from({ length }, (_, at) => 7_770_000n + BigInt(at));
    const texts = numbers.map((number) => `'*/ /*data 1*/ 😀 ${number}`);
    const conditions = [
      dialect.isAmong('a', { type: 'text', values: texts }),
      dialect.isAmong('a', { type: 'integer', values: numbers.map(String) }),
      dialect.isWithin(
        'a',
        numbers.map((number) => [number, number]),
      ),
      "b = 'mine 2024'",
    ];
    const recorded = withPlaceholders(conditions.join(' AND '));
    expect(recorded).not.toMatch(/777|😀|data/);
    expect(recorded).toMatch(/^a IN \(.*\?.* AND b = 'mine 2024'$/);
  }
});

it('claims no hash and no order of code points for standard SQL', () => {
  expect([standard.hash, standard.byCodePoint]).toEqual([undefined, undefined]);
});

it('counts the bytes of UTF-8, and claims no order, in a PostgreSQL database of another encoding', () => {
  const latin = new PostgresDialect(false);
  expect([latin.byteLength('a'), latin.byCodePoint]).toEqual(["octet_length(convert_to(a, 'UTF8'))", undefined]);
});

it('gives Trino no divisor that it would read as a decimal', () => {
  expect(DIALECTS.trino.divide('a', 2n ** 64n)).toBe('((a / 4611686018427387904) / 4)');
});

it("refuses a user's SQL on a copy only where it names a column that is held as text", () => {
  const copy = new CopyDialect(['sum', 'a"b (c)'].map((name) => ({ name, nativeType: 'NUMBER', asText: true })));
  for (const sql of ['SUM > 1', 't."sum" > 1', '"a""b (c)" > 1'])
    expect(() => copy.userSql(sql)).toThrow('NUMBER values');
  expect(copy.userSql('summer > checksum')).toBe('(summer > checksum\n)');
});
