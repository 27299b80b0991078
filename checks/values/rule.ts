import {
  type ColumnOptions,
  onBothSides,
  otherSide,
  SIDES,
  type SideName,
  type Sides,
  type Tolerance,
} from '../../catalog/rules.ts';
import { familyOf, isUntyped, type LogicalType, meaningOf, type SpellingsByLayout } from '../../catalog/types.ts';
import { zoneNamed } from '../../catalog/zones.ts';
import { Unverifiable } from '../../engines/errors.ts';
import type { Decoder } from './decoders.ts';
import type { Read } from './nested.ts';
import { clockTypes, decoderOf, fitOptions, isZoneless, MAPPED, spellsDates } from './options.ts';
import { type Domain, domainOf, readerFor, type Spelling, sameTextIsSameValue, trimSpaces } from './readers.ts';
import { spellingOf } from './spelling.ts';

/** A value in canonical form. Text that does not parse keeps its spelling after a `?`, and equals no parsed value. */
export type Value = string | null;

/** When the values of one pair of columns are equal: the rule of docs/equality.md for their types, and the column's options. */
export interface ValueRule {
  domain: Domain;
  read: Sides<(text: string | null) => Value>;
  /** Reads a value that the config gives, as a text file's cell would be read. */
  constant(text: string): string;
  ignoresCase: boolean;
  tolerance?: Tolerance;
  /** The same text on both sides is proof of equality. */
  provable: boolean;
  /** On this side, SQL's own ordering, sums and NULLs mean what the rule means. */
  native: Sides<boolean>;
  /** How each side's text was found to spell numbers and dates. */
  spellings: Sides<Spelling>;
  /** The plain data from which `valueRule` makes this rule. Absent where it reads through a key map. */
  input?: RuleInput;
  /** The column's option. */
  encoding?: string;
  /** The rule as it would be with these options set for the column. Undefined if they do not fit its types. */
  withOptions(options: ColumnOptions): ValueRule | undefined;
}

export interface RuleInput {
  name: string;
  types: Sides<LogicalType>;
  domain: Domain;
  options: ColumnOptions;
  spellings: Sides<SpellingsByLayout>;
}

const REWRITING_OPTIONS = [
  'trim',
  'ignore_case',
  'empty_is_null',
  'null_values',
  'default',
  'map',
  'timezone',
  'format',
] as const;

export function isUnparsed(rule: ValueRule, value: Value): boolean {
  return rule.domain !== 'text' && value?.[0] === '?';
}

export function valueRule(stored: RuleInput): ValueRule {
  const decoder = decoderOf(stored.types, stored.options);
  const input = decoder ? { ...stored, types: { ...stored.types, target: decoder.type } } : stored;
  const { types, domain, options } = input;
  const spellings = onBothSides((side) => spellingFor(input, side));
  const rewrites = REWRITING_OPTIONS.some((key) => options[key] !== undefined);
  // 1.234 is a thousand to a side that writes decimal commas.
  const misreads =
    SIDES.some((side) => spellings[side].decimal === ',' || spellings[side].order) || options.format !== undefined;
  const variants = new Map<string, ValueRule | undefined>();
  const isOwnText = sameTextIsSameValue(types) && !decoder;
  return {
    input: stored,
    domain,
    read: onBothSides((side) => withOptions(input, side, spellings[side], side === 'target' ? decoder : undefined)),
    constant: (text) => constantValue(input, text),
    ignoresCase: options.ignore_case === true,
    spellings,
    tolerance: options.tolerance,
    provable: isOwnText && !options.map && options.timezone === undefined && !misreads,
    native: onBothSides((side) => !rewrites && familyOf(types[side]) === domain && !(decoder && side === 'target')),
    encoding: options.encoding || undefined,
    withOptions(changes) {
      const id = JSON.stringify(changes);
      if (!variants.has(id)) variants.set(id, ruleWith(stored, changes));
      return variants.get(id);
    },
  };
}

function ruleWith(input: RuleInput, changes: ColumnOptions): ValueRule | undefined {
  const options = { ...input.options, ...changes };
  const named = new Set(Object.keys(options) as (keyof ColumnOptions)[]);
  try {
    const fitted = fitOptions(input.name, input.types, { options, named });
    const isTaken = Object.entries(changes).every(([key, value]) => value === false || key in fitted.options);
    return isTaken ? valueRule({ ...input, ...fitted }) : undefined;
  } catch (error) {
    if (error instanceof Unverifiable) return undefined;
    throw error;
  }
}

function spellingFor({ name, types, domain, options, spellings }: RuleInput, side: SideName): Spelling {
  if (domain === 'geometry') return { srid: options.srid };
  const spelling =
    spellsDates(types[side]) && (domain === 'instant' || familyOf(types[side]) === 'text')
      ? spellingOf(name, types[side], domain, options, spellings[side])
      : {};
  if (options.timezone === undefined || (domain !== 'instant' && domain !== 'range')) return spelling;
  const zone = zoneNamed(options.timezone);
  const clocks = clockTypes(types);
  const isLocal = side === (isZoneless(clocks.source) ? 'source' : 'target');
  const otherIsText = familyOf(clocks[otherSide(side)]) === 'text';
  const place = (seconds: number, hasOffset: boolean): number => {
    if (isLocal) return hasOffset ? seconds : zone.instantOf(seconds);
    return otherIsText && hasOffset ? seconds : zone.firstWithSameClock(seconds);
  };
  return { ...spelling, place };
}

function withOptions(
  input: RuleInput,
  side: SideName,
  spelling: Spelling,
  decoder?: Decoder,
): (text: string | null) => Value {
  const { types, domain, options } = input;
  const source = options.map ? MAPPED : types.source;
  const own = side === 'source' ? source : types.target;
  const peer = side === 'source' ? types.target : source;
  const readAs = (type: LogicalType, as: Spelling): Read => {
    const read = readerFor(domain, type, peer, side, as);
    return options.ignore_case ? (text) => read(text)?.toUpperCase().toLowerCase() : read;
  };
  const read = readAs(own, spelling);
  const readCell = decoder ? decoding(decoder, read, domain === 'instant' && !spelling.place) : read;
  // The config's own constants are read as a text file's cells are, in this side's terms.
  const constant = (text: string): string =>
    readAs(familyOf(own) === 'text' ? { ...own, ...MAPPED } : MAPPED, { place: spelling.place, srid: spelling.srid })(
      text,
    ) ?? `?${text}`;
  const nullTexts = new Set(options.null_values);
  const nullValues = new Set(options.null_values?.map(constant));
  const forNull = options.default === undefined ? null : constantValue(input, options.default);
  // A cell that is not in the encoding must not equal the same text in the mart.
  const unparsed = options.encoding ? `?${side} ` : '?';
  const translate = side === 'source' && options.map ? mapper(types.source, options) : undefined;
  // A mart's text that the map leaves alone may hold more than a number does, as it may without a map.
  const isMartsText = translate && domain === 'number' && types.source.kind === 'text';
  const readUnmapped = isMartsText ? readAs(types.source, spelling) : readCell;

  return (cell) => {
    const trimmed = cell !== null && options.trim ? trimSpaces(cell) : cell;
    const mapped = trimmed === null ? undefined : translate?.(trimmed);
    const text = mapped === undefined ? trimmed : mapped;
    if (text === null || nullTexts.has(text)) return forNull;
    const value = (mapped === undefined ? readUnmapped : readCell)(text) ?? `${unparsed}${text}`;
    const isEmpty = options.empty_is_null && (text === '' || value === '');
    return isEmpty || nullValues.has(value) ? forNull : value;
  };
}

/** `isUtc` says that `read` would take an instant as it stands. */
function decoding({ decode, instant }: Decoder, read: Read, isUtc: boolean): Read {
  return (text) => {
    const direct = isUtc ? instant?.(text) : undefined;
    if (direct !== undefined) return direct;
    const decoded = decode(text);
    return decoded === undefined ? undefined : read(decoded);
  };
}

/** One value for both sides, so that NULL still equals NULL. */
function constantValue({ types, domain, options }: RuleInput, text: string): string {
  const typed = [types.source, types.target].find((type) => meaningOf(type) ?? familyOf(type) === domain) ?? MAPPED;
  const value = readerFor(domain, MAPPED, typed, 'target', { srid: options.srid })(text) ?? `?${text}`;
  return options.ignore_case ? value.toUpperCase().toLowerCase() : value;
}

/** Old codes are looked up by value, so that `1` finds 1.00 and `true` finds a boolean. Any other gives undefined. */
function mapper(
  type: LogicalType,
  { map = [], ignore_case }: ColumnOptions,
): (text: string) => string | null | undefined {
  const domain = isUntyped(type) ? 'text' : domainOf({ source: type, target: MAPPED });
  const fold = (value: string | undefined): string | undefined => (ignore_case ? value?.toLowerCase() : value);
  const readCell = readerFor(domain, type, MAPPED, 'source', {});
  const readCode = readerFor(domain, MAPPED, type, 'target', {});
  const codes = new Map(map.map(([old, replacement]) => [fold(readCode(old)) ?? `?${old}`, replacement]));
  return (text) => codes.get(fold(readCell(text)) ?? text);
}
