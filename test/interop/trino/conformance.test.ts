import { afterAll, beforeAll, describe, it } from 'vitest';
import { expectOnBothPaths, readYaml, setUpCase } from '../../conformance/cases.ts';
import { createMart, services, uniqueName } from '../../support/marts.ts';
import { attachMysql, attachPostgres, runOnTrino, trinoConnection } from '../../support/trino.ts';
import { copyToTrino } from './copy.ts';

const { sample, departures, additions } = readYaml('trino.yaml');
const cases = ['types.yaml', 'verdicts.yaml', 'options.yaml']
  .flatMap(readYaml)
  .concat(additions)
  .filter(({ only }) => !only);

/** Cases about a lake's files and folders have no counterpart in a cluster. */
const isOneTable = ({ lake = {}, files }) => !files && Object.keys(lake).join() === 't.parquet';

/** Trino shows no keys, so the config names the one that the mart declares. */
async function declaredKey(mart) {
  const parts = await mart.run(`select k.column_name as name from information_schema.key_column_usage k
    join information_schema.table_constraints c using (table_schema, table_name, constraint_name)
    where table_schema = '${mart.schema}' and table_name = 't' and constraint_type = 'PRIMARY KEY' order by ordinal_position`);
  return parts.map(({ name }) => name);
}

const ROLES = {
  mart: {
    fits: () => true,
    async arrange(mart) {
      const connections = { mart: trinoConnection(services.trino, mart.database, mart.schema) };
      // A connector's JSON is compared only on request, since it rounds long fractions.
      const types = { json: { expression: { source: '{column}' } } };
      return { connections, defaults: { key: await declaredKey(mart), types } };
    },
  },
  lake: {
    fits: isOneTable,
    async arrange(mart, project) {
      const schema = uniqueName('lake');
      await runOnTrino(services.trino, `CREATE SCHEMA memory.${schema}`);
      await copyToTrino(services.trino, `FROM '${project.lake}/t.parquet'`, `memory.${schema}.t`);
      return { connections: { mart: mart.connection, lake: trinoConnection(services.trino, 'memory', schema) } };
    },
  },
};

for (const [engine, attach] of Object.entries({ postgres: attachPostgres, mysql: attachMysql })) {
  for (const [role, { fits, arrange }] of Object.entries(ROLES)) {
    const isWanted = ({ id }) => process.env.TRINO_CASES === 'all' || sample[role].includes(id);
    const own = cases
      .filter((given) => given.mart === engine && fits(given) && isWanted(given))
      .map((given) => ({ ...given, ...departures[role][given.id] }))
      .filter(({ impossible }) => !impossible);
    describe.skipIf(!services.trino || !services[engine] || own.length === 0)(
      `${engine}, with Trino as the ${role}`,
      () => {
        let mart: Awaited<ReturnType<typeof createMart>>;
        beforeAll(async () => {
          mart = await createMart(engine);
          // The connector's own default, under which it hides columns.
          if (role === 'mart') await attach(services, mart, { 'unsupported-type-handling': 'IGNORE' });
        });
        afterAll(() => mart.end());
        for (const given of own) {
          it(`${given.id}: ${given.rule}`, async () => {
            const project = await setUpCase(mart, given);
            const { connections, defaults } = await arrange(mart, project);
            await expectOnBothPaths(given.expect, async (strategy) => {
              const compare = [{ source: 'mart.t', target: 'lake.t', ...defaults, ...given.entry, strategy }];
              return (await project.check({ connections, compare }, { full: true })).tables[0];
            });
          });
        }
      },
    );
  }
}
