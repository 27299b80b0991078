import type { z } from 'zod';
import { type Sentence, say, words } from '../../../catalog/sentence.ts';
import { Unverifiable } from '../../errors.ts';

export class Damaged extends Unverifiable {}

export function damaged(name: Sentence, why: Sentence): Damaged {
  return new Damaged(say`${name} is damaged: ${why}.`);
}

/** The parser's message is left out, since it quotes the text, and statistics in a log hold values. */
export function parseJson(text: string, name: Sentence, parse: (text: string) => unknown = JSON.parse): unknown {
  try {
    return parse(text);
  } catch {
    throw damaged(name, say`it is not valid JSON`);
  }
}

export function shaped<Shape>(shape: z.ZodType<Shape>, document: unknown, name: Sentence): Shape {
  const { data, error } = shape.safeParse(document);
  if (!error) return data;
  const place = error.issues[0]?.path.join('.');
  throw damaged(
    name,
    place ? say`its \`${words(place)}\` is missing or malformed` : say`it does not have the expected form`,
  );
}
