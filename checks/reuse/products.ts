import { onBothSides, type SideName, type Sides } from '../../catalog/rules.ts';
import type { Comparison, Side } from '../comparison.ts';
import type { Products } from './saved-work.ts';
import type { Segment, Segments } from './segments.ts';

/** Each segment that a side has in a slice, with what is kept of it. Undefined where the segments are not known. */
export type KeptProducts = Sides<Record<Segment, Products> | undefined>;

type BySegment<Name extends keyof Products> = Map<Segment, NonNullable<Products[Name]>>;

/** The statistics and fingerprints of one slice. Only those are computed that no earlier cycle has left. */
export class SliceProducts {
  /** All that the slice has used, whether kept or computed. */
  readonly used: Sides<Record<Segment, Products>> = { source: {}, target: {} };
  /** The segments of which no row has been read. */
  readonly unread: Sides<Set<Segment>>;

  constructor(
    private readonly slice: Comparison,
    readonly segments: Segments,
    private readonly kept: KeptProducts,
  ) {
    this.unread = onBothSides((name) => new Set(Object.keys(kept[name] ?? {})));
  }

  noteAllRead(name: SideName): void {
    this.unread[name].clear();
  }

  /** A product of each segment of one side, or of those that are `wanted`. */
  async obtain<Name extends keyof Products>(
    product: Name,
    name: SideName,
    compute: (side: Side) => Promise<BySegment<Name>>,
    wanted?: Segment[],
  ): Promise<BySegment<Name>> {
    const kept = this.kept[name];
    const present = kept && Object.keys(kept);
    const candidates = wanted ?? present;
    const found: BySegment<Name> = new Map();
    for (const segment of candidates ?? []) {
      const value = kept?.[segment]?.[product];
      if (value) found.set(segment, value);
    }

    const stale = candidates?.filter((segment) => !found.has(segment));
    if (stale?.length !== 0) {
      const isWhole = !stale || (!wanted && found.size === 0);
      const side = isWhole ? this.slice.sides[name] : this.segments.side(name, stale);
      for (const [segment, value] of await compute(side)) found.set(segment, value);
      for (const segment of stale ?? []) this.unread[name].delete(segment);
    }
    for (const [segment, value] of found) this.add(name, segment, { [product]: value });
    return found;
  }

  add(name: SideName, segment: Segment, products: Products): void {
    this.used[name][segment] = { ...this.used[name][segment], ...products };
  }
}
