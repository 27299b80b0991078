import type { SideName } from '../../catalog/rules.ts';

/** Rows of one side that break a condition on keys. `select` gives a `shown` for each. */
export interface Fault {
  kind: string;
  side: SideName;
  select: string;
  describe(rows: string): string;
}
