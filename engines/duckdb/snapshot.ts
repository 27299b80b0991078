import { createHash } from 'node:crypto';
import type { Sentence } from '../../catalog/sentence.ts';
import type { Column } from '../../catalog/table.ts';
import type { Dialect, Rendering, Row, Rows, Select, Snapshot } from '../engine.ts';
import type { Identity } from '../identity.ts';
import type { LineStream } from '../line-stream.ts';
import { FIRST_CELL } from '../lines.ts';
import { newFile } from '../scratch.ts';
import { withPlaceholders } from '../sql/data.ts';
import { cell, duckdbDialect, literal } from './dialect.ts';
import { throughFile, throughPipe } from './pipe.ts';
import type { DuckdbSession } from './session.ts';

const LINE_FORMAT = "FORMAT csv, HEADER false, DELIMITER '\t', QUOTE '', ESCAPE '', NEW_LINE '\\n'";

/**
 * To keep the order of several threads, COPY holds the text of whole row groups in memory, beyond DuckDB's limit.
 * Numbering the rows puts them on one thread, so they keep their order and are written as they come. A sort or a join
 * beneath still uses every thread.
 */
function onOneThread(select: Select): string {
  // Beneath the numbering, a limit would let each thread open a row group of its own. A sort is cheaper with it there.
  const inner = select.orderBy?.length ? select : { ...select, limit: undefined };
  const limit = select.limit === undefined ? '' : ` LIMIT ${select.limit}`;
  return `SELECT * FROM (${duckdbDialect.render(inner)}) QUALIFY row_number() OVER () > 0${limit}`;
}

/** What is the same for a table in a DuckDB file and one made of lake files. */
export abstract class DuckdbSnapshot implements Snapshot {
  abstract readonly family: string;
  readonly dialect: Dialect = duckdbDialect;
  readonly notes: Sentence[] = [];
  readonly statements: string[] = [];
  pin = '';
  relation = '';
  columns: Column[] = [];
  /** The temporary tables of `lookUp`, by the digest of their rows. */
  private readonly pairTables = new Map<string, string>();

  constructor(
    protected readonly session: DuckdbSession,
    protected readonly folder: string,
  ) {}

  describe(select: Select): Promise<Column[]> {
    return this.session.describe(this.dialect.render({ ...select, limit: undefined }));
  }

  query(select: Select): Promise<Row[]> {
    const sql = this.dialect.render(select);
    this.statements.push(withPlaceholders(sql));
    return this.session.rows(sql);
  }

  stream(values: Rendering[], rows: Rows): LineStream {
    // One column is written much faster than many.
    const cells = values.map((value) => `coalesce(${cell(value)}, '\\N')`).join(', chr(9), ') || "''";
    const line = `concat(${literal(FIRST_CELL)}, chr(9), ${cells})`;
    const select = { ...rows, columns: [{ value: line, name: 'lakeproof_line' }] };
    this.statements.push(withPlaceholders(this.dialect.render(select)));
    return (rows.ranges === undefined ? throughFile : throughPipe)(newFile(this.folder), async (path, abandoned) => {
      const result = await this.session.run(
        `COPY (${onOneThread(select)}) TO ${literal(path)} (${LINE_FORMAT}, USE_TMP_FILE false, PRESERVE_ORDER false)`,
        abandoned,
      );
      return Number(result.value(0, 0));
    });
  }

  async lookUp(text: string, pairs: ReadonlyMap<string, string>): Promise<string> {
    const hash = createHash('sha256');
    for (const pair of pairs) hash.update(JSON.stringify(pair));
    const digest = hash.digest('hex');
    const table = this.pairTables.get(digest) ?? `lakeproof_pairs_${this.pairTables.size}`;
    if (!this.pairTables.has(digest)) {
      await this.session.run(`CREATE TEMP TABLE ${table} (lakeproof_from VARCHAR, lakeproof_to VARCHAR)`);
      await this.session.append(table, pairs);
      this.pairTables.set(digest, table);
    }
    return `(SELECT lakeproof_to FROM ${table} WHERE lakeproof_from = ${text})`;
  }

  abstract identify(): Promise<Identity>;
  abstract verify(): Promise<void>;
  abstract release(): Promise<void>;
}
