import { describe } from 'vitest';
import { COMPUTES, EVERYTHING, engineContract } from '../../contract/suite.ts';
import { edgesOf, VALUES } from '../../contract/tables.ts';
import { tokenContract } from '../../contract/tokens.ts';
import { services } from '../../support/marts.ts';
import { sparkWriter } from './writer.ts';

// No format of Spark's stores a time of day.
const { clock: _, ...stored } = VALUES;
const EDGES = edgesOf(stored);
// Without column mapping, Delta refuses a name with a space.
const DELTA = "USING delta TBLPROPERTIES ('delta.columnMapping.mode' = 'name')";

describe.skipIf(!services.spark)('Spark', () => {
  describe('over Iceberg', () => engineContract(() => sparkWriter('ice', 'USING iceberg'), EVERYTHING, EDGES));
  describe('over Delta', () => engineContract(() => sparkWriter('spark_catalog', DELTA), EVERYTHING, EDGES));
  describe('over Parquet', () =>
    engineContract(() => sparkWriter('spark_catalog', 'USING parquet'), [...COMPUTES, 'query', 'noSnapshot'], EDGES));
  describe('conversions', () => tokenContract(() => sparkWriter('spark_catalog', 'USING parquet')));
});
