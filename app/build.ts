import { chmodSync, copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { bundleWorkflowCode, DefaultLogger } from '@temporalio/worker';
import { build } from 'rolldown';
import { isUnbundled } from './unbundled.ts';

/* The last step of the build. It runs from dist/app. */
const inDist = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

// A worker that loads this bundle starts without running webpack.
const { code } = await bundleWorkflowCode({
  workflowsPath: inDist('workflows/index.js'),
  logger: new DefaultLogger('ERROR'),
});
writeFileSync(inDist('workflows/bundle.js'), code);

copyFileSync(inDist('../engines/jdbc/Bridge.java'), inDist('engines/jdbc/Bridge.java'));

// Loading a thousand small modules took a third of a repeat cycle.
await build({
  input: inDist('app/cli/program.js'),
  platform: 'node',
  // Node 20 has no `navigator`, and pg would load all of `fetch` to learn where it runs.
  transform: { define: { navigator: '{ userAgent: "Node.js" }' } },
  external: isUnbundled,
  // As deep as app/server, which finds the workflow bundle by a relative path.
  output: { dir: inDist('app/bundled'), format: 'esm' },
});
const bin = inDist('app/cli/bin.cjs');
writeFileSync(bin, readFileSync(bin, 'utf8').replace('./program.js', '../bundled/program.js'));
chmodSync(bin, 0o755);
