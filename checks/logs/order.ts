import type { ColumnOptions } from '../../catalog/rules.ts';
import { say } from '../../catalog/sentence.ts';
import { familyOf, isUntyped } from '../../catalog/types.ts';
import { count } from '../../cutover/wording.ts';
import type { Operand, Rendering } from '../../engines/engine.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { parseLine } from '../../engines/lines.ts';
import { RowReader } from '../../engines/row-reader.ts';
import { anyOf, oneIf, subquery } from '../../engines/sql/select.ts';
import type { Side } from '../comparison.ts';
import { compareNumbers } from '../values/numbers.ts';
import { formatted, NOTATIONS, type Notation, type Place } from './notations.ts';
import { mostTranslated, translated } from './translation.ts';

/** A column that `latest_by` names. */
export interface Position {
  value: Operand;
  options: Pick<ColumnOptions, 'format' | 'trim' | 'empty_is_null' | 'null_values' | 'expression'>;
  /** Its `format` was set for this very column, and not for many that may or may not hold dates. */
  mustFitFormat: boolean;
}

/** How SQL orders a log by one column. */
export interface Ordering {
  /** A condition for the rows that have no position. */
  isAbsent: string;
  /** They ascend with the position, and are the same for all rows that have none. */
  terms: string[];
}

const LONGEST_POSITION = 1000;
const RANK = { name: 'rank', nativeType: 'BIGINT', type: { kind: 'integer', bits: 64, signed: true } } as const;

/**
 * Numbers and times order themselves. No engine's casts can be trusted with text, so its meaning is read here: each
 * order that SQL has is tried against it, and if none fits, SQL is told the place of every text.
 */
export async function orderingOf(side: Side, position: Position): Promise<Ordering> {
  const { dialect } = side.snapshot;
  const { value, options } = position;
  const { type, asText } = value.column;
  const isTyped = ['number', 'instant', 'duration', 'null'].includes(familyOf(type)) && !asText && !options.format;
  if (isTyped) return { isAbsent: dialect.isNull(dialect.sortable(value)), terms: [dialect.sortable(value)] };

  const texts = new TextPositions(side, position);
  for (const terms of texts.ordersInSql()) if (await texts.ascendWith(terms)) return texts.ordering(terms);
  const terms = [await translated(side.snapshot, texts.rendering, await texts.places())];
  if (await texts.ascendWith(terms)) return texts.ordering(terms);
  throw texts.beyondSql();
}

class TextPositions {
  readonly rendering: Rendering;
  /** Those that all texts so far have fitted, each with the frame that they share. */
  private notations: Map<Notation, string | undefined>;
  /** The texts that an option makes NULL. */
  private readonly absent = new Set<string>();

  constructor(
    private readonly side: Side,
    private readonly position: Position,
  ) {
    const { value, options, mustFitFormat } = position;
    this.rendering = { value, peer: value.column.type };
    const own = options.format ? [formatted(options.format)] : [];
    const notations = options.format && mustFitFormat ? own : [...own, ...NOTATIONS];
    this.notations = new Map(notations.map((notation) => [notation, undefined]));
  }

  /** Shorter texts first; what the engine makes of text; and times whose fractions vary in length before a Z. */
  ordersInSql(): string[][] {
    const { dialect } = this.side.snapshot;
    const { value } = this.position;
    if (!dialect.spellsText && value.column.type.kind !== 'text') return [[dialect.sortable(value)]];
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
      numbers.set(text, notation?.(this.tidy(text))?.number ?? '');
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

  private ambiguous(): Unverifiable {
    return new Unverifiable(
      say`\`latest_by\` cannot order ${this.position.value.column}: its text can be read in two ways, which give different orders. Give the column the \`format\` of its dates, or a target \`expression\` that makes a number or a time of it.`,
    );
  }

  private tidy(text: string): string {
    const { value, options } = this.position;
    return options.trim || isUntyped(value.column.type) ? text.trim() : text;
  }

  /** The text's number in each notation that still fits. Undefined if it stands for NULL. */
  private read(written: string): Map<Notation, string> | undefined {
    const { value, options } = this.position;
    const text = this.tidy(written);
    if ((options.empty_is_null && text === '') || options.null_values?.includes(text)) {
      this.absent.add(written);
      return undefined;
    }
    const numbers = new Map<Notation, string>();
    for (const [notation, frame] of this.notations) {
      const place: Place | undefined = text.length <= LONGEST_POSITION ? notation(text) : undefined;
      if (place && place.frame === (frame ?? place.frame)) {
        this.notations.set(notation, place.frame);
        numbers.set(notation, place.number);
      } else this.notations.delete(notation);
    }
    if (numbers.size > 0) return numbers;
    const remedy =
      text === ''
        ? say`If an empty text means that a row has no position, set \`empty_is_null: true\` for the column.`
        : say`Give the column the \`format\` of its dates, or a target \`expression\` that makes a number or a time of it.`;
    throw new Unverifiable(
      say`\`latest_by\` cannot order ${value.column}: its texts are not all numbers, digits after one prefix, times of one kind, or hex of one width and case. ${remedy}`,
    );
  }
}
