import { otherSide, type SideName, type Sides } from '../../catalog/rules.ts';
import type { Row } from '../../engines/engine.ts';
import { eachLine, parseLine } from '../../engines/lines.ts';
import type { ComparedColumn, Comparison } from '../comparison.ts';
import { isUnparsed, type ValueRule } from '../values/rule.ts';
import { spreadOver } from './samples.ts';
import { formatsFor, isUnread, orderProofOf, type Spelling, sideSpellingDates, soleBest } from './spellings.ts';

/** Visits every text of a column on one side, those of the rows that paired too. */
export type EachText = (column: ComparedColumn, side: SideName, visit: (text: string | null) => void) => Promise<void>;

const MOST_CHARACTERS = 2 ** 20;
const VOTES = 300;

/**
 * The format under which most of a column's unreadable dates are dates of the other side's unpaired rows, and under
 * which no other date changes. `strays` are the files of the unpaired rows.
 */
export async function findKeyFormat(
  { columns, key, signal }: Comparison,
  column: ComparedColumn,
  strays: Sides<string[]>,
  eachText: EachText,
): Promise<Spelling | undefined> {
  const { rule } = column;
  const side = sideSpellingDates(column);
  if (!side || rule.encoding) return undefined;
  const cellOf = (row: Row, own: ComparedColumn): string | null => row[columns.indexOf(own)] ?? null;

  const unread: Row[] = [];
  let room = MOST_CHARACTERS;
  await eachLine(strays[side], signal, (line) => {
    const row = room > 0 ? parseLine(line, columns.length) : undefined;
    if (!row || !isUnread(rule, side, cellOf(row, column))) return;
    unread.push(structuredClone(row));
    room -= line.length;
  });
  const rows = spreadOver(unread, VOTES);
  // Dates with day and month swapped are dates of the other side too, but not beside the rest of the key.
  const beside = key.filter((own) => own !== column && !rows.some((row) => isUnread(own.rule, side, cellOf(row, own))));
  const idOf = (row: Row, name: SideName, reading: ValueRule): string =>
    JSON.stringify([
      reading.read[name](cellOf(row, column)),
      beside.map((own) => own.rule.read[name](cellOf(row, own))),
    ]);
  const texts = rows.map((row) => cellOf(row, column) as string);
  const rivals = formatsFor(column, texts).map(([spelling, other]) => ({
    ...{ spelling, other, shared: new Set<string>() },
    ids: new Set(rows.map((row) => idOf(row, side, other))),
  }));
  const [first] = rivals;
  if (!first) return undefined;

  await eachLine(strays[otherSide(side)], signal, (line) => {
    const id = idOf(parseLine(line, columns.length), otherSide(side), first.other);
    for (const { ids, shared } of rivals) if (ids.has(id)) shared.add(id);
  });
  const fitting = rivals.filter(({ ids, shared }) => shared.size > ids.size / 2);
  // Where both orders of day and month fit the unreadable dates, the readable ones may decide.
  const harmless = await keepingDates(column, side, fitting, eachText);
  const spelling = soleBest(harmless, ({ shared }) => shared.size)?.spelling;
  const showsOrder = spelling && orderProofOf(column, spelling, side);
  let isProved = !showsOrder;
  if (showsOrder)
    await eachText(column, side, (text) => {
      isProved ||= showsOrder(text);
    });
  return isProved ? spelling : undefined;
}

/** Those of the rivals whose rules change no date that can be read now, so that the rows that pair still do. */
export async function keepingDates<Rival extends { other: ValueRule }>(
  column: ComparedColumn,
  side: SideName,
  rivals: Rival[],
  eachText: EachText,
): Promise<Rival[]> {
  const { rule } = column;
  const kept = new Set(rivals);
  if (rivals.length > 0 && rule.domain === 'instant')
    await eachText(column, side, (text) => {
      const value = rule.read[side](text);
      if (isUnparsed(rule, value)) return;
      for (const rival of kept) if (rival.other.read[side](text) !== value) kept.delete(rival);
    });
  return [...kept];
}
