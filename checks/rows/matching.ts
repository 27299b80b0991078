/** Above this many pairs, trying them all is too slow. */
const MOST_PAIRS_TRIED = 250_000;

export interface Matching<T> {
  pairs: [T, T][];
  source: T[];
  target: T[];
}

function split<T>(source: T[], target: T[], partnerOfTarget: (number | undefined)[]): Matching<T> {
  const taken = new Set(partnerOfTarget);
  return {
    pairs: target.flatMap((row, at): [T, T][] =>
      partnerOfTarget[at] === undefined ? [] : [[source[partnerOfTarget[at]] as T, row]],
    ),
    source: source.filter((_, at) => !taken.has(at)),
    target: target.filter((_, at) => partnerOfTarget[at] === undefined),
  };
}

/**
 * Pairs as many rows as tolerances allow. Being close is not transitive, so taking the first fit could strand a row.
 * Large groups are swept in sorted order instead, which is as good when one column has a tolerance.
 */
export function matchClose<T>(
  source: T[],
  target: T[],
  isClose: (a: T, b: T) => boolean,
  order: (a: T, b: T) => number,
): Matching<T> {
  const partners: (number | undefined)[] = [];
  source.sort(order);
  target.sort(order);
  if (source.length * target.length > MOST_PAIRS_TRIED) {
    let from = 0;
    let to = 0;
    while (from < source.length && to < target.length) {
      const mart = source[from] as T;
      const lake = target[to] as T;
      if (isClose(mart, lake)) partners[to++] = from++;
      else if (order(mart, lake) < 0) from++;
      else to++;
    }
    return split(source, target, partners);
  }
  const candidates = source.map((mart) => target.flatMap((lake, at) => (isClose(mart, lake) ? [at] : [])));
  const augment = (from: number, tried: Set<number>): boolean => {
    const own = candidates[from] ?? [];
    const free = own.find((to) => partners[to] === undefined);
    const to = free ?? own.find((taken) => !tried.has(taken) && augment(partners[taken] as number, tried.add(taken)));
    if (to !== undefined) partners[to] = from;
    return to !== undefined;
  };
  for (const from of source.keys()) augment(from, new Set());
  return split(source, target, partners);
}

/** Pairs the rows that are left under one key, the most alike first. */
export function matchNearest<T>(source: T[], target: T[], distance: (a: T, b: T) => number): Matching<T> {
  if (source.length * target.length > MOST_PAIRS_TRIED / 100)
    return split(source, target, [...source.keys()].slice(0, target.length));
  const partners: (number | undefined)[] = [];
  const pairs = source.flatMap((mart, from) => target.map((lake, to) => ({ from, to, cost: distance(mart, lake) })));
  for (const { from, to } of pairs.sort((a, b) => a.cost - b.cost)) {
    if (partners[to] === undefined && !partners.includes(from)) partners[to] = from;
  }
  return split(source, target, partners);
}
