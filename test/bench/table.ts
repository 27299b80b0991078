/** The benchmark's table, spelled so that every engine generates the same rows from the numbers `i`. */

export const COLUMNS = {
  id: 'bigint primary key',
  customer: 'int',
  quantity: 'int',
  amount: 'decimal(12,2)',
  status: 'varchar(12)',
  reference: 'varchar(32)',
  note: 'varchar(60)',
  day: 'date',
  updated_at: 'timestamp',
  paid: 'boolean',
};

const TIMES = {
  postgres: ["date '2020-01-01' + (i % 1500)::int", "timestamp '2020-01-01' + i * interval '1 second'"],
  mysql: ["date '2020-01-01' + interval i % 1500 day", "timestamp '2020-01-01 00:00:00' + interval i second"],
  duckdb: ["date '2020-01-01' + (i % 1500)::int", "timestamp '2020-01-01' + to_seconds(i)"],
};

const SHA256 = { postgres: "encode(sha256(i::text::bytea), 'hex')", mysql: 'sha2(i, 256)', duckdb: 'sha256(i::text)' };

function numbers(engine, from, to) {
  if (engine !== 'mysql') return `generate_series(${from}::bigint, ${to}) n(i)`;
  const thousands = `(select a.d * 1000 + b.d + ${from} as i from numbers a straight_join numbers b where a.d <= ${Math.floor((to - from) / 1000)} and b.d < 1000)`;
  return `${thousands} n where i <= ${to} order by i`;
}

/** `bump` is added to the amount. */
export function selectRows(engine, from, to, bump = '0') {
  const values = [
    'i',
    engine === 'mysql' ? '(i * 7919) % 100000' : 'cast((i * 7919) % 100000 as int)',
    engine === 'mysql' ? 'i % 50' : 'cast(i % 50 as int)',
    `cast(((i * 104729) % 1000000 + ${bump}) * 0.01 as decimal(12,2))`,
    "case i % 4 when 0 then 'open' when 1 then 'shipped' when 2 then 'paid' else 'returned' end",
    `left(${SHA256[engine]}, 32)`,
    "case when i % 10 > 0 then concat('order note number ', i % 9973) end",
    ...TIMES[engine],
    'i % 3 = 0',
  ];
  return `select ${Object.keys(COLUMNS).map((name, at) => `${values[at]} as ${name}`)} from ${numbers(engine, from, to)}`;
}

const definitionOf = (columns) => Object.entries(columns).map((column) => column.join(' '));
const COPIES = 20;

/** The table and its variants. `rows` turns a query for the table's rows into one for the variant's. */
export const SHAPES = {
  plain: { columns: COLUMNS, rows: (select) => select },
  keyless: { columns: { ...COLUMNS, id: 'bigint' }, rows: (select) => select },
  uuid: {
    columns: { ...COLUMNS, id: 'uuid primary key' },
    rows: (select) => `select md5(id::text)::uuid as id, ${Object.keys(COLUMNS).slice(1)} from (${select}) r`,
  },
  // Each column 20 times, in a twentieth of the rows.
  wide: {
    share: 1 / COPIES,
    columns: Object.fromEntries(
      copiesOf((name, copy) => [name + copy, COLUMNS[name].replace(copy && ' primary key', '')]),
    ),
    rows: (select) => `select ${copiesOf((name, copy) => `${name} as ${name}${copy}`)} from (${select}) r`,
  },
};

function copiesOf(each) {
  return Array.from({ length: COPIES }, (_, copy) => Object.keys(COLUMNS).map((name) => each(name, copy || ''))).flat();
}

/** Statements that make and fill the table `t`. */
export function createTable(engine, shape, rows) {
  const create = `create table t (${definitionOf(shape.columns)})`;
  const insert = `insert into t ${shape.rows(selectRows(engine, 1, rows))}`;
  // MySQL's TIMESTAMP has a zone.
  if (engine === 'mysql') return `${create.replaceAll(' timestamp', ' datetime')}; ${insert}`;
  // An index is built much faster at the end.
  const keyless = create.replace(' primary key', '');
  return `${keyless}; ${insert}${keyless === create ? '' : '; alter table t add primary key (id)'}`;
}

/** PostgreSQL's functions take 100 arguments. */
function asOneText(names) {
  const parts = names.length > 99 ? [asOneText(names.slice(0, 99)), asOneText(names.slice(99))] : names;
  return `concat_ws('|', ${parts})`;
}

/** One sum of each row's MD5. */
export function plainChecksum(engine, { columns }, relation) {
  const digits = `left(md5(${asOneText(Object.keys(columns))}), 15)`;
  const number = {
    postgres: `('x' || ${digits})::bit(60)::bigint`,
    mysql: `cast(conv(${digits}, 16, 10) as unsigned)`,
    duckdb: `('0x' || ${digits})::bigint`,
  };
  return `select sum(${number[engine]}) from ${relation}`;
}
