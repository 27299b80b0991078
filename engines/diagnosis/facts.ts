/* What `doctor` prints. Nothing in it is a credential or a value of a table. */

export interface Client {
  driver?: string;
  java?: string;
}

export interface ServerFacts {
  product: string;
  version: string;
  /** Where only a connection tells. */
  driver?: string;
  profile?: string;
  /** One line for each that bears on reading. */
  grants: string[];
  /** Whether rows that are hidden from the account would be noticed. */
  rowSecurity: Answer;
  /** What stands between the stored rows and Lakeproof, and no constant passes through. */
  beyondProof?: string;
}

export interface Answer {
  /** `wrong` is pushed down although it failed on known values. */
  answer: 'yes' | 'no' | 'unknown' | 'wrong';
  detail?: string;
}

export interface ReadingFacts {
  snapshot: Answer;
  changeMarks: Answer;
  sharing: Answer;
}

export interface TypeFacts {
  type: string;
  /** `rounded` is what the engine is known to do to the type, and no constant shows. */
  verdict: 'exact' | 'altered' | 'rounded' | 'unprobed';
  detail?: string;
}

export interface ProofFacts {
  /** One for each of the snapshot's columns. */
  types: TypeFacts[];
  hashes: Answer;
  sums: Answer;
  textOrder: Answer;
}

export const yes = (detail?: string): Answer => ({ answer: 'yes', detail });
export const no = (detail: string): Answer => ({ answer: 'no', detail });

/** The labels of an enum are values, and so may be the keys that a JSON file gives a struct. */
export function shownType(nativeType: string): string {
  return nativeType.replace(/\((?![\d, ]+\)).*\)/s, '(…)');
}
