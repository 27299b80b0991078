import type { Harvest } from '../table.ts';
import { FUNCTIONS, isBuiltIn } from './builtins.ts';
import { kindOf, type Node, nameOf } from './scope.ts';

/** A constant, or a name with the parenthesis that follows it. */
const WORDS = /'[^']*'|((?:"[^"]*")+|[\p{L}\p{N}_$]+)(\s*\()?/gu;

/** Built-in functions that run SQL given as text, or read a table, a sequence or a file by its name. */
const READERS =
  /^((query|table|cursor|schema|database)_to_xml\w*|ts_(stat|rewrite)|(next|curr|last)val|pg_read_\w+|lo_get|load_file)$/i;

/** The parser takes these clauses for calls. */
const CLAUSES = /^(rollup|cube|grouping sets)$/i;

type Catalog = Pick<Harvest, 'ownFunctions' | 'plainFunctions' | 'extensionFunctions'>;

/** Finds the calls in a view through which it may read tables that its SQL does not name. */
export class Calls {
  /** In lower case. Undefined where the engine does not list them. */
  private readonly listed?: ReadonlySet<string>;
  private readonly plain: ReadonlySet<string>;

  constructor(
    { ownFunctions, plainFunctions = [], extensionFunctions = [] }: Catalog,
    private readonly dialect: string,
  ) {
    this.plain = new Set(plainFunctions);
    this.listed = ownFunctions && new Set([...ownFunctions, ...extensionFunctions].map((name) => name.toLowerCase()));
  }

  /** `sql` is as the server prints it, and `tree` is what the parser makes of that. */
  untrustedIn(sql: string, tree: Node): string[] {
    // By the text, since the parser renames the functions that it knows from other engines.
    const called = [...sql.matchAll(WORDS)].flatMap(([, name, opens]) => (name && opens ? unquoted(name) : []));
    const known = called.filter((name) => this.listed?.has(name.toLowerCase()) || READERS.test(name));
    return [...known, ...this.unlistedIn(tree)].filter((name) => READERS.test(name) || !this.plain.has(name));
  }

  private unlistedIn(node: Node): string[] {
    if (node === null || typeof node !== 'object') return [];
    return [...this.unlisted(node), ...Object.values(node).flatMap((child) => this.unlistedIn(child))];
  }

  private unlisted(node: Node): string[] {
    const kind = kindOf(node);
    const body = node[kind];
    if (kind === 'method_call') {
      // DuckDB lists the macros of every schema. The others name a schema only for what is not built in.
      const isSystem = this.dialect === 'duckdb' || nameOf(body.this.column?.name) === 'pg_catalog';
      return isSystem ? [] : [nameOf(body.method) ?? ''];
    }
    if (!/^(aggregate_)?function$/.test(kind) || this.listed || CLAUSES.test(body.name)) return [];
    // MySQL prints the names of stored functions in quotes, and no others.
    if (this.dialect === 'mysql') return body.quoted ? [body.name] : [];
    // SQL Server calls a user's function only with its schema.
    if (this.dialect === 'tsql') return [];
    const dialects = this.dialect in FUNCTIONS ? [this.dialect] : Object.keys(FUNCTIONS);
    return dialects.some((dialect) => isBuiltIn(body.name, dialect)) ? [] : [body.name];
  }
}

function unquoted(name: string): string {
  return name.startsWith('"') ? name.slice(1, -1).replaceAll('""', '"') : name;
}
