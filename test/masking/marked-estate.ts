import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { duck } from '../support/project.ts';

/* Tables in which every personal cell holds a marker of its own, under random options, damage and failures. */

const WORD = 'zqxjvkwy';
const DIGITS = '73915824';
/** Long enough that no hash or encrypted byte matches by chance. */
export const MARKERS = { text: new RegExp(WORD, 'i'), number: new RegExp(DIGITS), date: /1911-\d\d-\d\d/ };

/** The same SQL runs in PostgreSQL and DuckDB. */
const rowsOf = (table) => `select i as id,
  '${WORD}${table}x' || i || '@example.com' as email,
  'Ann ${WORD}n${table}x' || i as full_name,
  i || ' ${WORD}s${table} Street, Flat 2' as street,
  case when i % 2 = 0 then 'open' else 'closed' end as status,
  '${DIGITS}${String(table).padStart(4, '0')}' || (1000 + i) as card_number,
  ${DIGITS}0000 + 100 * ${table} + i as phone,
  date '1911-01-01' + cast(i as int) as birth_date,
  cast(${DIGITS}000 + i as decimal(14, 2)) as salary,
  cast('47.${DIGITS}' || (10 + i) as decimal(14, 10)) as latitude,
  cast(i * 1.5 as decimal(10, 2)) as amount
  from generate_series(1, 40) as series(i)`;

const KEYS = [['id'], [], ['email'], ['phone'], ['birth_date'], ['full_name', 'id']];

const OPTIONS = {
  statistics: () => ({ checks: ['schema', 'statistics'], group_by: ['birth_date'] }),
  groups: () => ({ group_by: ['full_name'] }),
  totals: () => ({ totals: { by: ['email'], sum: ['salary', 'phone'] } }),
  total: () => ({ totals: { by: ['status'], sum: ['salary', 'amount'] } }),
  tolerance: () => ({ columns: { latitude: { tolerance: '100%' } } }),
  fingerprints: () => ({ strategy: 'fingerprint', ranges: 2 }),
  slices: () => ({ slices: 3 }),
  watermark: () => ({ watermark: 'birth_date' }),
  lag: (key) => (key.length > 0 ? { lag: '50ms' } : {}),
  loads: () => ({ loads: { by: 'birth_date', from: '2025-01-01' } }),
  sample: () => ({ sample: { size: 40, stratify_by: 'street', expect: [{ mean: 'salary', within: '1%' }] } }),
  rules: () => ({
    rules: [
      { unique: ['email'] },
      { pattern: { column: 'full_name', matches: 'x' } },
      { range: { column: 'salary', max: 5 } },
      { gaps: { column: 'phone' } },
      { freshness: { column: 'birth_date', within: '1d' } },
    ],
  }),
  expression: () => ({ columns: { status: { expression: { target: 'status || full_name' } } } }),
  query: (_, name) => ({ query: { source: `select *, email as extra from ${name}` } }),
};

const change = (column, value) => (rows) =>
  `select * replace (case when id = 7 then ${value} else ${column} end as ${column}) from (${rows})`;

const DAMAGE = {
  missing: (rows) => `from (${rows}) where id not in (3, 4)`,
  twice: (rows) => `from (${rows}) union all from (${rows}) where id = 5`,
  email: change('email', 'upper(email)'),
  name: change('full_name', 'left(full_name, 14)'),
  salary: change('salary', '0'),
  latitude: change('latitude', '0'),
  birthday: change('birth_date', 'birth_date + 100'),
  shifted: (rows) => change('street', "'x'")(change('status', 'street')(rows)),
  split: (rows) => change('street', "'Flat 2'")(change('status', "split_part(street, ',', 1)")(rows)),
  copied: change('status', 'full_name'),
  recased: change('status', 'upper(full_name)'),
  nextRow: (rows) => `select * replace (lead(full_name) over (order by id) as status) from (${rows})`,
};

/** Each gives options, or spoils the lake's folder. */
const FAILURES = {
  lakeCast: () => ({ columns: { card_number: { expression: { target: '{column}::int' } } } }),
  martCast: () => ({ columns: { card_number: { expression: { source: '{column}::int' } } } }),
  overflow: () => ({ columns: { salary: { expression: { target: '{column}::decimal(4, 1)' } } } }),
  raise: () => ({ where: { source: "refuse(full_name, 'P0001')" } }),
  raiseAsPermission: () => ({ where: { source: "refuse(email, '42501')" } }),
  lakeError: () => ({ where: { target: 'error(street) is null' } }),
  mailName: (folder) => writeFileSync(join(folder, `${WORD}@example.com.parquet`), 'PAR1 cut short'),
  personName: (folder) => writeFileSync(join(folder, `Ann ${WORD}.parquet`), 'PAR1 cut short'),
  numberName: (folder) => writeFileSync(join(folder, `${DIGITS}0001.parquet`), 'PAR1 cut short'),
};

const LAYOUTS = {
  parquet: 'format parquet, per_thread_output',
  byName: 'format parquet, partition_by full_name',
  byDate: 'format parquet, partition_by birth_date',
  csv: 'format csv, per_thread_output',
};

/** Enough tables for each option and each failure to lead once. The rest is drawn. */
function drawCases(seed) {
  const some = (choices, maxLength) => fc.subarray(Object.keys(choices), { maxLength });
  const drawn = fc.record({
    key: fc.constantFrom(...KEYS),
    options: some(OPTIONS, 2),
    damage: some(DAMAGE, 2),
    layout: fc.constantFrom(...Object.keys(LAYOUTS)),
  });
  const leads = [
    ...Object.keys(OPTIONS).map((option) => ({ option })),
    ...Object.keys(FAILURES).map((failure) => ({ failure })),
  ];
  const damages = Object.keys(DAMAGE);
  return fc.sample(fc.noBias(drawn), { seed, numRuns: leads.length }).map((own, at) => ({
    ...own,
    failure: leads[at].failure,
    options: [...own.options, ...(leads[at].option ? [leads[at].option] : [])],
    damage: [...new Set([...own.damage, damages[Math.abs(at + seed) % damages.length]])],
  }));
}

/** Fills a PostgreSQL mart and the project's lake, and returns the entries of `compare`. */
export async function fillMarked(project, mart, seed) {
  await mart.run(`create function refuse(value text, code text) returns boolean language plpgsql as
    $$ begin raise exception 'cannot take %', value using errcode = code, detail = value, hint = value; end $$`);
  const entries = [];
  for (const [at, { key, options, damage, layout, failure }] of drawCases(seed).entries()) {
    const name = `people_${at}`;
    const folder = join(project.lake, name);
    const rows = damage.reduce((before, kind) => DAMAGE[kind](before), rowsOf(at));
    await mart.run(`create table ${name} as ${rowsOf(at)}`);
    await duck(`copy (${rows}) to '${folder}' (${LAYOUTS[layout]})`);
    const parts = [...options.map((option) => OPTIONS[option](key, name)), FAILURES[failure]?.(folder) ?? {}];
    const columns = Object.assign({}, ...parts.map((part) => part.columns));
    entries.push(Object.assign({ source: `mart.${name}`, target: `lake.${name}`, key }, ...parts, { columns }));
  }
  return entries;
}
