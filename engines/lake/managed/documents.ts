import type { z } from 'zod';
import { Unverifiable } from '../../errors.ts';

export class Damaged extends Unverifiable {}

export function damaged(name: string, why: string): Damaged {
  return new Damaged(`${name} is damaged: ${why}.`);
}

/** The parser's message is left out, since it quotes the text, and statistics in a log hold values. */
export function parseJson(text: string, name: string, parse: (text: string) => unknown = JSON.parse): unknown {
  try {
    return parse(text);
  } catch {
    throw damaged(name, 'it is not valid JSON');
  }
}

export function shaped<Shape>(shape: z.ZodType<Shape>, document: unknown, name: string): Shape {
  const { data, error } = shape.safeParse(document);
  if (!error) return data;
  const place = error.issues[0]?.path.join('.');
  throw damaged(name, place ? `its \`${place}\` is missing or malformed` : 'it does not have the expected form');
}
