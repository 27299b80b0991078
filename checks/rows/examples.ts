import type { Difference } from '../../cutover/results.ts';

const EXAMPLES_PER_FINDING = 3;
const MOST_EXAMPLES = 30;
const LONGEST_EXAMPLE = 200;
const MOST_KEY_COLUMNS = 12;

function cut<T extends string | null | undefined>(text: T): T {
  return text && text.length > LONGEST_EXAMPLE ? (`${text.slice(0, LONGEST_EXAMPLE)}…` as T) : text;
}

/** The first few differences of each finding. */
export class Examples {
  readonly list: Difference[] = [];

  offer(difference: Difference): void {
    if (this.list.length >= MOST_EXAMPLES) return;
    const { kind, column, cause, key, source, target } = difference;
    const alike = this.list.filter((other) => other.kind === kind && other.column === column && other.cause === cause);
    if (alike.length >= EXAMPLES_PER_FINDING) return;
    const shortKey = Object.entries(key)
      .slice(0, MOST_KEY_COLUMNS)
      .map(([name, text]) => [name, cut(text)]);
    this.list.push({ ...difference, key: Object.fromEntries(shortKey), source: cut(source), target: cut(target) });
  }
}
