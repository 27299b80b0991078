import type { CatalogColumn, StoredCatalog } from '../../activities/catalog.ts';
import { categoriesOf } from '../../activities/classify.ts';
import type { Attribute } from '../../catalog/attributes.ts';
import { groupBy } from '../../catalog/names.ts';
import { listingsOf } from '../../catalog/reports.ts';
import { NotFound } from '../errors.ts';
import type { MigrationContext } from '../migration-context.ts';
import { type PiiState, piiStateOf, REVIEW_LISTS, type ReviewList, reviewList } from '../review-lists.ts';
import { type Report, reportsOf, type Sources } from './consumers.ts';
import { type Page, type Paging, pageOf, searcher } from './page.ts';

export interface Catalog extends StoredCatalog, Sources {
  /** The cycle that harvested it. */
  cycle?: number;
  byId: Map<string, CatalogColumn>;
  byTable: Map<string, CatalogColumn[]>;
}

export const COLUMN_FILTERS = [...REVIEW_LISTS, 'needed', 'unmapped'] as const;

export type AnnotatedColumn = CatalogColumn & PiiState;

/** `isOfView` marks a column of a view that is not compared, and needs no partner. */
export type ListedColumn = AnnotatedColumn & { partner?: AnnotatedColumn; isOfView?: boolean };

export interface ColumnsPage extends Page<ListedColumn> {
  cycle?: number;
  counts: Record<(typeof COLUMN_FILTERS)[number] | 'all', number>;
  /** Those under which a column can be confirmed. */
  categories: string[];
  sampleRows: number;
  problems: string[];
}

const EMPTY: StoredCatalog = {
  columns: [],
  tables: [],
  sampleRows: 0,
  attributes: [],
  unparsed: [],
  problems: [],
  edges: [],
  consumers: [],
  lakes: [],
};

/** Parsing a catalog of thousands of tables would take most of a page's time, and it changes only with a cycle. */
const parsed = new WeakMap<object, Catalog & { migration: number }>();

export async function catalogOf({ id, store, file }: MigrationContext): Promise<Catalog> {
  const cycle = await store.history.catalogCycle(id);
  const known = parsed.get(file);
  if (known?.migration === id && known.cycle === cycle) return known;
  const stored = cycle === undefined ? EMPTY : await store.history.catalog<StoredCatalog>(id);
  const tables = new Set(stored.tables.map((table) => table.id));
  const catalog = {
    ...stored,
    migration: id,
    cycle,
    byId: new Map(stored.columns.map((column) => [column.id, column])),
    byTable: groupBy(stored.columns, ({ table }) => table),
    listings: listingsOf(await store.cycles.harvestsUpTo({ migration: id, cycle: cycle ?? 0 })),
    views: new Map(stored.consumers.filter(([consumer]) => tables.has(consumer))),
  };
  parsed.set(file, catalog);
  return catalog;
}

export function isUncomparedView({ kind, coverage }: StoredCatalog['tables'][number]): boolean {
  return kind !== 'table' && coverage.by === 'unmapped';
}

/** Brings a column up to date with the flags, reviews and needs that have come since the cycle. */
export async function annotator(context: MigrationContext): Promise<(column: CatalogColumn) => AnnotatedColumn> {
  const { name, store } = context;
  const classification = await store.classifications.current(name);
  const versions = await store.annotations.reviewVersions(name);
  const needs = groupBy(await store.annotations.needs(name), ({ column }) => column);
  return (column) => {
    const { id, pii, coverage, profile } = column;
    const isNewlyPersonal = !pii && (classification.hides(id) || classification.hides(coverage.partner ?? ''));
    return {
      ...column,
      // A catalog that an earlier version stored has flags of which the classification does not know yet.
      ...(classification.of(id) && piiStateOf(id, classification)),
      reviewVersion: versions.get(id),
      profile: isNewlyPersonal ? undefined : profile,
      needs: needs.get(id)?.map(({ owner, note }) => ({ owner, note })),
    };
  };
}

export async function columnsPage(
  context: MigrationContext,
  query: Paging & { search?: string; only?: (typeof COLUMN_FILTERS)[number] },
): Promise<ColumnsPage> {
  const { columns, tables, byId, lakes, cycle, sampleRows, problems } = await catalogOf(context);
  const classification = await context.store.classifications.current(context.name);
  const annotated = await annotator(context);
  const all = columns.map(annotated);
  const matches = searcher(query.search);
  const isFound = ({ id, type, pii, comment }: CatalogColumn): boolean => matches(id, type, pii, comment);
  const isCopy = ({ id, coverage }: CatalogColumn): boolean =>
    coverage.partner !== undefined && lakes.includes(id.slice(0, id.indexOf('.')));
  // A lake's copy is shown beside its mart column, where there is room for one.
  const isShownBeside = (column: CatalogColumn): boolean =>
    isCopy(column) && byId.get(column.coverage.partner ?? '')?.coverage.partner === column.id;
  const own = all
    .filter(isFound)
    .filter((column) => !isShownBeside(column) || column.needs || (query.search && !matches(column.coverage.partner)));
  // In a catalog that an earlier version stored, a copy has no class of its own, and follows its mart column.
  const reviewable = all.filter((column) => !isCopy(column) || classification.facts.has(column.table));
  const views = new Set(tables.filter(isUncomparedView).map(({ id }) => id));
  const listed = (list: ReviewList): AnnotatedColumn[] => reviewList(list, reviewable, classification, isFound);
  const filtered = {
    all: own,
    personal: listed('personal'),
    unreviewed: listed('unreviewed'),
    untraced: listed('untraced'),
    dismissed: listed('dismissed'),
    needed: own.filter(({ needs }) => needs),
    unmapped: own.filter(({ table, coverage }) => coverage.by === 'unmapped' && !views.has(table)),
  };
  const { total, items } = pageOf(filtered[query.only ?? 'all'], query);
  const withPartner = (column: AnnotatedColumn): ListedColumn => {
    const partner = byId.get(column.coverage.partner ?? '');
    return { ...column, partner: partner && annotated(partner), isOfView: views.has(column.table) };
  };
  const counts = Object.fromEntries(
    Object.entries(filtered).map(([filter, some]) => [filter, some.length]),
  ) as ColumnsPage['counts'];
  const categories = categoriesOf(context.file.loaded);
  return { total, items: items.map(withPartner), cycle, counts, categories, sampleRows, problems };
}

export async function attributesPage(
  context: MigrationContext,
  query: Paging & { search?: string },
): Promise<Page<Attribute>> {
  const matches = searcher(query.search);
  return pageOf(
    (await catalogOf(context)).attributes.filter(({ name, columns }) => matches(name, ...columns)),
    query,
  );
}

export async function reportsPage(
  context: MigrationContext,
  query: Paging & { search?: string },
): Promise<Page<Omit<Report, 'needs'>>> {
  const matches = searcher(query.search);
  const found = reportsOf(context.file.loaded, await catalogOf(context)).filter(({ name }) => matches(name));
  return pageOf(
    found.map(({ name, reads }) => ({ name, reads })),
    query,
  );
}

export async function columnNamed(context: MigrationContext, id: string): Promise<CatalogColumn> {
  const column = (await catalogOf(context)).byId.get(id);
  if (!column) throw new NotFound(`The catalog has no column ${id}.`);
  return column;
}
