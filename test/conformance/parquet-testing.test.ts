import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { messagesOf, Project } from '../support/project.ts';
import { DATA, hasData } from '../support/public-data.ts';

const FOLDER = join(DATA, 'parquet-testing');

/** Files that the reader cannot deliver exactly, with what the result must say. */
const UNVERIFIED = {
  'byte_stream_split_extended.gzip': /BYTE_STREAM_SPLIT encoding is only supported/,
  hadoop_lz4_compressed: /unsupported compression codec/,
  int96_from_spark: /outside the years 1 to 9999|nanoseconds/,
  map_no_value: /not readable Parquet/,
};

describe.skipIf(!hasData)("Apache's Parquet test files", () => {
  const files = hasData ? readdirSync(FOLDER) : [];

  it.each(['stream', 'fingerprint'])('each equals its copy or says why not, by %s', async (strategy) => {
    const project = new Project();
    const parquet = files.filter((file) => file.endsWith('.parquet'));
    for (const [at, file] of parquet.entries()) {
      for (const side of ['mart', 'lake']) cpSync(join(FOLDER, file), join(project.folder, side, `f${at}`, file));
    }
    const { tables } = await project.check({
      connections: { mart: { type: 'files', path: 'mart' } },
      compare: [{ source: 'mart.*', target: 'lake.*', strategy }],
    });
    const named = Object.fromEntries(
      tables.map((table) => [parquet[table.source.slice('mart.f'.length)].replace('.parquet', ''), table]),
    );
    expect(tables).toHaveLength(44);
    const notEqual = Object.entries(named).filter(([, { verdict }]) => verdict !== 'equal');
    expect(
      Object.fromEntries(notEqual.map(([name, table]) => [name, `${table.verdict} ${messagesOf(table)}`])),
    ).toEqual(
      Object.fromEntries(
        Object.entries(UNVERIFIED).map(([name, reason]) => [
          name,
          expect.stringMatching(new RegExp(`^unverified .*(${reason.source})`)),
        ]),
      ),
    );
    const rows = {
      alltypes_tiny_pages: 7300,
      concatenated_gzip_members: 513,
      repeated_no_annotation: 6,
      'nullable.impala': 7,
      rle_boolean_encoding: 68,
    };
    for (const [name, count] of Object.entries(rows)) expect(named[name].rows.source, name).toBe(count);
  });

  it.each(files.filter((file) => file.endsWith('_expect.csv')))('%s equals its Parquet file', async (csv) => {
    const project = new Project();
    cpSync(join(FOLDER, csv), join(project.lake, 't.csv'));
    cpSync(join(FOLDER, csv.replace('_expect.csv', '.parquet')), join(project.folder, 'mart/t.parquet'));
    const table = await project.compare({ type: 'files', path: 'mart' });
    expect(table.verdict, messagesOf(table)).toBe('equal');
    expect(table.rows.source).toBeGreaterThanOrEqual(100);
  });
});
