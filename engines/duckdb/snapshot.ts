import type { Column } from '../../catalog/table.ts';
import {
  type ChangeMarks,
  type Dialect,
  fromClause,
  type Rendering,
  type Row,
  type Rows,
  type Snapshot,
  type Spool,
} from '../engine.ts';
import { LINE_START } from '../lines.ts';
import { newFile } from '../scratch.ts';
import { cell, duckdbDialect, literal } from './dialect.ts';
import type { DuckdbSession } from './session.ts';

const LINE_FORMAT = "FORMAT csv, HEADER false, DELIMITER '\t', QUOTE '', ESCAPE '', NULL '\\N', NEW_LINE '\\n'";

/** What is the same for a table in a DuckDB file and one made of lake files. */
export abstract class DuckdbSnapshot implements Snapshot {
  readonly dialect: Dialect = duckdbDialect;
  readonly notes: string[] = [];
  readonly statements: string[] = [];
  pin = '';
  relation = '';
  columns: Column[] = [];

  constructor(
    protected readonly session: DuckdbSession,
    protected readonly folder: string,
  ) {}

  describe(select: string): Promise<Column[]> {
    return this.session.describe(select);
  }

  query(select: string): Promise<Row[]> {
    this.statements.push(select);
    return this.session.rows(select);
  }

  async spool(values: Rendering[], rows: Rows): Promise<Spool> {
    const cells = [literal(LINE_START), ...values.map(cell)].map((sql, index) => `${sql} AS lakeproof_${index}`);
    const select = `SELECT ${cells.join(', ')} ${fromClause(rows)}`;
    const file = newFile(this.folder);
    this.statements.push(select);
    const result = await this.session.run(`COPY (${select}) TO ${literal(file)} (${LINE_FORMAT})`);
    return { files: [file], rows: Number(result.value(0, 0)) };
  }

  abstract changeMarks(segment: string, rows: Rows, most: number): Promise<ChangeMarks | undefined>;
  abstract verify(): Promise<void>;
  abstract release(): Promise<void>;
}
