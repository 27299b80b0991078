/*
 * What was read from a mart or a lake, on its way to a result. Only store/masking.ts makes text of it.
 */

declare const brand: unique symbol;

/**
 * Text that may be personal. To the type checker it is a symbol, which is the one type that it refuses to interpolate
 * or to add to a string. What it cannot refuse, such as `String` and `JSON.stringify`, throws.
 */
export type Raw = symbol & { readonly [brand]: true };

class Wrapper {
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
  }

  static open(wrapper: Wrapper): string {
    return wrapper.#text;
  }

  toString(): never {
    throw new TypeError('A raw value was about to be written without being masked.');
  }

  toJSON(): never {
    return this.toString();
  }
}

export function raw(text: string): Raw;
export function raw<None extends null | undefined>(text: string | None): Raw | None;
export function raw(text: string | null | undefined): unknown {
  return typeof text === 'string' ? new Wrapper(text) : text;
}

/** Cells by the names of their columns. */
export function rawCells(cells: Record<string, string | null>): Record<string, Raw | null> {
  return Object.fromEntries(Object.entries(cells).map(([column, text]) => [column, raw<null>(text)]));
}

export function isRaw(value: unknown): value is Raw {
  return value instanceof Wrapper;
}

export function areSame(one: Raw | undefined, other: Raw | undefined): boolean {
  return one === undefined || other === undefined ? one === other : unwrap(one) === unwrap(other);
}

/** For the masker and the encrypted cache. test/unit/layers.test.ts lists the files that may call it. */
export function unwrap(value: Raw): string {
  return Wrapper.open(value as unknown as Wrapper);
}
