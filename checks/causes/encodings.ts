import { ENCODINGS, type EncodingName, parseEncoding } from '../../catalog/encodings.ts';
import { onBothSides } from '../../catalog/rules.ts';
import { bitLengthOf } from '../../catalog/types.ts';
import type { ComparedColumn } from '../comparison.ts';
import type { Cell } from '../rows/judge.ts';
import { isUnparsed, type Value, type ValueRule } from '../values/rule.ts';
import { isWithin } from '../values/tolerance.ts';
import { causeOfCell } from './cell.ts';
import { spreadOver } from './samples.ts';

/** A value of the option `encoding`. `false` is none. */
export type Candidate = string | false;

const WIDEST_SCALE = 38;

/** Of two that explain as much, the earlier one is taken. */
const CANDIDATES: Candidate[] = [
  false,
  ...ENCODINGS,
  ...Array.from({ length: WIDEST_SCALE + 1 }, (_, scale) => `debezium_decimal(${scale})`),
];

const DESCRIPTIONS: Record<EncodingName, string> = {
  base64: 'in base64',
  hex: 'in hex',
  days: 'as a count of days',
  seconds: 'as a count of seconds',
  milliseconds: 'as a count of milliseconds',
  microseconds: 'as a count of microseconds',
  nanoseconds: 'as a count of nanoseconds',
  time_on_1970: 'as a time on 1970-01-01',
  interval_struct: 'as a struct of months, days and time',
  debezium_bits: 'as bits with the lowest byte first',
  debezium_decimal: 'as the bytes of an unscaled decimal',
  debezium_geometry: 'as a struct of WKB and an SRID',
};

export function describeEncoding(encoding: Candidate): string {
  const known = encoding && parseEncoding(encoding);
  return `written in the lake ${known ? DESCRIPTIONS[known.name] : 'without an encoding'}`;
}

/** The other encodings that fit the column's types. Where text stands against text, any likeness could be chance. */
export function candidatesFor(
  { rule, references, sides }: ComparedColumn,
  lakeTexts: (string | null)[],
): [Candidate, ValueRule][] {
  const types = onBothSides((side) => sides[side].value.column.type);
  if (references || (rule.domain === 'text' && !bitLengthOf(types.source))) return [];
  // Numbers and dates that can all be read as they stand are in no encoding. But bytes can be read in either order.
  const isRead =
    ['number', 'instant', 'duration'].includes(rule.domain) && !rule.encoding && types.target.kind !== 'binary';
  if (isRead && !lakeTexts.some((text) => isUnparsed(rule, rule.read.target(text)))) return [];
  return CANDIDATES.flatMap((encoding) => {
    const other = encoding === (rule.encoding ?? false) ? undefined : rule.withOptions({ encoding });
    return other ? [[encoding, other]] : [];
  });
}

/** Zero and nothing are spelled alike in many encodings, so they speak for none unless there is no other value. */
export function telling<T>(items: T[], read: (item: T) => Value): T[] {
  const others = items.filter((item) => read(item) !== '0' && read(item) !== '');
  return others.length > 0 ? others : items;
}

/** How a cell would fare under an encoding. It is `near` if a unit is too coarse, or a zone differs as well. */
export function outcomeUnder(encoding: Candidate, { column, texts }: Cell): 'equal' | 'near' | undefined {
  const rule = column.rule.withOptions({ encoding });
  if (!rule) return undefined;
  const values = onBothSides((side) => rule.read[side](texts[side]));
  if (values.target === null || isUnparsed(rule, values.target)) return undefined;
  if (isWithin(rule.tolerance, values.source, values.target)) return 'equal';
  if (values.target === '0') return undefined;
  const cause = causeOfCell({ column: { ...column, rule }, texts, values });
  return cause === 'precision_loss' || cause === 'timezone_shift' ? 'near' : undefined;
}

const MOST_VOTES = 100;
/** A value hardly ever decodes to the mart's by chance, so a few that do are enough, however many others are wrong. */
export const ENOUGH_EQUAL = 0.1;
const ENOUGH_NEAR = 0.6;

/** The encoding that best explains a column's differing cells, and what it makes of them. */
export function findEncoding(all: Cell[]): { encoding: Candidate; outcome: 'equal' | 'near' } | undefined {
  const present = all.filter(({ values }) => values.source !== null && values.target !== null);
  const [first] = present;
  const found = (
    first
      ? candidatesFor(
          first.column,
          present.map(({ texts }) => texts.target),
        )
      : []
  ).flatMap(([encoding, rule]) => {
    const cells = spreadOver(
      telling(present, ({ texts }) => rule.read.source(texts.source)),
      MOST_VOTES,
    );
    const outcomes = cells.map((cell) => outcomeUnder(encoding, cell));
    const share = (outcome: string): number => outcomes.filter((own) => own === outcome).length / cells.length;
    const equal = share('equal');
    const close = equal + share('near');
    return equal >= ENOUGH_EQUAL || close >= ENOUGH_NEAR ? [{ encoding, equal, close }] : [];
  });
  const [best] = found.sort((a, b) => b.close + b.equal - (a.close + a.equal));
  return best && { encoding: best.encoding, outcome: best.equal > 0 ? 'equal' : 'near' };
}
