import { WithStartWorkflowOperation } from '@temporalio/client';
import { expect, it } from 'vitest';
import { serve, statusOf, temporalClient } from '../support/cli.ts';
import { services } from '../support/marts.ts';
import { smallMigration } from '../support/small-migration.ts';
import { until } from '../support/waiting.ts';

it.skipIf(!services.temporal)('carries out a request that arrives before the migration has opened', async () => {
  const project = await smallMigration();
  const client = await temporalClient((await serve(project)).temporal);
  // This puts the request into the workflow's very first task, as a `run` just after `start` may be.
  const startWorkflowOperation = new WithStartWorkflowOperation('migration', {
    workflowId: 'migration/sales',
    taskQueue: 'lakeproof',
    args: [{ name: 'sales' }],
    workflowIdConflictPolicy: 'FAIL',
  });
  expect(await client.workflow.executeUpdateWithStart('run', { args: [{}], startWorkflowOperation })).toBe(2);
  await until(async () => (await statusOf(project)).cycles === 2);
});
