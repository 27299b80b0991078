import { createHmac } from 'node:crypto';
import { isRaw, unwrap } from '../catalog/raw.ts';
import type { Quote, Sentence } from '../catalog/sentence.ts';
import type { Profile } from '../catalog/survey.ts';
import { Exact } from '../cutover/findings.ts';
import { isMask } from '../cutover/masks.ts';
import type { Difference, Finding, QuoteAt, TableResult } from '../cutover/results.ts';
import { maskedDifference, maskedFinding, maskedProfile, maskedResult, type Shape } from './masked-result.ts';
import type { AnyFinding, AnyResult, Door, Value, Written } from './masking-door.ts';

const SHAPE_LENGTH = 24;

/** Hides a value, but keeps equal values equal and shows its shape: `Aaa 99#3fa1c2d4`. */
export function mask(text: string, secret: string): string {
  const shape = [...text.slice(0, SHAPE_LENGTH)].map((character) => {
    if (/\p{N}/u.test(character)) return '9';
    if (/\p{Lu}/u.test(character)) return 'A';
    return /[ -/:-@[-`{-~\t\n]/.test(character) ? character : 'a';
  });
  const digest = createHmac('sha256', secret).update(text).digest('hex').slice(0, 8);
  return `${shape.join('')}${text.length > SHAPE_LENGTH ? '…' : ''}#${digest}`;
}

const textOf = (value: Value): string => (isRaw(value) ? unwrap(value) : value);

/** The one place where a raw value becomes text. It also masks a stored result again, under today's flags. */
export class Masker implements Door {
  constructor(
    /** The columns whose values may be shown. */
    private readonly visible: Pick<ReadonlySet<string>, 'has'>,
    /** Whether one value is personal, although its column is not. */
    private readonly isPersonal: (text: string, column?: string) => boolean,
    private readonly secret: string,
    /** All that was read is harmless, so a database's message can hold nothing personal. */
    private readonly isAllHarmless = false,
    /** The amounts that the table's waivers allow. */
    private readonly ceilings: readonly string[] = [],
  ) {}

  result(result: AnyResult): TableResult {
    return maskedResult(this.alsoHiding(this.borrowersIn(result)), result);
  }

  /** `result` is the one that it belongs to. */
  finding(finding: AnyFinding, result: Shape = {}): Finding {
    return maskedFinding(this, finding, result);
  }

  difference(difference: Difference<Value>): Difference {
    return maskedDifference(this, difference);
  }

  profile(column: string, profile: Profile<Value>): Profile {
    return maskedProfile(this, column, profile);
  }

  /** Shows only those texts of a lake's column that its original's profile has too. */
  profileOfCopy(column: string, profile: Profile<Value>, original: Profile<Value> | undefined): Profile {
    // Numbers and dates, which have quantiles, are no names or streets.
    if (profile.quantiles) return this.profile(column, profile);
    const { min, max, quantiles = [], frequent = [] } = original ?? {};
    const known = [min, max, ...quantiles, ...frequent.map(({ value }) => value)].flatMap((value) => value ?? []);
    const texts = new Set(known.map(textOf));
    const isPersonal = (text: string): boolean => !texts.has(text) || this.isPersonal(text, column);
    return new Masker(this.visible, isPersonal, this.secret).profile(column, profile);
  }

  text(sentence: Sentence): string {
    return this.write(sentence.parts).message;
  }

  /** The visible columns that a load has filled with the values of hidden ones. */
  borrowersIn({ borrowed = {} }: AnyResult): string[] {
    const isHidden = (column: string): boolean => !this.visible.has(column);
    return Object.entries(borrowed).flatMap(([column, from]) =>
      !isHidden(column) && from.some(isHidden) ? column : [],
    );
  }

  alsoHiding(columns: string[]): Masker {
    const visible = { has: (column: string): boolean => this.visible.has(column) && !columns.includes(column) };
    return new Masker(visible, this.isPersonal, this.secret, this.isAllHarmless, this.ceilings);
  }

  shows(column: string, value?: Value): boolean {
    return this.visible.has(column) && (value === undefined || !this.isPersonal(textOf(value), column));
  }

  value(column: string, value: Value): string {
    return this.shows(column, value) ? textOf(value) : this.hidden(value);
  }

  hidden(value: Value): string {
    // Masking a stored mask would garble the shape that it shows.
    return !isRaw(value) && isMask(value) ? value : mask(textOf(value), this.secret);
  }

  harmless(value: Value): string {
    return textOf(value);
  }

  ceilingOver(amount: Value): string | undefined {
    const holding = this.ceilings.filter((ceiling) => new Exact(textOf(amount)).lte(ceiling));
    return holding.sort((a, b) => new Exact(a).comparedTo(b))[0];
  }

  roundedUp(amount: Value): string {
    return new Exact(textOf(amount)).toSignificantDigits(1, Exact.ROUND_UP).toFixed();
  }

  hasLetters(value: Value): boolean {
    return /\p{L}{2}/u.test(textOf(value));
  }

  areSame(one: Value, other: Value): boolean {
    return textOf(one) === textOf(other);
  }

  cut(value: Value, pieces: (text: string) => (string | Quote<string>)[]): string {
    return this.write(pieces(textOf(value))).message;
  }

  write(parts: readonly (string | Quote<Value>)[]): Written {
    let message = '';
    const quotes: QuoteAt[] = [];
    for (const part of parts) {
      if (typeof part === 'string') message += part;
      else if (this.showsQuote(part)) {
        const from = message.length;
        message += textOf(part.text);
        quotes.push({ from, to: message.length, column: part.column, instead: part.instead });
      } else message += part.instead ?? this.hidden(part.text);
    }
    return { message, quotes };
  }

  private showsQuote({ text, column }: Quote<Value>): boolean {
    return column === undefined ? this.isAllHarmless && !this.isPersonal(textOf(text)) : this.shows(column, text);
  }
}

/** Hides nothing. It is for a reveal, for a keyed hash, and for what is made of figures that were masked already. */
export const REVEALING: Masker = new Masker({ has: () => true }, () => false, '', true);
