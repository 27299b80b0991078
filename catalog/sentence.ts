import { type Raw, raw, unwrap } from './raw.ts';

/** Text from outside within a sentence. */
export interface Quote<Text = Raw> {
  text: Text;
  /** The column whose value it is. Without one, it may hold anything that was read. */
  column?: string;
  /** What to say where it must stay hidden, in place of its mask. */
  instead?: string;
}

declare const brand: unique symbol;

/** Text that holds no value: Lakeproof's own, the config's, or the name of a table or a column. */
export type Words = string & { readonly [brand]: true };

/** Vouches for the text. Never for a cell, a file's name or another program's message. */
export function words(text: string): Words {
  return text as Words;
}

/** Refuses a string unless it is `Words` or stands in the source, so that no value gets into a sentence unseen. */
export type Vouched<T> = T extends Words
  ? T
  : T extends string
    ? Record<never, never> extends Record<T, true>
      ? never
      : T
    : T;

/** A message whose quotes are still raw. The masker writes it out; anywhere else it prints without them. */
export class Sentence {
  constructor(readonly parts: readonly (string | Quote)[]) {}

  /** Passes all its text through `change`, the quotes too, which stay raw. */
  rewrite(change: (text: string) => string): Sentence {
    return new Sentence(
      this.parts.map((part) =>
        typeof part === 'string' ? change(part) : { ...part, text: raw(change(unwrap(part.text))) },
      ),
    );
  }

  toString(): string {
    return this.parts.map((part) => (typeof part === 'string' ? part : (part.instead ?? '…'))).join('');
  }

  toJSON(): string {
    return this.toString();
  }
}

/** A column or a table, whose name is said. Not a file, which has `bytes`, since its name may be a person's. */
type Named = { name: string; bytes?: never };

type Filling = string | number | bigint | Sentence | Named;

export function say<const Fillings extends Filling[]>(
  fixed: TemplateStringsArray,
  ...fillings: Fillings & { [At in keyof Fillings]: Vouched<Fillings[At]> }
): Sentence {
  return new Sentence(
    fixed.flatMap((text, at) => [text, ...partsOf(fillings[at] ?? '')]).filter((part) => part !== ''),
  );
}

function partsOf(filling: Filling): Sentence['parts'] {
  if (filling instanceof Sentence) return filling.parts;
  return [typeof filling === 'object' ? filling.name : String(filling)];
}

export function joined(sentences: readonly Sentence[], separator: string): Sentence {
  return new Sentence(sentences.flatMap(({ parts }, at) => (at === 0 ? parts : [separator, ...parts])));
}

/** A value of the column, or a figure that gives one away. It is shown where the column's values are. */
export function valueIn(column: string, text: string): Sentence {
  return new Sentence([{ text: raw(text), column }]);
}

/** A database's message, or a file's name. It is shown only where nothing that was read is personal. */
export function outside(text: string, instead?: Sentence): Sentence {
  return new Sentence([{ text: raw(text), instead: instead?.toString() }]);
}
