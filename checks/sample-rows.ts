import type { Rendering, Row, Rows, Snapshot } from '../engines/engine.ts';
import { parseLine } from '../engines/lines.ts';
import { RowReader } from '../engines/row-reader.ts';
import { allRows } from '../engines/sql/select.ts';
import { spread } from './rows/partitions.ts';

const LONGEST_KEPT = 20_000;
const LONG_LINE = 2048;
/** An engine's choice is rough, so it is asked for more rows than are kept. */
const SURPLUS = 1.5;

interface Drawn {
  row: Row;
  hash: number;
  /** As good as random, yet the same in whatever order the rows arrive. */
  rank: number;
}

export interface SampledRows {
  /** All rows of a small table, or some from all over a larger one: the same ones for as long as it is unchanged. */
  rows: Row[];
  first: Row[];
}

export async function sampleRows(snapshot: Snapshot, values: Rendering[], size: number): Promise<SampledRows> {
  const first = await draw(snapshot, values, [{ ...allRows(snapshot.relation), limit: size + 1 }]);
  const places = first.length > size ? await snapshot.spread?.(size * SURPLUS) : undefined;
  const chosen = (await draw(snapshot, values, places ?? [])).sort((a, b) => a.rank - b.rank);
  // The first rows make up for places that turned out to be empty.
  const taken = new Set(chosen.map(({ hash }) => hash));
  const kept = (drawn: Drawn[]): Row[] => drawn.slice(0, size).map(({ row }) => row);
  return { rows: kept([...chosen, ...first.filter(({ hash }) => !taken.has(hash))]), first: kept(first) };
}

async function draw(snapshot: Snapshot, values: Rendering[], places: Rows[]): Promise<Drawn[]> {
  const drawn: Drawn[] = [];
  const copies = new Map<number, number>();
  for (const place of places) {
    await new RowReader(snapshot.stream(values, place)).eachLine((line) => {
      const hash = spread(line, 0);
      const copy = (copies.get(hash) ?? 0) + 1;
      copies.set(hash, copy);
      const row = parseLine(line, values.length).map((cell) => cell && detached(cell.slice(0, LONGEST_KEPT), line));
      drawn.push({ row, hash, rank: spread(`${hash} ${copy}`, 0) });
    });
  }
  return drawn;
}

/** A cell that is to be kept. Unless it is copied, it keeps its whole line in memory. */
export function detached(cell: string, line: string): string {
  return line.length > LONG_LINE ? structuredClone(cell) : cell;
}
