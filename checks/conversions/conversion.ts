import type { SideName, Sides } from '../../catalog/rules.ts';

/*
 * Under `timezone`, `map` or `format`, the same text on both sides proves nothing. So each side hashes a token in place
 * of the cell's text, and equal tokens do prove equal values. A token is one of three things:
 *
 * - the digest of the cell's canonical value;
 * - a text and the name of a side, which stands for the value that this side's rule reads from that text;
 * - a mark of doubt, which the other side never gives. The row's bucket is then streamed and judged.
 *
 * What a token means depends on the rule alone. A conversion only decides which cells get which kind, so a fingerprint
 * from an earlier cycle stays sound against one that another conversion has made.
 */

/** By the name of each column whose text proves nothing. It is plain JSON, and holds values of the data. */
export type Conversions = Record<string, Conversion>;

export type Conversion = Sides<Tokens>;

/** How one side makes its tokens. */
export interface Tokens {
  /** The texts whose token is a digest. */
  listed: string[];
  /** Without it, every other text is in doubt. */
  others?: {
    readAs: SideName;
    /** Without it, the text stands as it is. */
    clock?: Clock;
  };
}

/** How a typed date or timestamp becomes the text that the other side has for it. */
export interface Clock {
  /** They ascend. What comes before the first is in doubt. */
  steps: Step[];
  /** Without one, it is the exact text of a timestamp. */
  layout?: Layout;
}

/** From this second since 1970 until the next step, `shift` seconds are added. With null, values are in doubt. */
export type Step = [from: number, shift: number | null];

/** A spelling of dates: its fields, and the texts between them. */
export type Layout = (string | FieldPart | FractionPart)[];

export type Field = 'year' | 'shortYear' | 'month' | 'day' | 'hour' | 'minute' | 'second';

export interface FieldPart {
  field: Field;
  /** What is written for each number, if not its digits: the month's name, or 7 for 07. */
  names?: string[];
}

export interface FractionPart {
  /** Null for as many as it takes. */
  digits: number | null;
  /** It brings its own point, and is left out on a whole second. */
  isOptional: boolean;
}

/** A way to convert a column, and the share of the rows that it would leave in doubt. */
export interface Offer {
  conversion: Conversion;
  doubt: number;
}
