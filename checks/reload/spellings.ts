import { onBothSides, SIDES, type SideName } from '../../catalog/rules.ts';
import type { ComparedColumn } from '../comparison.ts';
import type { Value } from '../values/rule.ts';

/** How each side spells the values of a column. Under `map`, `trim` or a key map, the two differ. */
export class Spellings {
  private readonly known = onBothSides(() => new Map<Value, Set<string | null>>());

  constructor(readonly column: ComparedColumn) {}

  /** Returns the text's value. */
  add(side: SideName, text: string | null): Value {
    const value = this.column.rule.read[side](text);
    this.known[side].set(value, (this.known[side].get(value) ?? new Set<string | null>()).add(text));
    return value;
  }

  /** A side that lacks the value gets the other's spelling, if it would read that the same. */
  of(side: SideName, value: Value): (string | null)[] {
    const own = this.known[side].get(value);
    if (own) return [...own];
    const borrowed = SIDES.flatMap((other) => [...(this.known[other].get(value) ?? [])]);
    return borrowed.filter((text) => this.column.rule.read[side](text) === value).slice(0, 1);
  }
}
