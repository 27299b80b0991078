import { onBothSides, otherSide, SIDES, type SideName, type Sides } from '../../catalog/rules.ts';
import { type BlockWriter, linesIn, splitLine, unescapeCell } from '../../engines/lines.ts';
import type { RowReader } from '../../engines/row-reader.ts';
import type { ComparedColumn } from '../comparison.ts';

const MOST_WAITING_BYTES = 16 * 2 ** 20;
const BYTES_PER_ENTRY = 64;

/** Whether two lines are equal once their references are read through the key maps. */
export function isProvableByKeys(columns: ComparedColumn[]): boolean {
  return columns.every(({ rule, references }) => rule.provable || references);
}

/**
 * Reads both sides to their end. Lines that are the same but for references to the same rows cancel, if they come
 * near enough to each other. The others go to `rest` as they came.
 */
export async function cancelThroughKeys(
  readers: Sides<RowReader>,
  columns: ComparedColumn[],
  rest: Sides<BlockWriter>,
): Promise<void> {
  const references = [...columns.entries()].filter(([, column]) => column.references);
  const translated = (line: string, side: SideName): string => {
    const cells = splitLine(line, columns.length);
    for (const [at, { rule }] of references)
      cells[at] = JSON.stringify(rule.read[side](unescapeCell(cells[at] as string)));
    return cells.join('\t');
  };
  const waiting = onBothSides(() => new Map<string, string[]>());
  const seen = { source: 0, target: 0 };
  let waitingBytes = 0;
  const stopWaiting = (): void => {
    for (const side of SIDES) {
      for (const lines of waiting[side].values()) for (const line of lines) rest[side].write(`${line}\n`);
      waiting[side].clear();
    }
    waitingBytes = 0;
  };
  while (SIDES.some((side) => seen[side] < Infinity)) {
    const side = seen.source <= seen.target ? 'source' : 'target';
    const block = await readers[side].next();
    const lines = block ? linesIn(block) : [];
    seen[side] += block ? lines.length : Infinity;
    const own = waiting[side];
    const other = waiting[otherSide(side)];
    for (const line of lines) {
      const id = translated(line, side);
      const twins = other.get(id);
      if (twins) {
        twins.pop();
        if (twins.length === 0) other.delete(id);
      } else if (own.get(id)?.push(line) === undefined) own.set(id, [line]);
      waitingBytes += (twins ? -1 : 1) * (2 * id.length + BYTES_PER_ENTRY);
    }
    if (waitingBytes > MOST_WAITING_BYTES) stopWaiting();
  }
  stopWaiting();
}
