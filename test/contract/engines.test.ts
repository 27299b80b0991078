import { describe } from 'vitest';
import { services } from '../support/marts.ts';
import { json, register } from './json-engine.ts';
import { COMPUTES, EVERYTHING, engineContract } from './suite.ts';
import { duckdbWriter, jsonWriter, parquetWriter, serverWriter } from './writers.ts';

describe.skipIf(!services.postgres)('postgres', () => engineContract(() => serverWriter('postgres'), EVERYTHING));

for (const name of ['mysql', 'mariadb'])
  describe.skipIf(!services[name])(name, () => engineContract(() => serverWriter(name), [...COMPUTES, 'query']));

describe('duckdb', () => engineContract(duckdbWriter, EVERYTHING));

describe('Parquet files', () => engineContract(parquetWriter, EVERYTHING));

describe('an engine that only lists and streams', () => {
  register({ json });
  engineContract(jsonWriter, COMPUTES);
});
