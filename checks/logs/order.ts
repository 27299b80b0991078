import { say } from '../../catalog/sentence.ts';
import type { Column } from '../../catalog/table.ts';
import { count } from '../../cutover/wording.ts';
import type { Rendering } from '../../engines/engine.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { parseLine } from '../../engines/lines.ts';
import { RowReader } from '../../engines/row-reader.ts';
import { anyOf, oneIf, subquery } from '../../engines/sql/select.ts';
import type { Side } from '../comparison.ts';
import { compareNumbers, exactNumber } from '../values/numbers.ts';
import { DATE_WITH_MONTH_NAME, type Notation, type Place } from './notations.ts';
import { ordersItself, type Position } from './position.ts';
import { mostTranslated, translated } from './translation.ts';

/** How SQL orders a log by one column. */
export interface Ordering {
  /** A condition for the rows that have no position. */
  isAbsent: string;
  /** They ascend with the position, and are the same for all rows that have none. */
  terms: string[];
}

const REMEDY = say`Give the column the \`format\` of its dates, the \`decimal\` mark of its numbers, or a target \`expression\` that makes a number or a time of it.`;

const LONGEST_POSITION = 1000;
const RANK = { name: 'rank', nativeType: 'BIGINT', type: { kind: 'integer', bits: 64, signed: true } } as const;

/**
 * Numbers and times order themselves. No engine's casts can be trusted with text, so its meaning is read here: each
 * order that SQL has is tried against it, and if none fits, SQL is told the place of every text.
 */
export async function orderingOf(side: Side, position: Position): Promise<Ordering> {
  const { dialect } = side.snapshot;
  const { value } = position;
  if (position.isNative) {
    await refuseNaN(side, position);
    return { isAbsent: dialect.isNull(dialect.sortable(value)), terms: [dialect.sortable(value)] };
  }

  const texts = new TextPositions(side, position);
  for (const terms of texts.ordersInSql()) if (await texts.ascendWith(terms)) return texts.ordering(terms);
  const terms = [await translated(side.snapshot, texts.rendering, await texts.places())];
  if (await texts.ascendWith(terms)) return texts.ordering(terms);
  throw texts.beyondSql();
}

/** Engines sort NaN after every number, so it would pass for the latest. */
async function refuseNaN({ snapshot, rows }: Side, { value }: Position): Promise<void> {
  const { dialect } = snapshot;
  const { type } = value.column;
  if (type.kind !== 'float' && type.kind !== 'decimal') return;
  const greatest = subquery('lakeproof_greatest', {
    ...rows,
    columns: [{ value: value.sql, name: 'lakeproof_position' }],
    filters: [...rows.filters, `NOT (${dialect.isNull(value.sql)})`],
    orderBy: [{ descending: dialect.sortable(value) }],
    limit: 1,
  });
  const stream = snapshot.stream([{ value: { ...value, sql: 'lakeproof_position' }, peer: type }], greatest);
  await new RowReader(stream).eachLine((line) => {
    if (exactNumber(parseLine(line, 1)[0] ?? '') === 'NaN') throw hasNaN(value.column);
  });
}

function hasNaN(column: Column): Unverifiable {
  return new Unverifiable(
    say`\`latest_by\` cannot order ${column}: it holds NaN. If that means that a row has no position, set \`null_values: [NaN]\` for the column.`,
  );
}

class TextPositions {
  readonly rendering: Rendering;
  /** Those that all texts so far have fitted, each with the frame that they share. */
  private notations: Map<Notation, string | undefined>;
  /** The texts that an option makes NULL. */
  private readonly absent = new Set<string>();
  /** Whether the texts so far have all named a month. Undefined before the first. */
  private nameMonths?: boolean;

  constructor(
    private readonly side: Side,
    private readonly position: Position,
  ) {
    const { value, declared, guesses } = position;
    this.rendering = { value, peer: value.column.type };
    this.notations = new Map([...(declared ? [declared] : []), ...guesses].map((notation) => [notation, undefined]));
  }

  /** Shorter texts first; what the engine makes of text; and times whose fractions vary in length before a Z. */
  ordersInSql(): string[][] {
    const { dialect } = this.side.snapshot;
    const { value } = this.position;
    const isTyped = ordersItself(value.column.type) && !value.column.asText;
    if (isTyped || !this.hasTextInSql()) return [[dialect.sortable(value)]];
    const text = dialect.text(this.rendering);
    const exact = (sql: string): string => dialect.byCodePoint?.(sql) ?? sql;
    const cast = dialect.sortable({ sql: text, column: { ...value.column, type: { kind: 'text', untyped: true } } });
    return [
      [dialect.charLength(text), exact(text)],
      [oneIf(dialect.isNull(cast)), cast],
      ...(dialect.spellsText ? [[exact(`replace(${text}, 'Z', '')`)]] : []),
    ];
  }

  ordering(terms: string[]): Ordering {
    const { dialect } = this.side.snapshot;
    const isNull = dialect.isNull(this.position.value.sql);
    if (this.absent.size === 0) return { isAbsent: isNull, terms };
    if (!this.hasTextInSql()) throw this.beyondSql();
    const text = dialect.text(this.rendering);
    const isAbsent = anyOf([isNull, dialect.isAmong(text, { type: 'text', values: [...this.absent].sort() })]);
    return { isAbsent, terms: terms.map((term) => `CASE WHEN NOT ${isAbsent} THEN ${term} END`) };
  }

  /** Whether the engine's rank by these terms rises exactly where the position does. */
  async ascendWith(terms: string[]): Promise<boolean> {
    const { snapshot, rows } = this.side;
    const { dialect } = snapshot;
    const { value } = this.position;
    const ranked = subquery('lakeproof_ranks', {
      ...rows,
      columns: [
        { value: value.sql, name: 'lakeproof_position' },
        { value: dialect.window({ numbering: 'DENSE_RANK', partitionBy: [], orderBy: terms }), name: 'lakeproof_rank' },
      ],
    });
    const renderings = [
      { ...this.rendering, value: { ...value, sql: 'lakeproof_position' } },
      { value: { sql: 'lakeproof_rank', column: RANK }, peer: RANK.type },
    ];
    // The notations by which some text is not where the engine has put it.
    const broken = new Set<Notation>();
    let last: { text: string; rank: string; numbers: Map<Notation, string> } | undefined;
    const stream = snapshot.stream(renderings, { ...ranked, orderBy: ['lakeproof_rank'] });
    await new RowReader(stream).eachLine((line) => {
      const [text, rank] = parseLine(line, 2) as [string | null, string];
      const numbers = text !== null && (text !== last?.text || rank !== last.rank) && this.read(text);
      if (!numbers) return;
      for (const [notation, before] of last?.numbers ?? []) {
        const number = numbers.get(notation);
        if (number === undefined || compareNumbers(number, before) !== Number(rank !== last?.rank))
          broken.add(notation);
      }
      last = { text, rank, numbers };
    });
    if (this.nameMonths && !this.position.options.format && !this.isDeclared()) throw this.unreadable();
    const fits = [...this.notations.keys()].map((notation) => !broken.has(notation));
    if (fits.includes(true) && fits.includes(false)) throw this.ambiguous();
    return !fits.includes(false);
  }

  /** For each text, one that sorts as its position does. All texts have been read by now, so the notations are known. */
  async places(): Promise<Map<string, string>> {
    const { snapshot, rows } = this.side;
    const [notation] = this.notations.keys();
    const most = mostTranslated(snapshot, this.rendering);
    const numbers = new Map<string, string>();
    await new RowReader(snapshot.stream([this.rendering], rows)).eachLine((line) => {
      const [text = null] = parseLine(line, 1);
      if (text === null || numbers.has(text) || this.absent.has(text)) return;
      numbers.set(text, notation?.(text)?.number ?? '');
      if (numbers.size > most) throw this.beyondSql();
    });
    const ascending = [...numbers].sort(([, a], [, b]) => compareNumbers(a, b));
    let place = 0;
    for (const [at, [text, number]] of ascending.entries()) {
      if (number !== ascending[at - 1]?.[1]) place++;
      numbers.set(text, String(place).padStart(String(most).length, '0'));
    }
    return numbers;
  }

  beyondSql(): Unverifiable {
    const { snapshot } = this.side;
    return new Unverifiable(
      say`\`latest_by\` cannot order ${this.position.value.column}: the lake's engine sorts its text in another way, and can be told the order of at most ${count(mostTranslated(snapshot, this.rendering))} values. Give the column a target \`expression\` that makes a number or a time of it.`,
    );
  }

  private hasTextInSql(): boolean {
    return this.side.snapshot.dialect.spellsText || this.position.value.column.type.kind === 'text';
  }

  private isDeclared(): boolean {
    return this.position.declared !== undefined && this.notations.has(this.position.declared);
  }

  private ambiguous(): Unverifiable {
    return new Unverifiable(
      say`\`latest_by\` cannot order ${this.position.value.column}: its text can be read in two ways, which give different orders. ${REMEDY}`,
    );
  }

  private unreadable(text?: string): Unverifiable {
    const { column } = this.position.value;
    if (exactNumber(text ?? '') === 'NaN') return hasNaN(column);
    const remedy =
      text?.trim() === ''
        ? say`If an empty text means that a row has no position, set \`empty_is_null: true\` for the column.`
        : REMEDY;
    return new Unverifiable(
      say`\`latest_by\` cannot order ${column}: its texts are not all numbers, digits after one prefix, times of one kind, or hex of one width and case. ${remedy}`,
    );
  }

  /** The text's number in each notation that still fits. Undefined if it stands for NULL. */
  private read(text: string): Map<Notation, string> | undefined {
    const { declared, guesses, isAbsent } = this.position;
    if (isAbsent(text)) {
      this.absent.add(text);
      return undefined;
    }
    if (text.length > LONGEST_POSITION) throw this.unreadable();
    this.nameMonths = this.nameMonths !== false && DATE_WITH_MONTH_NAME.test(text);
    // Guesses are left only for a column of which no text is as declared. Its comparison then shows why.
    const isGuessing = this.notations.size > Number(this.isDeclared());
    if (isGuessing && declared?.(text)) for (const guess of guesses) this.notations.delete(guess);
    const numbers = new Map<Notation, string>();
    for (const [notation, frame] of this.notations) {
      const place: Place | undefined = notation(text);
      if (place && place.frame === (frame ?? place.frame)) {
        this.notations.set(notation, place.frame);
        numbers.set(notation, place.number);
      } else this.notations.delete(notation);
    }
    if (numbers.size === 0) throw this.unreadable(text);
    return numbers;
  }
}
