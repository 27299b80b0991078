import { describe } from 'vitest';
import { EVERYTHING, engineContract } from '../../contract/suite.ts';
import { tokenContract } from '../../contract/tokens.ts';
import { createSql, insertSql, standardSpelling, type Writer } from '../../contract/writers.ts';
import { services, uniqueName } from '../../support/marts.ts';
import { runOnTrino, trinoConnection } from '../../support/trino.ts';

const TRINO = standardSpelling('VARBINARY', (hex) => `from_hex(${hex})`);

async function icebergWriter(): Promise<Writer> {
  const schema = uniqueName('contract');
  const run = async (...statements: string[]) => {
    for (const sql of statements) await runOnTrino(services.trino, sql);
  };
  const full = (name: string) => `iceberg.${schema}.${name}`;
  await run(`CREATE SCHEMA iceberg.${schema}`);
  return {
    connection: trinoConnection(services.trino, 'iceberg', schema),
    create: (name, table) => run(createSql(TRINO, full(name), table), ...insertSql(TRINO, full(name), table)),
    update: (name, table) => run(`DELETE FROM ${full(name)}`, ...insertSql(TRINO, full(name), table)),
  };
}

describe.skipIf(!services.trino)('Trino over Iceberg', () => engineContract(icebergWriter, EVERYTHING));

describe.skipIf(!services.trino)('conversions in Trino', () => tokenContract(icebergWriter));
