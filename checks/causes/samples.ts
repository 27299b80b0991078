/** The share of a sample that a pattern must explain. The rest are faults. */
const ENOUGH_TO_EXPLAIN = 0.8;

/** At most so many, from all over the list, since rows often come in the order of their dates. */
export function spreadOver<T>(items: T[], most: number): T[] {
  if (items.length <= most) return items;
  return Array.from({ length: most }, (_, at) => items[Math.round((at * (items.length - 1)) / (most - 1))] as T);
}

export function holdsForMost<T>(items: T[], holds: (item: T) => boolean, share = ENOUGH_TO_EXPLAIN): boolean {
  let allowedMisses = Math.floor(items.length * (1 - share) + 1e-9);
  return items.every((item) => holds(item) || allowedMisses-- > 0);
}
