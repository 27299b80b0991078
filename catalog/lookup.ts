import { bareName, globMatcher, groupBy, isGlob, nameIndex } from './names.ts';
import type { TablePattern } from './rules.ts';
import type { Harvest, Table, TableName } from './table.ts';

export function isWildcard(pattern: TablePattern): boolean {
  return isGlob(pattern.name) || isGlob(pattern.schema ?? '');
}

/** Finds the tables of one connection by the names and globs of the config. */
export class TableLookup<T extends TableName = Table> {
  private readonly schemas: Map<string, T[]>;
  private readonly schemasNamed: (name: string) => string[];
  private readonly indexes = new Map<string, (name: string) => T[]>();
  private byBareName?: Map<string, T[]>;

  constructor(
    tables: readonly T[],
    readonly defaultSchema: string,
  ) {
    this.schemas = groupBy(tables, (table) => table.schema);
    this.schemasNamed = nameIndex([...this.schemas.keys()], (schema) => schema);
  }

  /** Reads every character literally. More than one result is an ambiguity. */
  named(schema: string | undefined, name: string): T[] {
    return this.schemasNamed(schema ?? this.defaultSchema).flatMap((found) => this.inSchema(found, name));
  }

  /** Those whose schema and name have the same letters and digits, whatever stands between them. */
  namedAcrossPunctuation(schema: string | undefined, name: string): T[] {
    this.byBareName ??= groupBy([...this.schemas.values()].flat(), (table) => bareName(table.name));
    const wanted = schema ?? this.defaultSchema;
    const schemas = this.schemasNamed(wanted);
    return (this.byBareName.get(bareName(name)) ?? []).filter((table) =>
      schemas.length > 0 ? schemas.includes(table.schema) : bareName(table.schema) === bareName(wanted),
    );
  }

  matching(pattern: TablePattern): T[] {
    const schema = pattern.schema ?? this.defaultSchema;
    const schemas = isGlob(schema) ? [...this.schemas.keys()].filter(globMatcher(schema)) : this.schemasNamed(schema);
    if (!isGlob(pattern.name)) return schemas.flatMap((found) => this.inSchema(found, pattern.name));
    const matches = globMatcher(pattern.name);
    return schemas.flatMap((found) => this.schemas.get(found) ?? []).filter((table) => matches(table.name));
  }

  private inSchema(schema: string, name: string): T[] {
    const index = this.indexes.get(schema) ?? nameIndex(this.schemas.get(schema) ?? [], (table) => table.name);
    this.indexes.set(schema, index);
    return index(name);
  }
}

/** Whether a table that fits the schema name or glob could exist without the account being shown it. */
export function mayHideTables(harvest: Harvest, schema: string | undefined): boolean {
  const wanted = schema ?? harvest.defaultSchema;
  const matches = globMatcher(wanted);
  const unseen = isGlob(wanted) || !harvest.tables.some((table) => matches(table.schema));
  return harvest.partlyVisible.some((hidden) => (hidden === '*' ? unseen : matches(hidden)));
}
