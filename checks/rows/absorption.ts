import type { Decimal } from 'decimal.js';
import { type Raw, raw } from '../../catalog/raw.ts';
import type { Absorbed } from '../../cutover/results.ts';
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

  private add(name: string, cells: number, net: Decimal.Value, gross: Decimal.Value): void {
    const sum = this.columns.get(name) ?? { cells: 0, net: new Exact(0), gross: new Exact(0) };
    this.columns.set(name, { cells: sum.cells + cells, net: sum.net.plus(net), gross: sum.gross.plus(gross) });
  }
}

export function rawAmounts(absorbed: Record<string, Absorbed>): Record<string, Absorbed<Raw>> {
  return Object.fromEntries(
    Object.entries(absorbed).map(([name, { cells, net, gross }]) => [
      name,
      { cells, net: raw(net), gross: raw(gross) },
    ]),
  );
}
