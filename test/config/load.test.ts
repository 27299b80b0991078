import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { loadConfig } from '../../config/load.ts';
import { ROOT } from '../support/cli.ts';
import { Project } from '../support/project.ts';

const BASE = `name: sales
connections:
  mart: { type: postgres, url: "postgres://reader:hunter2@db.example/shop" }
  lake: { type: files, path: ./lake }
compare:
  - source: mart.public.größen
    target: lake.*
`;

const load = (text) => loadConfig(new Project().write('lakeproof.yaml', text));
const optionsOf = (config) => Object.fromEntries(config.entries[0].rules.layers[0].columns);
afterEach(() => vi.unstubAllEnvs());

describe('a mistake gets its file, line and cause', () => {
  it.each([
    [`${BASE}    columns:\n      v: { tolerence: 1 }`, ':9: `tolerence` is not a known key. Did you mean `tolerance`?'],
    [`${BASE}    columns:\n      v:\n        tolerance: -1`, ':10: `tolerance` must be a number'],
    [`${BASE}    columns: { v: { timezone: Europe/Berln } }`, 'Did you mean `Europe/Berlin`?'],
    [`${BASE}    columns: { v: { ignore: true } }`, ':8: `ignore` needs a reason'],
    [`${BASE}    columns: { v: { format: "%Q" } }`, ':8: `format` must be a date format'],
    [`${BASE}    checks: [row]`, ':8: `checks` must be one of schema, statistics, rows. Did you mean `rows`?'],
    [`${BASE}    checks: []`, ':8: `checks` must not be empty'],
    [`${BASE}    exclude: [tmp]`, ':8: `exclude` must be a reason'],
    [`${BASE}    where: "true); delete from t; --"`, ':8: `source` must be one statement'],
    [`${BASE}    where: "true --'\\n); commit; select ('"`, 'must be one statement'],
    [`${BASE}    target: lake.other`, ':8: This key appears twice'],
    [`${BASE}schedule: { cron: daily at six }`, ':8: `cron` must be a cron expression'],
    [`${BASE}cutover: { max_age: 8 }`, ':8: `max_age` must be a duration'],
    [`${BASE}cutover: { clean_cycles: 0 }`, ':8: `clean_cycles` must be a whole number, 1 or more'],
    [BASE.replace('lake.*', 'laek.*'), ':7: There is no connection `laek`. Did you mean `lake`?'],
    [BASE.replace('lake.*', 'mart.public.*'), ':7: This entry compares a table with itself'],
    [BASE.replace('lake.*', 'lake.{name}'), ':7: A target may use {schema} and {table}'],
    [BASE.replace('type: postgres', 'type: postgers'), ':3: The `type` of `mart` must be one of postgres'],
    [BASE.replace('postgres://', 'oracle://'), ':3: `url` must look like postgres://'],
    [BASE.replace('name: sales\n', ''), ':1: `name` is missing'],
    [BASE.replace('  lake:', '\tlake:'), ':4: Indent with spaces'],
    [BASE.replace(/"postgres.*"/, '"${NO_SUCH_URL}"'), ':3: The environment variable NO_SUCH_URL is not set'],
    [BASE.replace(/"postgres.*"/, '${MART_URL}'), 'put quotes around'],
    [BASE.replace(/"postgres.*"/, 'postgres://reader:a,hunter2@db/shop'), ':3: this is not a known key'],
    ['', ':1: `name` is missing'],
    [`${BASE}    lag: 5\n`, ':8: `lag` must be a duration'],
    [`${BASE}    loads: { by: day, on: [monday] }\n`, ':8: `on` must be daily, weekdays'],
    [`${BASE}    loads: { by: day, from: 2024-02-30 }\n`, ':8: `from` must be a date'],
    [`${BASE}    sample: lots\n`, ':8: `size` must be a whole number'],
    [`${BASE}    sample: 20001\n`, ':8: `size` must be at most 20000'],
    [`${BASE}    sample: { stratify_by: a, strata: [{ where: b }] }\n`, ':8: `sample` takes `strata` or'],
    [`${BASE}    sample: { strata: [{ where: b, weight: 0 }] }\n`, ':8: `weight` must be a number above 0'],
    [`${BASE}    sample: { expect: [{ within: 5% }] }\n`, ':8: `expect` must name one of mean'],
    [`${BASE}    sample: { expect: [{ mean: a, within: 1s }] }\n`, ':8: `within` must be a number or a percentage'],
    [BASE.replace('type: postgres', 'type: postgres, ready: { deadline: 1h }'), ':3: `query` is missing'],
  ])('%#: says %2$s', (text, message) => {
    expect(() => load(text)).toThrow(/lakeproof\.yaml:\d+: /);
    expect(() => load(text)).toThrow(message);
    expect(() => load(text)).not.toThrow('hunter2');
  });
});

describe('limits', () => {
  const laughs = Array.from({ length: 12 }, (_, at) => `a${at + 1}: &a${at + 1} [${Array(9).fill(`*a${at}`)}]`).join(
    '\n',
  );
  it.each([
    ['size', `${BASE}#${'x'.repeat(5 * 2 ** 20)}`, 'limit of 4 MiB'],
    ['aliases', `a0: &a0 x\n${laughs}`, 'limit of 10,000 aliases'],
    ['an alias of itself', 'a: &a [*a]', 'limit of 32 levels'],
    ['a merge of itself', 'a: &a { <<: *a }', 'limit of 32 levels'],
    ['depth', `a: ${'['.repeat(20_000)}${']'.repeat(20_000)}`, 'limit of 32 levels'],
  ])('%s', (_, text, message) => expect(() => load(text)).toThrow(message));
});

it.each([
  ['a byte order mark', (text) => `\ufeff${text}`],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['UTF-16', (text) => iconv.encode(text, 'utf-16le', { addBOM: true })],
  ['UTF-16 without a mark', (text) => iconv.encode(text, 'utf-16be')],
  ['Windows-1252', (text) => iconv.encode(text, 'windows-1252')],
  ['no-break spaces', (text) => text.replace(/^ +/gm, (indent) => '\u00a0'.repeat(indent.length))],
])('reads a file saved with %s', (_, save) => {
  expect(load(save(BASE)).entries[0].source).toEqual({ connection: 'mart', schema: 'public', name: 'größen' });
});

it('has the documented defaults', () => {
  expect(load(BASE).policy).toEqual({
    cleanCycles: 30,
    minDays: 30,
    approvals: 1,
    maxAgeMs: 8 * 86_400_000,
    piiReview: false,
    timezone: 'UTC',
    span: [],
    fullCoverage: false,
    waves: {},
    watchDays: 0,
  });
});

it('keeps values as they were written', () => {
  const config = load(`${BASE}    columns:
      v: { tolerance: 0.10000000000000000001, default: 007, null_values: [NULL, ~], map: { 01: 1.0, no: null } }`);
  expect(optionsOf(config).v).toMatchObject({
    tolerance: { amount: '0.10000000000000000001' },
    default: '007',
    null_values: ['NULL', '~'],
  });
  expect(optionsOf(config).v.map).toEqual([
    ['01', '1.0'],
    ['no', null],
  ]);
});

it('expands anchors, named expressions and variables, but not the text of a variable', () => {
  vi.stubEnv('ZONE', 'Europe/Berlin');
  vi.stubEnv('WHY', 'a: ${ZONE} #b');
  const config = load(`${BASE}    columns:
      a: &local { timezone: "\${ZONE}", trim: "\${UNSET:-yes}" }
      b: { <<: *local, trim: false, ignore: "\${WHY}", expression: { source: cents } }
expressions: { cents: "{column} * 100" }`);
  expect(optionsOf(config)).toEqual({
    a: { timezone: 'Europe/Berlin', trim: true },
    b: { timezone: 'Europe/Berlin', trim: false, ignore: 'a: ${ZONE} #b', expression: { source: '{column} * 100' } },
  });
});

it('a new password is no change of where a connection points; a new host is', () => {
  const project = new Project();
  const digest = (text) => loadConfig(project.write('lakeproof.yaml', text)).digest;
  expect(digest(BASE.replace('hunter2', 'other'))).toBe(digest(BASE));
  expect(digest(BASE.replace('db.example', 'copy.example'))).not.toBe(digest(BASE));
});

it.each(readdirSync(join(ROOT, 'config/examples')))('the example %s loads', (name) => {
  vi.stubEnv('MART_URL', 'postgres://reader@db.example/shop');
  vi.stubEnv('CRM_URL', 'mysql://reader@db.example/shop');
  expect(loadConfig(join(ROOT, 'config/examples', name)).entries.length).toBeGreaterThan(0);
});
