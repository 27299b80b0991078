import { TableLookup } from '../lookup.ts';
import { groupBy } from '../names.ts';
import { type Harvest, tableId } from '../table.ts';
import { overloadedAmong } from './builtins.ts';
import type { Language } from './expression.ts';
import { doubted, type Relation, UNKNOWN } from './scope.ts';

/** A table's columns with their sources, and the tables that are read through it. */
export interface Contents extends Relation {
  reads: string[];
}

export const NOT_FOLLOWED: Contents = { ...UNKNOWN, reads: [] };

/** A table that is not known has no columns. */
export interface Found {
  id: string;
  columns?: string[];
}

/** DuckDB takes a path for a table's name. */
const PATH = /[./\\]/;

/** The lasting tables of one connection: the catalog's, and those that its scripts create. */
export class KnownTables implements Language {
  readonly overloaded: ReadonlySet<string>;
  /** The columns of tables that SQL creates and the catalog lacks. */
  readonly created = new Map<string, string[]>();
  /** The ids that the scripts' temporary tables would have if they lasted. */
  readonly temporary = new Set<string>();
  private readonly lookup: TableLookup;
  /** The catalog's tables, by their ids in lower case. */
  private readonly spellings: Map<string, unknown[]>;

  constructor(
    private readonly connection: string,
    harvest: Harvest | undefined,
    readonly dialect: string,
  ) {
    this.overloaded = overloadedAmong(harvest?.ownFunctions ?? [], dialect);
    this.lookup = new TableLookup(harvest?.tables ?? [], harvest?.defaultSchema ?? '');
    this.spellings = groupBy(harvest?.tables ?? [], (table) => tableId(connection, table).toLowerCase());
  }

  get defaultSchema(): string {
    return this.lookup.defaultSchema;
  }

  isInCatalog(id: string): boolean {
    return this.spellings.has(id.toLowerCase());
  }

  /** The catalog's spelling of a table, or else the one given. `home` is the schema of the view that names it. */
  find(schema: string | undefined, name: string, home?: string): Found {
    // PostgreSQL prints a view with the schema of every table that is not on the search path.
    const nearby = this.dialect === 'postgresql' ? [undefined, home] : [home, undefined];
    const [table] = (schema === undefined ? nearby : [schema]).flatMap((place) => this.lookup.named(place, name));
    const id = tableId(this.connection, table ?? { schema: schema ?? home ?? this.defaultSchema, name });
    return { id, columns: table?.columns.map((column) => column.name) ?? this.created.get(id) };
  }

  read(schema: string | undefined, name: string, home?: string): Contents {
    const { id, columns } = this.find(schema, name, home);
    if (!columns) return this.dialect === 'duckdb' && PATH.test(name) ? FILE : { columns: [], open: [id], reads: [id] };
    const relation = {
      columns: columns.map((column) => ({ name: column, sources: [{ table: id, column, direct: true }] })),
      open: [],
    };
    // The look-up forgives underscores and case. Where a server has two tables that differ only in case, case counts.
    const written = `.${[schema ?? [], name].flat().join('.')}`;
    const twins = this.spellings.get(id.toLowerCase())?.length ?? 0;
    const isSure =
      twins > 1
        ? /^(postgresql|mysql)$/.test(this.dialect) && id.endsWith(written)
        : twins === 1 && id.toLowerCase().endsWith(written.toLowerCase());
    return { ...(isSure ? relation : doubted(relation)), reads: [id] };
  }
}

/** A path is a constant, and may hold a person's name, so it is not kept. */
const FILE: Contents = { ...UNKNOWN, reads: ['a file'] };
