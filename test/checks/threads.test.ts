/* The threads run the built code, so this is no unit test. */
import { expect, it } from 'vitest';
import { Court } from '../../checks/bulk/court.ts';
import { explain } from '../../engines/errors.ts';
import { formatLines } from '../../engines/lines.ts';
import { tableOf } from '../unit/rows/table.ts';
import { bigint, text } from '../unit/values/judge.ts';

/** Enough to be handed to threads. */
const LINES = formatLines(Array.from({ length: 9000 }, (_, id) => [String(id), 'x'.repeat(1000)]));

async function judge(changes, lake = LINES, whileReading = () => {}) {
  const court = new Court({ ...tableOf({ id: [bigint], v: [text] }, ['id']), collectsKeys: false, ...changes });
  try {
    await court.add('source', LINES);
    whileReading();
    await court.add('target', lake);
    return await court.judge();
  } finally {
    await court.close();
  }
}

it("a thread's refusal keeps its words", async () => {
  const error = await judge({}, Buffer.from('====\t1\t\xff\n', 'latin1')).catch((thrown) => thrown);
  expect(explain(error)).toBe('A text value is not valid Unicode.');
});

it('any other failure keeps its code, and hides its text', async () => {
  const error = await judge({ folder: '/no/such/folder' }).catch((thrown) => thrown);
  expect(explain(error)).toMatch(/^The reading failed with Error ENOENT\. Its text may quote a value/);
});

it('threads stop when the table is cancelled', async () => {
  const stop = new AbortController();
  const reason = new Error('stopped');
  await expect(judge({ signal: stop.signal }, LINES, () => stop.abort(reason))).rejects.toBe(reason);
});
