import { distance } from 'fastest-levenshtein';
import { RE2JS } from 're2js';

/** The three levels at which a name from the config is looked up, strictest first. */
const FOLDINGS: ((name: string) => string)[] = [
  (name) => name,
  (name) => name.toLowerCase(),
  (name) => looseName(name),
];

export function looseName(name: string): string {
  return name.normalize('NFC').toLowerCase().replace(/[_\s]/g, '');
}

/** Only the letters and digits, as a loader keeps them. A name that has none stays whole, and so pairs with no other. */
export function bareName(name: string): string {
  return looseName(name).replace(/[^\p{L}\p{M}\p{N}]/gu, '') || name;
}

/** Leading underscores are how loaders mark their own columns: `_id` is one, beside `id`. */
export function isMarkedBeside(name: string, other: string): boolean {
  const marks = (own: string): number => own.search(/[^_]|$/);
  return marks(name) > marks(other);
}

/** Builds a look-up that returns the items at the strictest level that has any. More than one is an ambiguity. */
export function nameIndex<T>(items: readonly T[], nameOf: (item: T) => string): (name: string) => T[] {
  // Most look-ups end at the first level, and many indexes are never asked, so a level is built when it is needed.
  const levels: Map<string, T[]>[] = [];
  return (name) => {
    for (const [at, fold] of FOLDINGS.entries()) {
      levels[at] ??= groupBy(items, (item) => fold(nameOf(item)));
      const found = levels[at].get(fold(name));
      if (found) return found;
    }
    return [];
  };
}

export interface Pairing {
  partners: Map<string, string>;
  /** Source name to the names that compete for it, or with it. */
  ambiguous: Map<string, string[]>;
}

/** Pairs names one to one, and last across punctuation. A target taken at a strict level is not offered again at a looser one. */
export function pairNames(sources: readonly string[], targets: readonly string[]): Pairing {
  const partners = new Map<string, string>();
  const ambiguous = new Map<string, string[]>();
  const free = new Set(targets);
  for (const fold of [...FOLDINGS, bareName]) {
    const open = sources.filter((name) => !partners.has(name) && !ambiguous.has(name));
    if (open.length === 0) break;
    const offered = groupBy(free, fold);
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

type Matcher = (name: string) => boolean;

/** Compiling costs as much as a hundred matches, and the same few globs are tried on every table. */
const compiledGlobs = new Map<string, Matcher>();
const MOST_COMPILED_GLOBS = 1000;

/** Only `*` and `?` are special, since table names may hold brackets and braces. Case is ignored. */
export function globMatcher(pattern: string): Matcher {
  if (compiledGlobs.size >= MOST_COMPILED_GLOBS) compiledGlobs.clear();
  const matcher = compiledGlobs.get(pattern) ?? wildcardMatcher([...pattern], '*', '?', RE2JS.CASE_INSENSITIVE);
  compiledGlobs.set(pattern, matcher);
  return matcher;
}

/** As MySQL reads a schema in a grant: `%` and `_` are special unless a backslash precedes them. Case counts. */
export function likeMatcher(pattern: string): Matcher {
  return wildcardMatcher(pattern.match(/\\?./gsu) ?? [], '%', '_', 0);
}

/** RE2 takes linear time, where a RegExp would backtrack without end over a few dozen wildcards. */
function wildcardMatcher(tokens: string[], many: string, one: string, flags: number): Matcher {
  const wildcards = { [many]: '.*', [one]: '.' };
  const source = tokens.map((token) => wildcards[token] ?? RE2JS.quote(token.replace(/^\\(?=.)/s, ''))).join('');
  const expression = RE2JS.compile(source, flags | RE2JS.DOTALL);
  return (name) => expression.testExact(name);
}

/** Whether some name may fit both globs, however it is spelled. It errs toward yes. */
export function mayOverlap(first: string, second: string): boolean {
  const a = looseName(first).replaceAll('?', '*');
  const b = looseName(second).replaceAll('?', '*');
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
