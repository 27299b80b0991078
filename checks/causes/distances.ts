/** The least and the greatest of some distances between the lake's value and the mart's. */
export interface Span {
  least: number;
  most: number;
}

/** Null stands for infinity, which JSON lacks. */
type SpanData = [least: number | null, most: number | null];
export type DistancesData = Record<'absolute' | 'relative', SpanData>;

/** The two judges round differently in the last digits of a double, so fewer are kept. */
const DIGITS = 12;

const dataOf = ({ least, most }: Span): SpanData =>
  [least, most].map((end) => (Number.isFinite(end) ? Number(end.toPrecision(DIGITS)) : null)) as SpanData;

function widen(span: Span, least: number, most: number): void {
  if (least < span.least) span.least = least;
  if (most > span.most) span.most = most;
}

/** How far cells are from the mart's values: as they stand, and as a share of those. */
export class Distances {
  readonly absolute: Span = { least: Infinity, most: 0 };
  readonly relative: Span = { least: Infinity, most: 0 };

  add(distance: number, mart: number): void {
    const share = distance / Math.abs(mart);
    widen(this.absolute, distance, distance);
    // Numbers beyond a double's range give no share, and may be at any.
    if (Number.isNaN(share)) widen(this.relative, 0, Infinity);
    else widen(this.relative, share, share);
  }

  merge(other: DistancesData): void {
    for (const kind of ['absolute', 'relative'] as const)
      widen(this[kind], other[kind][0] ?? Infinity, other[kind][1] ?? Infinity);
  }

  data(): DistancesData {
    return { absolute: dataOf(this.absolute), relative: dataOf(this.relative) };
  }
}
