import { setTimeout } from 'node:timers/promises';
import { SIDES, type Sides } from '../catalog/rules.ts';
import { say, words } from '../catalog/sentence.ts';
import { type Comparison, tokensOf } from '../checks/comparison.ts';
import type { Helpers } from '../checks/scan.ts';
import { compareSlice } from '../checks/slices/compare.ts';
import type { PartialResult, Slice } from '../checks/slices/slice.ts';
import { Interrupted } from '../engines/errors.ts';
import type { CycleRef } from '../store/cycles.ts';
import type { SliceBoard } from '../store/slice-board.ts';
import type { Placed } from './related.ts';

/** All that another worker needs to compare slices of the very same state. */
export interface Offer extends Placed {
  ref: CycleRef;
  tokens: Sides<string>;
  /** Digest of how the table is read. */
  basis: string;
  slices: Slice[];
}

export interface FinishedSlice {
  partial: PartialResult;
  /** What a helper's snapshots recorded while it read the slice. The notes have their quotes hidden. */
  record?: Sides<{ statements: string[]; notes: string[] }>;
}

/** Where a table's slices may be offered. */
export interface Sharing {
  board: SliceBoard;
  taskQueue: string;
  ref: CycleRef;
}

const POLL_MS = 250;

/**
 * The side of the worker that holds a table's snapshots. It takes slices like any other, also those whose worker has
 * died, so it never depends on help. If it fails, all results go with its offer.
 */
export class Offering implements Helpers {
  constructor(
    private readonly sharing: Sharing,
    private readonly placed: Placed,
  ) {}

  count(): Promise<number> {
    return this.sharing.board.otherWorkers(this.sharing.taskQueue);
  }

  async *share(slices: Slice[], table: Comparison, basis: string): AsyncIterable<PartialResult> {
    const { board, taskQueue, ref } = this.sharing;
    const { pair, locations } = this.placed;
    const tokens = await tokensOf(table);
    if (!tokens) throw new Interrupted('The snapshots can no longer be shared.');

    const offer: Offer = { ref, pair, locations, tokens, basis, slices };
    const { id, withdraw } = await board.post(taskQueue, offer);
    try {
      await this.finishAll(id, slices, table);
      for (const slice of slices.keys()) {
        const finished = await board.result<FinishedSlice>(id, slice);
        if (!finished) throw new Interrupted('The result of a slice was lost from the store.');
        addRecord(table, finished);
        yield finished.partial;
      }
    } finally {
      await withdraw();
    }
  }

  private async finishAll(id: string, slices: Slice[], table: Comparison): Promise<void> {
    const { board } = this.sharing;
    while ((await board.unfinished(id, slices.length)).length > 0) {
      const claim = await board.claim(id, slices.length);
      if (!claim) {
        table.progress?.stayIn('slices');
        await setTimeout(POLL_MS, undefined, { signal: table.signal });
        continue;
      }
      try {
        const finished: FinishedSlice = { partial: await compareSlice(table, slices[claim.slice] as Slice) };
        await board.finish(id, claim.slice, finished);
      } finally {
        await claim.release();
      }
    }
  }
}

function addRecord({ sides }: Comparison, { record }: FinishedSlice): void {
  if (!record) return;
  for (const side of SIDES) {
    const { statements, notes } = sides[side].snapshot;
    statements.push(...record[side].statements);
    const known = notes.map(String);
    for (const note of record[side].notes) if (!known.includes(note)) notes.push(say`${words(note)}`);
  }
}
