import {
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  type Node,
  parseDocument,
  type Scalar,
  type YAMLError,
} from 'yaml';
import { LIMITS } from '../catalog/limits.ts';
import { count } from '../cutover/wording.ts';
import { ConfigError, readText } from './text.ts';

export type Path = readonly PropertyKey[];
export type Plain = string | null | Plain[] | { [key: string]: Plain };

const SYNTAX_HINTS: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'Indent with spaces, not tabs.',
  DUPLICATE_KEY: 'This key appears twice in one section.',
  MULTIPLE_DOCS: 'The file must hold one YAML document.',
  BAD_DQ_ESCAPE: 'A backslash inside double quotes starts an escape. Use single quotes for Windows paths.',
  RESOURCE_EXHAUSTION: `The file is nested deeper than the limit of ${LIMITS.configDepth} levels.`,
};

/** A YAML file as plain data that knows its lines. Scalars stay the text that was written, so no number is rounded. */
export class YamlSource {
  readonly document: Document;
  private readonly lines = new LineCounter();
  private readonly offsets = new Map<string, number>();
  private readonly used = { aliases: 0, values: 0 };
  private readonly anchors = new Map<string, Node>();
  private merging = 0;

  /** `allowedTags` are read as if they were not there. */
  constructor(
    readonly file: string,
    private readonly allowedTags: string[] = [],
    text = readText(file),
  ) {
    // Word processors and web pages turn indentation and the space after a key into no-break spaces.
    const indented = text.replace(/^[ \u00a0-]*(?:\w+:\u00a0)?/gm, (start) => start.replaceAll('\u00a0', ' '));
    this.document = parseDocument(indented, {
      lineCounter: this.lines,
      prettyErrors: false,
      logLevel: 'error',
      uniqueKeys: false,
    });
    const [error] = this.document.errors;
    if (!error) return;
    const line = text.split('\n')[this.lines.linePos(error.pos[0]).line - 1] ?? '';
    const unquoted = /[{[].*[:,] *\$\{/.test(line) ? ' Inside { } or [ ], put quotes around "${VARIABLE}".' : '';
    // The parser may quote the offending text after a colon, and that could be a password.
    throw this.errorAt(
      error.pos[0],
      `${SYNTAX_HINTS[error.code] ?? `This is not valid YAML: ${error.message.replace(/: .*/s, '')}.`}${unquoted}`,
    );
  }

  /** `expand` may rewrite each text. */
  data(expand: (text: string, path: Path) => string = (text) => text): Plain {
    return this.convert(this.document.contents, [], expand);
  }

  /** Points at the deepest part of the path that was written. */
  error(path: Path, message: string): ConfigError {
    for (let depth = path.length; depth > 0; depth--) {
      const offset = this.offsets.get(JSON.stringify(path.slice(0, depth).map(String)));
      if (offset !== undefined) return this.errorAt(offset, message);
    }
    return this.errorAt(0, message);
  }

  private errorAt(offset: number, message: string): ConfigError {
    return new ConfigError(`${this.file}:${this.lines.linePos(offset).line}: ${message}`);
  }

  private convert(node: unknown, path: Path, expand: (text: string, path: Path) => string): Plain {
    if (!isNode(node)) return null;
    const fail = (message: string): ConfigError => this.errorAt(node.range?.[0] ?? 0, message);
    if (path.length > LIMITS.configDepth) throw fail(SYNTAX_HINTS.RESOURCE_EXHAUSTION as string);
    if (++this.used.values > LIMITS.configValues)
      throw fail(`The file expands to more than the limit of ${count(LIMITS.configValues)} values.`);
    if (
      node.tag &&
      !/^tag:yaml.org,2002:(str|int|float|bool|null|map|seq)$/.test(node.tag) &&
      !this.allowedTags.includes(node.tag)
    ) {
      throw fail(`The tag ${node.tag.replace('tag:yaml.org,2002:', '!!').slice(0, 60)} is not allowed.`);
    }
    if (isAlias(node)) {
      if (++this.used.aliases > LIMITS.configAliases)
        throw fail(`The file expands more than the limit of ${count(LIMITS.configAliases)} aliases.`);
      const target = this.anchors.get(node.source);
      if (!target)
        throw fail('A value that starts with * is an alias, and no anchor has this name. Put a glob in quotes.');
      return this.convert(target, path, expand);
    }
    if (node.anchor) this.anchors.set(node.anchor, node);
    if (isScalar(node)) {
      // In a list, NULL is a word, as in `null_values: [NULL]`.
      return node.value === null && (typeof path.at(-1) !== 'number' || !node.source)
        ? null
        : expand(written(node), path);
    }
    if (isSeq(node)) return node.items.map((item, index) => this.convert(item, this.enter(path, index, item), expand));
    return this.convertMap(node, path, expand);
  }

  private convertMap(node: Node, path: Path, expand: (text: string, path: Path) => string): Plain {
    const merged: [string, Plain][] = [];
    const own = new Map<string, Plain>();
    for (const { key, value } of isMap(node) ? node.items : []) {
      const offset = (isNode(key) ? key : node).range?.[0] ?? 0;
      if (!isScalar(key))
        throw this.errorAt(offset, 'A key must be plain text. Put it in quotes if it starts with * or {.');
      const name = written(key);
      if (own.has(name)) throw this.errorAt(offset, SYNTAX_HINTS.DUPLICATE_KEY as string);
      if (name !== '<<') own.set(name, this.convert(value, this.enter(path, name, key), expand));
      else
        for (const other of isSeq(value) ? value.items : [value])
          merged.unshift(...this.mergedEntries(other, path, expand, offset));
    }
    return Object.fromEntries([...merged, ...own]);
  }

  private mergedEntries(
    node: unknown,
    path: Path,
    expand: (text: string, path: Path) => string,
    offset: number,
  ): [string, Plain][] {
    if (++this.merging > LIMITS.configDepth) throw this.errorAt(offset, SYNTAX_HINTS.RESOURCE_EXHAUSTION as string);
    const other = this.convert(node, path, expand);
    this.merging--;
    if (other === null || typeof other !== 'object' || Array.isArray(other))
      throw this.errorAt(offset, '`<<` can only merge a section of keys.');
    return Object.entries(other);
  }

  private enter(path: Path, step: string | number, node: unknown): Path {
    const inner = [...path, step];
    if (isNode(node) && node.range) this.offsets.set(JSON.stringify(inner.map(String)), node.range[0]);
    return inner;
  }
}

function written(scalar: Scalar): string {
  return typeof scalar.value === 'string' ? scalar.value : (scalar.source ?? '');
}
