import { createHash } from 'node:crypto';
import type { Sentence } from '../../catalog/sentence.ts';
import type { Column } from '../../catalog/table.ts';
import type { Dialect, Rendering, Row, Rows, Select, Snapshot } from '../engine.ts';
import type { Identity } from '../identity.ts';
import type { LineStream } from '../line-stream.ts';
import { newFile } from '../scratch.ts';
import { withPlaceholders } from '../sql/data.ts';
import { duckdbDialect } from './dialect.ts';
import { copyLines, selectLines } from './lines.ts';
import { throughFile, throughPipe } from './pipe.ts';
import type { DuckdbSession } from './session.ts';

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
    this.statements.push(withPlaceholders(this.dialect.render(selectLines(values, rows))));
    return (rows.ranges === undefined ? throughFile : throughPipe)(newFile(this.folder), async (path, abandoned) => {
      const result = await this.session.run(copyLines(values, rows, path), abandoned);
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
