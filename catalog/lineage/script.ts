import { nameIndex } from '../names.ts';
import {
  alterationOf,
  copiesFormulas,
  destinationOf,
  droppedBy,
  movedBy,
  placeOf,
  tableOf,
  UNFOLLOWED_ALTERATION,
} from './alterations.ts';
import { type Formula, formulasAmong } from './formulas.ts';
import type { Edge, Lineage } from './graph.ts';
import type { QueryTracer } from './query.ts';
import {
  distinct,
  type Field,
  guessedIn,
  isDoubt,
  kindOf,
  type Node,
  nameOf,
  type Relation,
  renamed,
  Scope,
  sameName,
  sourcesIn,
  Unresolved,
} from './scope.ts';
import type { Statement } from './statements.ts';
import { type Contents, type KnownTables, NOT_FOLLOWED } from './tables.ts';
import { emptied, isTemporarySchema, type Name, Temporaries } from './temporaries.ts';
import { type Creation, creationOf, INSERTED, type Write, writesOf } from './writes.ts';

/** Follows a statement in another way than as a step of a script, and says whether it did. */
type Follow = (node: Node, tracer: QueryTracer) => boolean;

/** The statements that a later ROLLBACK may undo. */
function undoneAmong(statements: Statement[]): Set<Statement> {
  const undone = new Set<Statement>();
  let isUndone = false;
  for (const statement of statements.toReversed()) {
    const kind = kindOf(statement.node);
    if (/^(rollback|commit|transaction)$/.test(kind)) isUndone = kind === 'rollback';
    else if (isUndone) undone.add(statement);
  }
  return undone;
}

/** Statements that run in order in one session, and so share their temporary tables. */
export class Script {
  private readonly temporaries: Temporaries;

  constructor(
    private readonly lineage: Lineage,
    private readonly tables: KnownTables,
    private readonly kind: Edge['kind'],
    private readonly home?: string,
  ) {
    this.temporaries = new Temporaries(tables);
  }

  run(statements: Statement[], origin: string, follow?: Follow): void {
    const report = (problem: string): unknown => this.lineage.unparsed.push({ origin, problem });
    const undone = undoneAmong(statements);
    for (const [at, statement] of statements.entries()) {
      const { node, problem, temporary, dropsAtCommit } = statement;
      const tracer = this.temporaries.tracer(this.home);
      try {
        if (problem !== undefined) {
          if (temporary) this.temporaries.set({ name: temporary }, { contents: NOT_FOLLOWED, dropsAtCommit });
          throw new Unresolved(problem);
        }
        if (!follow?.(node, tracer)) {
          const creation = creationOf(node);
          if (creation) this.create(creation, tracer, statement, statements.slice(at + 1));
          else this.step(node, tracer, undone.has(statement), statements.slice(at + 1));
        }
        for (const id of tracer.reads)
          if (this.tables.temporary.has(id) && !this.tables.created.has(id))
            report(`${id} is a temporary table that is gone by then`);
        const { unknown } = tracer.expressions;
        if (unknown.size > 0) report(`no table in scope has ${[...unknown].join(', ')}`);
      } catch (failure) {
        report(failure instanceof Unresolved ? failure.message : 'it has a form that is not followed');
      }
    }
  }

  /** Adds the edges into a lasting table. Without `positions`, the outputs go into the columns of their names. */
  connect(target: Name, query: Relation, reads: Iterable<string>, positions?: string[]): void {
    const { id, columns: known } = this.tables.find(target.schema, target.name);
    const isOpen = query.open.length > 0;
    const columns = assigned(query, positions, known);
    const spelled = nameIndex(known ?? [], (name) => name);
    this.lineage.addReads(id, reads);
    for (const { name, sources } of columns) {
      const to = `${id}.${spelled(name)[0] ?? name}`;
      for (const { table, column, direct } of distinct(sources).filter((source) => !isDoubt(source)))
        this.lineage.add({ from: `${table}.${column}`, to, tables: [table, id], kind: this.kind, direct });
    }
    if (!known && !isOpen && columns.some(({ sources }) => sources.length > 0))
      this.tables.created.set(
        id,
        columns.map(({ name }) => name),
      );
    const named = query.open.filter((table) => table !== '').join(', ');
    if (isOpen && (named === '' || (!known && !positions)))
      throw new Unresolved(`* stands for the unknown columns of ${named || 'what is not followed'}`);
  }

  private create(creation: Creation, tracer: QueryTracer, { dropsAtCommit }: Statement, later: Statement[]): void {
    const { query, ctes, names, isView, isEmpty } = creation;
    const target = tableOf(creation.table);
    const { id } = this.tables.find(target.schema, target.name);
    const isDeclared =
      creation.isTemporary || (!this.tables.isInCatalog(id) && isTemporarySchema(target.schema, this.tables.dialect));
    const isPassing = !isDeclared && this.isPassing(target, later);
    const isTemporary = isDeclared || isPassing;
    if (isTemporary && creation.ifNotExists && this.temporaries.has(target)) return;

    let contents = NOT_FOLLOWED;
    try {
      const copied = creation.like.flatMap(({ source }) => this.temporaries.read(tableOf(source)).columns);
      const listed = names.map((name) => ({ name, sources: [] }));
      if (!query) contents = emptied([...listed, ...copied]);
      else {
        const relation = tracer.query(query, tracer.withCtes(ctes, new Scope()));
        // MySQL puts the query's columns after the listed ones, unless it has their names.
        const isByName = this.tables.dialect === 'mysql' && !isView;
        const extra = listed.filter(({ name }) => isByName && !sourcesIn(relation, name));
        const columns = isByName || names.length === 0 ? [...extra, ...relation.columns] : assigned(relation, names);
        const open = isByName || names.length === 0 ? relation.open : [];
        contents = isEmpty && open.length === 0 ? emptied(columns) : { columns, open, reads: [...tracer.reads] };
      }
    } finally {
      // Even if it is not followed, it hides other tables of its name.
      if (isTemporary)
        this.temporaries.set(target, { ...(isView ? { query, names } : { contents }), dropsAtCommit, isPassing });
    }
    const all = contents.columns.map(({ name }) => name);
    const formulas = [
      ...formulasAmong(creation.definitions ?? [], all, this.tables),
      ...creation.like
        .filter((like) => copiesFormulas(like, this.tables.dialect))
        .flatMap(({ source }) => this.formulasOf(tableOf(source))),
    ];
    if (isTemporary) this.addFormulas(target, formulas);
    else this.establish(target, contents, formulas);
  }

  /** Empties, drops or alters tables. */
  private reshape(node: Node, later: Statement[]): void {
    const { temporaries } = this;
    const { truncate, delete: deletion } = node;
    const alteration = alterationOf(node);
    const isAllDeleted =
      deletion && !deletion.where_clause && !deletion.limit && !deletion.using?.length && !deletion.joins?.length;
    const cleared = truncate ? [truncate, ...(truncate.extra_tables ?? [])] : isAllDeleted ? [deletion] : [];
    for (const { table } of cleared) temporaries.change(tableOf(table), ({ columns }) => emptied(columns));
    for (const name of droppedBy(node)) temporaries.drop(name);
    for (const action of alteration?.actions ?? []) this.alter(tableOf(alteration.name), action, later);
    if (kindOf(node) === 'commit') temporaries.commit();
  }

  private step(node: Node, tracer: QueryTracer, isUndone: boolean, later: Statement[]): void {
    // What is rolled back takes no source away.
    if (!isUndone || node.alter_table) this.reshape(node, later);
    const hasColumn = (table: Node, column: string): boolean =>
      this.columnsOf(tableOf(table))?.some((own) => sameName(own, column)) ?? false;
    // All are traced before any is stored, since in `SET a = b, b = a` each reads the old row. In MySQL it does not.
    const writes = writesOf(node, hasColumn).map((write) => (isUndone ? { ...write, replaces: false } : write));
    for (const batch of this.tables.dialect === 'mysql' ? writes.map((write) => [write]) : [writes]) {
      const traced = batch.map((write) => ({ write, relation: this.trace(write, tracer) }));
      for (const { write, relation } of traced) this.store(write, relation, [...tracer.reads]);
    }
  }

  private alter(table: Name, action: Node, later: Statement[]): void {
    const { AddColumn, DropColumn, RenameColumn, Raw } = action;
    const to = destinationOf(table, action);
    if (to) this.move(table, to, later);
    else if (UNFOLLOWED_ALTERATION.test(Raw?.sql ?? ''))
      throw new Unresolved('an ALTER TABLE of this kind is not followed');
    if (AddColumn) {
      const added = { name: nameOf(AddColumn.column) ?? '', sources: [] };
      this.changeColumns(table, (columns) => columns.toSpliced(placeOf(AddColumn.position, columns), 0, added));
      this.addFormulas(table, formulasAmong([AddColumn.column], this.columnsOf(table) ?? [], this.tables));
    }
    if (DropColumn)
      this.changeColumns(table, (columns) => columns.filter(({ name }) => !sameName(name, nameOf(DropColumn))));
    if (RenameColumn)
      this.renameColumn(table, nameOf(RenameColumn.old_name) ?? '', nameOf(RenameColumn.new_name) ?? '');
  }

  /** The catalog's tables stay as it has them. */
  private changeColumns(table: Name, change: (columns: Field[]) => Field[]): void {
    this.temporaries.change(table, (contents) => ({ ...contents, columns: change(contents.columns) }));
    const { id } = this.tables.find(table.schema, table.name);
    if (this.temporaries.has(table) || !this.tables.created.has(id)) return;
    const { columns } = this.temporaries.read(table);
    this.tables.created.set(
      id,
      change(columns).map(({ name }) => name),
    );
  }

  private renameColumn(table: Name, from: string, to: string): void {
    const spelled = (name: string): string => (sameName(name, from) ? to : name);
    const temporary = this.temporaries.get(table);
    if (temporary)
      temporary.formulas = temporary.formulas?.map(({ name, inputs }) => ({
        name: spelled(name),
        inputs: inputs.map((input) => ({ ...input, column: spelled(input.column) })),
      }));
    else this.connectWithin(table, { name: to, inputs: [{ column: from, direct: true }] }, this.kind);
    this.changeColumns(table, (columns) => columns.map((column) => ({ ...column, name: spelled(column.name) })));
  }

  /** A load may build a table aside and then swap it in. */
  private move(from: Name, to: Name, later: Statement[]): void {
    const { temporaries } = this;
    const temporary = temporaries.get(from);
    if (temporary && !temporary.isPassing) temporaries.rename(from, to.name);
    else {
      const contents = temporaries.read(from);
      const formulas = this.formulasOf(from);
      temporaries.drop(from);
      if (this.isPassing(to, later)) temporaries.set(to, { contents, formulas, isPassing: true });
      else this.establish(to, contents, formulas);
    }
  }

  /** An ordinary table that the catalog lacks, and that the script drops or renames, is temporary in all but name. */
  private isPassing(table: Name, later: Statement[]): boolean {
    const { id } = this.tables.find(table.schema, table.name);
    const isIt = ({ schema, name }: Name): boolean => sameName(this.tables.find(schema, name).id, id);
    return !this.tables.isInCatalog(id) && later.some(({ node }) => [...droppedBy(node), ...movedBy(node)].some(isIt));
  }

  /** Makes a lasting table. */
  private establish(table: Name, contents: Contents, formulas: Formula[]): void {
    const { id } = this.tables.find(table.schema, table.name);
    const isOwn = !this.tables.isInCatalog(id);
    if (isOwn) this.tables.created.delete(id);
    if (isOwn && contents.open.length === 0 && contents.columns.length > 0)
      this.tables.created.set(
        id,
        contents.columns.map(({ name }) => name),
      );
    this.addFormulas(table, formulas);
    this.connect(table, contents, contents.reads);
  }

  private addFormulas(table: Name, formulas: Formula[]): void {
    const temporary = this.temporaries.get(table);
    if (temporary) temporary.formulas = [...(temporary.formulas ?? []), ...formulas];
    else for (const formula of formulas) this.connectWithin(table, formula, 'generated');
  }

  private formulasOf(table: Name): Formula[] {
    if (this.temporaries.has(table)) return this.temporaries.get(table)?.formulas ?? [];
    const { id, columns = [] } = this.tables.find(table.schema, table.name);
    return columns.flatMap((name) => {
      const edges = this.lineage.edgesInto(`${id}.${name}`).filter(({ kind }) => kind === 'generated');
      const inputs = edges.map(({ from, direct }) => ({ column: from.slice(id.length + 1), direct }));
      return inputs.length > 0 ? { name, inputs } : [];
    });
  }

  /** Adds the edges between the columns of one lasting table. */
  private connectWithin(table: Name, { name, inputs }: Formula, kind: Edge['kind']): void {
    const { id, columns = [] } = this.tables.find(table.schema, table.name);
    const spellings = nameIndex(columns, (own) => own);
    const idOf = (column: string): string => `${id}.${spellings(column)[0] ?? column}`;
    for (const { column, direct } of inputs)
      this.lineage.add({ from: idOf(column), to: idOf(name), tables: [id, id], kind, direct });
  }

  private columnsOf(table: Name): string[] | undefined {
    if (!this.temporaries.has(table)) return this.tables.find(table.schema, table.name).columns;
    const { columns, open } = this.temporaries.read(table);
    return open.length === 0 && columns.length > 0 ? columns.map(({ name }) => name) : undefined;
  }

  private positionsOf({ table, into }: Write): string[] | undefined {
    if (into !== 'position') return into === 'name' ? undefined : into;
    // In DuckDB an INSERT passes over the generated columns. The others want DEFAULT in their place.
    const skipped = this.tables.dialect === 'duckdb' ? this.formulasOf(tableOf(table)) : [];
    return this.columnsOf(tableOf(table))?.filter((column) => !skipped.some(({ name }) => sameName(name, column)));
  }

  private trace({ query, ctes, upsert }: Write, tracer: QueryTracer): Relation {
    const scope = tracer.withCtes(ctes, new Scope());
    if (upsert) {
      const known = this.columnsOf(tableOf(upsert.insert.table));
      const given = assigned(this.trace(upsert.insert, tracer), this.positionsOf(upsert.insert), known);
      const defaults = (known ?? []).filter((name) => !given.some((column) => sameName(column.name, name)));
      const columns = [...given, ...defaults.map((name) => ({ name, sources: [] }))];
      for (const alias of [INSERTED, upsert.alias ?? []].flat()) scope.tables.push({ alias, columns, open: [] });
    }
    return tracer.query(query, scope);
  }

  private store(write: Write, relation: Relation, reads: string[]): void {
    const target = tableOf(write.table);
    const positions = this.positionsOf(write);
    if (!this.temporaries.has(target)) this.connect(target, relation, reads, positions);
    else {
      const columns = assigned(relation, positions, this.columnsOf(target));
      this.temporaries.fill(target, { columns, open: positions ? [] : relation.open, reads }, write.replaces);
    }
  }
}

/** A query's outputs under the names of the columns that they go into. */
function assigned(query: Relation, positions?: string[], known?: string[]): Field[] {
  if (query.open.length > 0) {
    // Past an unknown `*` there are no positions, so the names are taken to match.
    const names = positions ?? known ?? query.columns.map(({ name }) => name);
    return names.map((name) => ({ name, sources: sourcesIn(query, name) ?? guessedIn(query, name) }));
  }
  const wide = query.columns.find(({ mayBeSeveral }) => mayBeSeveral);
  const missing = Math.max(0, (positions?.length ?? 0) - query.columns.length);
  const columns = query.columns.flatMap((column) => Array<Field>(column === wide ? missing + 1 : 1).fill(column));
  return renamed({ columns, open: [] }, positions).columns;
}
