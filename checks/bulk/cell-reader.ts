import { otherSide, type SideName } from '../../catalog/rules.ts';
import { familyOf, type LogicalType } from '../../catalog/types.ts';
import { unescapeCell } from '../../engines/lines.ts';
import { isPadded } from '../../engines/sql/values.ts';
import type { RuleInput, Value, ValueRule } from '../values/rule.ts';
import {
  instantParser,
  type Parser,
  parseInteger,
  parseNumber,
  parseShortNumber,
  textParser,
  uuidParser,
} from './parsers.ts';
import { BulkValue, hashBytes, NULL, sameBytes } from './value.ts';

/** Under these options, a cell that a parser accepts means what the parser says. */
const PARSED_OPTIONS = ['tolerance', 'timezone', 'trim', 'empty_is_null', 'default', 'expression', 'target'];

const LONGEST_REMEMBERED = 48;
const SMALL_INTEGER = 2 ** 30 - 1;
/** No UTF-8 has this byte. */
const NOT_UTF8 = Buffer.of(0xff);

/** Undefined where only the rule itself can read the column. */
function parserFor({ input, spellings }: ValueRule, side: SideName): Parser | undefined {
  if (!input || Object.keys(input.options).some((option) => !PARSED_OPTIONS.includes(option))) return undefined;
  const { domain, types, options } = input;
  const { decimal, hasBothMarks, format } = spellings[side];
  if (domain === 'number') return decimal === ',' || hasBothMarks ? undefined : numberParser(input, side);
  if (domain === 'instant') return format ? undefined : instantParser(spellings[side]);
  if (domain === 'uuid') return types[side].kind === 'binary' ? undefined : uuidParser();
  const trims = options.trim === true;
  return domain === 'text' ? textParser(trims, trims || isPadded(types.source)) : undefined;
}

function numberParser({ types }: RuleInput, side: SideName): Parser | undefined {
  const own = types[side];
  const both = [own, types[otherSide(side)]];
  const isOdd = (type: LogicalType): boolean =>
    (type.kind === 'float' && type.bits === 32) || (type.kind === 'decimal' && type.money === true);
  if (own.kind === 'integer') return parseInteger;
  if (both.some(isOdd)) return undefined;
  if (own.kind === 'decimal') return parseNumber;
  if (own.kind !== 'float' && familyOf(own) !== 'text') return undefined;
  return both.some((type) => type.kind === 'float') ? parseShortNumber : parseNumber;
}

/** Reads one side's cells of one column: by a parser if it can, and otherwise by the rule, once for each short text. */
export class CellReader {
  private readonly parse?: Parser;
  private readonly readByRule: (text: string | null) => Value;
  private readonly isNumeric: boolean;
  private readonly value = new BulkValue();
  private readonly remembered = new Map<number, { cell: Buffer; value: BulkValue }>();

  constructor(
    rule: ValueRule,
    side: SideName,
    private readonly mostRemembered: number,
  ) {
    this.parse = parserFor(rule, side);
    this.readByRule = rule.read[side];
    this.isNumeric = ['number', 'instant', 'duration'].includes(rule.domain);
  }

  /** The value is valid until the next call. */
  read(bytes: Buffer, start: number, end: number): BulkValue {
    if (this.parse?.(bytes, start, end, this.value)) return this.value;
    const length = end - start;
    if (length > LONGEST_REMEMBERED) return this.askRule(bytes, start, end, this.value);

    const hash = hashBytes(0, bytes, start, end) & SMALL_INTEGER;
    const known = this.remembered.get(hash);
    if (known?.cell.length === length && sameBytes(known.cell, 0, bytes, start, length)) return known.value;
    if (this.remembered.size >= this.mostRemembered) return this.askRule(bytes, start, end, this.value);
    const value = this.askRule(bytes, start, end, new BulkValue());
    this.remembered.set(hash, { cell: Buffer.from(bytes.subarray(start, end)), value });
    return value;
  }

  private askRule(bytes: Buffer, start: number, end: number, into: BulkValue): BulkValue {
    const canonical = this.readByRule(unescapeCell(bytes.toString('utf8', start, end)));
    if (canonical === null) {
      into.kind = NULL;
      return into;
    }
    const form = bytesOf(canonical);
    if (!this.isNumeric || !parseNumber(form, 0, form.length, into)) into.setBytes(form, 0, form.length);
    return into;
  }
}

/** The config can spell half a surrogate pair, and UTF-8 would make all of those one character. */
function bytesOf(text: string): Buffer {
  return /\p{Surrogate}/u.test(text) ? Buffer.concat([NOT_UTF8, Buffer.from(text, 'utf16le')]) : Buffer.from(text);
}
