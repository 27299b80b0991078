import { globMatcher, groupBy } from '../../catalog/names.ts';
import type { TablePattern } from '../../catalog/rules.ts';
import { say } from '../../catalog/sentence.ts';
import type { Column, ForeignKey, Harvest, Index, Table, TableName } from '../../catalog/table.ts';
import { plural } from '../../cutover/wording.ts';
import { Unverifiable } from '../errors.ts';
import type { Database } from './database.ts';
import type { Profile } from './profile.ts';
import type { Met } from './proof.ts';
import { askerOf, type Server } from './server.ts';
import { type JdbcSession, type Listed, unlessRefused } from './session.ts';

/** `getTables` lists more than tables, and each driver has its own words for them. */
const NOT_DATA = /SYSTEM|INDEX|SEQUENCE|TEMPORARY|TYPE/i;
const NOT_STORED = /VIEW|SYNONYM|ALIAS|NICKNAME/i;
const COLUMN_NO_NULLS = '0';
const INDEX_STATISTIC = '0';

/** Through `DatabaseMetaData`. Keys and indexes take three calls for each table, so only those of named schemas are read. */
export async function harvestJdbc(
  session: JdbcSession,
  { server, proof }: Met,
  database: Database,
  named: TablePattern[],
): Promise<Harvest> {
  const { harvest: own } = server.profile;
  if (own) return own({ schemas: database.schemas, named }, askerOf(session, server));
  const catalog = new Catalog(session, server, await unlessRefused(session.call('connection', 'getCatalog')));
  const defaultSchema = await catalog.defaultSchema();
  const tables: Table[] = [];
  for (const schema of await catalog.schemas(database.schemas)) tables.push(...(await catalog.tablesIn(schema)));
  const [any] = tables.filter(({ kind }) => kind === 'table');
  if (any && (await proof.isCappedAt(session, server.dialect.tableName(any), catalog.longestList))) {
    throw new Unverifiable(
      say`The connection cuts results off after ${plural(catalog.longestList, 'row')}, so its list of tables may not be whole. Lift that limit.`,
    );
  }
  const isNamed = (table: Table): boolean =>
    named.length === 0 || named.some((pattern) => globMatcher(pattern.schema ?? defaultSchema)(table.schema));
  for (const table of tables) if (table.kind === 'table' && isNamed(table)) await catalog.addKeys(table);

  const { viewsSql, completeHarvest } = server.profile;
  const asker = askerOf(session, server);
  const pieces = groupBy((viewsSql && (await asker.tryRows(viewsSql))) || [], ([schema, name]) => idOf(schema, name));
  for (const table of tables) {
    const viewSql = pieces.get(idOf(table.schema, table.name))?.map(([, , piece]) => piece ?? '');
    if (table.kind === 'view') table.viewSql = viewSql?.join('') || undefined;
  }
  const harvest: Harvest = { tables, defaultSchema, partlyVisible: [] };
  await completeHarvest?.(harvest, asker, (schema) => isWanted(schema, database.schemas, server.profile));
  return harvest;
}

function isWanted(schema: string, patterns: string[] | undefined, { systemSchemas }: Profile): boolean {
  if (patterns) return patterns.some((pattern) => globMatcher(pattern)(schema));
  return !/^information_schema$/i.test(schema) && !systemSchemas?.test(schema);
}

const idOf = (...names: (string | null | undefined)[]): string => JSON.stringify(names);

/** The connection's current catalog, whose schemas and tables are the connection's. */
class Catalog {
  /** Of the lists of schemas and tables. Nothing else would show that one was cut short. */
  longestList = 0;

  constructor(
    private readonly session: JdbcSession,
    private readonly server: Server,
    private readonly name: string | undefined,
  ) {}

  async defaultSchema(): Promise<string> {
    if (this.server.hasOnlyCatalogs) return this.name ?? '';
    return (await unlessRefused(this.session.call('connection', 'getSchema'))) ?? '';
  }

  /** A database without schemas has one without a name. */
  async schemas(wanted: string[] | undefined): Promise<string[]> {
    const { hasOnlyCatalogs, profile } = this.server;
    const listed = await this.measured(hasOnlyCatalogs ? 'getCatalogs' : 'getSchemas');
    const own = listed.filter(({ TABLE_CATALOG }) => !TABLE_CATALOG || !this.name || TABLE_CATALOG === this.name);
    const names = [...new Set(own.map((row) => this.schemaOf(row)))];
    return names.length === 0 && !wanted ? [''] : names.filter((name) => isWanted(name, wanted, profile));
  }

  async tablesIn(schema: string): Promise<Table[]> {
    // The schema is taken for a pattern, in which `_` is any letter.
    const isOwn = (row: Listed): boolean => this.schemaOf(row) === schema;
    const listed = (await this.measured('getTables', ...this.place(schema), '%', null))
      .filter(isOwn)
      .filter(({ TABLE_TYPE = '' }) => !NOT_DATA.test(TABLE_TYPE));
    if (listed.length === 0) return [];
    const columnsOf = (table: string): Promise<Listed[] | undefined> =>
      unlessRefused(this.session.list('getColumns', ...this.place(schema), table, '%'));
    const all = await columnsOf('%');
    const byTable = groupBy(all?.filter(isOwn) ?? [], ({ TABLE_NAME }) => TABLE_NAME);
    const tables: Table[] = [];
    for (const { TABLE_NAME: name = '', TABLE_TYPE = '', REMARKS } of listed) {
      // One table that cannot be described fails the whole list, and must not keep the others from being compared.
      const columns = all
        ? byTable.get(name)
        : (await columnsOf(name))?.filter((row) => isOwn(row) && row.TABLE_NAME === name);
      tables.push({
        schema,
        name,
        kind: NOT_STORED.test(TABLE_TYPE) ? 'view' : 'table',
        foreign: /FOREIGN/i.test(TABLE_TYPE) || undefined,
        comment: REMARKS || undefined,
        columns: inOrder(columns ?? [], 'ORDINAL_POSITION').map((row) => this.toColumn(row)),
        indexes: [],
        foreignKeys: [],
      });
    }
    return tables;
  }

  async addKeys(table: Table): Promise<void> {
    const list = async (method: string, ...more: string[]): Promise<Listed[]> =>
      (await unlessRefused(this.session.list(method, ...this.place(table.schema), table.name, ...more))) ?? [];
    const primary = inOrder(await list('getPrimaryKeys'), 'KEY_SEQ').filter((row) => row.TABLE_NAME === table.name);
    // For exact figures, Oracle's driver would analyse the table, which is a write.
    const indexed = await list('getIndexInfo', 'false', 'true');
    const parts = indexed.filter(({ TYPE, INDEX_NAME }) => TYPE !== INDEX_STATISTIC && INDEX_NAME);
    const indexes = [...groupBy(parts, ({ INDEX_NAME }) => INDEX_NAME).values()].map((rows) => toIndex(rows, table));
    const key = primary.map(({ COLUMN_NAME = '' }) => COLUMN_NAME);
    const isKey = (index: Index): boolean => index.unique && idOf(...index.columns) === idOf(...key);
    const keyIndex = {
      name: primary[0]?.PK_NAME ?? 'PRIMARY',
      columns: key,
      unique: true,
      primary: true,
      partial: false,
    };
    table.indexes = key.length > 0 ? [keyIndex, ...indexes.filter((index) => !isKey(index))] : indexes;
    const imported = groupBy(await list('getImportedKeys'), (row) => idOf(row.FK_NAME, row.PKTABLE_NAME));
    table.foreignKeys = [...imported.values()].map((rows) => this.toForeignKey(inOrder(rows, 'KEY_SEQ')));
  }

  private async measured(method: string, ...values: (string | null)[]): Promise<Listed[]> {
    const listed = await this.session.list(method, ...values);
    this.longestList = Math.max(this.longestList, listed.length);
    return listed;
  }

  /** The first two arguments of most methods. */
  private place(schema: string): [catalog: string | null, schema: string | null] {
    return this.server.hasOnlyCatalogs ? [schema || null, null] : [this.name || null, schema || null];
  }

  private schemaOf(row: Listed, prefix = ''): string {
    return row[`${prefix}TABLE_${this.server.hasOnlyCatalogs ? 'CAT' : 'SCHEM'}`] ?? '';
  }

  private toColumn(row: Listed): Column {
    const number = (text: string | undefined): number | undefined => (text === undefined ? undefined : Number(text));
    const field = {
      name: row.COLUMN_NAME ?? '',
      code: Number(row.DATA_TYPE),
      typeName: row.TYPE_NAME ?? '',
      precision: number(row.COLUMN_SIZE),
      scale: number(row.DECIMAL_DIGITS),
    };
    return {
      ...this.server.types.column(field),
      nullable: row.NULLABLE !== COLUMN_NO_NULLS,
      default: row.COLUMN_DEF,
      formula: row.IS_GENERATEDCOLUMN === 'YES' ? row.COLUMN_DEF : undefined,
      comment: row.REMARKS || undefined,
    };
  }

  private toForeignKey(rows: Listed[]): ForeignKey {
    const [first = {}] = rows;
    const referenced: TableName = { schema: this.schemaOf(first, 'PK'), name: first.PKTABLE_NAME ?? '' };
    return {
      name: first.FK_NAME ?? referenced.name,
      columns: rows.map(({ FKCOLUMN_NAME = '' }) => FKCOLUMN_NAME),
      references: { ...referenced, columns: rows.map(({ PKCOLUMN_NAME = '' }) => PKCOLUMN_NAME) },
    };
  }
}

function inOrder(rows: Listed[], position: string): Listed[] {
  return rows.toSorted((a, b) => Number(a[position]) - Number(b[position]));
}

function toIndex(rows: Listed[], { columns }: Table): Index {
  const [{ INDEX_NAME = '', NON_UNIQUE = '', FILTER_CONDITION } = {}] = rows;
  const columnOf = ({ COLUMN_NAME }: Listed): string | null =>
    columns.find(({ name }) => name === COLUMN_NAME)?.name ?? null;
  return {
    name: INDEX_NAME,
    columns: inOrder(rows, 'ORDINAL_POSITION').map(columnOf),
    unique: /^[0f]/i.test(NON_UNIQUE),
    primary: false,
    partial: Boolean(FILTER_CONDITION),
  };
}
