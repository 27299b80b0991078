import type { SideName } from '../catalog/rules.ts';
import type { Row } from '../engines/engine.ts';
import type { ComparedColumn } from './comparison.ts';
import { groupingOf, type JudgedTable } from './rows/judge.ts';

/** The canonical values of a key, as JSON: the same on both sides, however each spells them. */
export type KeyId = string;

/** Names rows by their key. */
export class KeyIds {
  /** Without a key, a row is known by its values, less those that may differ within a tolerance. */
  readonly columns: ComparedColumn[];
  private readonly positions: number[];

  constructor(table: JudgedTable) {
    this.positions = groupingOf(table);
    this.columns = this.positions.map((at) => table.columns[at] as ComparedColumn);
  }

  /** `texts` are those of `columns`. */
  idOf(name: SideName, texts: Row): KeyId {
    return JSON.stringify(this.columns.map(({ rule }, at) => rule.read[name](texts[at] ?? null)));
  }

  idOfRow(name: SideName, row: Row): KeyId {
    return this.idOf(
      name,
      this.positions.map((at) => row[at] ?? null),
    );
  }
}
