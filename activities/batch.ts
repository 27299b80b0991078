import { Context } from '@temporalio/activity';
import type { ConfigFiles } from '../config/files.ts';
import { settledResult } from '../cutover/planned.ts';
import type { CycleRef } from '../store/cycles.ts';
import { advanceTable, connectionsOf } from './compare.ts';
import { configOfCycle } from './cycle-config.ts';
import { waitForHours } from './hours.ts';
import type { Waiting } from './rechecks.ts';
import { noWorkerMessage } from './remote-harvest.ts';
import type { Resources } from './resources.ts';
import { type Wait, waitFor } from './wait.ts';

/** The tables of a batch that wait for late rows, by their position. */
export type WaitingTables = Record<number, Waiting>;

export type BatchProgress = { status: 'done' } | (Wait & { waiting: WaitingTables });

export interface BatchActivities {
  /** Compares the tables of the batch that have no result yet. `waiting` is what the last run returned. */
  compareTables(input: { ref: CycleRef; batch: number; waiting?: WaitingTables }): Promise<BatchProgress>;
  /** Makes them unverified instead, since their task queue has no worker. */
  abandonBatch(input: { ref: CycleRef; batch: number; taskQueue: string }): Promise<void>;
}

export function createBatchActivities(files: ConfigFiles, resources: Resources, now: () => number): BatchActivities {
  const { cycles } = resources.store;
  return {
    async compareTables({ ref, batch, waiting: waited = {} }) {
      const pending = await cycles.pending(ref, batch);
      if (pending.length === 0) return { status: 'done' };
      const config = await configOfCycle(ref, files, resources);
      const { board } = resources;
      const options = {
        sharing: board && { board, ref, taskQueue: Context.current().info.taskQueue },
        full: (await cycles.progress(ref))?.full ?? true,
        waivers: await resources.store.waivers.unrevoked(ref.migration),
        signal: Context.current().cancellationSignal,
      };
      const waiting: WaitingTables = {};
      let opensAt = Infinity;
      for (const work of pending) {
        if (resources.draining?.aborted) return { ...waitFor('worker', 1), waiting: { ...waited, ...waiting } };
        const { pair, position } = work;
        const closedMs = pair.settled ? 0 : waitForHours(config, connectionsOf(pair), now());
        const before = waited[position];
        if (before && (closedMs > 0 || before.dueAt > Date.now())) {
          waiting[position] = { ...before, dueAt: Math.max(before.dueAt, Date.now() + closedMs) };
          continue;
        }
        if (closedMs > 0) {
          opensAt = Math.min(opensAt, Date.now() + closedMs);
          continue;
        }
        const recheckEntry = { name: ['recheck', config.name, pair.id], owner: `${ref.migration}/${ref.cycle}` };
        const step = await resources.atWork.track(pair.id, ref, (progress) =>
          advanceTable(work, config, resources, { ...options, progress }, recheckEntry, before),
        );
        if ('result' in step) await cycles.saveOutcome(ref, position, step);
        else {
          await cycles.noteWaiting(ref, position);
          waiting[position] = step;
        }
      }
      const dueAt = Math.min(opensAt, ...Object.values(waiting).map((table) => table.dueAt));
      if (dueAt === Infinity) return { status: 'done' };
      return { ...waitFor(opensAt === Infinity ? 'rows' : 'hours', Math.max(1, dueAt - Date.now())), waiting };
    },

    async abandonBatch({ ref, batch, taskQueue }) {
      for (const { pair, position } of await cycles.pending(ref, batch)) {
        const result = settledResult(pair, { verdict: 'unverified', message: noWorkerMessage(taskQueue) });
        await cycles.saveOutcome(ref, position, { result, rulesDigest: '', readInFull: false });
      }
    },
  };
}
