import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { SideName, Sides } from '../../catalog/rules.ts';
import { say, words } from '../../catalog/sentence.ts';
import { Unverifiable } from '../../engines/errors.ts';
import type { ComparedColumn } from '../comparison.ts';
import type { Brief } from '../rows/rulings.ts';
import type { RuleInput } from '../values/rule.ts';
import { Clerk, type ClerkReport, type Spilled } from './clerk.ts';
import type { Written } from './spill.ts';

/** A brief as plain data. The key is given by its positions. */
export interface PortableBrief extends Omit<Brief, 'columns' | 'key' | 'signal' | 'onDifference'> {
  columns: (Omit<ComparedColumn, 'rule'> & { rule: RuleInput })[];
  key: number[];
}

export type Request =
  | { task: 'spill'; side: SideName; batch: ArrayBuffer; length: number }
  | { task: 'judgePartitions'; spilled: Spilled[] }
  | { task: 'finishSpilling' | 'report' };

export interface Answer {
  result?: unknown;
  failure?: { message: string; code: string; isSafe: boolean };
}

/** A clerk, in a thread of its own or in this one. Only calls to `spill` may overlap. */
export interface HiredClerk {
  /** Takes the batch, and gives it back to be filled again. */
  spill(side: SideName, batch: ArrayBuffer, length: number): Promise<ArrayBuffer>;
  finishSpilling(): Promise<Sides<Written>>;
  judgePartitions(spilled: Spilled[]): Promise<void>;
  report(): Promise<ClerkReport>;
  dismiss(): Promise<void>;
}

/** Each takes about 100 MB. */
const MOST_THREADS = 4;
let runningThreads = 0;

/** As many as there are cores that no other table has taken, and at least one. */
export function hireClerks(brief: Brief): HiredClerk[] {
  const { columns, key, signal, onDifference, folder, segmenting, collectsKeys, fitsFile } = brief;
  // A key map is too large to copy, and a listener cannot be sent.
  if (onDifference || columns.some(({ rule }) => !rule.input)) return [inThisThread(new Clerk(brief))];
  const count = Math.max(1, Math.min(MOST_THREADS, availableParallelism()) - runningThreads);
  const portable: PortableBrief = {
    ...{ folder, segmenting, collectsKeys, fitsFile },
    columns: columns.map((column) => ({ ...column, rule: column.rule.input as RuleInput })),
    key: key.map((column) => columns.indexOf(column)),
  };
  return Array.from({ length: count }, () => new ClerkThread(portable, signal));
}

function inThisThread(clerk: Clerk): HiredClerk {
  return {
    async spill(side, batch, length) {
      clerk.spill(side, Buffer.from(batch, 0, length));
      return batch;
    },
    finishSpilling: async () => clerk.finishSpilling(),
    judgePartitions: (spilled) => clerk.judgePartitions(spilled),
    report: async () => clerk.report(),
    dismiss: async () => clerk.close(),
  };
}

class ClerkThread implements HiredClerk {
  private readonly worker: Worker;
  /** Answers come in the order of the requests. */
  private readonly waiting: { resolve(result: unknown): void; reject(error: unknown): void }[] = [];
  private failure?: unknown;
  private readonly onAbort = (): void => this.fail(this.signal.reason);

  constructor(
    brief: PortableBrief,
    private readonly signal: AbortSignal,
  ) {
    // package.json names the file, since this module may be running from a bundle.
    this.worker = new Worker(createRequire(import.meta.url).resolve('#clerk-thread'), { workerData: brief });
    runningThreads++;
    this.worker.on('message', ({ result, failure }: Answer) => {
      if (!failure) this.waiting.shift()?.resolve(result);
      else if (failure.isSafe) this.fail(new Unverifiable(say`${words(failure.message)}`));
      else this.fail(Object.assign(new Error(failure.message), { code: failure.code }));
    });
    this.worker.on('error', (error) => this.fail(error));
    this.worker.on('exit', () => this.fail(new Error('A thread ended before its work.')));
    signal.addEventListener('abort', this.onAbort);
  }

  spill(side: SideName, batch: ArrayBuffer, length: number): Promise<ArrayBuffer> {
    return this.ask({ task: 'spill', side, batch, length }, [batch]);
  }

  finishSpilling(): Promise<Sides<Written>> {
    return this.ask({ task: 'finishSpilling' });
  }

  judgePartitions(spilled: Spilled[]): Promise<void> {
    return this.ask({ task: 'judgePartitions', spilled });
  }

  report(): Promise<ClerkReport> {
    return this.ask({ task: 'report' });
  }

  /** Node closes the files that a thread has left open. */
  async dismiss(): Promise<void> {
    this.signal.removeEventListener('abort', this.onAbort);
    await this.worker.terminate();
    runningThreads--;
  }

  private ask<Result>(request: Request, transferred: ArrayBuffer[] = []): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.signal.throwIfAborted();
      if (this.failure) throw this.failure;
      this.worker.postMessage(request, transferred);
      this.waiting.push({ resolve, reject });
    });
  }

  private fail(error: unknown): void {
    this.failure ??= error;
    for (const { reject } of this.waiting.splice(0)) reject(this.failure);
  }
}
