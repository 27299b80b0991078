import { distance } from 'fastest-levenshtein';

/** The three levels at which names pair, strictest first. */
const FOLDINGS: ((name: string) => string)[] = [
  (name) => name,
  (name) => name.toLowerCase(),
  (name) => looseName(name),
];

export function looseName(name: string): string {
  return name.normalize('NFC').toLowerCase().replace(/[_\s]/g, '');
}

/** Builds a look-up that returns the items at the strictest level that has any. More than one is an ambiguity. */
export function nameIndex<T>(items: readonly T[], nameOf: (item: T) => string): (name: string) => T[] {
  const levels = FOLDINGS.map((fold) => ({ fold, groups: groupBy(items, (item) => fold(nameOf(item))) }));
  return (name) => levels.map(({ fold, groups }) => groups.get(fold(name))).find((found) => found) ?? [];
}

export interface Pairing {
  partners: Map<string, string>;
  /** Source name to the names that compete for it, or with it. */
  ambiguous: Map<string, string[]>;
}

/** Pairs names one to one. A target taken at a strict level is not offered again at a looser one. */
export function pairNames(sources: readonly string[], targets: readonly string[]): Pairing {
  const partners = new Map<string, string>();
  const ambiguous = new Map<string, string[]>();
  const free = new Set(targets);
  for (const fold of FOLDINGS) {
    const offered = groupBy([...free], fold);
    const open = sources.filter((name) => !partners.has(name) && !ambiguous.has(name));
    for (const [folded, askers] of groupBy(open, fold)) {
      const candidates = offered.get(folded) ?? [];
      const [first] = candidates;
      if (first === undefined) continue;
      for (const asker of askers) {
        if (askers.length > 1 || candidates.length > 1) ambiguous.set(asker, askers.length > 1 ? askers : candidates);
        else partners.set(asker, first);
      }
      for (const candidate of candidates) free.delete(candidate);
    }
  }
  return { partners, ambiguous };
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

export function isGlob(pattern: string): boolean {
  return /[*?]/.test(pattern);
}

/** Only `*` and `?` are special, since table names may hold brackets and braces. Case is ignored. */
export function globMatcher(pattern: string): (name: string) => boolean {
  const source = pattern
    .replace(/[\\^$.|+()[\]{}]/g, '\\$&')
    .replace(/\*+/g, '.*')
    .replaceAll('?', '.');
  const expression = new RegExp(`^${source}$`, 'isu');
  return (name) => expression.test(name);
}

/** Whether some name may fit both globs, however it is spelled. It errs toward yes. */
export function mayOverlap(first: string, second: string): boolean {
  const [a, b] = [first, second].map((glob) => looseName(glob).replaceAll('?', '*')) as [string, string];
  if (!isGlob(a)) return globMatcher(b)(a);
  if (!isGlob(b)) return globMatcher(a)(b);
  // Between its first and last star, each glob has room for all that the other asks for.
  const [headA = '', ...restA] = a.split('*');
  const [headB = '', ...restB] = b.split('*');
  const [tailA = '', tailB = ''] = [restA.at(-1), restB.at(-1)];
  return (headA.startsWith(headB) || headB.startsWith(headA)) && (tailA.endsWith(tailB) || tailB.endsWith(tailA));
}

/** Returns " Did you mean `x`?" for the closest candidate, or nothing when none is close. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const [best] = [...candidates]
    .map((candidate) => ({ candidate, edits: distance(looseName(name), looseName(candidate)) }))
    .sort((a, b) => a.edits - b.edits);
  const allowed = Math.min(name.length - 1, Math.max(2, Math.floor(name.length / 3)));
  return best && best.edits <= allowed ? ` Did you mean \`${best.candidate}\`?` : '';
}
