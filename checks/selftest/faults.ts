import { TIME_UNITS } from '../../catalog/encodings.ts';
import type { Column } from '../../catalog/table.ts';
import { familyOf, type LogicalType } from '../../catalog/types.ts';
import type { FaultName } from '../../cutover/selftest.ts';
import type { Dialect } from '../../engines/engine.ts';
import type { ComparedColumn } from '../comparison.ts';
import { readInstant, showInstant } from '../values/instants.ts';
import { readMoney } from '../values/money.ts';
import { Exact, isFiniteForm, spelledNumber } from '../values/numbers.ts';

/** A way to spoil one value of a lake column. */
export interface CellFault {
  name: FaultName;
  /** It is done to a NULL. All others are done to a value. */
  needsNull?: boolean;
  /** SQL for the spoilt value, from the text of the present one. Undefined if that cannot be spoilt in this way. */
  spoil(text: string, dialect: Dialect): string | undefined;
}

const COUNT: LogicalType = { kind: 'decimal', scale: 0 };

const TO_NULL: CellFault = { name: 'value_to_null', spoil: () => 'NULL' };
const TEXT_FAULTS: CellFault[] = [
  { name: 'null_to_empty', needsNull: true, spoil: (_, dialect) => dialect.literal('') },
  { name: 'other_text', spoil: (text, dialect) => dialect.literal(/^x/i.test(text) ? 'y' : 'x') },
];

/** Whether a float of this size would swallow a cent. */
function isTooCoarse(value: number, bits: 32 | 64): boolean {
  return bits === 32 ? Math.fround(value + 0.01) === Math.fround(value) : value + 0.01 === value;
}

/** The smallest faults that the column can hold. Text that spells numbers or dates is spoilt as what it spells. */
export function faultsOf(column: Column, compared: ComparedColumn | undefined): CellFault[] {
  const { type, asText } = column;
  const isText = familyOf(type) === 'text' || asText === true;
  const encoding = isText ? compared?.rule.encoding : undefined;
  // Of the encodings, only a count of days, seconds or the like can be added to as it stands.
  if (encoding && !Object.hasOwn(TIME_UNITS, encoding)) return [TO_NULL];
  const holds = encoding ? 'number' : isText && compared ? compared.rule.domain : familyOf(type);
  const meant = encoding ? COUNT : (isText && compared?.sides.source.value.column.type) || type;
  const { decimal = '.', format, order } = compared?.rule.spellings.target ?? {};
  if (holds === 'number' && meant.kind !== 'boolean') {
    const isWhole = meant.kind === 'integer' || (meant.kind === 'decimal' && meant.scale === 0);
    const step = isWhole ? '1' : '0.01';
    const read = meant.kind === 'decimal' && meant.money ? readMoney : spelledNumber;
    const spoil: CellFault['spoil'] = (text, dialect) => {
      const value = read(text, isText ? decimal : '.') ?? null;
      if (!isFiniteForm(value) || (type.kind === 'float' && isTooCoarse(Number(value), type.bits))) return undefined;
      return isText
        ? dialect.literal(new Exact(value).plus(step).toFixed().replace('.', decimal))
        : `${dialect.quote(column.name)} + ${step}`;
    };
    return [{ name: isWhole ? 'one_unit' : 'one_cent', spoil }];
  }
  if (holds === 'instant') {
    const isDate = meant.kind === 'date';
    const spoil: CellFault['spoil'] = (text, dialect) => {
      const value = readInstant(text.trim(), { format, order }) ?? null;
      if (!isFiniteForm(value)) return undefined;
      const later = showInstant(new Exact(value).plus(isDate ? 86_400 : '0.000001').toFixed());
      if (isText) return dialect.literal(later);
      return isDate ? dialect.date(later) : dialect.timestamp(later);
    };
    return [{ name: isDate ? 'one_day' : 'one_microsecond', spoil }];
  }
  return holds === 'text' && type.kind === 'text' ? TEXT_FAULTS : [TO_NULL];
}
