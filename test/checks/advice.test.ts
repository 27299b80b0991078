import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { errorsOf, Project } from '../support/project.ts';

const SEED = Number(process.env.SEED ?? 18);
const TIMES = "timestamp '2024-01-01' + to_hours(2 * i)";
const DAYS = "date '2023-12-01' + i::int";
const CENTS = '(1000 + i * 1.37)::decimal(12, 2)';
const CODES = "['O', 'C', 'X'][i % 3 + 1]";

/** By column: the mart's value as SQL over `i`, and the lake's over `i` and the mart's `v`. */
async function tableOf(columns: Record<string, string[]>, rows = 4000) {
  const project = new Project();
  const select = (sql) =>
    `select i as id, ${Object.entries(columns).map(([name, both]) => `${sql(both)} as ${name}`)} from range(${rows}) r(i)`;
  await project.parquet(
    't.parquet',
    select(([mart, lake]) => lake.replace(/\bv\b/g, () => `(${mart})`)),
  );
  const mart = await project.duckMart(`create table t as ${select(([own]) => own)}`);
  const compare = (entry = {}) => project.compare(mart, { key: ['id'], ...entry }, { full: true });
  return Object.assign(compare, { project, mart });
}

const adviceOf = (table, name, check = 'rows') =>
  errorsOf(table, check)
    .filter(({ column }) => column === name)
    .map(({ cause, count, suggestion }) => [cause, count, suggestion]);

const withAdvice = (table, columns = {}) => {
  const advised = structuredClone(columns);
  for (const { column, suggestion } of table.findings)
    if (suggestion) advised[column] = { ...advised[column], ...parse(suggestion) };
  return advised;
};

/** Each finding that has advice is gone once that is taken, and the others are as they were. */
async function expectAdviceToHold(compare, table, entry: { columns?: object } = {}) {
  const after = await compare({ ...entry, columns: withAdvice(table, entry.columns) });
  const cellsIn = (findings) => {
    const cells = {};
    for (const { column, count } of findings) cells[column] = (cells[column] ?? 0) + count;
    return cells;
  };
  expect(cellsIn(errorsOf(after))).toEqual(cellsIn(errorsOf(table).filter(({ suggestion }) => !suggestion)));
}

/** Each case is the mart's value, the lake's, the options that are set, and the findings as cause, count and advice. */
async function expectAdvice(cases, { rows = 4000, ...entry }: Record<string, unknown> = {}) {
  const each = (pick) => Object.fromEntries(Object.entries(cases).map(([name, given]) => [name, pick(given, name)]));
  const compare = await tableOf(
    each(([mart, lake]) => [mart, lake]),
    rows as number,
  );
  const columns = each(([, , options]) => options);
  const table = await compare({ ...entry, columns });
  expect(each((_, name) => adviceOf(table, name))).toEqual(each(([, , , ...findings]) => findings));
  await expectAdviceToHold(compare, table, { ...entry, columns });
  return (name) => errorsOf(table).find(({ column }) => column === name).message;
}

const from = (zone) => `timezone('${zone}', v)`;
const shifted = (count, zone?) => ['timezone_shift', count, zone && `timezone: ${zone}`];
const fault = (count) => [undefined, count, undefined];

describe('a zone', () => {
  // Summer time in Europe lasts 210 days of 2024, which are 2,520 rows. In Berlin one of them is in the skipped hour.
  it.each([{ strategy: 'stream' }, { strategy: 'fingerprint', slices: 3 }])('fits every row: %o', async (entry) => {
    const message = await expectAdvice(
      {
        york: [TIMES, from('America/New_York'), {}, shifted(4000, 'America/New_York')],
        london: [TIMES, from('Europe/London'), {}, shifted(2520, 'Europe/London')],
        lagos: [TIMES, from('Europe/Berlin'), { timezone: 'Africa/Lagos' }, shifted(2519, 'Europe/Berlin')],
        half: [TIMES, from('Australia/Adelaide'), {}, shifted(4000, 'Australia/Adelaide')],
        sparse: [`if(i % 100 = 0, ${TIMES}, null)`, from('Asia/Kolkata'), {}, shifted(40, 'Asia/Kolkata')],
        stray: [TIMES, 'v + to_hours(if(i = 7, 3, 0))', {}, shifted(1)],
        late: [TIMES, 'v + to_hours(if(i > 3000, 3, 0))', {}, shifted(999)],
        faulty: [
          TIMES,
          `${from('America/New_York')} + to_hours((i in (9, 2001))::int)`,
          {},
          shifted(3998, 'America/New_York'),
          fault(2),
        ],
      },
      entry,
    );
    expect(message('york')).toContain(
      '4,000 of 4,000 `york` values are 4 or 5 hours later, following America/New_York',
    );
    expect(message('late')).toMatch(/are 3 hours later\.$/);
  });

  it('is tried on the rows of a sample that fails', async () => {
    const compare = await tableOf({ seen: [TIMES, from('Europe/London')] });
    expect(adviceOf(await compare({ sample: 200 }), 'seen', 'sample')).toEqual([shifted(undefined, 'Europe/London')]);
  });
});

it('a tolerance covers all the noise, and no fault', async () => {
  const noisy = 'v * 1.1 / 1.1 / 3 * 3 / 7 * 7 * 0.1 * 10';
  const lost = (tolerance?) => ['precision_loss', expect.any(Number), tolerance && `tolerance: ${tolerance}`];
  const mills = '(i * 1.371)::decimal(12, 3)';
  await expectAdvice({
    doubles: ['(i * 0.37)::double', noisy, {}, lost('1e-10%')],
    chased: ['(i * 0.37)::double', noisy, { tolerance: '9e-14' }, lost('1e-10%')],
    singles: ['(i / 7)::double', 'v::float', {}, lost('0.0001%')],
    cut: ['(i * 0.37)::double', `if(i = 1001, round(v, 1), ${noisy})`, {}, lost('1e-10%'), fault(1)],
    cents: [mills, 'round(v, 2)::decimal(12, 2)', {}, lost('0.005')],
    coarse: [mills, 'if(i = 8, round(v), round(v, 2))::decimal(12, 2)', {}, lost('0.005'), fault(1)],
    near: [mills, 'if(i = 10, v + 0.002, round(v, 2))', {}, lost(), fault(1)],
    times: [`${TIMES} + to_microseconds(i % 400)`, "date_trunc('millisecond', v)", {}, lost('1ms')],
  });
});

it('an expression is suggested only where it gives every row', async () => {
  const scaled = (count, sql?) => ['scaled', count, sql && `expression: { source: "${sql}" }`];
  await expectAdvice({
    cents: [CENTS, 'v * 100', {}, scaled(4000, '100 * {column}')],
    taxed: [CENTS, 'round(v * 1.19, 2)::decimal(12, 2)', {}, scaled(4000, 'round(1.19 * {column}, 2)')],
    wide: ['(i * 100000 + 1)::int', 'v::bigint * 1000', {}, scaled(4000, '1000.0 * {column}')],
    some: [CENTS, 'if(i < 1000, v * 100, v)', {}, scaled(1000)],
  });
});

it('stand-ins for NULL are all named, with those that are set', async () => {
  const markers = ['NULL', 'null', 'None', 'nil', 'NaN', 'N/A', '<NA>'];
  const list = ['?', ...markers.toSorted()].map((text) => `"${text}"`).join(', ');
  const lake = `coalesce(v, ['?', '${markers.join("', '")}'][i // 2 % 8 + 1])`;
  await expectAdvice({
    words: ["if(i % 2 = 0, null, 'a')", lake, { null_values: ['?'] }, ['null_as_text', 1750, `null_values: [${list}]`]],
    fitted: ['if(i % 2 = 0, null, i)', 'coalesce(v, 4711)', {}, ['null_replaced', 2000, undefined]],
  });
});

describe('a spelling', () => {
  const formatted = (format, mart = DAYS, cast = '') => [
    mart,
    `strftime(v, '${format}')${cast}`,
    {},
    ['date_format', expect.any(Number), `format: "${format}"`],
  ];

  it('is the one under which the cells are equal', async () => {
    const [, swapped, , finding] = formatted('%d/%m/%Y');
    await expectAdvice(
      {
        day_first: formatted('%d/%m/%Y'),
        month_first: formatted('%m/%d/%Y'),
        oracle: formatted('%d-%b-%y'),
        number: formatted('%Y%m%d', DAYS, '::int'),
        sas: formatted('%d%b%Y:%H:%M:%S', TIMES),
        clock: formatted('%m/%d/%y %I:%M %p', TIMES),
        in_mart: [`strftime(${DAYS}, '%Y%m%d')::int`, DAYS, {}, ['date_format', 400, 'format: "%Y%m%d"']],
        faulty: [DAYS, `if(i = 1, '12/02/2023', ${swapped})`, {}, finding, fault(1)],
        // Day and month are swapped wherever that gives a date.
        misread: [
          DAYS,
          "if(day(v) > 12, strftime(v, '%d/%m/%Y'), strftime(v, '%m/%d/%Y'))",
          {},
          ['date_format', expect.any(Number), undefined],
        ],
        comma: [CENTS, "replace(v::text, '.', ',')", {}, ['decimal_mark', 400, 'decimal: ","']],
        thousandth: [
          '1001 + 2 * i',
          '(v * 0.001)::text',
          {},
          ['scaled', 400, 'expression: { source: "0.001 * {column}" }'],
        ],
        zeros: [
          "if(i = 3, '007', replace((i + 0.5)::text, '.', ','))",
          'if(i = 3, 7, i + 0.5)',
          {},
          ['decimal_mark', 399, undefined],
          fault(1),
        ],
      },
      { rows: 400 },
    );
  });

  it('is found for a key, and without one', async () => {
    const formats = { a: '%m/%d/%Y', b: '%d/%m/%Y', c: '%d-%b-%y' };
    const columns = Object.entries(formats).map(([name, format]) => [name, [DAYS, `strftime(v, '${format}')`]]);
    const compare = await tableOf(Object.fromEntries(columns), 800);
    for (const key of [[], ['a', 'b', 'c']]) {
      const advised = withAdvice(await compare({ key }));
      expect(advised).toEqual({ a: { format: formats.a }, b: { format: formats.b }, c: { format: formats.c } });
      expect((await compare({ key, columns: advised })).verdict).toBe('equal');
    }
  });

  it("must show in the mart's own texts, since the lake may have misread them", async () => {
    const compare = await tableOf(
      {
        daily: [`strftime(${DAYS}, '%d/%m/%Y')`, "strptime(v, '%d/%m/%Y')::date"],
        monthly: ["strftime(date '2000-01-01' + to_months(i::int), '%d/%m/%Y')", "strptime(v, '%m/%d/%Y')::date"],
      },
      100,
    );
    for (const key of [['id'], []])
      expect(withAdvice(await compare({ key }))).toEqual({ daily: { format: '%d/%m/%Y' } });
  });

  it('is not suggested for a key whose other rows pair without it', async () => {
    const compare = await tableOf(
      {
        swapped: [DAYS, "if(day(v) > 12, strftime(v, '%d/%m/%Y'), strftime(v, '%m/%d/%Y'))"],
        mixed: [TIMES, 'if(i < 50, epoch_ms(v)::text, v::text)'],
      },
      400,
    );
    expect(withAdvice(await compare({ key: ['id', 'swapped', 'mixed'] }))).toEqual({});
  });
});

describe('a map', () => {
  const long = "case v when 'O' then 'open' when 'C' then 'closed' else v end";

  it('is suggested where codes are replaced one to one', async () => {
    const mapped = (count, codes) => [undefined, count, `map: { ${codes} }`];
    await expectAdvice(
      {
        codes: [CODES, long, {}, mapped(200, 'C: closed, O: open')],
        more: [CODES, long, { map: { O: 'open' } }, mapped(100, 'O: open, C: closed')],
        numbers: ['i % 2', "['no', 'a: b'][v + 1]", {}, mapped(300, '"0": "no", "1": "a: b"')],
        partly: [CODES, `if(i = 3, v, ${long})`, {}, fault(199)],
        merged: [CODES, "if(v = 'O', 'X', v)", {}, fault(100)],
        split: [CODES, `if(i = 3, 'opened', ${long})`, {}, fault(200)],
      },
      { rows: 300 },
    );
  });

  it('is not, and its codes are not stored, for a masked column', async () => {
    const compare = await tableOf({ religion: ["['Quaker', 'Shaker'][i % 2 + 1]", "v || 'ism'"] }, 50);
    expect(adviceOf(await compare(), 'religion')).toEqual([fault(50)]);
    const home = join(compare.project.folder, '.lakeproof');
    const stored = readdirSync(home).filter((name) => name.startsWith('lakeproof.db'));
    const bytes = stored.map((name) => readFileSync(join(home, name), 'latin1')).join('');
    expect(bytes).toContain('religion');
    expect(bytes).not.toContain('Quaker');
  });
});

it('any suggestion, taken once, clears its finding and brings no other', async () => {
  const zone = fc.constantFrom('Europe/London', 'Europe/Berlin', 'America/St_Johns', 'Asia/Tokyo', 'Atlantic/Azores');
  const one = (mart, ...lakes) => fc.constantFrom(...lakes).map((lake) => ({ mart, lake, options: {} }));
  const change = fc.oneof(
    fc.record({
      mart: fc.constant("timestamp '2023-11-01' + to_hours(13 * i)"),
      lake: zone.map((name) => `timezone('UTC', ${from(name)})`),
      options: fc.record({ timezone: zone }, { requiredKeys: [] }),
    }),
    fc.record({
      mart: fc.constant('(i * 1.371)::double'),
      lake: fc.constantFrom('v::float::double', 'round(v, 1)', 'v / 3 * 3 / 7 * 7', 'v * 100', 'v + 0.25'),
      options: fc.record({ tolerance: fc.constantFrom('1e-13', '0.01%', '0.02') }, { requiredKeys: [] }),
    }),
    one(CENTS, 'v * 100', 'round(v, 0)', 'round(v * 1.07, 2)'),
    one("['M', 'F', 'X', null][i % 4 + 1]", 'lower(v)', "v || ' '", "v || '1'", "coalesce(v, '')", "coalesce(v, '-')"),
  );
  const column = fc.record({
    change,
    // Most changes reach all rows, and some only a part.
    reaches: fc.constantFrom('true', 'true', 'true', 'i < 150', 'i % 5 > 0', 'i = 77'),
    wrong: fc.constantFrom('false', 'i = 201', 'i % 97 = 5'),
  });
  const entry = fc.record({ strategy: fc.constantFrom('stream', 'fingerprint'), slices: fc.constantFrom(1, 2) });
  let advised = 0;
  const property = fc.asyncProperty(fc.array(column, { minLength: 20, maxLength: 20 }), entry, async (all, more) => {
    const each = (pick) => Object.fromEntries(all.map((own, at) => [`c${at}`, pick(own)]));
    const compare = await tableOf(
      each(({ change: { mart, lake }, reaches, wrong }) => [
        mart,
        `if(${wrong}, lag(v) over (order by i), if(${reaches}, ${lake}, v))`,
      ]),
      600,
    );
    const given = { ...more, columns: each(({ change: { options } }) => ({ ...options })) };
    const table = await compare(given);
    advised += table.findings.filter(({ suggestion }) => suggestion).length;
    await expectAdviceToHold(compare, table, given);
  });
  await fc.assert(property, { seed: SEED, numRuns: Number(process.env.RUNS ?? 4), endOnFailure: true });
  expect(advised).toBeGreaterThan(20);
});
