import { type PlannedColumn, plannedAndComputedColumns } from '../../catalog/column-pairs.ts';
import { groupBy, looseName } from '../../catalog/names.ts';
import type { PlannedPair } from '../../catalog/pairing.ts';
import type { ColumnOptions } from '../../catalog/rules.ts';
import type { Column } from '../../catalog/table.ts';
import { fitOptions } from '../../checks/values/options.ts';
import type { Setting } from '../../config/edit.ts';
import { columnOptions } from '../../config/schema.ts';
import { loneColumnsOf } from './lone-columns.ts';
import type { Change } from './proposal.ts';
import { hasBothSides } from './stage.ts';

interface Placed extends PlannedColumn {
  pair: PlannedPair;
}

/** Whether an option may be set on a column that does not need it: it holds no value, and no streak is at stake. */
export type IsIdle = (pair: PlannedPair, column: string) => boolean;

/** A place in the config for a rule, and the columns of the tables that it speaks of. */
export class Reach {
  private readonly columns: Placed[];
  private readonly byName: Map<string, Placed[]>;
  private readonly ofLake: Map<string, Column[]>;

  constructor(
    readonly place: Pick<Setting, 'file' | 'entry'>,
    pairs: PlannedPair[],
    private readonly isIdle: IsIdle,
  ) {
    this.columns = pairs.flatMap((pair) => plannedAndComputedColumns(pair).map((column) => ({ ...column, pair })));
    this.byName = groupBy(this.columns, ({ column }) => looseName(column.name));
    this.ofLake = groupBy(
      pairs.flatMap((pair) => loneColumnsOf(pair).lake),
      ({ name }) => looseName(name),
    );
  }

  /** In how many tables only the lake has a column of this name, which is not expected yet. */
  lakeOnly(name: string): number {
    return this.ofLake.get(looseName(name))?.length ?? 0;
  }

  named(name: string): Placed[] {
    return this.byName.get(looseName(name)) ?? [];
  }

  ofType(type: string): Placed[] {
    return this.columns.filter(({ column }) => column.type.kind === type);
  }

  columnOf({ pair, column: name = '' }: Change): Placed | undefined {
    return this.named(name).find((own) => own.pair === pair && own.column.name === name);
  }

  /** Whether one rule for these columns would do what the changes do, which all have the same options, and no more. */
  isExact(columns: Placed[], changes: Change[]): boolean {
    const options = columnOptions.parse(changes[0]?.options) as ColumnOptions;
    const keys = Object.keys(options) as (keyof ColumnOptions)[];
    const members = new Set(changes.map((change) => this.columnOf(change)));
    return columns.every((own) => {
      const isSet = keys.some((key) => own.options[key] !== undefined);
      // Every other place overrides the top level, while a wildcard overrides some.
      if (isSet) return !members.has(own) && this.place.entry === undefined;
      if (members.has(own)) return takes(own, options);
      if (options.ignore) return false;
      if (options.target) return !hasBothSides(own.pair);
      return !own.partner || !takes(own, options) || this.isIdle(own.pair, own.column.name);
    });
  }
}

/** Some options take effect only where they are set for the very column. */
function takes({ column, partner, options: present }: Placed, options: ColumnOptions): boolean {
  if (!partner || options.target || options.ignore) return true;
  const types = { source: column.type, target: partner.type };
  const fitted = fitOptions(column.name, types, { options: { ...present, ...options }, named: new Set() });
  return !present.ignore && Object.keys(options).every((key) => key in fitted.options);
}
