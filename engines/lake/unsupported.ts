import { type Sentence, say } from '../../catalog/sentence.ts';
import { Unverifiable } from '../errors.ts';

/** `fact` is a sentence, without its full stop, that ends in the name of the feature. */
export function unsupported(fact: Sentence): Unverifiable {
  return new Unverifiable(say`${fact}, which the embedded reader does not support. Read it through Trino.`);
}
