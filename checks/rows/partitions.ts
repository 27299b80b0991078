import { rmSync } from 'node:fs';
import { onBothSides, SIDES, type SideName, type Sides } from '../../catalog/rules.ts';
import { BlockWriter, eachLine, sizeOf } from '../../engines/lines.ts';
import type { Workspace } from '../../engines/scratch.ts';
import { newFile } from '../../engines/scratch.ts';

export type Files = Sides<string[]>;

/** How often each distinct line occurs on each side. */
export type LineCounts = Map<string, Sides<number>>;

/** The most that is held in memory at once. */
export const PARTITION_BYTES = 8 * 2 ** 20;
const MOST_PARTITIONS = 512;

function bytesIn(files: Files): number {
  return sizeOf([...files.source, ...files.target]);
}

export function removeFiles(files: Files): void {
  for (const file of [...files.source, ...files.target]) rmSync(file);
}

/** FNV-1a with a final mix. It only spreads texts evenly, and proves nothing. */
export function spread(text: string, seed: number): number {
  let hash = 0x811c9dc5 ^ seed;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
  return (hash ^ (hash >>> 13)) >>> 0;
}

export interface Partitioning extends Workspace {
  /** Lines with one key are visited together. */
  keyOf(line: string, side: SideName): string;
  visit(lines: LineCounts): Promise<void> | void;
  /** Called as a partition that cannot be divided grows, with the number and the length of its distinct lines. */
  onGrowth?(lines: number, characters: number): void;
}

/** Visits all lines in partitions that fit in memory, dividing them on disk as often as that takes. */
export async function eachPartition(files: Files, work: Partitioning, depth = 0): Promise<void> {
  const bytes = bytesIn(files);
  if (bytes <= PARTITION_BYTES) return work.visit(await countLines(files, work));
  const count = Math.min(MOST_PARTITIONS, Math.ceil((bytes * 1.5) / PARTITION_BYTES));
  const written = onBothSides((): string[] => []);
  for (const side of SIDES) {
    const writers = Array.from({ length: count }, () => new BlockWriter(newFile(work.folder)));
    await eachLine(files[side], work.signal, (line) =>
      writers[spread(work.keyOf(line, side), depth) % count]?.write(`${line}\n`),
    );
    written[side] = writers.map((writer) => writer.flush());
  }
  for (let index = 0; index < count; index++) {
    const part = onBothSides((side) => written[side].slice(index, index + 1));
    // Nearly everything in one part means one key, which no hash divides.
    if (bytesIn(part) > bytes * 0.9) await work.visit(await countLines(part, work, work.onGrowth));
    else await eachPartition(part, work, depth + 1);
    removeFiles(part);
  }
}

/** Returns whether the line is new. */
export function countLine(counts: LineCounts, line: string, side: SideName): boolean {
  const known = counts.get(line);
  if (known) known[side]++;
  else counts.set(line, side === 'source' ? { source: 1, target: 0 } : { source: 0, target: 1 });
  return !known;
}

async function countLines(
  files: Files,
  { signal }: Workspace,
  onGrowth?: Partitioning['onGrowth'],
): Promise<LineCounts> {
  const counts: LineCounts = new Map();
  let characters = 0;
  for (const side of SIDES) {
    await eachLine(files[side], signal, (line) => {
      if (!countLine(counts, line, side)) return;
      characters += line.length;
      onGrowth?.(counts.size, characters);
    });
  }
  return counts;
}
