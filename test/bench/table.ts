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

const asOneText = `concat_ws('|', ${Object.keys(COLUMNS)})`;

export const BARE_SCAN = `select ${Object.keys(COLUMNS).map((name) => `count(${name})`)} from t`;

export const PLAIN_CHECKSUM = {
  postgres: `select sum(('x' || left(md5(${asOneText}), 15))::bit(60)::bigint) from t`,
  mysql: `select sum(cast(conv(left(md5(${asOneText}), 15), 16, 10) as unsigned)) from t`,
  duckdb: (files) => `select sum(('0x' || left(md5(${asOneText}), 15))::bigint) from '${files}'`,
};
