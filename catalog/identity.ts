import { digestOf } from './digest.ts';
import { bareName, groupBy } from './names.ts';
import type { PlannedPair } from './pairing.ts';
import type { TableRef } from './rules.ts';
import type { KnownEntry } from './scope-entry.ts';
import { tableId } from './table.ts';

type Unnamed = Omit<PlannedPair, 'id'>;
/** `named` are the comparisons of the same source that have their ids already. */
type Likeness = (pair: Unnamed, entry: KnownEntry, named: Unnamed[]) => boolean;

const idOf = (ref: TableRef): string => tableId(ref.connection, ref);

export function isLocated({ target, rules, settled }: Unnamed): boolean {
  return target.table !== undefined || (rules.query?.target !== undefined && !settled);
}

/** A target that was not found is spelled as the config has it, which may lack its schema, or differ in case or punctuation. */
export function maySpellAlike(a: TableRef, b: TableRef | undefined): boolean {
  if (a.connection !== b?.connection || bareName(a.name) !== bareName(b.name)) return false;
  return a.schema === '' || b.schema === '' || bareName(a.schema) === bareName(b.schema);
}

const hasTarget = (pair: Unnamed, { target }: KnownEntry): boolean =>
  target !== undefined && idOf(pair.target) === idOf(target);

const mayHaveTarget = (pair: Unnamed, entry: KnownEntry): boolean =>
  maySpellAlike(pair.target, entry.target) && !(entry.isCutOver && isLocated(pair));

const subjectOf = ({ target, rules }: Unnamed): string => digestOf([idOf(target), rules.where, rules.query]);

/** An approval was about the tables in the places to which the connections pointed then. */
function hasMoved(pair: Unnamed, { isCutOver, placement = pair.placement }: KnownEntry): boolean {
  return isCutOver && placement !== pair.placement;
}

/** The closest first. The rules only tell apart two comparisons of the same tables. */
const LIKENESSES: Likeness[] = [
  (pair, entry) => hasTarget(pair, entry) && entry.rules === digestOf(pair.rules),
  (pair, entry) => mayHaveTarget(pair, entry) && entry.rules === digestOf(pair.rules),
  hasTarget,
  mayHaveTarget,
  // A corrected target replaces the entry, unless that has been approved. A copy of another comparison corrects nothing.
  (pair, entry, named) => !entry.isCutOver && !named.some((other) => subjectOf(other) === subjectOf(pair)),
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
        const named = own.filter((other) => ids.has(other));
        const entry = [...free].find((candidate) => !hasMoved(pair, candidate) && isLike(pair, candidate, named));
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
