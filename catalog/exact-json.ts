import { parse } from 'lossless-json';
import { liftStrings } from './json-strings.ts';
import { LIMITS } from './limits.ts';

/** A number as it was written, since JSON.parse would round it. */
export class JsonNumber {
  constructor(readonly text: string) {}
}

export type Json = null | boolean | string | JsonNumber | Json[] | Map<string, Json>;

export class TooDeep extends Error {
  constructor() {
    super(`A value is nested deeper than the limit of ${LIMITS.valueDepth} levels.`);
  }
}

/** Is told of a key that one object gives two different values. */
type OnRepeat = (key: string) => void;

/** Like JSON.parse, with each number made from its text by `parseNumber`. Of two equal keys the last counts. */
export function parseJsonWith(text: string, parseNumber: (written: string) => unknown, onRepeat?: OnRepeat): unknown {
  const lifted = liftStrings(text);
  return parse(lifted.text, null, {
    parseNumber: (written) => lifted.strings.get(written) ?? parseNumber(written),
    onDuplicateKey: ({ key, newValue }) => {
      onRepeat?.(key);
      return newValue;
    },
  });
}

/** Undefined when the text is not JSON. */
export function parseExactJson(text: string, onRepeat?: OnRepeat): Json | undefined {
  let document: unknown;
  try {
    document = parseJsonWith(text, (written) => new JsonNumber(written), onRepeat);
  } catch (error) {
    // The parser recurses, so thousands of open brackets overflow the stack.
    if (error instanceof RangeError && isJson(text)) throw new TooDeep();
    return undefined;
  }
  return withMaps(document, 0);
}

/** Undefined also where an object gives one key two values, of which a reader would keep only one. */
export function parseUnambiguousJson(text: string): Json | undefined {
  let repeats = false;
  const document = parseExactJson(text, () => {
    repeats = true;
  });
  return repeats ? undefined : document;
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

function withMaps(node: unknown, depth: number): Json {
  if (node === null || typeof node !== 'object' || node instanceof JsonNumber) return node as Json;
  if (depth >= LIMITS.valueDepth) throw new TooDeep();
  if (Array.isArray(node)) return node.map((item) => withMaps(item, depth + 1));
  const members = new Map<string, Json>();
  for (const [key, value] of Object.entries(node)) members.set(key, withMaps(value, depth + 1));
  return members;
}

/** Compact, with keys in order. */
export function writeJson(node: Json, spell: (number: string) => string = (number) => number): string {
  if (node instanceof JsonNumber) return spell(node.text);
  if (Array.isArray(node)) return `[${node.map((item) => writeJson(item, spell)).join(',')}]`;
  if (!(node instanceof Map)) return JSON.stringify(node);
  const members = [...node].map(([key, value]) => `${JSON.stringify(key)}:${writeJson(value, spell)}`);
  return `{${members.sort().join(',')}}`;
}

/** A scalar's own text, or the JSON of an array or object. */
export function jsonAsText(node: Json): string | null {
  return node === null || typeof node === 'string' ? node : writeJson(node);
}
