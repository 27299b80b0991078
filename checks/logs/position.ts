import type { ResolvedOptions } from '../../catalog/column-options.ts';
import { nullTextsOf } from '../../catalog/column-pairs.ts';
import { type ColumnOptions, onBothSides } from '../../catalog/rules.ts';
import { familyOf, isUntyped, type LogicalType } from '../../catalog/types.ts';
import { Zone } from '../../catalog/zones.ts';
import type { Operand } from '../../engines/engine.ts';
import { wholeSeconds } from '../values/instants.ts';
import { isFiniteForm } from '../values/numbers.ts';
import { decoderOf, isZoneless, spellsDates } from '../values/options.ts';
import { domainOf } from '../values/readers.ts';
import { type RuleInput, type Value, valueRule } from '../values/rule.ts';
import { pooledSpellings } from '../values/spelling.ts';
import { canonicalNumber, commaNumber, formatted, lowerCaseHex, NOTATIONS, type Notation } from './notations.ts';

/** A column that `latest_by` names, and how its values are read. */
export interface Position {
  value: Operand;
  /** The column's options that bear on its order. */
  options: ColumnOptions;
  /** SQL's own order and NULLs are those of the positions. */
  isNative: boolean;
  /** Whether an option makes this text NULL. */
  isAbsent(text: string): boolean;
  /** What the column's types and options make of a text. If any text fits it, all must. */
  declared?: Notation;
  /** Otherwise, the ways in which the texts may be written. */
  guesses: Notation[];
}

export interface PositionInput extends Pick<ResolvedOptions, 'options' | 'named'>, Pick<RuleInput, 'spellings'> {
  value: Operand;
  /** What the value is compared by, if it is. */
  compared?: RuleInput;
}

const ORDERED = ['number', 'instant', 'duration'];
const NUMBER: LogicalType = { kind: 'decimal', scale: 0 };
const BYTES: LogicalType = { kind: 'binary' };
const DAY = 86_400;

export function ordersItself(type: LogicalType): boolean {
  return type.kind === 'null' || ORDERED.includes(familyOf(type));
}

export function positionOf(input: PositionInput): Position {
  const { value, compared, named, spellings } = input;
  const { type, asText } = value.column;
  const isOrdered = compared && (ORDERED.includes(compared.domain) || compared.options.encoding);
  const options = isOrdered ? compared.options : optionsOfOrder(input);
  const ruleInput = isOrdered ? compared : assumedRuleInput(input, options);
  const read = ruleInput && readerOf(ruleInput);
  const notation = ruleInput && ORDERED.includes(ruleInput.domain) ? canonicalNumber : lowerCaseHex;

  const tidy = (text: string): string => (options.trim || isUntyped(type) ? text.trim() : text);
  const nullTexts = nullTextsOf(options);
  // A `format` for many columns may be meant for others.
  const mustFitFormat = options.format !== undefined && (compared !== undefined || named.has('format'));
  const hasCommas = [spellings.target, pooledSpellings([type])]
    .flatMap((byLayout) => Object.values(byLayout))
    .some(({ decimalComma }) => decimalComma > 0);
  const guesses = [
    ...(options.format ? [formatted(options.format)] : []),
    ...(mustFitFormat ? [] : [...NOTATIONS, ...(hasCommas ? [commaNumber] : [])]),
  ];
  const isRespelled = asText || options.format || options.null_values || (ruleInput && localZoneOf(ruleInput));
  return {
    value,
    options,
    isNative: ordersItself(type) && !isRespelled,
    isAbsent: (text) => (read ? read(text) === null : nullTexts.includes(tidy(text))),
    declared: read && ((text) => notation(read(text) ?? '')),
    guesses: guesses.map((guess) => (text) => guess(tidy(text))),
  };
}

/** For a column that is not compared as a number or a time. */
function optionsOfOrder({ value, options, named }: PositionInput): ColumnOptions {
  const { type } = value.column;
  const isText = familyOf(type) === 'text';
  const fits: Partial<Record<keyof ColumnOptions, boolean>> = {
    format: spellsDates(type),
    trim: isText,
    empty_is_null: isText,
    null_values: true,
    decimal: isText && !options.format,
    encoding: named.has('encoding') && decodedType(type, options) !== undefined,
  };
  const kept = (Object.keys(fits) as (keyof ColumnOptions)[]).filter((key) => fits[key] && options[key]);
  return Object.fromEntries(kept.map((key) => [key, options[key]]));
}

function decodedType(target: LogicalType, options: ColumnOptions): LogicalType | undefined {
  return [BYTES, NUMBER].find((source) => decoderOf({ source, target }, options));
}

/** As if it were compared with a mart's column of the type that the lake and the options suggest. */
function assumedRuleInput({ value, spellings }: PositionInput, given: ColumnOptions): RuleInput | undefined {
  const { name, type } = value.column;
  const isJsonNumber = type.kind === 'text' && type.jsonNumbers === true;
  const options: ColumnOptions = isJsonNumber ? { ...given, decimal: '.' } : given;
  if (options.format) return undefined;
  const source = decodedType(type, options) ?? (ordersItself(type) ? type : options.decimal && NUMBER);
  const types = source && { source, target: type };
  return types && { name, types, domain: domainOf(onBothSides(() => types.source)), options, spellings };
}

/** The zone in which the lake's clock times were written. */
function localZoneOf({ domain, types, options: { timezone } }: RuleInput): Zone | undefined {
  return domain === 'instant' && timezone !== undefined && !isZoneless(types.source) ? new Zone(timezone) : undefined;
}

/** A `default` gives no row a position, and a mart's zone would make one of two hours that the lake tells apart. */
function readerOf(input: RuleInput): (text: string) => Value {
  const zone = localZoneOf(input);
  const options = { ...input.options, default: undefined, timezone: zone?.name };
  const read = valueRule({ ...input, options }).read.target;
  if (!zone) return read;
  // Clock times of the hour that repeats in autumn have no order, so they all take the place of one, and tie.
  const repeatedOn = new Map<number, string>();
  return (text) => {
    const value = read(text);
    if (!isFiniteForm(value)) return value;
    const instant = wholeSeconds(value);
    const offset = zone.offsetAt(instant);
    const setBack = offset - zone.offsetAt(instant + DAY);
    if (setBack <= 0 || zone.offsetAt(instant + setBack) === offset) return value;
    const day = Math.floor((instant + offset) / DAY);
    if (!repeatedOn.has(day)) repeatedOn.set(day, value);
    return repeatedOn.get(day) as string;
  };
}
