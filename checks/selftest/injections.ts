import type { Column } from '../../catalog/table.ts';
import type { Trial } from '../../cutover/selftest.ts';
import type { Rendering, Rows } from '../../engines/engine.ts';
import { dataConstant } from '../../engines/sql/data.ts';
import { allRows, type Output, oneIf, type Relation, type Select } from '../../engines/sql/select.ts';
import { textOf } from '../comparison.ts';
import type { KeyId } from '../key-ids.ts';
import { Keys } from '../keyed.ts';
import type { OpenTable } from '../opening.ts';
import { canHash, rowHash } from '../rows/encoding.ts';
import { type CellFault, faultsOf } from './faults.ts';

/** A fault as a query over the lake's table, or the reason that there is none. */
export type Injection = Pick<Trial, 'fault' | 'column'> &
  ({ victim: KeyId; relation: Relation; obstacle?: undefined } | { obstacle: string });

interface Victim {
  id: KeyId;
  /** SQL that holds for the row. */
  isIt: string;
  text: string;
}

/** Picks a lake row for each fault, and writes the query that shows the table with that fault. */
export class Injections {
  private readonly keys: Keys;

  constructor(private readonly table: OpenTable) {
    this.keys = new Keys(table.comparison);
  }

  async all(): Promise<Injection[]> {
    const { comparison, pairing } = this.table;
    if (!canHash(comparison.sides.target))
      return [{ fault: 'dropped_row', obstacle: "the lake's engine cannot hash, so no row can be singled out" }];
    const injections = await this.ofRows();
    for (const column of comparison.sides.target.snapshot.columns) {
      if (pairing.extra.includes(column) || column.unreadable) continue;
      const compared = comparison.columns.find(({ sides }) => sides.target.value.column.name === column.name);
      const name = compared?.name ?? pairing.ignored.find(({ partner }) => partner === column)?.name;
      for (const fault of faultsOf(column, compared))
        injections.push({ fault: fault.name, column: name ?? column.name, ...(await this.ofCell(column, fault)) });
    }
    for (const { name } of pairing.ignored.filter(({ partner }) => !partner))
      injections.push({
        fault: 'value_to_null',
        column: name,
        obstacle: 'it is ignored, and the lake has no such column',
      });
    return injections;
  }

  private async ofRows(): Promise<Injection[]> {
    const { rules, sides } = this.table.comparison;
    const { rows } = sides.target;
    const all = this.select();
    const without = ({ id, isIt }: Victim): { victim: KeyId; relation: Relation } => ({
      victim: id,
      relation: this.named({ ...all, filters: [`NOT (${isIt})`] }),
    });
    const victim = await this.pick(rows);
    const injections: Injection[] = victim
      ? [
          { fault: 'dropped_row', ...without(victim) },
          rules.latest_by
            ? { fault: 'doubled_row', obstacle: 'a change log may deliver a row twice, which is no fault' }
            : {
                fault: 'doubled_row',
                victim: victim.id,
                relation: this.named(all, { ...all, filters: [victim.isIt] }),
              },
        ]
      : (['dropped_row', 'doubled_row'] as const).map((fault) => ({
          fault,
          obstacle: 'the lake has no row to compare',
        }));
    if (rules.where?.target === undefined) return injections;
    // `where` is the last of the filters.
    const outside = [...rows.filters.slice(0, -1), `${oneIf(rows.filters.at(-1) as string)} = 0`];
    const hidden = await this.pick({ ...rows, filters: outside });
    return hidden ? [...injections, { fault: 'dropped_filtered_row', ...without(hidden) }] : injections;
  }

  private async ofCell(
    column: Column,
    fault: CellFault,
  ): Promise<{ victim: KeyId; relation: Relation } | { obstacle: string }> {
    const { rows, snapshot } = this.table.comparison.sides.target;
    const { dialect } = snapshot;
    const sql = dialect.quote(column.name);
    const filter = `${fault.needsNull ? '' : 'NOT '}${dialect.isNull(sql)}`;
    const victim = await this.pick(
      { ...rows, filters: [...rows.filters, filter] },
      { value: { sql, column }, peer: column.type },
    );
    if (!victim) return { obstacle: `the lake's column holds no ${fault.needsNull ? 'NULL' : 'value'}` };
    const spoilt = fault.spoil(victim.text, dialect);
    if (spoilt === undefined) return { obstacle: "this fault cannot be made of the lake's first value" };
    // An enum would refuse a text that is none of its labels.
    const isLabel = column.type.kind === 'text' && !/char|text|string/i.test(column.nativeType);
    const kept = isLabel ? dialect.text({ value: { sql, column }, peer: column.type }) : sql;
    const changed = { value: `CASE WHEN ${victim.isIt} THEN ${dataConstant(spoilt)} ELSE ${kept} END`, name: sql };
    return { victim: victim.id, relation: this.named(this.select(new Map([[column, changed]]))) };
  }

  private async pick(rows: Rows, value?: Rendering): Promise<Victim | undefined> {
    const side = this.table.comparison.sides.target;
    const hash = rowHash(this.keys.columns, 'target', side);
    const texts = this.keys.columns.map((column) => textOf(column, 'target', side));
    const items = [hash, value ? side.snapshot.dialect.text(value) : "''", ...texts];
    const [found] = await side.snapshot.query({ ...rows, columns: items, limit: 1 });
    if (!found) return undefined;
    const [own, text, ...key] = found;
    return { id: this.keys.idOf('target', key), isIt: `${hash} = ${dataConstant(String(own))}`, text: text ?? '' };
  }

  private select(changed?: Map<Column, Output>): Select {
    const { columns, dialect, relation } = this.table.comparison.sides.target.snapshot;
    return {
      ...allRows(relation),
      columns: columns.map((column) => changed?.get(column) ?? dialect.quote(column.name)),
    };
  }

  /** Under the name by which the user's SQL may know the table. */
  private named(...selects: Select[]): Relation {
    const { plan, comparison } = this.table;
    const { dialect } = comparison.sides.target.snapshot;
    return { selects, alias: plan.rules.query?.target === undefined ? dialect.quote(plan.target.name) : 'q' };
  }
}
