import { LIMITS } from './limits.ts';

/** A number as it was written, since JSON.parse would round it. */
export class JsonNumber {
  constructor(readonly text: string) {}
}

export type Json = null | boolean | string | JsonNumber | Json[] | Map<string, Json>;

const TOKENS = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

export class TooDeep extends Error {
  constructor() {
    super(`A value is nested deeper than the limit of ${LIMITS.valueDepth} levels.`);
  }
}

/** Undefined when the text is not JSON. */
export function parseExactJson(text: string): Json | undefined {
  try {
    JSON.parse(text);
  } catch {
    return undefined;
  }
  // Every string and number becomes a string with a leading mark, which JSON.parse passes through untouched.
  const marked = text.replace(TOKENS, (token) => (token[0] === '"' ? `"s${token.slice(1)}` : `"n${token}"`));
  return unmark(JSON.parse(marked), 0);
}

function unmark(node: unknown, depth: number): Json {
  if (typeof node === 'string') return node[0] === 's' ? node.slice(1) : new JsonNumber(node.slice(1));
  if (node === null || typeof node === 'boolean') return node;
  if (depth >= LIMITS.valueDepth) throw new TooDeep();
  if (Array.isArray(node)) return node.map((item) => unmark(item, depth + 1));
  return new Map(Object.entries(node as object).map(([key, value]) => [key.slice(1), unmark(value, depth + 1)]));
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
