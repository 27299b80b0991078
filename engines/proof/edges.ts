import type { Column } from '../../catalog/table.ts';
import type { LogicalType, TextType } from '../../catalog/types.ts';

/* The values on which drivers are known to go wrong, as exact text. */

/** Beyond the caps that drivers have by default: 255, 4,000, 8,000, 32,767 and 65,535. */
const LONG = 70_000;
/** Servers limit a constant too, so shorter ones are tried next. */
const SHORTER = [30_000, 3900, 2000];

/** Ways to put one value to the test, of which the first that the server can hold is used. */
export type Edge = string[];

export function edgesOf({ type, nativeType }: Column): Edge[] {
  if (type.kind === 'text') return textEdges(type);
  if (type.kind === 'binary') return binaryEdges(nativeType);
  return scalarEdges(type);
}

function scalarEdges(type: LogicalType): Edge[] {
  switch (type.kind) {
    case 'boolean':
      return [['1'], ['0']];
    case 'integer': {
      const highest = 2n ** BigInt(type.bits - Number(type.signed)) - 1n;
      // Not every server's smallest integer has a sign, and a driver may name a wider type than the column's.
      return [
        [String(highest), '127'],
        [type.signed ? String(-highest) : '0', '0'],
      ];
    }
    case 'decimal':
      return decimalEdges(type);
    case 'float':
      return type.bits === 32
        ? [['0.10000000149011612'], ['16777215']]
        : [['0.30000000000000004'], ['-1.2345678901234567e-100']];
    case 'date':
      return [['2024-02-29'], ['1000-01-01', '1753-01-01', '1900-01-01'], ['9999-12-31', '2037-12-31']];
    case 'timestamp': {
      const fraction = fractionOf(type.digits);
      // The first does not exist on New York's clocks, and the second is in a year of the Julian calendar.
      const edges = [
        [`2024-03-10 02:30:01${fraction}`],
        [`1000-01-01 23:59:59${fraction}`, `1969-12-31 23:59:59${fraction}`],
      ];
      // A driver may drop the zeros with which a fraction starts.
      return type.digits < 3 ? edges : [...edges, ['2024-01-01 00:00:01.003']];
    }
    case 'time':
      return [[`23:59:58${fractionOf(type.digits)}`]];
    case 'uuid':
      return [['00112233-4455-4677-8899-aabbccddeeff']];
    case 'json':
      return [['[9007199254740993]']];
    default:
      return [];
  }
}

/** SQL Server's `datetime` counts in steps of 1/300 s, of which .997 is one. */
function fractionOf(digits: number): string {
  return digits > 0 ? `.${'997654321987'.slice(0, digits)}` : '';
}

function decimalEdges(type: LogicalType & { kind: 'decimal' }): Edge[] {
  const { precision, scale = 0 } = type;
  const filled = (digits: number, places: number): string => {
    const all = '987654321'.repeat(digits).slice(0, digits);
    return `${all.slice(0, digits - places) || '0'}${places > 0 ? '.' : ''}${all.slice(digits - places)}`;
  };
  if (precision === undefined && type.scale === 0) return [[filled(38, 0)], ['-1']];
  if (precision === undefined) return [[filled(38, 18), filled(31, 11), filled(16, 4)], ['-0.000000000001']];
  const least = scale > 0 ? `0.${'1'.padStart(scale, '0')}` : '1';
  return [[filled(precision, scale)], [`-${least}`, least]];
}

function textEdges({ length = LONG, padded }: TextType): Edge[] {
  const fits = (text: string): boolean => Buffer.byteLength(text) <= length;
  const short = [padded ? ' a' : ' a ', 'a\t\r\nb', 'é', '東', '😀'].filter(fits).map((text) => [text]);
  const longest = Math.min(length, LONG);
  const sizes = [longest, ...SHORTER.filter((size) => size < longest)];
  return [sizes.map((size) => `${'x'.repeat(size - 1)}z`), ...short, ...(padded ? [] : [['']])];
}

function binaryEdges(nativeType: string): Edge[] {
  const longest = Math.min(Number(/\((\d+)\)/.exec(nativeType)?.[1] ?? LONG), LONG);
  const sizes = [longest, ...SHORTER.map((size) => size / 2).filter((size) => size < longest)];
  return [sizes.map((size) => `\\x${'ff005c0a80'.repeat(size).slice(0, 2 * size)}`)];
}
