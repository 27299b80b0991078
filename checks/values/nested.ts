import {
  type Json,
  JsonNumber,
  jsonAsText,
  parseExactJson,
  parseUnambiguousJson,
  writeJson,
} from '../../catalog/exact-json.ts';
import { pairNames } from '../../catalog/names.ts';
import type { SideName } from '../../catalog/rules.ts';
import { familyOf, type LogicalType, meaningOf } from '../../catalog/types.ts';
import { parseHstore, parsePostgresLiteral } from './postgres-literal.ts';

export type Read = (text: string) => string | undefined;
type LeafReader = (own: LogicalType, peer: LogicalType) => Read;
type NodeRead = (node: Json) => string | undefined;
type Struct = Extract<LogicalType, { kind: 'struct' }>;

const UNTYPED: LogicalType = { kind: 'text', untyped: true };
const HSTORE: LogicalType = { kind: 'map', key: { kind: 'text' }, value: { kind: 'text' } };
const asMap = (type: LogicalType): LogicalType => (meaningOf(type)?.is === 'hstore' ? HSTORE : type);
const isNested = (type: LogicalType): boolean => familyOf(type) === 'nested';

function joined(kind: string, parts: (string | undefined)[], sorted: boolean): string | undefined {
  return parts.includes(undefined) ? undefined : `${kind}(${(sorted ? parts.sort() : parts).join(',')})`;
}

/** The peer's outermost shape, for a side that holds the value as text or JSON. A map's keys are always text there. */
function shapeOf(peer: LogicalType): LogicalType {
  if (peer.kind === 'array') return { kind: 'array', element: UNTYPED };
  if (peer.kind === 'map') return { kind: 'map', key: { ...UNTYPED }, value: UNTYPED };
  return peer.kind === 'struct'
    ? { kind: 'struct', fields: peer.fields.map(({ name }) => ({ name, type: UNTYPED })) }
    : peer;
}

/** Reads arrays, structs and maps to a form in which order counts for arrays alone. */
export class NestedReader {
  constructor(
    private readonly side: SideName,
    private readonly leaf: LeafReader,
    /** The side's column is JSON, in which "1" and 1 are different values. */
    private readonly isJson: boolean,
  ) {}

  reader(own: LogicalType, peer: LogicalType): Read {
    const read = this.node(own, peer);
    if (own.kind === 'array' && peer.kind === 'text' && peer.labels) return (text) => labelSet(JSON.parse(text));
    return own.kind === 'text' && own.labels ? (text) => labelSet(text === '' ? [] : text.split(',')) : read;
  }

  private node(ownType: LogicalType, peerType: LogicalType): NodeRead {
    const own = asMap(ownType);
    const peer = asMap(peerType);
    const adopts = !isNested(own) && isNested(peer) && (own.kind === 'text' || own.kind === 'json');
    const shape = adopts ? shapeOf(peer) : own;
    const read = isNested(shape) ? this.container(shape, peer) : this.scalar(own, peer);
    return (node) => (node === null ? 'null' : read(node));
  }

  private container(own: LogicalType, peer: LogicalType): NodeRead {
    const inner = (ownPart: LogicalType, peerPart: LogicalType | false): NodeRead =>
      this.node(ownPart, peerPart || (peer.kind === 'text' || peer.kind === 'json' ? UNTYPED : ownPart));
    let read: NodeRead = () => undefined;
    if (own.kind === 'array') {
      // A PostgreSQL array of any number of dimensions has its innermost type as its element.
      const element = inner(
        own.element,
        peer.kind === 'array' ? peer.element : familyOf(peer) === familyOf(own.element) && peer,
      );
      // PostgreSQL spells an empty array as JSON spells an empty object.
      const isEmpty = (node: Json): boolean => !this.isJson && node instanceof Map && node.size === 0;
      read = (node) =>
        Array.isArray(node)
          ? joined('array', node.map(element), false)
          : isEmpty(node)
            ? joined('array', [], false)
            : undefined;
    } else if (own.kind === 'map') {
      const key = inner(own.key, peer.kind === 'map' && peer.key);
      const value = inner(own.value, peer.kind === 'map' && peer.value);
      const entry = (pair: Json): string | undefined =>
        Array.isArray(pair) && pair.length === 2
          ? joined('', [key(pair[0] as Json), value(pair[1] as Json)], false)
          : undefined;
      read = (node) =>
        node instanceof Map || Array.isArray(node) ? joined('map', [...node].map(entry), true) : undefined;
    } else if (own.kind === 'struct') {
      read = this.struct(own, peer, inner);
    }
    const parseLiteral = own === HSTORE || peer === HSTORE ? parseHstore : parsePostgresLiteral;
    // Only a mart's own type makes the first value of a repeated key meaningless.
    const parseJson = this.side === 'source' && this.isJson ? parseExactJson : parseUnambiguousJson;
    return (node) => {
      const tree = typeof node === 'string' ? (parseJson(node) ?? parseLiteral(node)) : node;
      return tree === undefined || tree === null ? undefined : read(tree);
    };
  }

  /** A field that one side lacks counts as NULL there. */
  private struct(
    own: Struct,
    peer: LogicalType,
    inner: (own: LogicalType, peer: LogicalType | false) => NodeRead,
  ): NodeRead {
    const theirs = peer.kind === 'struct' ? peer.fields : own.fields;
    const source = this.side === 'source' ? own.fields : theirs;
    const target = this.side === 'source' ? theirs : own.fields;
    const pairs = [
      ...pairNames(
        source.map(({ name }) => name),
        target.map(({ name }) => name),
      ).partners,
    ];
    const fields = own.fields.map(({ name, type }) => {
      const pair = pairs.find((names) => names[this.side === 'source' ? 0 : 1] === name);
      const partner = theirs.find((field) => field.name === pair?.[this.side === 'source' ? 1 : 0]);
      const label = JSON.stringify(pair ? pair[0] : [this.side, name]);
      return { name, label, read: inner(type, peer.kind === 'struct' && (partner?.type ?? type)) };
    });
    return (node) => {
      const values = node instanceof Map ? fields.map(({ name }) => node.get(name) ?? null) : node;
      const hasOthers = node instanceof Map && [...node.keys()].some((key) => !fields.some(({ name }) => name === key));
      if (!Array.isArray(values) || values.length !== fields.length || hasOthers) return undefined;
      const present = fields.flatMap(({ label, read }, index) =>
        values[index] === null ? [] : [joined(label, [read(values[index] as Json)], false)],
      );
      return joined('struct', present, true);
    };
  }

  private scalar(own: LogicalType, peer: LogicalType): NodeRead {
    let innermost = peer;
    while (innermost.kind === 'array') innermost = innermost.element;
    const leaf = this.leaf(own, innermost);
    const inDocument = own === UNTYPED;
    const read: NodeRead = (node) => {
      if (node === null) return 'null';
      if (inDocument && peer.kind === 'json' && (this.isJson || typeof node !== 'string'))
        return JSON.stringify(leaf(writeJson(node)));
      if (Array.isArray(node)) return joined('array', node.map(read), false);
      const isNumber = node instanceof JsonNumber || typeof node === 'boolean';
      if (node instanceof Map || (this.isJson && inDocument && isNumber !== (familyOf(innermost) === 'number')))
        return undefined;
      return JSON.stringify(leaf(jsonAsText(node) as string));
    };
    return read;
  }
}

function labelSet(labels: unknown[]): string {
  return JSON.stringify(labels.map((label) => JSON.stringify(label)).sort());
}
