import { LIMITS } from '../../catalog/limits.ts';
import type { SideName } from '../../catalog/rules.ts';
import type { Row } from '../../engines/engine.ts';
import { type KeyId, KeyIds } from '../key-ids.ts';
import type { JudgedTable } from '../rows/judge.ts';

/** Differing keys as plain data, each with the size of its row. */
export interface DifferingKeysData {
  sizes: [KeyId, number][];
  isPartial: boolean;
}

/** The keys under which rows differ, as many as can be followed. */
export class DifferingKeys {
  /** More differed than `ids` holds. */
  isPartial = false;
  private readonly sizes = new Map<KeyId, number>();
  private readonly keys: KeyIds;
  private characters = 0;

  constructor(table: JudgedTable) {
    this.keys = new KeyIds(table);
  }

  get ids(): KeyId[] {
    return [...this.sizes.keys()];
  }

  add(side: SideName, read: () => Row): void {
    if (this.isPartial) return;
    const row = read();
    const characters = row.reduce((sum, text) => sum + (text?.length ?? 0) + 1, 0);
    this.addId(this.keys.idOfRow(side, row), characters);
  }

  merge(other: DifferingKeysData): void {
    for (const [id, characters] of other.sizes) this.addId(id, characters);
    this.isPartial ||= other.isPartial;
  }

  data(): DifferingKeysData {
    return { sizes: [...this.sizes], isPartial: this.isPartial };
  }

  private addId(id: KeyId, characters: number): void {
    if (this.sizes.has(id)) return;
    this.characters += characters;
    const isFull = this.sizes.size >= LIMITS.recheckedKeys || this.characters > LIMITS.keptBytes / 4;
    if (isFull && this.sizes.size > 0) this.isPartial = true;
    else this.sizes.set(id, characters);
  }
}
