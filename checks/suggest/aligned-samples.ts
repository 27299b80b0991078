import type { Sides } from '../../catalog/rules.ts';
import { columnResemblance } from '../../catalog/suggest/resemblance.ts';
import type { Constants } from '../../engines/sql/values.ts';
import { type Alignment, align, isBetter } from './alignment.ts';
import { firstRows, rowsWith, type Sample, type Sampler, soughtIn, spreadRows } from './sample.ts';
import { type Sketch, sketchOf } from './sketch.ts';

export interface AlignedSamples extends Alignment {
  samples: Sides<Sample>;
  sketches: Sides<Sketch>;
}

interface Probe {
  column: string;
  sought: Constants;
}

const ANCHORS_TRIED = 3;
const MOST_PROBES = 5;
/** Rows that only share a parent, and agree in what they have from it, fit less well than this. */
export const BEYOND_DOUBT = 0.95;

/**
 * A sample of the mart, and the lake's rows for it. Samples of two large tables share few rows, so the lake is asked for
 * the values of one of the mart's columns, in each of its own columns that may hold them.
 */
export async function alignedSamples(tables: Sides<Sampler>, names: string[]): Promise<AlignedSamples | undefined> {
  const mart = await tables.source.sample(spreadRows);
  if (!mart) return undefined;
  const martSketch = sketchOf(mart);
  const alignedWith = (lake: Sample): AlignedSamples => {
    const sketches = { source: martSketch, target: sketchOf(lake) };
    return { samples: { source: mart, target: lake }, sketches, ...align(sketches.source, sketches.target) };
  };
  const lake = await tables.target.sample(firstRows);
  const first = lake && alignedWith(lake);
  if (!first || lake.isWhole || first.fit >= BEYOND_DOUBT) return first;
  const probed = await tables.target.look(async (snapshot) => {
    let best = first;
    for (const { column, sought } of probesFor(first, names)) {
      if (best.fit >= BEYOND_DOUBT) break;
      const own = alignedWith(await rowsWith(snapshot, column, sought));
      if (isBetter(own, best)) best = own;
    }
    return best;
  });
  return probed ?? first;
}

/** The likeliest first: by their names, and then by the lake's column being about as varied as the mart's. */
function probesFor({ samples, sketches }: AlignedSamples, names: string[]): Probe[] {
  const textsAt = (at: number): string[] => [...new Set(samples.source.rows.flatMap((row) => row[at] ?? []))];
  const anchors = sketches.source.columns
    .map((own, at) => ({ ...own, texts: textsAt(at) }))
    .filter(({ column, texts }) => soughtIn(column, texts))
    .sort((a, b) => b.distinct - a.distinct)
    .slice(0, ANCHORS_TRIED);
  const probes = anchors.flatMap((anchor) =>
    sketches.target.columns.flatMap((other, at) => {
      const sought = soughtIn(other.column, anchor.texts);
      const own = samples.target.rows.find((row) => row[at])?.[at] ?? '';
      if (!sought || /^-?\d+(\.0*)?$/.test(own) !== /^-?\d+$/.test(sought.values[0] ?? '')) return [];
      const variety = Math.min(anchor.distinct, other.distinct) / samples.source.rows.length;
      const score = variety * (1 + columnResemblance(anchor.column.name, other.column.name, names));
      return [{ column: other.column.name, sought, score }];
    }),
  );
  return probes.sort((a, b) => b.score - a.score).slice(0, MOST_PROBES);
}
