import { Unverifiable } from '../errors.ts';

/** `fact` is a sentence, without its full stop, that ends in the name of the feature. */
export function unsupported(fact: string): Unverifiable {
  return new Unverifiable(`${fact}, which the embedded reader does not support. Read it through Trino.`);
}
