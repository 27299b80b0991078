import type { Decimal } from 'decimal.js';
import { type Raw, raw } from '../../catalog/raw.ts';
import type { Absorbed } from '../../cutover/results.ts';
import type { AbsorbedByColumn } from '../reuse/saved-work.ts';
import type { Segment } from '../reuse/segments.ts';
import { Exact } from '../values/numbers.ts';
import { deviation } from '../values/tolerance.ts';
import type { Cell } from './judge.ts';

/** What tolerances let through, for each column. */
export class Absorption {
  private readonly columns = new Map<string, { cells: number; net: Decimal; gross: Decimal }>();

  addCell({ column, values }: Cell): void {
    const distance = deviation(values.source, values.target) as Decimal;
    this.add(column.name, 1, distance, distance.abs());
  }

  addAll(absorbed: Record<string, Absorbed> = {}): void {
    for (const [name, { cells, net, gross }] of Object.entries(absorbed)) this.add(name, cells, net, gross);
  }

  amounts(): Record<string, Absorbed> | undefined {
    const entries = [...this.columns].map(([name, { cells, net, gross }]) => [
      name,
      { cells, net: net.toFixed(), gross: gross.toFixed() },
    ]);
    return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  }

  add(name: string, cells: number, net: Decimal.Value, gross: Decimal.Value): void {
    const sum = this.columns.get(name) ?? { cells: 0, net: new Exact(0), gross: new Exact(0) };
    this.columns.set(name, { cells: sum.cells + cells, net: sum.net.plus(net), gross: sum.gross.plus(gross) });
  }
}

export function mergeAbsorbed(parts: (AbsorbedByColumn | undefined)[]): AbsorbedByColumn | undefined {
  const all = new Absorption();
  for (const part of parts) all.addAll(part);
  return all.amounts();
}

type AbsorbedBySegment = Record<Segment, AbsorbedByColumn | undefined>;

export function mergeAbsorbedBySegment(parts: AbsorbedBySegment[]): AbsorbedBySegment {
  const all: AbsorbedBySegment = {};
  for (const [segment, own] of parts.flatMap(Object.entries)) all[segment] = mergeAbsorbed([all[segment], own]);
  return all;
}

export function rawAmounts(absorbed: Record<string, Absorbed>): Record<string, Absorbed<Raw>> {
  return Object.fromEntries(
    Object.entries(absorbed).map(([name, { cells, net, gross }]) => [
      name,
      { cells, net: raw(net), gross: raw(gross) },
    ]),
  );
}
