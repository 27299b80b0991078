import { digestOf } from './digest.ts';
import { groupBy, looseName } from './names.ts';
import type { PlannedPair } from './pairing.ts';
import type { TableRef } from './rules.ts';
import type { KnownEntry } from './scope.ts';
import { tableId } from './table.ts';

type Unnamed = Omit<PlannedPair, 'id'>;
type Likeness = (pair: Unnamed, entry: KnownEntry) => boolean;

const idOf = (ref: TableRef): string => tableId(ref.connection, ref);

export function isLocated({ target, rules, settled }: Unnamed): boolean {
  return target.table !== undefined || (rules.query?.target !== undefined && !settled);
}

/** A target that was not found is spelled as the config has it, which may lack its schema or its capitals. */
export function maySpellAlike(a: TableRef, b: TableRef | undefined): boolean {
  if (a.connection !== b?.connection || looseName(a.name) !== looseName(b.name)) return false;
  return a.schema === '' || b.schema === '' || looseName(a.schema) === looseName(b.schema);
}

const hasTarget: Likeness = (pair, { target }) => target !== undefined && idOf(pair.target) === idOf(target);

const mayHaveTarget: Likeness = (pair, entry) =>
  maySpellAlike(pair.target, entry.target) && !(entry.isCutOver && isLocated(pair));

/** The closest first. The rules only tell apart two comparisons of the same tables. */
const LIKENESSES: Likeness[] = [
  (pair, entry) => hasTarget(pair, entry) && entry.rules === digestOf(pair.rules),
  (pair, entry) => mayHaveTarget(pair, entry) && entry.rules === digestOf(pair.rules),
  hasTarget,
  mayHaveTarget,
  // A corrected target replaces the entry, unless that has been approved.
  (_, entry) => !entry.isCutOver,
];

/**
 * Gives each comparison the id that the ledger has for its source and target, or else a new one: the source's id, and
 * `#2`, `#3` after it for further comparisons of that source.
 */
export function withIds(pairs: readonly Unnamed[], ledger: readonly KnownEntry[]): PlannedPair[] {
  const known = groupBy(ledger, ({ source }) => idOf(source));
  const ids = new Map<Unnamed, string>();
  const taken = new Set(ledger.map(({ id }) => id));
  for (const [source, own] of groupBy(pairs, (pair) => idOf(pair.source))) {
    const free = new Set(known.get(source));
    const unnamed = (): Unnamed[] => own.filter((pair) => !ids.has(pair));
    for (const isLike of LIKENESSES) {
      for (const pair of unnamed()) {
        const entry = [...free].find((candidate) => isLike(pair, candidate));
        if (!entry) continue;
        free.delete(entry);
        ids.set(pair, entry.id);
      }
    }
    for (const pair of unnamed()) {
      let id = source;
      for (let number = 2; taken.has(id); number++) id = `${source}#${number}`;
      taken.add(id);
      ids.set(pair, id);
    }
  }
  return pairs.map((pair) => ({ id: ids.get(pair) as string, ...pair }));
}
