import { onBothSides, SIDES, type SideName, type Sides } from '../../catalog/rules.ts';
import { say } from '../../catalog/sentence.ts';
import type { ChangeMarks, Snapshot } from '../../engines/engine.ts';
import { Interrupted, Unverifiable } from '../../engines/errors.ts';
import { type Comparison, onBothAtOnce } from '../comparison.ts';
import { type Marks, type SavedWork, stillValid } from './saved-work.ts';
import { MOST_SEGMENTS, type Segment, Segments } from './segments.ts';

/** What the engines say has changed since an earlier comparison. */
export interface ChangeCheck {
  segments: Segments;
  /** The part of the earlier work that still holds. */
  valid: SavedWork;
  /** A side is undefined if its engine gave none, or has not answered yet. */
  marks: Sides<Marks | undefined>;
  /** With the answers that come late. It is to be awaited before the snapshots end. */
  allMarks: Promise<Sides<Marks | undefined>>;
}

/**
 * Asks each engine for the marks of the table's segments. With nothing to reuse they serve only the next cycle, so
 * where `mayComeLate`, they are read on a second connection while the rows are compared.
 */
export async function checkForChanges(
  comparison: Comparison,
  saved: SavedWork,
  mayComeLate: boolean,
  failed = new Set<SideName>(),
): Promise<ChangeCheck> {
  const { sides } = comparison;
  const segments =
    saved.width === undefined ? await Segments.fitting(comparison) : new Segments(comparison, saved.width);
  const hadMarks = onBothSides((name) => Object.keys({ ...saved.clean, ...saved.products?.[name] }).length > 0);
  const canWait = mayComeLate && !hadMarks.source && !hadMarks.target;

  const read = async (name: SideName, snapshot: Snapshot, ranges?: number): Promise<Marks | undefined> => {
    if (failed.has(name)) return undefined;
    try {
      return bySegment(
        await snapshot.changeMarks?.(segments.sql(name), { ...sides[name].rows, ranges }, MOST_SEGMENTS),
      );
    } catch (error) {
      // Marks only save work. If the rows themselves are at fault, reading them will say so.
      if (!(error instanceof Unverifiable) || error instanceof Interrupted) throw error;
      failed.add(name);
      sides[name].snapshot.notes.push(
        say`The ${name} could not tell what has changed, so all of it was read. ${error.sentence}`,
      );
      return undefined;
    }
  };
  const late: Partial<Sides<Promise<Marks | undefined>>> = {};
  const marks = await onBothAtOnce(async (name) => {
    const twin = canWait ? await sides[name].snapshot.twin?.() : undefined;
    if (!twin) return read(name, sides[name].snapshot, rangesForMarks(comparison, name));
    late[name] = handled(read(name, twin).finally(() => twin.release()));
    return undefined;
  }).catch(async (error: unknown) => {
    await Promise.allSettled(Object.values(late));
    throw error;
  });

  const hasOutgrown = SIDES.some((name) => hadMarks[name] && !marks[name] && !failed.has(name));
  if (hasOutgrown) return checkForChanges(comparison, { basis: saved.basis }, mayComeLate, failed);
  return {
    segments,
    valid: stillValid({ ...saved, width: segments.width }, marks),
    marks,
    allMarks: handled(onBothAtOnce(async (name) => late[name] ?? marks[name])),
  };
}

/** Rows are read in as many ranges as leave half the cores to their reader. Marks need no reader. */
function rangesForMarks({ rules, sides }: Comparison, name: SideName): number | undefined {
  const { ranges } = sides[name].rows;
  return rules.ranges ?? (ranges && Math.max(2, ranges));
}

/** An engine's marks, under the names of the segments. */
export function bySegment(marks: ChangeMarks | undefined): Marks | undefined {
  return marks && new Map([...marks].map(([segment, mark]) => [String(segment), mark]));
}

/** The rows of one side in some of its segments, or in all. Undefined where they were not counted. */
export function rowsIn(marks: Marks | undefined, segments?: Segment[]): number | undefined {
  return marks && (segments ?? [...marks.keys()]).reduce((sum, segment) => sum + (marks.get(segment)?.rows ?? 0), 0);
}

/** Its failure waits for whoever awaits it, and does not end the process before. */
function handled<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => undefined);
  return promise;
}
