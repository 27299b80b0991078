import type { SideName } from '../../catalog/rules.ts';
import type { Sentence, Words } from '../../catalog/sentence.ts';

/** Rows of one side that break a condition on keys. `select` gives a `shown` for each. */
export interface Fault {
  kind: string;
  side: SideName;
  select: string;
  describe(rows: Words): Sentence;
}
