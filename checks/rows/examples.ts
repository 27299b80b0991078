import type { Difference } from '../../cutover/results.ts';

const EXAMPLES_PER_FINDING = 3;
const MOST_EXAMPLES = 30;
const LONGEST_EXAMPLE = 200;
const MOST_KEY_COLUMNS = 12;

function cut<T extends string | null | undefined>(text: T): T {
  // A copy, since a slice would keep its whole line alive.
  return structuredClone(text && text.length > LONGEST_EXAMPLE ? (`${text.slice(0, LONGEST_EXAMPLE)}…` as T) : text);
}

/** The first few differences of each finding. */
export class Examples {
  private readonly byKind: Record<Difference['kind'], Difference[]> = { changed: [], missing: [], extra: [] };

  get list(): Difference[] {
    return Object.values(this.byKind).flat().slice(0, MOST_EXAMPLES);
  }

  /** An example may be offered again: cutting it twice changes nothing. */
  offer(difference: Difference): void {
    const { kind, column, cause, key, source, target } = difference;
    const kept = this.byKind[kind];
    if (kept.length >= MOST_EXAMPLES) return;
    const alike = kept.filter((other) => other.column === column && other.cause === cause);
    if (alike.length >= EXAMPLES_PER_FINDING) return;
    const shortKey = Object.entries(key)
      .slice(0, MOST_KEY_COLUMNS)
      .map(([name, text]) => [name, cut(text)]);
    kept.push({ ...difference, key: Object.fromEntries(shortKey), source: cut(source), target: cut(target) });
  }
}
