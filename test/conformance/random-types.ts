import fc from 'fast-check';

/*
 * A generated value is its identity: two values are equal exactly when their identities are. Each type says how
 * a mart and DuckDB spell it, and may give the lake one of several types that all hold it.
 */

const quoted = (text) => `'${text}'`;
const hex = (text) => Buffer.from(text).toString('hex');
const integer = (bits, signed = true) =>
  fc.bigInt(signed ? -(2n ** (bits - 1n)) : 0n, 2n ** (signed ? bits - 1n : bits) - 1n).map(String);
const decimal = (digits, scale) =>
  fc.bigInt(1n - 10n ** BigInt(digits), 10n ** BigInt(digits) - 1n).map((units) => {
    const text = (units < 0n ? -units : units).toString().padStart(scale + 1, '0');
    return `${units < 0n ? '-' : ''}${text.slice(0, -scale)}.${text.slice(-scale)}`;
  });
const date = fc
  .date({ min: new Date('1000-01-01'), max: new Date('9999-12-31'), noInvalidDate: true })
  .map((day) => day.toISOString());
const timestamp = fc
  .tuple(date, fc.constantFrom('000', '001', '999'))
  .map(([iso, micros]) => `${iso.slice(0, 10)} ${iso.slice(11, 23)}${micros}`);
const text = fc.string({ maxLength: 6, unit: fc.constantFrom(...'aA N;:1\\\t\n\r"\',é😀') });
const postgresText = (value) => `convert_from('\\x${hex(value)}', 'UTF8')`;
const duckText = (value) => `decode(unhex('${hex(value)}'))`;

export const TYPES = [
  {
    values: integer(32n),
    postgres: 'int',
    mysql: 'int',
    lake: ['integer', 'bigint', 'decimal(12,2)', 'double', 'varchar'],
    key: true,
  },
  { values: integer(64n), postgres: 'bigint', mysql: 'bigint', lake: ['bigint', 'decimal(38,0)'], key: true },
  {
    values: integer(64n, false),
    postgres: 'numeric(20)',
    mysql: 'bigint unsigned',
    lake: ['ubigint', 'decimal(20,0)'],
    key: true,
  },
  {
    values: decimal(10, 2),
    postgres: 'numeric',
    mysql: 'decimal(10,2)',
    lake: ['decimal(10,2)', 'decimal(20,6)', 'double'],
    key: true,
  },
  { values: decimal(38, 10), postgres: 'numeric(38,10)', mysql: 'decimal(38,10)', lake: ['decimal(38,10)', 'varchar'] },
  {
    values: fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
    postgres: 'float8',
    mysql: 'double',
    lake: ['double'],
  },
  {
    values: fc.float({ noNaN: true, min: -(2 ** 100), max: 2 ** 100 }).map(String),
    postgres: 'real',
    mysql: 'float',
    lake: ['float', 'double'],
  },
  { values: fc.constantFrom('0', '1'), postgres: 'boolean', mysql: 'tinyint(1)', lake: ['boolean', 'tinyint'] },
  {
    values: date.map((iso) => iso.slice(0, 10)),
    postgres: 'date',
    mysql: 'date',
    lake: ['date', 'timestamp', 'varchar'],
    key: true,
  },
  {
    values: timestamp,
    postgres: 'timestamp',
    mysql: 'datetime(6)',
    lake: ['timestamp', 'timestamptz', 'varchar'],
    key: true,
  },
  { values: timestamp.map((both) => both.slice(11)), postgres: 'time', mysql: 'time(6)', lake: ['time'] },
  { values: fc.uuid(), postgres: 'uuid', mysql: 'char(36)', lake: ['uuid', 'varchar'], key: true },
  {
    ...{
      values: text,
      postgres: 'text',
      mysql: 'varchar(20) collate utf8mb4_general_ci',
      lake: ['varchar'],
      key: true,
    },
    spell: { postgres: postgresText, mysql: (value) => `convert(x'${hex(value)}' using utf8mb4)`, lake: duckText },
  },
  {
    ...{
      values: fc.uint8Array({ maxLength: 4 }).map(hex),
      postgres: 'bytea',
      mysql: 'varbinary(8)',
      lake: ['blob'],
      key: true,
    },
    spell: {
      postgres: (value) => `'\\x${value}'`,
      mysql: (value) => `x'${value}'`,
      lake: (value) => `unhex('${value}')`,
    },
  },
  {
    values: fc.tuple(fc.integer(), fc.boolean()).map((pair) => JSON.stringify({ a: pair[0], b: [pair[1]] })),
    ...{ postgres: 'jsonb', mysql: 'json', lake: ['varchar', 'json'] },
    spell: { lake: (value) => quoted(JSON.stringify(JSON.parse(value), ['b', 'a'], 1)) },
  },
  {
    ...{
      values: fc.array(fc.option(text), { maxLength: 3 }).map((items) => JSON.stringify(items)),
      postgres: 'text[]',
      lake: ['varchar[]'],
    },
    spell: {
      postgres: (value) =>
        `array[${JSON.parse(value).map((item) => (item === null ? 'null' : postgresText(item)))}]::text[]`,
      lake: (value) => `[${JSON.parse(value).map((item) => (item === null ? 'null' : duckText(item)))}]`,
    },
  },
];

export function spell(type, where, value) {
  return value === null ? 'null' : (type.spell?.[where] ?? quoted)(value);
}
