import type { Sides } from '../../catalog/rules.ts';
import { type Sentence, say, words } from '../../catalog/sentence.ts';
import type { Rendering } from '../../engines/engine.ts';
import type { Workbench } from '../../tools/workbench.ts';
import type { ComparedColumn, Comparison } from '../comparison.ts';
import type { Violations } from './blame.ts';
import type { Cells } from './copy.ts';

/** What a rule is tried on. */
export interface RuleInput {
  comparison: Comparison;
  columns: ComparedColumn[];
  /** The key; without one, every column that must be equal exactly. */
  identity: ComparedColumn[];
  /** When the tables were pinned, in epoch milliseconds. */
  now: number;
  rowsAreEqual: boolean;
}

export interface Note {
  id: string;
  shown?: string;
  value?: string;
}

/** How one rule looks at the rows. All the rules of a table share one reading of each side. */
export interface Probe {
  computed?: Partial<Sides<Rendering>>;
  note?(cells: Cells): Note | undefined;
  /** `notes` has a `side` and the fields of each note. */
  violations(notes: string, bench: Workbench): Violations | Promise<Violations>;
}

export function noteOfRow({ identity, columns }: RuleInput, cells: Cells): Note {
  return { id: cells.id(identity), shown: cells.shown([...new Set([...identity.slice(0, 4), ...columns])]) };
}

export function namesOf({ columns }: RuleInput): Sentence {
  return say`\`${words(columns.map(({ name }) => name).join(', '))}\``;
}
