import type { Column } from '../../catalog/table.ts';
import {
  type ChangeMarks,
  type Dialect,
  fromClause,
  type Rendering,
  type Row,
  type Rows,
  type Snapshot,
} from '../engine.ts';
import type { Identity } from '../identity.ts';
import type { LineStream } from '../line-stream.ts';
import { FIRST_CELL } from '../lines.ts';
import { newFile } from '../scratch.ts';
import { cell, duckdbDialect, literal } from './dialect.ts';
import { throughFile, throughPipe } from './pipe.ts';
import type { DuckdbSession } from './session.ts';

const LINE_FORMAT = "FORMAT csv, HEADER false, DELIMITER '\t', QUOTE '', ESCAPE '', NEW_LINE '\\n'";

/** What is the same for a table in a DuckDB file and one made of lake files. */
export abstract class DuckdbSnapshot implements Snapshot {
  abstract readonly family: string;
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

  stream(values: Rendering[], rows: Rows): LineStream {
    // One column is written much faster than many.
    const cells = values.map((value) => `coalesce(${cell(value)}, '\\N')`).join(', ') || "''";
    const select = `SELECT concat_ws(chr(9), ${literal(FIRST_CELL)}, ${cells}) AS lakeproof_line ${fromClause(rows)}`;
    this.statements.push(select);
    return (rows.ranges === undefined ? throughFile : throughPipe)(newFile(this.folder), async (path, abandoned) => {
      const result = await this.session.run(
        `COPY (${select}) TO ${literal(path)} (${LINE_FORMAT}, USE_TMP_FILE false)`,
        abandoned,
      );
      return Number(result.value(0, 0));
    });
  }

  abstract identify(): Promise<Identity>;
  abstract changeMarks(segment: string, rows: Rows, most: number): Promise<ChangeMarks | undefined>;
  abstract verify(): Promise<void>;
  abstract release(): Promise<void>;
}
