import { chromium } from 'playwright-core';
import { describe, expect, it, onTestFinished } from 'vitest';
import { serve, statusOf } from '../support/cli.ts';
import { services } from '../support/marts.ts';
import { smallMigration } from '../support/small-migration.ts';
import { until } from '../support/waiting.ts';

describe.skipIf(!services.temporal || !services.chromium)("Temporal's Start Workflow form", () => {
  it.each(['migration/sales', 'any-other-id'])('starts the migration under the id %s', async (id) => {
    const project = await smallMigration();
    const { temporalUi } = await serve(project);
    const browser = await chromium.launch({ executablePath: services.chromium.program });
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    await page.route(
      (url) => url.origin !== temporalUi,
      (route) => route.abort(),
    );
    await page.goto(`${temporalUi}/namespaces/default/workflows/start-workflow`);
    await page.locator('#workflowId').fill(id);
    await page.locator('#taskQueue').fill('lakeproof');
    await page.locator('#workflowType').fill('migration');
    await page.locator('.cm-content').first().fill('{"name": "sales"}');
    // The editor reformats its text when it loses the focus, which moves the button.
    await page.locator('#workflowType').click();
    await page.getByRole('button', { name: 'Start Workflow' }).click();
    const status = await until(async () => {
      const seen = await statusOf(project).catch(() => undefined);
      return seen?.cycles > 0 && seen;
    });
    expect(status).toMatchObject({ phase: 'validating', cycles: 1, verdict: 'equal' });
  });
});
