import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createMart, SERVERS, services } from '../support/marts.ts';
import { engineOn } from '../support/pinning.ts';
import { duck, Project } from '../support/project.ts';
import { hashedCells, tokenContract } from './tokens.ts';
import { parquetWriter, serverWriter } from './writers.ts';

for (const name of SERVERS) describe.skipIf(!services[name])(name, () => tokenContract(() => serverWriter(name)));

describe('Parquet files', () => tokenContract(parquetWriter));

const BERLIN = { timezone: 'Europe/Berlin' };

/** `pairs` are SQL for a mart's cell and a lake's. Gives the positions of those that do not hash alike. */
async function unprovedOf(engine, types, pairs, options, { setup = '', ...database } = {}) {
  const sql = `${setup} create table t (id int, mart ${types[0]}, lake ${types[1]});
    insert into t values ${pairs.map((pair, id) => `(${id}, ${pair.map((text) => (text === null ? 'null' : `'${text}'`))})`)}`;
  const mart = engine === 'duckdb' ? undefined : await createMart(engine, database);
  onTestFinished(() => mart?.end());
  await mart?.run(sql);
  const path = join(new Project().folder, 'mart.duckdb');
  if (!mart) await duck(sql, path);
  const pin = await engineOn(mart?.connection ?? { type: 'duckdb', path });
  const { found, falselyEqual, unproved } = await hashedCells(await pin('t'), options);
  expect(found.source.others).toBeDefined();
  expect(falselyEqual).toEqual([]);
  return unproved;
}

describe('values that few engines have', () => {
  it.for(['postgres', 'duckdb'])('in %s: infinity, the year 10000 and years BC', async (engine, { skip }) => {
    skip(engine === 'postgres' && !services.postgres);
    const era = engine === 'postgres' ? '0044-03-15 12:00:00 BC' : '0044-03-15 (BC) 12:00:00';
    const pairs = [
      ['infinity', 'infinity'],
      ['-infinity', '-infinity'],
      ['9999-12-31 23:59:59', '10000-01-01 04:59:59'],
      ['0044-03-15 07:03:58', '0044-03-15 12:00:00'],
      ['0044-03-15 07:03:58', era],
      ['infinity', '294246-01-01 00:00:00'],
    ];
    const setup = "set timezone = 'UTC';";
    expect(
      await unprovedOf(engine, ['timestamp', 'timestamptz'], pairs, { timezone: 'America/New_York' }, { setup }),
    ).toEqual([4, 5]);
  });

  it('in DuckDB: nanoseconds, up to the last that there is', async () => {
    const pairs = [
      ['2023-07-01 12:00:00.000000001', '2023-07-01 10:00:00.000000001'],
      ['1950-07-01 12:00:00.999999999', '1950-07-01 11:00:00.999999999'],
      ['2023-07-01 12:00:00', '2023-07-01 10:00:00.000000001'],
      [null, '2262-04-11 23:47:16'],
    ];
    expect(await unprovedOf('duckdb', ['timestamp_ns', 'timestamp_ns'], pairs, BERLIN)).toEqual([2, 3]);
  });

  it.for(['mysql', 'mariadb'])('in %s: dates that are in no calendar', async (engine, { skip }) => {
    skip(!services[engine]);
    const setup = "set sql_mode = 'ALLOW_INVALID_DATES';";
    const pairs = [
      ['0000-00-00 00:00:00', '0000-00-00 00:00:00'],
      ['2023-07-01 12:00:10', '2023-07-01 10:00:10'],
      ['0044-03-15 12:53:28', '0044-03-15 12:00:00'],
      ['2023-03-02 13:00:00', '2023-02-30 12:00:00'],
      [null, '2023-00-09 12:00:00'],
    ];
    expect(await unprovedOf(engine, ['datetime', 'datetime'], pairs, BERLIN, { setup })).toEqual([3, 4]);
    const days = [
      ['2068-01-05', '05/01/68'],
      ['2068-02-05', '05/02/68'],
      ['2069-00-05', '05/00/69'],
    ];
    expect(await unprovedOf(engine, ['date', 'text'], days, { format: '%d/%m/%y' }, { setup })).toEqual([2]);
  });

  it.skipIf(!services.postgres)('in PostgreSQL: codes that its encoding lacks', async () => {
    const options = "ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0";
    const map = [
      ['é', 'Gone'],
      ['東', 'East'],
      ['A', 'Active'],
    ];
    const pairs = [
      ['é', 'Gone'],
      ['A', 'Active'],
      ['ü', 'ü'],
      ['é', 'é'],
      ['A', 'A'],
    ];
    expect(await unprovedOf('postgres', ['text', 'text'], pairs, { map }, { options })).toEqual([3, 4]);
  });
});
