import type { Formula } from './formulas.ts';
import { QueryTracer } from './query.ts';
import { distinct, type Field, indirect, type Node, renamed, sameName, sourcesIn } from './scope.ts';
import { type Contents, type KnownTables, NOT_FOLLOWED } from './tables.ts';

export interface Name {
  schema?: string;
  name: string;
}

/** A view is traced anew at each use, since the tables under it may have been refilled. */
type Temporary = ({ contents: Contents } | { query: Node; names: string[] }) & {
  formulas?: Formula[];
  dropsAtCommit?: boolean;
  /** It is an ordinary table, which the script drops or renames later. */
  isPassing?: boolean;
};

export const isTemporarySchema = (schema: string | undefined, dialect: string): boolean =>
  dialect === 'duckdb' ? sameName(schema, 'temp') : /^pg_temp(_\d+)?$/i.test(schema ?? '');

export const emptied = (columns: Field[]): Contents => ({
  columns: columns.map(({ name }) => ({ name, sources: [] })),
  open: [],
  reads: [],
});

/**
 * The temporary tables of one script, each with the sources of what it holds at this point.
 * They are not in the lineage: what is written from one gets its edges straight from those sources.
 */
export class Temporaries {
  private readonly held = new Map<string, Temporary>();

  constructor(private readonly tables: KnownTables) {}

  has(name: Name): boolean {
    return this.held.has(this.keyOf(name));
  }

  get(name: Name): Temporary | undefined {
    return this.held.get(this.keyOf(name));
  }

  set(name: Name, temporary: Temporary): void {
    this.held.set(this.exactKeyOf(name), temporary);
    const { id } = this.tables.find(name.schema, name.name);
    if (!this.tables.isInCatalog(id)) this.tables.temporary.add(id);
  }

  drop(name: Name): void {
    this.held.delete(this.keyOf(name));
  }

  rename(name: Name, to: string): void {
    const temporary = this.held.get(this.keyOf(name));
    this.drop(name);
    if (temporary) this.set({ ...name, name: to }, temporary);
  }

  commit(): void {
    for (const [key, { dropsAtCommit }] of this.held) if (dropsAtCommit) this.held.delete(key);
  }

  /** Does nothing to a lasting table. */
  change(name: Name, change: (contents: Contents) => Contents): void {
    const temporary = this.held.get(this.keyOf(name));
    if (temporary && 'contents' in temporary) temporary.contents = change(temporary.contents);
  }

  /** Adds to what some columns hold, or with `replaces` overwrites it. */
  fill(name: Name, written: Contents, replaces = false): void {
    this.change(name, ({ columns, open, reads }) => {
      const kept = columns.map(({ name: own, sources }) => {
        const added = written.columns.find((column) => sameName(column.name, own))?.sources;
        return { name: own, sources: distinct([...(replaces && added ? [] : sources), ...(added ?? [])]) };
      });
      const others = written.columns.filter((column) => !columns.some((own) => sameName(own.name, column.name)));
      return {
        columns: [...kept, ...others],
        open: [...new Set([...open, ...written.open])],
        reads: [...new Set([...reads, ...written.reads])],
      };
    });
  }

  /** A temporary table hides a lasting one of its name. */
  read({ schema, name }: Name, home?: string): Contents {
    const key = this.keyOf({ schema, name });
    const temporary = this.held.get(key);
    if (!temporary)
      return isTemporarySchema(schema, this.tables.dialect) && !this.tables.find(schema, name).columns
        ? NOT_FOLLOWED
        : this.tables.read(schema, name, home);
    if ('contents' in temporary) return computed(temporary.contents, temporary.formulas ?? []);
    // In a view's own SQL, its name means the table that it hides.
    this.held.delete(key);
    try {
      const tracer = this.tracer();
      return { ...renamed(tracer.query(temporary.query), temporary.names), reads: [...tracer.reads] };
    } finally {
      this.held.set(key, temporary);
    }
  }

  tracer(home?: string): QueryTracer {
    return new QueryTracer((schema, name) => this.read({ schema, name }, home), this.tables);
  }

  /** In MySQL the server's settings decide whether case counts, so a table of the same spelling goes first. */
  private keyOf(name: Name): string {
    const key = this.exactKeyOf(name);
    if (this.tables.dialect !== 'mysql' || this.held.has(key)) return key;
    const { id } = this.tables.find(name.schema, name.name);
    const isLasting = this.tables.isInCatalog(id) && id.endsWith(`.${name.name}`);
    return (!isLasting && [...this.held.keys()].find((own) => sameName(own, key))) || key;
  }

  /** PostgreSQL keeps temporary tables in a schema of their own, so that `public.t` is never one. */
  private exactKeyOf({ schema, name }: Name): string {
    const { dialect, defaultSchema } = this.tables;
    const isNear =
      schema === undefined ||
      isTemporarySchema(schema, dialect) ||
      (dialect !== 'postgresql' && sameName(schema, defaultSchema));
    const key = JSON.stringify([isNear ? '' : schema, name]);
    return /^(postgresql|mysql)$/.test(dialect) ? key : key.toLowerCase();
  }
}

/** Gives each generated column the sources of its inputs, which may be generated too. */
function computed(contents: Contents, formulas: Formula[]): Contents {
  const withSources = (row: Contents, column: Field): Field => {
    const inputs = formulas.find(({ name }) => sameName(name, column.name))?.inputs ?? [];
    const sources = inputs.flatMap(({ column: input, direct }) => {
      const own = sourcesIn(row, input) ?? [];
      return direct ? own : indirect(own);
    });
    return { ...column, sources: distinct([...column.sources, ...sources]) };
  };
  // No chain is longer than the number of formulas.
  return formulas.reduce(
    (row) => ({ ...row, columns: row.columns.map((column) => withSources(row, column)) }),
    contents,
  );
}
