import type { PlannedPair, Reference } from '../catalog/pairing.ts';
import { referencesInKey } from '../catalog/references.ts';
import { say, words } from '../catalog/sentence.ts';
import { keyMapOf, type PinnedPair } from '../checks/opening.ts';
import type { KeyMap } from '../checks/rekeying/key-map.ts';
import { Unverifiable } from '../engines/errors.ts';
import type { Work } from '../store/cycles.ts';

export type Placed = Pick<Work, 'pair' | 'locations'>;
export type Pin = <T>(placed: Placed, work: (pinned: PinnedPair) => Promise<T>) => Promise<T>;

/**
 * Opens a table with the key maps that it needs, and the tables related to it. Each is pinned only after the one
 * before it has been released, so that no activity waits for a connection while it holds one.
 */
export class Related {
  private readonly placed: Map<string, Placed>;
  private readonly maps = new Map<string, KeyMap>();

  constructor(
    own: Placed,
    private readonly pinAlone: Pin,
  ) {
    this.placed = new Map([own, ...(own.pair.related ?? [])].map((placed) => [placed.pair.id, placed]));
  }

  async pin<T>(id: string, work: (pinned: PinnedPair) => Promise<T>): Promise<T> {
    const placed = this.placed.get(id) as Placed;
    await this.build(placed.pair, placed.pair.references ?? [], []);
    return this.pinAlone(placed, (pinned) => work({ ...pinned, keyMaps: this.maps }));
  }

  pair(id: string): PlannedPair {
    return (this.placed.get(id) as Placed).pair;
  }

  private async build(from: PlannedPair, references: Reference[], waiting: string[]): Promise<void> {
    for (const { column, dimension: id } of references) {
      if (id === from.id || this.maps.has(id)) continue;
      const placed = this.placed.get(id) as Placed;
      const { pair } = placed;
      try {
        if (pair.settled) throw new Unverifiable(words(pair.settled.message));
        if (waiting.includes(id))
          throw new Unverifiable('Its `key` leads back to itself, so no key can be mapped first.');
        await this.build(pair, referencesInKey(pair), [...waiting, id]);
        this.maps.set(id, await this.pinAlone(placed, (pinned) => keyMapOf(pair, { ...pinned, keyMaps: this.maps })));
      } catch (error) {
        if (!(error instanceof Unverifiable)) throw error;
        throw new Unverifiable(say`${words(column)} references ${words(id)}. ${error.sentence}`);
      }
    }
  }
}
