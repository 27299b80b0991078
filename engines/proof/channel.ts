import type { Column } from '../../catalog/table.ts';
import type { Row } from '../engine.ts';
import type { Dialect } from '../sql/dialect.ts';
import { allRows, oneIf, type Select } from '../sql/select.ts';

/** The way on which the proof's constants travel. It must be the way of a table's rows. */
export interface Channel {
  dialect: Dialect;
  /** As `Snapshot.query`. Undefined if the server refuses. */
  select(select: Select): Promise<Row[] | undefined>;
  /** The constants, as `Snapshot.stream` gives values of the column. Undefined if the server or the driver refuses. */
  fetch(column: Column, constants: string[]): Promise<Row | undefined>;
  /** SQL for a value of the column's type, the most telling first. */
  spellings(text: string, column: Column): string[];
  /** A condition that two texts are equal, where `=` might ignore their trailing spaces. */
  isSameText?(first: string, second: string): string;
}

export async function holds(channel: Channel, condition: string): Promise<boolean> {
  const rows = await channel.select({ ...allRows(channel.dialect.oneRow), columns: [oneIf(condition)] });
  return rows?.[0]?.[0] === '1';
}
