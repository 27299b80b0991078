import { Bytes } from './bytes.ts';
import type { CopiedColumn } from './column.ts';

/** Parquet's record of nesting: for each entry, how many levels are not NULL, and at which list it is a further item. */
export interface Levels {
  definitions: Uint8Array;
  repetitions: Uint8Array;
  /** The definition of an entry that reaches this depth. */
  defined: number;
  /** The number of lists above. */
  repeated: number;
}

export function levelsOfRows(rows: number): Levels {
  return { definitions: new Uint8Array(rows), repetitions: new Uint8Array(rows), defined: 0, repeated: 0 };
}

/** The levels within a column, from those around it. */
export function levelsIn(column: CopiedColumn, outer: Levels): Levels {
  const present = column.present.content;
  const definitions = outer.definitions.slice();
  for (let entry = 0, place = 0; entry < definitions.length; entry++) {
    if (definitions[entry] === outer.defined && present[place++]) definitions[entry] = outer.defined + 1;
  }
  const levels = { ...outer, definitions, defined: outer.defined + 1 };
  return column.shape === 'list' || column.shape === 'map' ? withItems(levels, column.lengths.content) : levels;
}

/** Each item gets an entry. An empty list keeps its one. */
function withItems(lists: Levels, lengths: Buffer): Levels {
  const [defined, repeated] = [lists.defined + 1, lists.repeated + 1];
  const [definitions, repetitions] = [new Bytes(), new Bytes()];
  let list = 0;
  lists.definitions.forEach((definition, entry) => {
    const items = definition === lists.defined ? lengths.readInt32LE(4 * list++) : 0;
    definitions.addByte(items > 0 ? defined : definition);
    repetitions.addByte(lists.repetitions[entry] as number);
    for (let item = 1; item < items; item++) {
      definitions.addByte(defined);
      repetitions.addByte(repeated);
    }
  });
  return {
    definitions: Uint8Array.from(definitions.content),
    repetitions: Uint8Array.from(repetitions.content),
    defined,
    repeated,
  };
}

/** As runs, each a doubled length and a level. */
export function encodeLevels(levels: Uint8Array): Buffer {
  const runs = new Bytes();
  for (let start = 0, end = 0; start < levels.length; start = end) {
    while (levels[end] === levels[start]) end++;
    runs.addVarint((end - start) * 2);
    runs.addByte(levels[start] as number);
  }
  return runs.content;
}
