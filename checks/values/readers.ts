import { parseExactJson, writeJson } from '../../catalog/exact-json.ts';
import type { SideName, Sides } from '../../catalog/rules.ts';
import type { DecimalMark } from '../../catalog/spelling.ts';
import {
  type Family,
  familyOf,
  isUntyped,
  type LogicalType,
  type Meaning,
  meaningOf,
  type RangeMeaning,
} from '../../catalog/types.ts';
import { readDuration } from './durations.ts';
import { geometryReader } from './geometry/reader.ts';
import { type DateSpelling, readInstant } from './instants.ts';
import { readMoney } from './money.ts';
import { NestedReader, type Read } from './nested.ts';
import {
  doubleAgainstSingle,
  exactNumber,
  shortestDouble,
  shortestSingle,
  spelledNumber,
  textAsFloat,
} from './numbers.ts';
import { rangeReader } from './ranges.ts';

const UNTYPED: LogicalType = { kind: 'text', untyped: true };

/** What a pair of columns is compared as. Under `none` the types share no value but NULL. */
export type Domain = Exclude<Family, 'null'> | 'range' | 'geometry' | 'none';

export interface Spelling extends DateSpelling {
  decimal?: DecimalMark;
  /** Numbers with a decimal point stand among those with a comma, and no mark that stands alone separates thousands. */
  hasBothMarks?: true;
  /** Of geometries that state none. */
  srid?: number;
  place?(seconds: number, hasOffset: boolean): number;
}

/** What a type with a meaning is compared as, and the kinds beside text that can hold its values. */
const MEANINGS: Record<Meaning['is'], { domain: Domain; heldBy: LogicalType['kind'][] }> = {
  hstore: { domain: 'nested', heldBy: ['map', 'json'] },
  range: { domain: 'range', heldBy: [] },
  geometry: { domain: 'geometry', heldBy: ['binary'] },
};

function domainByMeaning({ source, target }: Sides<LogicalType>): Domain | undefined {
  const meaning = meaningOf(source) ?? meaningOf(target);
  if (!meaning) return undefined;
  // The spelling of a mart's text is data, but a lake's geometry has no spelling to hold it against.
  if (source.kind === 'text' && !source.untyped && meaning.is !== 'geometry') return undefined;
  const { domain, heldBy } = MEANINGS[meaning.is];
  const holdsIt = (type: LogicalType): boolean =>
    meaningOf(type) ? meaningOf(type)?.is === meaning.is : familyOf(type) === 'text' || heldBy.includes(type.kind);
  return holdsIt(source) && holdsIt(target) ? domain : undefined;
}

export function domainOf(types: Sides<LogicalType>): Domain {
  return domainByMeaning(types) ?? domainByFamily(types);
}

function domainByFamily({ source, target }: Sides<LogicalType>): Domain {
  const from = familyOf(source);
  const to = familyOf(target);
  if (from === 'null' || to === 'null') return ([from, to].find((family) => family !== 'null') as Domain) ?? 'text';
  if (from === to || to === 'text') return from;
  // Only a mart's own type makes letter case or key order meaningless.
  if (from === 'text') return isUntyped(source) || (to !== 'uuid' && to !== 'json') ? to : 'text';
  const both = (a: Family, b: Family): boolean => (from === a && to === b) || (from === b && to === a);
  if (both('json', 'nested')) return 'nested';
  if (both('uuid', 'binary') || (from === 'json' && to === 'binary')) return from;
  return source.kind === 'integer' && source.bitField && to === 'binary' ? 'number' : 'none';
}

/** Turns the exact text of a value of type `own` into a canonical form: equal values, and no others, get the same one. */
export function readerFor(
  domain: Domain,
  own: LogicalType,
  peer: LogicalType,
  side: SideName,
  spelling: Spelling,
): Read {
  const tidy = (text: string): string => (isUntyped(own) ? text.trim() : text);
  switch (domain) {
    case 'number':
      return familyOf(own) === 'text' ? textAsNumber(own, peer, side, spelling) : numberReader(own, peer);
    case 'instant':
      return (text) => readInstant(tidy(text), spelling, spelling.place);
    case 'duration':
      return (text) => readDuration(tidy(text));
    case 'uuid':
      return (text) => uuidDigits(own.kind === 'binary' ? text.slice(2) : tidy(text));
    case 'json':
      return (text) => canonicalJson(own.kind === 'binary' ? bytesAsText(text) : text);
    case 'binary':
      return (text) => hexOf(text, own);
    case 'nested':
      return new NestedReader(side, (a, b) => leafReader(a, b, side), own.kind === 'json').reader(own, peer);
    case 'range':
      return rangesReader(own, peer, side, spelling);
    case 'geometry':
      return geometryReader(own, peer, spelling.srid);
    case 'text':
      return textReader(own, peer, side);
    case 'none':
      return (text) => `${side} ${text}`;
  }
}

function leafReader(own: LogicalType, peer: LogicalType, side: SideName, spelling: Spelling = {}): Read {
  const domain = domainOf(side === 'source' ? { source: own, target: peer } : { source: peer, target: own });
  return readerFor(domain === 'nested' ? 'none' : domain, own, peer, side, spelling);
}

/** The bounds of a side that holds ranges as text take the type of the other side's. */
function rangesReader(own: LogicalType, peer: LogicalType, side: SideName, { place }: Spelling): Read {
  const [ownRange, peerRange] = [own, peer].map(meaningOf) as (RangeMeaning | undefined)[];
  const range = (ownRange ?? peerRange) as RangeMeaning;
  return rangeReader(range, leafReader(ownRange?.bound ?? UNTYPED, peerRange?.bound ?? UNTYPED, side, { place }));
}

function textReader(own: LogicalType, peer: LogicalType, side: SideName): Read {
  const mart = side === 'source' ? own : peer;
  return mart.kind === 'text' && mart.padded ? trimEnd : (text) => text;
}

export function trimEnd(text: string): string {
  let end = text.length;
  while (text[end - 1] === ' ') end--;
  return text.slice(0, end);
}

/** What the option `trim` does. Tabs and line ends stay. */
export const trimSpaces = (text: string): string => trimEnd(text).replace(/^ +/, '');

const isMoney = (type: LogicalType): boolean => type.kind === 'decimal' && type.money === true;

function numberReader(own: LogicalType, peer: LogicalType): Read {
  if (own.kind === 'boolean') return (text) => (/^[1t]/.test(text) ? '1' : '0');
  if (own.kind === 'binary') return (text) => (text.length > 2 ? BigInt(`0x${text.slice(2)}`).toString() : undefined);
  // In an array or a record, money comes with its currency.
  if (isMoney(own)) return (text) => exactNumber(text) ?? readMoney(text);
  if (own.kind !== 'float') return exactNumber;
  const againstSingle = peer.kind === 'float' && peer.bits === 32;
  return (text) => {
    const value = Number(/\d/.test(text) ? text : exactNumber(text));
    if (own.bits === 32) return shortestSingle(Math.fround(value));
    return againstSingle ? doubleAgainstSingle(value) : shortestDouble(value);
  };
}

function textAsNumber(own: LogicalType, peer: LogicalType, side: SideName, { decimal, hasBothMarks }: Spelling): Read {
  const yes = peer.kind === 'boolean' ? /^(true|t|yes|y)$/i : /^true$/i;
  const no = peer.kind === 'boolean' ? /^(false|f|no|n)$/i : /^false$/i;
  const isMartsText = side === 'source' && !isUntyped(own);
  const isStrict = isMartsText && decimal === undefined;
  // A loader may write a mart's 1 as true, but a mart's word is data that a number has lost.
  const readsWords = peer.kind === 'boolean' || !isMartsText;
  const spelled = isMoney(peer) ? readMoney : spelledNumber;
  const number: Read = (text) => {
    if (isStrict) return plainNumber(text, peer);
    if (!hasBothMarks) return spelled(text, decimal ?? '.');
    return text.includes(',') ? (spelled(text, ',') ?? spelled(text, '.')) : (spelled(text, '.') ?? spelled(text, ','));
  };
  return (text) => {
    const exact = number(text);
    if (exact === undefined && !readsWords) return undefined;
    if (exact === undefined) return yes.test(text.trim()) ? '1' : no.test(text.trim()) ? '0' : undefined;
    return peer.kind === 'float' ? textAsFloat(exact, peer.bits) : exact;
  };
}

/** A mart's text may be a code. The zeros of 01234, the plus of +49 and the E of 12E3 are data that a number has lost. */
function plainNumber(text: string, peer: LogicalType): string | undefined {
  if (!/^(-?(0|[1-9]\d*)?(\.\d+)?|NaN|-?Infinity)$/.test(text)) return undefined;
  const number = exactNumber(text);
  // Only a float has a negative zero.
  return number === '0' && text[0] === '-' && peer.kind !== 'float' ? undefined : number;
}

function uuidDigits(text: string): string | undefined {
  const bare = text.replace(/^\{(.*)\}$/, '$1');
  return /^([\da-f]{32}|[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12})$/i.test(bare)
    ? bare.replaceAll('-', '').toLowerCase()
    : undefined;
}

function canonicalJson(text: string): string | undefined {
  const tree = parseExactJson(text);
  return tree === undefined ? undefined : writeJson(tree, (number) => exactNumber(number) ?? number);
}

/** Bytes that are not UTF-8 give text that is not JSON. */
function bytesAsText(hex: string): string {
  const bytes = Buffer.from(hex.slice(2), 'hex');
  return Buffer.from(bytes.toString()).equals(bytes) ? bytes.toString() : '';
}

/** A text file spells bytes in hex after \x or 0x. Any other text is its UTF-8. */
function hexOf(text: string, own: LogicalType): string {
  if (own.kind === 'uuid') return text.replaceAll('-', '');
  const isHex = own.kind === 'binary' || (isUntyped(own) && text.length % 2 === 0 && /^[\\0]x[\da-f]*$/i.test(text));
  return isHex ? text.slice(2).toLowerCase() : Buffer.from(text).toString('hex');
}

/** Whether the same text on both sides always means the same value, so that equal lines need no reading. */
export function sameTextIsSameValue(types: Sides<LogicalType>): boolean {
  const { source, target } = types;
  const domain = domainOf(types);
  if (source.kind === 'null' || target.kind === 'null') return true;
  if (domain === 'nested' && domainByMeaning(types)) return [source, target].every((type) => familyOf(type) === 'text');
  if (domain === 'nested') return sameShape(source, target);
  // A float may be printed as 1e+21, which in a mart's text is no number.
  if (familyOf(source) === 'text' && !isUntyped(source) && target.kind === 'float') return false;
  if (domain === 'binary') return [source, target].every((type) => type.kind === 'binary' || isUntyped(type));
  // A 4-byte float travels widened, and against an exact number that is not its value.
  const single = [source, target].some((type) => type.kind === 'float' && type.bits === 32);
  const exact = [source, target].some((type) => type.kind === 'decimal' || type.kind === 'integer');
  return domain !== 'none' && !(single && exact);
}

function sameShape(source: LogicalType, target: LogicalType): boolean {
  const same = (a: LogicalType, b: LogicalType): boolean => sameTextIsSameValue({ source: a, target: b });
  if (source.kind === 'array' && target.kind === 'array') return same(source.element, target.element);
  if (source.kind === 'map' && target.kind === 'map')
    return same(source.key, target.key) && same(source.value, target.value);
  if (source.kind !== 'struct' || target.kind !== 'struct' || source.fields.length !== target.fields.length)
    return false;
  return source.fields.every(
    ({ name, type }, index) => target.fields[index]?.name === name && same(type, target.fields[index].type),
  );
}
