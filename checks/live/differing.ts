import { LIMITS } from '../../catalog/limits.ts';
import type { SideName } from '../../catalog/rules.ts';
import type { Row } from '../../engines/engine.ts';
import type { Comparison } from '../comparison.ts';
import { type KeyId, Keys } from '../keyed.ts';

/** The keys under which rows differ, as many as can be followed. */
export class DifferingKeys {
  readonly ids = new Set<KeyId>();
  /** More differed than `ids` holds. */
  isPartial = false;
  private readonly keys: Keys;
  private characters = 0;

  constructor(comparison: Comparison) {
    this.keys = new Keys(comparison);
  }

  add(side: SideName, read: () => Row): void {
    if (this.isPartial) return;
    const row = read();
    const id = this.keys.idOfRow(side, row);
    if (this.ids.has(id)) return;
    this.characters += row.reduce((sum, text) => sum + (text?.length ?? 0) + 1, 0);
    const isFull = this.ids.size >= LIMITS.recheckedKeys || this.characters > LIMITS.keptBytes / 4;
    if (isFull && this.ids.size > 0) this.isPartial = true;
    else this.ids.add(id);
  }
}
