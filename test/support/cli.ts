import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { Client, Connection } from '@temporalio/client';
import { onTestFinished } from 'vitest';
import { ServerClient } from '../../app/cli/client.ts';
import { services } from './marts.ts';
import { until } from './waiting.ts';

export const ROOT = resolve(import.meta.dirname, '../..');
export const BIN = join(ROOT, JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).bin.lakeproof);
const NODE_FLAGS = process.env.LAKEPROOF_TEST_NODE_FLAGS?.split(' ') ?? [];

export function launch(project, words, { env = {}, bin = BIN, detached = false } = {}) {
  const PATH = [services.temporal && dirname(services.temporal.program), process.env.PATH].join(delimiter);
  const child = spawn(process.execPath, [...NODE_FLAGS, bin, ...words], {
    cwd: project.folder,
    // Node reads extra authorities at every start, and these commands reach only loopback.
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined, PATH, ...env },
    detached,
  });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      output[stream] += text;
    });
  }
  return { child, output, closed: once(child, 'close') };
}

/** Runs the built command in the project's folder. */
export async function lakeproof(project, words, options?) {
  const list = typeof words === 'string' ? words.split(' ') : words;
  const { output, closed } = launch(project, list, options);
  const [status] = await closed;
  return { status, ...output, json: list.includes('--json') ? JSON.parse(output.stdout) : undefined };
}

/** Starts `serve` in a process group of its own, which ends with the test. */
export async function serve(project, { words = [], ...options } = {}) {
  const { child, output, closed } = launch(project, ['serve', '--json', ...words], { ...options, detached: true });
  const killAll = async () => {
    try {
      process.kill(-child.pid, 'SIGKILL');
    } catch {
      // It has stopped already.
    }
    await closed;
  };
  onTestFinished(killAll);
  await until(() => output.stdout.endsWith('}\n') || child.exitCode !== null);
  if (child.exitCode !== null) throw new Error(output.stderr);
  const { error, ...addresses } = JSON.parse(output.stdout);
  if (error) throw new Error(error);
  return { ...addresses, child, output, closed, killAll };
}

/** What `status --json` prints. Polling with a process each time would starve the server. */
export function statusOf(project) {
  return new ServerClient(project.configFile, 'sales').get();
}

export async function temporalClient(address) {
  const connection = await Connection.connect({ address });
  onTestFinished(() => connection.close());
  return new Client({ connection });
}

/** Every history on the server, with its payloads decoded. */
export async function historiesAsText(client) {
  const texts = [];
  for await (const { workflowId, runId } of client.workflow.list()) {
    const history = await client.workflow.getHandle(workflowId, runId).fetchHistory();
    texts.push(JSON.stringify(history));
    const decode = (node) =>
      node instanceof Uint8Array
        ? texts.push(Buffer.from(node).toString())
        : node && typeof node === 'object' && Object.values(node).forEach(decode);
    decode(history.events);
  }
  return texts.join('\n');
}
