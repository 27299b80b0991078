import { onBothSides } from '../../catalog/rules.ts';
import { Court } from '../bulk/court.ts';
import type { Trial } from '../causes/advice.ts';
import type { Comparison } from '../comparison.ts';
import { cancelAndForward } from '../rows/cancel.ts';
import { readRows } from '../rows/reader.ts';
import { briefFor, differingCells } from '../rows/trial.ts';

/** A trial streams the key and the columns in question, which for more rows is too dear for advice. */
const MOST_TRIED_ROWS = 20_000_000;

/** Undefined for a table that is too large to be read again. */
export function trialOnTable(table: Comparison, rows: number): Trial | undefined {
  if (rows > MOST_TRIED_ROWS) return undefined;
  return async (probes) => {
    const brief = briefFor(table, probes);
    const readers = onBothSides((side) => readRows(brief.columns, side, table.sides[side]));
    const court = new Court(brief);
    try {
      await cancelAndForward(readers, brief.columns, (side, lines) => court.add(side, lines));
      return differingCells(brief, await court.judge());
    } finally {
      await court.close();
    }
  };
}
