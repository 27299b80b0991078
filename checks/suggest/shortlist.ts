import { groupBy } from '../../catalog/names.ts';
import { stemsOf } from '../../catalog/suggest/resemblance.ts';
import type { Table } from '../../catalog/table.ts';
import { familyOf } from '../../catalog/types.ts';
import type { Sketch } from './sketch.ts';

export interface Sketched {
  table: Table;
  /** Absent if the table cannot be read. */
  sketch?: Sketch;
}

type Feature = string | number;

const VALUES_OF_A_COLUMN = 32;
/** A feature that more tables have tells little, and costs much. */
const MOST_HOLDERS = 200;
const SHORTLIST = 4;

const byName = ({ table }: Sketched): Feature[] => [...stemsOf(table.name), stemsOf(table.name).join('')];

function byContent({ table, sketch }: Sketched): Feature[] {
  const ofColumns = table.columns.map(({ name }) => stemsOf(name).join('_'));
  const ofTypes = [...groupBy(table.columns, ({ type }) => familyOf(type))].map(
    ([kind, own]) => `${own.length} ${kind}`,
  );
  const ofValues = (sketch?.columns ?? []).flatMap(({ cells }) => {
    // Two columns that share most values also share their smallest hashes.
    const smallest = [...new Set(cells.toSorted())].slice(0, VALUES_OF_A_COLUMN);
    return [...smallest, `all ${cells.reduce((sum, cell) => sum + cell, 0)}`];
  });
  return [...ofColumns, ...ofTypes, ...ofValues];
}

function indexOf<T extends Sketched>(tables: T[], featuresOf: (own: Sketched) => Feature[]): (own: Sketched) => T[] {
  const holders = new Map<Feature, T[]>();
  for (const own of tables) {
    for (const feature of new Set(featuresOf(own))) {
      const known = holders.get(feature);
      if (known) known.push(own);
      else holders.set(feature, [own]);
    }
  }
  return (sought) => {
    const scores = new Map<T, number>();
    for (const feature of new Set(featuresOf(sought))) {
      const found = holders.get(feature) ?? [];
      if (found.length <= MOST_HOLDERS)
        for (const own of found) scores.set(own, (scores.get(own) ?? 0) + 1 / found.length);
    }
    const ranked = [...scores].sort((a, b) => b[1] - a[1]);
    return ranked.slice(0, SHORTLIST).map(([own]) => own);
  };
}

/** Finds the few tables that share the rarest words, columns and values with another, so that not all pairs are tried. */
export function shortlister<T extends Sketched>(tables: T[]): (sought: Sketched) => T[] {
  if (tables.length <= 2 * SHORTLIST) return () => tables;
  const indexes = [byName, byContent].map((featuresOf) => indexOf(tables, featuresOf));
  return (sought) => [...new Set(indexes.flatMap((find) => find(sought)))];
}
