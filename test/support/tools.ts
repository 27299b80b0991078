import { vi } from 'vitest';
import { main } from '../../app/cli/program.ts';

/**
 * Runs a command in this process, which spares the second that starting one takes. Calls must not overlap.
 * A path in `words` must be absolute.
 */
export async function inProcess(project, words) {
  const list = typeof words === 'string' ? words.split(' ') : words;
  const output = { stdout: '', stderr: '' };
  const spies = Object.keys(output).map((stream) =>
    vi.spyOn(process[stream], 'write').mockImplementation((text) => {
      output[stream] += text;
      return true;
    }),
  );
  const signals = ['SIGINT', 'SIGTERM'].map((name) => [name, process.listeners(name)]);
  try {
    const status = await main(['node', 'lakeproof', '-c', project.configFile, ...list]);
    return { status, ...output, json: list.includes('--json') ? JSON.parse(output.stdout) : undefined };
  } finally {
    for (const spy of spies) spy.mockRestore();
    for (const [name, earlier] of signals)
      for (const listener of process.listeners(name)) if (!earlier.includes(listener)) process.off(name, listener);
  }
}
