import type { Sentence } from '../../../catalog/sentence.ts';
import { pathSentence } from '../path-sentence.ts';

/** A table's folder. */
export interface Home {
  path: string;
  /** For messages. */
  name: string;
}

/** The path from the lake's root, if it lies in the table's folder. It may be personal. */
export function pathWithin(home: Home, path: string): string {
  return path.startsWith(`${home.path}/`) ? `${home.name}${path.slice(home.path.length)}` : path;
}

export function nameWithin(home: Home, path: string): Sentence {
  return pathSentence(pathWithin(home, path), home.name);
}
