import { familyOf } from '../../catalog/types.ts';
import type { ComparedColumn } from '../comparison.ts';
import type { Cell } from '../rows/judge.ts';
import { trimEnd, trimSpaces } from '../values/readers.ts';

export type Codes = [old: string, replacement: string | null][];

const MOST_CODES = 25;
const LONGEST_CODE = 40;
/** A code recurs, which tells it from a value that is wrong once. */
const LEAST_CELLS_PER_CODE = 2;

/** The codes of the cells, if each old one has one new one and the other way round. They include those that are set. */
export function codesIn({ rule, sides }: ComparedColumn, pairs: Cell['texts'][], cells: number): Codes | undefined {
  const { type } = sides.source.value.column;
  const options = rule.input?.options;
  const holdsCodes = type.kind === 'integer' || type.kind === 'boolean' || familyOf(type) === 'text';
  if (!options || !holdsCodes || options.encoding || ['instant', 'duration'].includes(rule.domain)) return undefined;
  if (pairs.length > MOST_CODES || cells < pairs.length * LEAST_CELLS_PER_CODE) return undefined;

  const tidy = (text: string): string => (options.trim ? trimSpaces(text) : text);
  const isPadded = type.kind === 'text' && type.padded;
  const found = new Map<string, string | null>();
  for (const { source, target } of pairs) {
    // The config would take `${` for a variable.
    const isCode = (text: string): boolean => text.length <= LONGEST_CODE && !/\$\{|[\p{Cc}`]/u.test(text);
    if (source === null || !isCode(source) || !isCode(target ?? '')) return undefined;
    const old = tidy(isPadded ? trimEnd(source) : source);
    const replacement = target === null ? null : tidy(target);
    if (found.has(old) && found.get(old) !== replacement) return undefined;
    found.set(old, replacement);
  }
  const codes = [...new Map([...(options.map ?? []), ...found])];
  const replacements = new Set(found.values());
  const isShared = codes.some(([old, replacement]) => !found.has(old) && replacements.has(replacement));
  const isLoss = replacements.size === 1 && replacements.has(null);
  return replacements.size === found.size && !isShared && !isLoss ? codes : undefined;
}

/** With these, a mart's value that already is a new code differs too, since the map would merge it with an old one. */
export function withoutMerging(codes: Codes): Codes {
  const olds = new Set(codes.map(([old]) => old));
  const taken = codes.flatMap(([, replacement]) => (replacement === null || olds.has(replacement) ? [] : replacement));
  return [...taken.map((code): Codes[number] => [code, `merged with ${code}`]), ...codes];
}

function scalar(text: string | null): string {
  const isPlain = text !== null && /^[a-z]\w*$/i.test(text) && !/^(null|true|false|yes|no|on|off|y|n)$/i.test(text);
  return isPlain ? text : JSON.stringify(text);
}

export function mapOption(codes: Codes): string {
  return `map: { ${codes.map((code) => code.map(scalar).join(': ')).join(', ')} }`;
}
