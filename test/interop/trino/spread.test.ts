import { expect, it } from 'vitest';
import { services, uniqueName } from '../../support/marts.ts';
import { Project } from '../../support/project.ts';
import { expectSpread, lateEmails } from '../../support/sampling.ts';
import { runOnTrino, trinoConnection } from '../../support/trino.ts';

it.skipIf(!services.trino)('a profile covers some files of a large table, and all of a smaller view', async () => {
  const schema = uniqueName('spread');
  const rows = (thousands) => `select ${lateEmails(thousands * 1000)}, i / 220000 as part
    from (select a * 1000 + b as i from unnest(sequence(0, ${thousands - 1})) x(a), unnest(sequence(0, 999)) y(b))`;
  for (const sql of [
    `CREATE SCHEMA iceberg.${schema}`,
    `CREATE TABLE iceberg.${schema}.t WITH (partitioning = ARRAY['part']) AS ${rows(1100)}`,
    `CREATE VIEW iceberg.${schema}.v AS ${rows(5)}`,
  ])
    await runOnTrino(services.trino, sql);
  const project = new Project().configure({
    connections: { mart: trinoConnection(services.trino, 'iceberg', schema) },
  });
  expect(await expectSpread(project, 'mart', 't')).toContain('"$path" IN');
  await expectSpread(project, 'mart', 'v');
});
