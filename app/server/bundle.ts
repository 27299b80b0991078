import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { bundleWorkflowCode, DefaultLogger } from '@temporalio/worker';

/* Part of the build. A worker that loads this bundle starts without running webpack. */
const inBuild = (path: string): string => fileURLToPath(new URL(`../../workflows/${path}`, import.meta.url));
const { code } = await bundleWorkflowCode({ workflowsPath: inBuild('index.js'), logger: new DefaultLogger('ERROR') });
writeFileSync(inBuild('bundle.js'), code);
