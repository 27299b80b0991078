import { describe, expect, it } from 'vitest';
import { failureText } from '../../../activities/failures.ts';
import { outside, say } from '../../../catalog/sentence.ts';
import { ConfigError } from '../../../config/text.ts';
import { duckdb } from '../../../engines/duckdb/settings.ts';
import { explain, sentenceOf, Unverifiable } from '../../../engines/errors.ts';
import { pathSentence, storedName } from '../../../engines/lake/path-sentence.ts';
import { files } from '../../../engines/lake/settings.ts';
import { REVEALING } from '../../../store/masking.ts';

const UUID = '3f2a9c1e-77b0-4c1d-9e55-0a1b2c3d4e5f';

describe("a path below a table's folder", () => {
  it.each([
    'part-0003.parquet',
    `part-00000-${UUID}-c000.snappy.parquet`,
    '000000_0',
    'data_0.parquet',
    `20240105_101112_00042_k7x2q_${UUID}`,
    '2024/01/Orders_2024-01-05.csv.gz',
    '_delta_log/00000000000000000010.checkpoint.0000000001.0000000002.parquet',
    `metadata/snap-8712398712398123-1-${UUID}.avro`,
    `metadata/00003-${UUID}.metadata.json`,
    'day=__HIVE_DEFAULT_PARTITION__/b.parquet',
  ])('is shown as %s', (path) => {
    expect(String(pathSentence(`orders/${path}`, 'orders'))).toBe(`orders/${path}`);
  });

  it.each([
    ['ann@example.com.parquet', '….parquet'],
    ['ann@example.com/part-1.csv', '…/part-1.csv'],
    ['email=ann@example.com/part-1.csv', 'email=…/part-1.csv'],
    ['xiomara.quintanilla', '…'],
    ['part-okonkwo.csv', '….csv'],
    ['王伟.csv', '….csv'],
    ['4111111111111111.parquet', '….parquet'],
    ['part-078-05-1120.parquet', '….parquet'],
  ])('is hidden in %s, and shown by a reveal', (path, hidden) => {
    const sentence = pathSentence(`orders/${path}`, 'orders');
    expect([String(sentence), REVEALING.text(sentence)]).toEqual([`orders/${hidden}`, `orders/${path}`]);
  });
});

it("a file beside the tables keeps its name only if that could be a table's", () => {
  expect(storedName('Customers_2024.xlsx')).toBe('Customers_2024.xlsx');
  expect(storedName('ann@example.com.pdf')).toMatch(/^…\w{4}\.pdf$/);
});

describe('an error that nobody foresaw', () => {
  const error = Object.assign(new RangeError('no 4111111111111111\n    at 4111111111111111'), { code: 'E_ODD' });

  it('is given by its class and code, and in full by a reveal', () => {
    expect(explain(error)).toMatch(/^The reading failed with RangeError E_ODD\. \D*`check --reveal`\.$/);
    expect(REVEALING.text(sentenceOf(error))).toBe(error.message);
  });

  it("enters Temporal's history as its class and its place", () => {
    expect(failureText(error)).toMatch(/RangeError E_ODD arose at .*outside-text\.test\.ts/);
    for (const thrown of [error, error.message, new Error(error.message), new Unverifiable(say`${outside('4111111')}`)])
      expect(failureText(thrown)).not.toContain('4111111');
    expect(failureText(new ConfigError('`key` is missing.'))).toBe('`key` is missing.');
  });
});

it('an extension may throw a plain string', () => {
  const message: string = 'It cannot be read.';
  expect(explain(new Unverifiable(message as never))).toBe(message);
});

describe.each([
  ['duckdb', duckdb],
  ['files', files],
])('the `path` of a %s connection', (_, type) => {
  const create = (path) => type.create({ path, versions: {} }, '/home');

  it.each([
    'postgres://ann:hunter2@localhost/sales',
    'jdbc:mysql://localhost/sales?password=hunter2',
    'postgresql+psycopg2://ann:hunter2@localhost/sales',
    'postgres:host=localhost password=hunter2',
    'md:sales?motherduck_token=hunter2',
    'ann:hunter2@localhost/sales',
  ])('cannot be %s', (path) => {
    expect(() => create(path)).toThrow(/^(?!.*hunter2)must be a \w+ on this machine/);
  });

  it('may hold a colon or an at sign', () => {
    expect(create('exports@2/10:30/sales.db').location).toContain('/home/exports@2/10:30/sales.db');
  });
});
