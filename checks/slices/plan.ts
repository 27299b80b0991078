import { onBothSides, SIDES, type Sides } from '../../catalog/rules.ts';
import { anyOf } from '../../engines/sql/select.ts';
import { type Comparison, tokensOf, within } from '../comparison.ts';
import { type ChangeCheck, checkForChanges, rowsIn } from '../reuse/marks.ts';
import { obstacleToReuse } from '../reuse/obstacles.ts';
import type { KeptProducts } from '../reuse/products.ts';
import type { SavedWork } from '../reuse/saved-work.ts';
import { type Segment, Segments } from '../reuse/segments.ts';
import { chooseBuckets } from '../rows/fingerprint.ts';
import { planRows } from '../rows/planner.ts';
import type { PartialResult, RowsTask, Slice } from './slice.ts';
import { countSegments, hashClasses, runsOfSegments, type SegmentSizes } from './split.ts';

/** An estimate, from the catalogs. */
export interface Size {
  bytes: number;
  rows: number;
  /** What the mart's catalog says, where `rows` may be a guess from the bytes. */
  martRows?: number;
}

export interface PlanRequest {
  size: Size;
  /** Into how many slices the whole table may be divided. */
  slices: number;
  /** What an earlier comparison left, or only a basis. Without it, nothing is reused or saved. */
  saved?: SavedWork;
  /** Smaller tables are read in full, which is quicker than finding out what changed. */
  reuseFromBytes: number;
  /** Whether the keys that differ are wanted. */
  collectsKeys: boolean;
}

export interface SlicePlan {
  slices: Slice[];
  /** Of the segments that need no slice, since an earlier cycle has settled them. */
  settled: PartialResult;
  /** What the slices have in common. */
  rows?: RowsTask;
  /** Why the table is one slice and nothing is reused, if so. */
  obstacle?: string;
  changes?: ChangeCheck;
  /** Where a side's is known, the slices must add up to it. */
  sizes: SegmentSizes;
}

/** The rows of a slice: all of them, unless `where` or `segments` says otherwise. */
interface Part {
  where?: Sides<string>;
  segments?: Segment[];
}

const UNKNOWN = { source: undefined, target: undefined };

/** Decides what must be read, in which slices, and how. */
export async function planSlices(table: Comparison, request: PlanRequest): Promise<SlicePlan> {
  const { saved, size } = request;
  // Only a state that has a token is known to be the same for every statement, whoever runs it.
  const most = request.slices > 1 && (await tokensOf(table)) ? request.slices : 1;
  const isSmall = size.bytes < request.reuseFromBytes && most === 1;
  // What stops one cycle from building on another also stops one worker from building on another.
  const obstacle = isSmall ? 'the table is small' : await obstacleToReuse(table);
  const mayComeLate = most === 1 && table.sides.source.rows.ranges !== undefined;
  const changes = saved && !obstacle ? await checkForChanges(table, saved, mayComeLate) : undefined;
  try {
    const settled = settledSegments(table, changes);
    const share = shareToRead(changes, settled);
    const count = obstacle ? 1 : Math.ceil(most * share);
    const { parts, sizes } = await divide(table, changes, settled, count);

    const unsettled = settled.length > 0 ? within(table, rowsOfParts(parts)) : table;
    const rows = table.rules.checks.includes('rows')
      ? await rowsTask(table, unsettled, share, request, changes)
      : undefined;
    const task = {
      rows: rows && { ...rows, isOnly: parts.length === 1 },
      gathersStatistics: gathersStatistics(table),
      segmentWidth: changes?.segments.width,
    };
    const slices = parts.map(
      (part, at): Slice => ({
        ...task,
        where: part.where,
        kept: keptOf(changes, part),
        place: parts.length > 1 ? { number: at + 1, of: parts.length } : undefined,
        estimatedRows: estimateRows(table, part, parts.length, sizes, size),
      }),
    );
    return { slices, settled: settledResult(table, changes, settled), rows, obstacle, changes, sizes };
  } catch (error) {
    await changes?.allMarks.catch(() => undefined);
    throw error;
  }
}

/** Those of `group_by` cut across slices. */
function gathersStatistics({ rules }: Comparison): boolean {
  return rules.checks.includes('statistics') && !rules.group_by?.length;
}

/** The segments that were equal, are unchanged, and lack nothing that the result needs. */
function settledSegments(table: Comparison, changes: ChangeCheck | undefined): Segment[] {
  const { clean = {}, products } = changes?.valid ?? {};
  const hasStatistics = (segment: Segment): boolean => SIDES.every((name) => products?.[name][segment]?.statistics);
  return Object.keys(clean).filter((segment) => !gathersStatistics(table) || hasStatistics(segment));
}

function shareToRead(changes: ChangeCheck | undefined, settled: Segment[]): number {
  if (settled.length === 0) return 1;
  const marks = changes?.marks.source;
  return 1 - (rowsIn(marks, settled) ?? 0) / (rowsIn(marks) ?? 1);
}

/** Divides all but the settled segments into at most `count` parts. */
async function divide(
  table: Comparison,
  changes: ChangeCheck | undefined,
  settled: Segment[],
  count: number,
): Promise<{ parts: Part[]; sizes: SegmentSizes }> {
  const marks = changes?.marks ?? UNKNOWN;
  const whole = { parts: [{}], sizes: marks };
  if (count <= 1 && settled.length === 0) return whole;

  const segments = changes?.segments ?? (await Segments.fitting(table));
  const sizes = await countSegments(table, segments, marks);
  if (!sizes.source || !sizes.target) return whole;
  const open = new Set([...sizes.source.keys(), ...sizes.target.keys()]);
  for (const segment of settled) open.delete(segment);
  if (open.size === 0) return { parts: [], sizes };

  if (!segments.column) return { parts: hashClasses(table, count)?.map((where) => ({ where })) ?? [{}], sizes };
  const parts = runsOfSegments([...open], sizes, Math.max(1, count)).map((run) => ({
    where: onBothSides((name) => segments.holding(name, run)),
    segments: run,
  }));
  return { parts, sizes };
}

function rowsOfParts(parts: Part[]): Sides<string> {
  return onBothSides((name) => anyOf(parts.map(({ where }) => where?.[name] ?? '1 = 1')));
}

async function rowsTask(
  table: Comparison,
  unsettled: Comparison,
  share: number,
  { size, collectsKeys }: PlanRequest,
  changes: ChangeCheck | undefined,
): Promise<RowsTask> {
  const strategy = await planRows(unsettled, size.bytes * share);
  if (strategy.strategy === 'stream') return { ...strategy, collectsKeys };
  return { ...strategy, collectsKeys, bucketSize: changes?.valid.buckets ?? (await chooseBuckets(table, size.rows)) };
}

/** The mart's rows in one of so many parts. The catalog's figure is of the whole table, so a filter voids it. */
function estimateRows(
  { sides }: Comparison,
  { segments }: Part,
  parts: number,
  sizes: SegmentSizes,
  { martRows }: Size,
): number | undefined {
  if (segments) return rowsIn(sizes.source, segments);
  const all = rowsIn(sizes.source) ?? (sides.source.rows.filters.length === 0 ? martRows : undefined);
  return all && all / parts;
}

/** A class of the hash is only a part of its segment, so what is kept of that is of no use to it. */
function keptOf(changes: ChangeCheck | undefined, { where, segments }: Part): KeptProducts {
  return onBothSides((name) => {
    const marks = changes?.marks[name];
    if (!changes || !marks || (where && !segments)) return undefined;
    const present = segments?.filter((segment) => marks.has(segment)) ?? [...marks.keys()];
    return Object.fromEntries(present.map((segment) => [segment, changes.valid.products?.[name][segment] ?? {}]));
  });
}

function settledResult(table: Comparison, changes: ChangeCheck | undefined, settled: Segment[]): PartialResult {
  const { clean, products } = changes?.valid ?? {};
  const bySegment = <T>(read: (segment: Segment) => T): Record<Segment, T> =>
    Object.fromEntries(settled.map((segment) => [segment, read(segment)]));
  const rows = {
    totals: onBothSides(() => rowsIn(changes?.marks.source, settled) ?? 0),
    differingSegments: [],
    absorbed: bySegment((segment) => clean?.[segment]?.absorbed),
    transferredBytes: { source: 0, target: 0 },
  };
  return {
    rows: table.rules.checks.includes('rows') ? rows : undefined,
    products: onBothSides((name) => bySegment((segment) => products?.[name][segment] ?? {})),
    reused: { source: settled, target: settled },
  };
}
