import { hash } from 'node:crypto';
import { LIMITS } from '../../catalog/limits.ts';
import type { SideName } from '../../catalog/rules.ts';
import type { Difference, Marks } from '../../cutover/results.ts';
import type { Row } from '../../engines/engine.ts';
import type { ComparedColumn } from '../comparison.ts';

/** For all the findings of one table, so that thousands of wrong columns do not fill the memory. */
const MOST_KEPT = 20 * LIMITS.markedDifferences;
const KEPT_LENGTH = 24;

interface Tally {
  differences: number;
  sum: bigint;
  each?: string[];
}

/** The tallies by finding, as plain data. */
export type MarksData = Record<string, { differences: number; sum: string; each?: string[] }>;

/** What makes a difference the one that it is. `stray` is the whole row, if that is missing or extra. */
export function substanceOf(columns: ComparedColumn[], difference: Difference, stray?: Row): unknown {
  const { kind, key, column: name, source = null, target = null } = difference;
  if (stray)
    return [kind, columns.map((own, at) => meaningOf(own, kind === 'extra' ? 'target' : 'source', stray[at] ?? null))];
  const column = columns.find((own) => own.name === name) as ComparedColumn;
  return [key, name, meaningOf(column, 'source', source), meaningOf(column, 'target', target)];
}

/** A reference stands for the row that it refers to, whatever number that row has today. */
function meaningOf({ references, rule }: ComparedColumn, side: SideName, text: string | null): string | null {
  return references ? rule.read[side](text) : text;
}

/** Hashes the differences of each finding, in a way that does not depend on their order. */
export class DifferenceMarks {
  private readonly tallies = new Map<string, Tally>();
  private kept = 0;

  /** `substance` is not asked for once the differences are too many, as when every row is wrong. */
  add(finding: string, substance: () => unknown): void {
    const tally = this.tallyOf(finding);
    if (++tally.differences > LIMITS.boundDifferences) return;
    const digest = hash('sha256', JSON.stringify(substance()));
    tally.sum += BigInt(`0x${digest}`);
    this.keep(tally, [digest.slice(0, KEPT_LENGTH)]);
  }

  areTooMany(finding: string): boolean {
    return (this.tallies.get(finding)?.differences ?? 0) > LIMITS.boundDifferences;
  }

  merge(other: MarksData): void {
    for (const [finding, { differences, sum, each }] of Object.entries(other)) {
      const tally = this.tallyOf(finding);
      tally.differences += differences;
      tally.sum += BigInt(sum);
      this.keep(tally, each);
    }
  }

  data(): MarksData {
    return Object.fromEntries(
      [...this.tallies].map(([finding, tally]) => [finding, { ...tally, sum: String(tally.sum) }]),
    );
  }

  /** Undefined where there were too many. */
  of(finding: string): Marks | undefined {
    const tally = this.tallies.get(finding);
    if (!tally || this.areTooMany(finding)) return undefined;
    return { sum: tally.sum.toString(16), each: tally.each };
  }

  private tallyOf(finding: string): Tally {
    const tally = this.tallies.get(finding) ?? { differences: 0, sum: 0n, each: [] };
    this.tallies.set(finding, tally);
    return tally;
  }

  /** A finding's marks are kept all or not at all. */
  private keep(tally: Tally, marks: string[] | undefined): void {
    if (!tally.each) return;
    if (
      marks &&
      tally.each.length + marks.length <= LIMITS.markedDifferences &&
      this.kept + marks.length <= MOST_KEPT
    ) {
      tally.each.push(...marks);
      this.kept += marks.length;
    } else {
      this.kept -= tally.each.length;
      tally.each = undefined;
    }
  }
}
