import { crc32 } from 'node:zlib';
import { SIDES, type SideName, type Sides } from '../../catalog/rules.ts';
import type { Rendering, Row } from '../../engines/engine.ts';
import { anyOf } from '../../engines/sql/select.ts';
import type { Workbench } from '../../tools/workbench.ts';
import { type ComparedColumn, type Comparison, narrowed, type Side } from '../comparison.ts';
import type { KeyId } from '../key-ids.ts';
import { Keys } from '../keyed.ts';
import { copyRecords } from '../quality/copy.ts';

/** A row of either side under a key that differs. `row` has a place for each compared column, but not all are read. */
export interface SoughtRow {
  side: SideName;
  id: KeyId;
  row: Row;
}

const MOST_LOOKED_UP = 10_000;
const MOST_FILTERS = 3;
const SIEVE_BYTES = 2 ** 24;
const INTEGER = { kind: 'integer', bits: 32, signed: true } as const;

/** The rows that a plan must select. They may be millions, so they stay on the workbench. */
export class SoughtRows {
  readonly keys: Keys;

  constructor(
    private readonly bench: Workbench,
    private readonly comparison: Comparison,
    /** Lake rows whose keys may be selected only if the mart gives them again. */
    private readonly spared?: Side,
  ) {
    this.keys = new Keys(comparison);
  }

  /** Reads these columns of every row whose key is an `id` of the workbench's table `ids`. */
  find(ids: string, columns: ComparedColumn[]): Promise<void> {
    return this.locate(ids, columns, 'sought');
  }

  async each(visit: (row: SoughtRow) => void): Promise<void> {
    for await (const page of this.bench.pages('sought', 'side, id, cells'))
      for (const [side, id, cells] of page as [SideName, string, string][]) visit({ side, id, row: JSON.parse(cells) });
  }

  async countKeys(): Promise<number> {
    return this.bench.count('(SELECT DISTINCT id FROM sought)');
  }

  /**
   * Runs the steps' predicates, and gives how many rows each selects. Undefined unless they select every sought row, and
   * of any other key all rows or none: to reload half of a key would lose a row, or double one.
   */
  async prove(steps: Sides<string>[]): Promise<Sides<number>[] | undefined> {
    const { bench, keys } = this;
    for (const side of SIDES) {
      const predicates = steps.map((step) => step[side]);
      const step = firstThatHolds(predicates);
      await copyRecords(bench, side, narrowed(this.comparison.sides[side], anyOf(predicates)), {
        table: `selected_${side}`,
        fields: ['side', 'id', 'step'],
        columns: keys.columns,
        computed: [step],
        records: (cells) => [[side, cells.id(keys.columns), cells.text(step)]],
      });
    }
    await bench.run('CREATE OR REPLACE VIEW selected AS FROM selected_source UNION ALL FROM selected_target');
    if ((await this.leavesOut('sought')) || (await this.removesSpared(steps))) return undefined;
    await bench.run('CREATE OR REPLACE VIEW others AS FROM selected ANTI JOIN sought USING (id)');
    if ((await bench.count('(SELECT id FROM others GROUP BY id HAVING min(step) <> max(step))')) > 0) return undefined;
    // A key that only one side selected may be another finding's, or the predicates may disagree.
    await bench.create(
      'doubted',
      "SELECT id FROM others GROUP BY id HAVING count(*) FILTER (side = 'source') <> count(*) FILTER (side = 'target')",
    );
    if ((await bench.count('doubted')) > 0) {
      await this.locate('doubted', [], 'doubted_rows');
      if (await this.leavesOut('doubted_rows')) return undefined;
    }
    const counted = await bench.numbers(
      "SELECT step::INTEGER, count(*) FILTER (side = 'source'), count(*) FILTER (side = 'target') FROM selected GROUP BY 1",
    );
    const byStep = new Map(counted.map(([step, source = 0, target = 0]) => [step, { source, target }]));
    return steps.map((_, at) => byStep.get(at) ?? { source: 0, target: 0 });
  }

  private async removesSpared(steps: Sides<string>[]): Promise<boolean> {
    const { bench, keys, spared } = this;
    if (!spared) return false;
    await copyRecords(bench, 'target', narrowed(spared, anyOf(steps.map(({ target }) => target))), {
      table: 'spared',
      fields: ['id'],
      columns: keys.columns,
      records: (cells) => [[cells.id(keys.columns)]],
    });
    return (await bench.count('spared ANTI JOIN selected_source USING (id)')) > 0;
  }

  private async leavesOut(rows: string): Promise<boolean> {
    return (await this.bench.count(`(SELECT side, id FROM ${rows} EXCEPT ALL SELECT side, id FROM selected)`)) > 0;
  }

  private async locate(ids: string, columns: ComparedColumn[], table: string): Promise<void> {
    const { bench, comparison, keys } = this;
    // It spares the disk nearly all the other rows of a large table.
    const sieve = new Uint8Array(SIEVE_BYTES);
    const areFew = (await bench.count(ids)) <= MOST_LOOKED_UP;
    const few: KeyId[] = [];
    for await (const page of bench.pages(ids, 'id'))
      for (const [id] of page as [KeyId][]) {
        sieve[crc32(id) % SIEVE_BYTES] = 1;
        if (areFew) few.push(id);
      }
    for (const side of SIDES) {
      const filters = areFew ? keys.conditions(side, few).filter((condition) => condition !== undefined) : [];
      await copyRecords(bench, side, filters.slice(0, MOST_FILTERS).reduce(narrowed, comparison.sides[side]), {
        table: `near_${side}`,
        fields: ['side', 'id', 'cells'],
        columns: [...keys.columns, ...columns],
        records: (cells) => {
          const id = cells.id(keys.columns);
          if (!sieve[crc32(id) % SIEVE_BYTES]) return [];
          const row = comparison.columns.map((column) => (columns.includes(column) ? cells.text(column) : null));
          return [[side, id, JSON.stringify(row)]];
        },
      });
    }
    await bench.create(table, `FROM (FROM near_source UNION ALL FROM near_target) SEMI JOIN ${ids} USING (id)`);
    await bench.drop('near_source', 'near_target');
  }
}

function firstThatHolds(predicates: string[]): Rendering {
  const sql = `(CASE ${predicates.map((predicate, at) => `WHEN ${predicate} THEN ${at}`).join(' ')} END)`;
  return { value: { sql, column: { name: 'step', nativeType: 'integer', type: INTEGER } }, peer: INTEGER };
}
