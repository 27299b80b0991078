import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { readYaml, setUpCase } from '../conformance/cases.ts';
import { createMart, services } from '../support/marts.ts';
import { messagesOf } from '../support/project.ts';
import { applySpelling } from '../support/suggesting.ts';

const cases = ['loaders.yaml', 'verdicts.yaml'].flatMap(readYaml);

for (const engine of ['postgres', 'mysql']) {
  describe.skipIf(!services[engine])(`suggest --apply on ${engine}`, () => {
    let mart: Awaited<ReturnType<typeof createMart>>;
    beforeAll(async () => {
      mart = await createMart(engine);
    });
    afterAll(() => mart.end());

    async function afterSuggesting(given) {
      const project = await setUpCase(mart, given);
      const compare = [{ source: 'mart.t', target: 'lake.t', ...given.entry }];
      project.configure({ connections: { mart: mart.connection }, compare });
      const suggestions = await applySpelling(project);
      const { tables } = await project.check();
      return { table: tables[0], context: `${messagesOf(tables[0])}\n${JSON.stringify(suggestions, null, 1)}` };
    }

    const own = cases.filter((given) => given.mart === engine && (!given.only || given.only === engine));
    for (const given of own.filter(({ suggest }) => suggest)) {
      it(`puts ${given.id} right`, async () => {
        const { verdict, cause: _, says: __, ...rows } = given.expect;
        const { table, context } = await afterSuggesting(given);
        expect(table.verdict, context).toBe(verdict);
        expect(table.rows, context).toMatchObject(rows);
      });
    }
    for (const given of own.filter((one) => one.expect.verdict === 'different' && !one.suggest)) {
      it(`does not hide ${given.id}`, async () => {
        const { table, context } = await afterSuggesting(given);
        expect(table.verdict, context).toBe('different');
      });
    }
  });
}
