import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { codeOf, messageOf, Unverifiable } from '../../engines/errors.ts';
import type { ComparedColumn } from '../comparison.ts';
import { valueRule } from '../values/rule.ts';
import { Clerk } from './clerk.ts';
import type { Answer, PortableBrief, Request } from './threads.ts';

/* What runs in a thread. It is ended from outside, so its signal never fires. */

const { columns: portable, key, ...rest } = workerData as PortableBrief;
const columns = portable.map((column): ComparedColumn => ({ ...column, rule: valueRule(column.rule) }));
const { signal } = new AbortController();
const clerk = new Clerk({ ...rest, columns, key: key.map((at) => columns[at] as ComparedColumn), signal });
const port = parentPort as MessagePort;

async function answer(request: Request): Promise<void> {
  switch (request.task) {
    case 'spill': {
      const { side, batch, length } = request;
      clerk.spill(side, Buffer.from(batch, 0, length));
      return port.postMessage({ result: batch } satisfies Answer, [batch]);
    }
    case 'finishSpilling':
      return port.postMessage({ result: clerk.finishSpilling() } satisfies Answer);
    case 'judgePartitions':
      await clerk.judgePartitions(request.spilled);
      return port.postMessage({} satisfies Answer);
    case 'report':
      return port.postMessage({ result: clerk.report() } satisfies Answer);
  }
}

port.on('message', (request: Request) => {
  answer(request).catch((error: unknown) => {
    const failure = { message: messageOf(error), code: codeOf(error), isSafe: error instanceof Unverifiable };
    port.postMessage({ failure } satisfies Answer);
  });
});
