import { type ColumnOptions, onBothSides, type SideName, type Sides } from '../../catalog/rules.ts';
import type { LogicalType } from '../../catalog/types.ts';
import type { ComparedColumn, KeyMap } from '../comparison.ts';
import { domainOf } from '../values/readers.ts';
import { type Value, type ValueRule, valueRule } from '../values/rule.ts';
import { pooledSpellings } from '../values/spelling.ts';

export type { KeyMap };

/** The only options that have a meaning for a reference. */
export const REFERENCE_OPTIONS = ['trim', 'empty_is_null', 'null_values'] as const;

/** Reads a key of type `source`, and a reference to it of type `target`, within one side. */
function withinSide(name: string, types: Sides<LogicalType>, options: ColumnOptions = {}): ValueRule {
  const spellings = onBothSides((side) => pooledSpellings([types[side]]));
  return valueRule({ name, types, domain: domainOf(types), options, spellings });
}

/** Each side's keys are read in their own terms, since the lake's may be of another type altogether. */
export function surrogateRule(name: string, types: Sides<LogicalType>): ValueRule {
  const own = onBothSides((side) => withinSide(name, { source: types[side], target: types[side] }));
  return {
    ...own.source,
    input: undefined,
    read: onBothSides((side) => own[side].read.source),
    provable: false,
    native: { source: false, target: false },
  };
}

export function isUnmapped(value: Value): boolean {
  return value?.[0] === '?';
}

/** Reads a reference of either side as the mart's key. One that the map lacks equals nothing on the other side. */
export function referenceRule({ name, sides, references }: ComparedColumn, map: KeyMap): ValueRule {
  const old = surrogateRule(name, map.types);
  const isNumber = old.domain === 'number';
  const asOld = (value: Value): string => (isNumber ? (value as string) : `=${value}`);
  const olds = map.keys.source.map((text) => asOld(old.read.source(text)));
  const translator = (side: SideName): ((text: string | null) => Value) => {
    const { read } = withinSide(
      name,
      { source: map.types[side], target: sides[side].value.column.type },
      references?.options,
    );
    const known = new Map<Value, string | undefined>();
    for (const [at, text] of map.keys[side].entries()) {
      const key = read.source(text);
      // Keys that differ as text, like 7 and 07, may be one to a reference that is a number.
      known.set(key, known.has(key) ? undefined : olds[at]);
    }
    return (text) => {
      const value = read.target(text);
      return value === null ? null : (known.get(value) ?? `?${side} ${value}`);
    };
  };
  return {
    ...old,
    domain: isNumber ? 'number' : 'none',
    read: onBothSides(translator),
    constant: (text) => asOld(old.constant(text)),
  };
}

/** How each bound reference was mapped, so that a change in a dimension's rules is a change in the table's. */
export function describeReferences(columns: ComparedColumn[], own?: string): string[] {
  return columns.flatMap(({ name, references }) =>
    references?.map && references.dimension !== own
      ? `${name}: references: ${references.dimension} (${references.map.applied.join('; ')})`
      : [],
  );
}
