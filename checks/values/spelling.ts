import { compileDateFormat } from '../../catalog/date-format.ts';
import type { ColumnOptions } from '../../catalog/rules.ts';
import { say, words } from '../../catalog/sentence.ts';
import { addSpellings, type LogicalType, noSpellings, type Spellings } from '../../catalog/types.ts';
import { plural } from '../../cutover/wording.ts';
import { Unverifiable } from '../../engines/errors.ts';
import type { Domain, Spelling } from './readers.ts';

const evidenceOf = (type: LogicalType): Spellings => (type.kind === 'text' && type.spelling) || noSpellings();

/** What the number and date columns of one side say together: a file spells them all one way. */
export function pooledSpellings(types: LogicalType[]): Spellings {
  return types.map(evidenceOf).reduce(addSpellings, noSpellings());
}

function verdictOf<T>(own: [number, number], pooled: [number, number], choices: [T, T]): T | undefined {
  if (own[0] !== own[1]) return choices[own[0] > own[1] ? 0 : 1];
  return pooled[0] > 0 === pooled[1] > 0 ? undefined : choices[pooled[0] > 0 ? 0 : 1];
}

/** How a text column spells its numbers or dates. Where it could be either way, nothing is guessed. */
export function spellingOf(
  name: string,
  type: LogicalType,
  domain: Domain,
  options: ColumnOptions,
  pooled: Spellings,
): Spelling {
  const own = evidenceOf(type);
  if (domain === 'number') {
    const marks = ({ decimalPoint, decimalComma }: Spellings): [number, number] => [decimalPoint, decimalComma];
    const decimal = options.decimal ?? verdictOf(marks(own), marks(pooled), ['.', ','] as ['.', ',']);
    if (decimal === undefined && own.eitherDecimal > 0) {
      throw new Unverifiable(
        say`${words(name)} has ${plural(own.eitherDecimal, 'number')} like 1,234 or 1.234, in which the mark may be a decimal or a thousands separator. Settle it with the column option \`decimal: ","\` or \`decimal: "."\`.`,
      );
    }
    return { decimal };
  }
  if (domain !== 'instant') return {};
  if (options.format !== undefined) return { format: compileDateFormat(options.format) };
  const orders = ({ dayFirst, monthFirst }: Spellings): [number, number] => [dayFirst, monthFirst];
  const order = verdictOf(orders(own), orders(pooled), ['dayFirst', 'monthFirst'] as ['dayFirst', 'monthFirst']);
  if (own.shortYear > 0) {
    throw new Unverifiable(
      say`${words(name)} has ${plural(own.shortYear, 'date')} without a century. Settle it with the column option \`format\`, such as "%d/%m/%y".`,
    );
  }
  if (order === undefined && own.eitherOrder > 0) {
    throw new Unverifiable(
      say`${words(name)} has ${plural(own.eitherOrder, 'date')} like 01/02/2024, which is ambiguous. Settle it with the column option \`format: "%d/%m/%Y"\` or \`format: "%m/%d/%Y"\`.`,
    );
  }
  return { order };
}
