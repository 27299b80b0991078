import { setTimeout } from 'node:timers/promises';
import { onBothSides } from '../catalog/rules.ts';
import { openTable, type PinnedPair } from '../checks/opening.ts';
import { verified } from '../checks/outcome.ts';
import { basisOf } from '../checks/reuse/saved-work.ts';
import { compareSlice } from '../checks/slices/compare.ts';
import type { Slice } from '../checks/slices/slice.ts';
import type { ConfigFiles } from '../config/files.ts';
import { StateGone } from '../engines/errors.ts';
import type { Lease } from '../store/leases.ts';
import type { SliceBoard } from '../store/slice-board.ts';
import { configOfCycle } from './cycle-config.ts';
import type { FinishedSlice, Offer } from './offering.ts';
import { pinOnce } from './pinning.ts';
import type { Resources } from './resources.ts';

const POLL_MS = 1000;

/** Compares slices of the tables whose snapshots other workers hold. Whatever it leaves undone, they do themselves. */
export class Helping {
  private presence?: Lease;
  /** The offers that it has taken up, until they are withdrawn. Each is tried once. */
  private readonly taken = new Map<string, { withdrawn: AbortController; done: Promise<void> }>();

  constructor(
    private readonly board: SliceBoard,
    private readonly taskQueue: string,
    private readonly files: ConfigFiles,
    private readonly resources: Resources,
    private readonly warn: (message: string) => void,
  ) {}

  /** It never fails. */
  async runUntil(stop: AbortSignal): Promise<void> {
    await this.board.removeOrphans().catch(() => undefined);
    while (!stop.aborted) {
      // The activities report a store that does not answer.
      await this.poll(stop).catch(() => undefined);
      await setTimeout(POLL_MS, undefined, { signal: stop }).catch(() => undefined);
    }
    await this.presence?.release();
    await Promise.all([...this.taken.values()].map(({ done }) => done));
  }

  private async poll(stop: AbortSignal): Promise<void> {
    if (!this.presence || this.presence.lost.aborted) this.presence = await this.board.announce(this.taskQueue);
    const open = await this.board.offersOfOthers(this.taskQueue);
    for (const [id, { withdrawn }] of this.taken) {
      if (open.includes(id)) continue;
      withdrawn.abort();
      this.taken.delete(id);
      // Its holder may have died.
      await this.board.removeOrphans();
    }
    for (const id of open.filter((candidate) => !this.taken.has(candidate))) {
      const offer = await this.board.offer<Offer>(id);
      if (!offer) continue;
      const withdrawn = new AbortController();
      this.taken.set(id, { withdrawn, done: this.help(id, offer, AbortSignal.any([stop, withdrawn.signal])) });
    }
  }

  private async help(id: string, offer: Offer, signal: AbortSignal): Promise<void> {
    try {
      const config = await configOfCycle(offer.ref, this.files, this.resources);
      const { connections, atWork } = this.resources;
      await pinOnce(offer, config, connections, signal, (pinned) =>
        atWork.track(offer.pair.id, offer.ref, (progress) => this.takeSlices(id, offer, { ...pinned, progress })),
      );
    } catch (error) {
      const isOver = signal.aborted || !(await this.board.offer(id).catch(() => undefined));
      // The error's own text may hold values, which no log gets.
      const cause = error instanceof StateGone ? 'does not see it as its holder does' : 'could not read it';
      if (!isOver) this.warn(`This worker leaves the slices of ${offer.pair.id} to others, since it ${cause}.`);
    }
  }

  private async takeSlices(id: string, { pair, locations, basis, slices }: Offer, pinned: PinnedPair): Promise<void> {
    const { comparison } = await openTable(pair, pinned);
    if (basisOf(comparison, locations) !== basis) throw new StateGone('This worker would read the table differently.');
    for (;;) {
      pinned.signal.throwIfAborted();
      const claim = await this.board.claim(id, slices.length);
      if (!claim) return;
      try {
        const partial = await compareSlice(comparison, slices[claim.slice] as Slice);
        await verified(comparison);
        const record = onBothSides((side) => {
          const { statements, notes } = pinned.snapshots[side];
          return { statements: statements.splice(0), notes: notes.map(String) };
        });
        const finished: FinishedSlice = { partial, record };
        await this.board.finish(id, claim.slice, finished);
      } finally {
        await claim.release();
      }
    }
  }
}
