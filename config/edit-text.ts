import { isDeepStrictEqual } from 'node:util';
import { isMap, isNode, isScalar, isSeq, type Node, type Pair, type YAMLMap, type YAMLSeq } from 'yaml';
import { type Plain, YamlSource } from './source.ts';
import { ConfigError } from './text.ts';

/* Printing a parsed file again would change its spacing throughout, so only the places that differ are written. */

type Section = Record<string, Plain>;

interface Splice {
  from: number;
  to: number;
  text: string;
}

const INDENT = '  ';
/** A second pass spells out the aliases of an anchor that the first has changed. */
const PASSES = 2;

export const isSection = (value: Plain | undefined): value is Section =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** The text of a YAML file, changed as little as it takes to hold `wanted`. That may add and change, but not remove. */
export function rewritten(file: string, original: string, wanted: Plain): string {
  let text = original.endsWith('\n') ? original : `${original}\n`;
  for (let pass = 0; ; pass++) {
    const source = new YamlSource(file, [], text);
    const present = source.data();
    if (isDeepStrictEqual(present, wanted)) return text;
    if (pass === PASSES)
      throw new ConfigError(`${file} shares these settings through a YAML anchor, so they must be written by hand.`);
    const splices = new Editor(text).splices(source.document.contents as Node, present, wanted);
    let end = 0;
    const pieces = splices
      .sort((a, b) => a.from - b.from)
      .map(({ from, to, text: inserted }) => {
        const kept = text.slice(end, from);
        end = to;
        return kept + inserted;
      });
    text = pieces.join('') + text.slice(end);
  }
}

function scalarText(value: string): string {
  const isPlain = /^[\p{L}\d_][\p{L}\d_./+*%-]*( [\p{L}\d_]+)*$/u.test(value) && !/^null$/i.test(value);
  return isPlain ? value : JSON.stringify(value);
}

/** On one line. */
export function flowText(value: Plain): string {
  if (value === null) return 'null';
  if (typeof value === 'string') return scalarText(value);
  if (Array.isArray(value)) return `[${value.map(flowText).join(', ')}]`;
  return `{ ${Object.entries(value).map(pairText).join(', ')} }`;
}

const pairText = ([key, value]: [string, Plain]): string => `${scalarText(key)}: ${flowText(value)}`;

/** A section of sections, such as `columns`, gets a line for each. */
export function blockLines(section: Section): string[] {
  return Object.entries(section).flatMap(([key, value]) => {
    const inner = (lines: string[]): string[] => [`${scalarText(key)}:`, ...lines.map((line) => INDENT + line)];
    if (Array.isArray(value) && value.some(isSection)) return inner(value.flatMap(itemLines));
    const isNested = isSection(value) && ['columns', 'types', 'lake_columns'].includes(key);
    return isNested ? inner(Object.entries(value).map(pairText)) : [pairText([key, value])];
  });
}

function itemLines(item: Plain): string[] {
  const lines = isSection(item) ? blockLines(item) : [flowText(item)];
  return lines.map((line, at) => (at === 0 ? '- ' : INDENT) + line);
}

class Editor {
  constructor(private readonly text: string) {}

  splices(node: Node, present: Plain | undefined, wanted: Plain): Splice[] {
    if (isDeepStrictEqual(present, wanted)) return [];
    if (isMap(node) && node.items.length > 0 && isSection(present) && isSection(wanted))
      return this.inMap(node, present, wanted);
    if (isSeq(node) && Array.isArray(present) && Array.isArray(wanted) && present.some(isSection))
      return this.inList(node, present, wanted);
    const [from] = node.range as number[] as [number];
    const to = Math.max(from, this.endOf(node));
    // A key without a value may have no space on either side of the place for one.
    const [before, after] = [this.text[from - 1] === ':', this.text[to] === '#'].map((isTight) => (isTight ? ' ' : ''));
    return [{ from, to, text: before + flowText(wanted) + after }];
  }

  private inMap(map: YAMLMap, present: Section, wanted: Section): Splice[] {
    const pairs = new Map(
      map.items.map((pair) => [isScalar(pair.key) ? pair.key.source : undefined, pair as Pair<Node>]),
    );
    const entries = Object.entries(wanted).filter(([key, value]) => !isDeepStrictEqual(present[key], value));
    const changed = entries.flatMap(([key, value]) => {
      const own = pairs.get(key)?.value;
      return isNode(own) ? this.splices(own, present[key], value) : [];
    });
    const added = entries.filter(([key]) => !pairs.has(key));
    if (added.length === 0) return changed;
    if (map.flow) return [...changed, this.afterLastItem(map, added.map(pairText))];
    const [first] = map.items as [Pair<Node>];
    return [...changed, this.below(map, first.key, blockLines(Object.fromEntries(added)))];
  }

  private inList(list: YAMLSeq, present: Plain[], wanted: Plain[]): Splice[] {
    const changed = present.flatMap((item, at) => this.splices(list.items[at] as Node, item, wanted[at] as Plain));
    const added = wanted.slice(present.length);
    if (added.length === 0) return changed;
    if (list.flow) return [...changed, this.afterLastItem(list, added.map(flowText))];
    return [...changed, this.below(list, list, added.flatMap(itemLines))];
  }

  /** Where the last value ends, before any comment. */
  private endOf(node: Node): number {
    if ((isMap(node) || isSeq(node)) && !node.flow) return this.endOfLastItem(node);
    return this.text.slice(0, node.range?.[1]).trimEnd().length;
  }

  private endOfLastItem(collection: YAMLMap | YAMLSeq): number {
    const last = collection.items.at(-1) as Node | Pair<Node, Node | null>;
    return this.endOf(isNode(last) ? last : (last.value ?? last.key));
  }

  private afterLastItem(collection: YAMLMap | YAMLSeq, items: string[]): Splice {
    const at = this.endOfLastItem(collection);
    return { from: at, to: at, text: items.map((item) => `, ${item}`).join('') };
  }

  /** Lines under the collection's last, as far indented as `first`. */
  private below(collection: Node, first: Node, lines: string[]): Splice {
    const start = first.range?.[0] ?? 0;
    const indent = ' '.repeat(start - this.text.lastIndexOf('\n', start - 1) - 1);
    const at = this.text.indexOf('\n', this.endOf(collection)) + 1;
    return { from: at, to: at, text: lines.map((line) => `${indent}${line}\n`).join('') };
  }
}
