import { groupBy } from '../../catalog/names.ts';
import { familyOf } from '../../catalog/types.ts';
import { isConstant, type Sketch, type SketchedColumn } from './sketch.ts';

/** The places of a mart's row and of its partner, in their samples. */
export type RowPair = [mart: number, lake: number];

/** Which rows of two samples are the same ones, found without knowing which columns are. */
export interface Alignment {
  rows: RowPair[];
  /** From 0 to 1: the share of the mart's rows that pair, times how well their other columns agree. */
  fit: number;
  /** So much agrees that it is no accident. */
  isTelling: boolean;
}

interface Overlap {
  mart: SketchedColumn;
  lake: SketchedColumn;
  /** Distinct values that both have. */
  shared: number;
}

const ANCHORS_TRIED = 6;
const MOST_ROWS_FOR_A_VALUE = 50;
const BY_CHANCE = 0.2;
const AGREES = 0.5;
const TELLING_VALUES = 2;
const TELLING_ROWS = 12;

export const NO_ALIGNMENT: Alignment = { rows: [], fit: 0, isTelling: false };

/** Joins the samples on each of the likeliest pairs of columns, and keeps the join under which most else agrees. */
export function align(mart: Sketch, lake: Sketch): Alignment {
  const overlaps = overlapsOf(mart, lake);
  // In a single row nothing varies.
  if (mart.rows === 1 && overlaps.length > 0) return ofOneRow(mart, overlaps);
  // Among the many rows that share a common value, some agree in anything.
  const fewestShared = (overlaps[0]?.shared ?? 0) / 4;
  const anchors = overlaps.filter((own) => !isConstant(own.mart) && own.shared >= fewestShared).slice(0, ANCHORS_TRIED);
  const alignments = anchors.map((anchor) => judged(mart, anchor, overlaps, rejoined(anchor, overlaps)));
  return alignments.reduce((best, own) => (isBetter(own, best) ? own : best), NO_ALIGNMENT);
}

/** Where neither fits, the one that pairs more rows. */
export function isBetter(one: Alignment, other: Alignment): boolean {
  if (Math.max(one.fit, other.fit) > BY_CHANCE && one.fit !== other.fit) return one.fit > other.fit;
  return one.rows.length > other.rows.length;
}

/** The largest first. */
function overlapsOf(mart: Sketch, lake: Sketch): Overlap[] {
  const holders = new Map<number, SketchedColumn[]>();
  for (const column of lake.columns)
    for (const cell of new Set(column.cells)) if (cell !== 0) holders.set(cell, [...(holders.get(cell) ?? []), column]);
  const overlaps = mart.columns.flatMap((own) => {
    const found = [...new Set(own.cells)].flatMap((cell) => holders.get(cell) ?? []);
    return [...groupBy(found, (other) => other)].map(([other, { length }]) => ({
      mart: own,
      lake: other,
      shared: length,
    }));
  });
  return overlaps.sort((a, b) => b.shared - a.shared);
}

/** Of several rows that share the anchor's value, the one that shares most others is taken. */
function joined(anchor: Overlap, overlaps: Overlap[]): RowPair[] {
  const byValue = groupBy(anchor.lake.cells.keys(), (row) => anchor.lake.cells[row]);
  const rows: RowPair[] = [];
  for (const [row, cell] of anchor.mart.cells.entries()) {
    const others = (cell !== 0 && byValue.get(cell)?.slice(0, MOST_ROWS_FOR_A_VALUE)) || [];
    const likeness = (other: number): number =>
      overlaps.filter(({ mart, lake }) => mart.cells[row] === lake.cells[other]).length;
    const likenesses = others.length > 1 ? others.map(likeness) : [0];
    const best = others[likenesses.indexOf(Math.max(...likenesses))];
    if (best !== undefined) rows.push([row, best]);
  }
  return rows;
}

/** Unrelated columns share values too. Once a first join has shown which agree, only those choose among the rows. */
function rejoined(anchor: Overlap, overlaps: Overlap[]): RowPair[] {
  const rows = joined(anchor, overlaps);
  if (anchor.lake.distinct === anchor.lake.cells.length) return rows;
  return joined(
    anchor,
    overlaps.filter(({ mart, lake }) => agreement(mart.cells, lake.cells, rows) >= AGREES),
  );
}

/** Cohen's kappa: the share of the rows that agree, beyond what would by chance. It is 0 for constants. */
export function agreement(mart: ArrayLike<unknown>, lake: ArrayLike<unknown>, rows: RowPair[]): number {
  const equal = rows.reduce((sum, [own, other]) => sum + Number(mart[own] === lake[other]), 0);
  if (equal === 0) return 0;
  const times = groupBy(rows, ([, other]) => lake[other]);
  const byChance = rows.reduce((sum, [own]) => sum + (times.get(mart[own])?.length ?? 0), 0) / rows.length;
  return byChance < rows.length ? Math.max(0, (equal - byChance) / (rows.length - byChance)) : 0;
}

function judged(mart: Sketch, anchor: Overlap, overlaps: Overlap[], rows: RowPair[]): Alignment {
  const share = rows.length / mart.rows;
  const others = mart.columns.filter((own) => own !== anchor.mart && !isConstant(own));
  const partners = groupBy(overlaps, (own) => own.mart);
  const agreements = others.map((own) => {
    const offered = (partners.get(own) ?? []).filter(({ lake }) => lake !== anchor.lake);
    return { own, best: Math.max(0, ...offered.map(({ lake }) => agreement(own.cells, lake.cells, rows))) };
  });
  const agreeing = agreements.filter(({ best }) => best >= AGREES).map(({ own }) => own);
  // Loaders write times and bytes in many ways, so those speak for a partner and never against one.
  const counted = agreements.filter(({ own }) => agreeing.includes(own) || !isOftenRecoded(own));
  const mean = counted.length === 0 ? 1 : counted.reduce((sum, { best }) => sum + best, 0) / counted.length;
  const hasRareValues = [anchor.mart, ...agreeing].some((own) => !own.isCommonplace);
  const isTelling = hasRareValues ? rows.length >= TELLING_VALUES : agreeing.length > 0 && rows.length >= TELLING_ROWS;
  return { rows, fit: share * mean, isTelling };
}

function isOftenRecoded({ column }: SketchedColumn): boolean {
  return !['number', 'text'].includes(familyOf(column.type));
}

function ofOneRow(mart: Sketch, overlaps: Overlap[]): Alignment {
  const [likeliest] = overlaps as [Overlap];
  const rows = joined(likeliest, overlaps);
  const [[, other]] = rows as [RowPair];
  const agreeing = new Set(
    overlaps.filter((own) => own.mart.cells[0] === own.lake.cells[other]).map((own) => own.mart),
  );
  return { rows, fit: agreeing.size / mart.columns.length, isTelling: false };
}
