import { nameIndex } from '../names.ts';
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
import { type KnownTables, NOT_FOLLOWED } from './tables.ts';
import { emptied, isTemporarySchema, type Name, Temporaries } from './temporaries.ts';
import { type Creation, creationOf, INSERTED, type Write, writesOf } from './writes.ts';

/** Follows a statement in another way than as a step of a script, and says whether it did. */
type Follow = (node: Node, tracer: QueryTracer) => boolean;

const tableOf = (reference: Node): Name => ({ schema: nameOf(reference.schema), name: nameOf(reference.name) ?? '' });
const droppedBy = (node: Node): Name[] =>
  (node?.drop_table?.names ?? (node?.drop_view ? [node.drop_view.name] : [])).map(tableOf);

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
          else this.step(node, tracer, undone.has(statement));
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
    const isOwn = !this.tables.isInCatalog(id);
    const isDropped = (): boolean =>
      later
        .flatMap(({ node }) => droppedBy(node))
        .some(({ schema, name }) => sameName(this.tables.find(schema, name).id, id));
    // A table that the script makes and drops again is temporary in all but name.
    const isTemporary =
      creation.isTemporary || (isOwn && (isTemporarySchema(target.schema, this.tables.dialect) || isDropped()));
    if (isTemporary && creation.ifNotExists && this.temporaries.has(target)) return;

    let contents = NOT_FOLLOWED;
    try {
      const copied = creation.like.flatMap((table) => this.temporaries.read(tableOf(table)).columns);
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
      if (isTemporary) this.temporaries.set(target, isView ? { query, names } : { contents, dropsAtCommit });
    }
    if (isTemporary) return;
    if (isOwn) this.tables.created.delete(id);
    if (isOwn && contents.open.length === 0 && contents.columns.length > 0)
      this.tables.created.set(
        id,
        contents.columns.map(({ name }) => name),
      );
    this.connect(target, contents, contents.reads);
  }

  /** Empties, drops or alters temporary tables. */
  private reshape(node: Node): void {
    const { temporaries } = this;
    const { truncate, delete: deletion, alter_table: alteration } = node;
    const isAllDeleted =
      deletion && !deletion.where_clause && !deletion.limit && !deletion.using?.length && !deletion.joins?.length;
    const cleared = truncate ? [truncate, ...(truncate.extra_tables ?? [])] : isAllDeleted ? [deletion] : [];
    for (const { table } of cleared) temporaries.change(tableOf(table), ({ columns }) => emptied(columns));
    for (const name of droppedBy(node)) temporaries.drop(name);
    for (const action of alteration?.actions ?? []) this.alter(tableOf(alteration.name), action);
    if (kindOf(node) === 'commit') temporaries.commit();
  }

  private step(node: Node, tracer: QueryTracer, isUndone: boolean): void {
    // What is rolled back takes no source away.
    if (!isUndone || node.alter_table) this.reshape(node);
    const hasColumn = (table: Node, column: string): boolean =>
      this.columnsOf(tableOf(table))?.some((own) => sameName(own, column)) ?? false;
    // All are traced before any is stored, since in `SET a = b, b = a` each reads the old row. In MySQL it does not.
    const writes = writesOf(node, hasColumn).map((write) => (isUndone ? { ...write, replaces: false } : write));
    for (const batch of this.tables.dialect === 'mysql' ? writes.map((write) => [write]) : [writes]) {
      const traced = batch.map((write) => ({ write, relation: this.trace(write, tracer) }));
      for (const { write, relation } of traced) this.store(write, relation, [...tracer.reads]);
    }
  }

  private alter(table: Name, { RenameTable, RenameColumn, AddColumn, DropColumn }: Node): void {
    const { temporaries } = this;
    const changeColumns = (change: (columns: Field[]) => Field[]): void =>
      temporaries.change(table, (contents) => ({ ...contents, columns: change(contents.columns) }));
    if (AddColumn) changeColumns((columns) => [...columns, { name: nameOf(AddColumn.column) ?? '', sources: [] }]);
    if (DropColumn) changeColumns((columns) => columns.filter(({ name }) => !sameName(name, nameOf(DropColumn))));
    if (RenameColumn) {
      const [from, name = ''] = [nameOf(RenameColumn.old_name), nameOf(RenameColumn.new_name)];
      changeColumns((columns) => columns.map((column) => (sameName(column.name, from) ? { ...column, name } : column)));
    }
    if (!RenameTable || !temporaries.has(table)) return;
    const renamedTo = { ...table, name: nameOf(RenameTable) ?? '' };
    // A load may build a table aside and then swap it in.
    if (this.tables.isInCatalog(this.tables.find(table.schema, renamedTo.name).id)) {
      const contents = temporaries.read(table);
      this.connect(renamedTo, contents, contents.reads);
    }
    temporaries.rename(table, renamedTo.name);
  }

  private columnsOf(table: Name): string[] | undefined {
    if (!this.temporaries.has(table)) return this.tables.find(table.schema, table.name).columns;
    const { columns, open } = this.temporaries.read(table);
    return open.length === 0 && columns.length > 0 ? columns.map(({ name }) => name) : undefined;
  }

  private positionsOf({ table, into }: Write): string[] | undefined {
    return into === 'name' ? undefined : into === 'position' ? this.columnsOf(tableOf(table)) : into;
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
