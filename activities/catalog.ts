import { type Attribute, commonAttributes } from '../catalog/attributes.ts';
import type { CatalogChange } from '../catalog/changes.ts';
import { type Coverage, coverageOf } from '../catalog/coverage.ts';
import type { Edge, Unparsed } from '../catalog/lineage/graph.ts';
import { groupBy } from '../catalog/names.ts';
import { queriesOf } from '../catalog/queries.ts';
import { type Profile, SAMPLE_ROWS } from '../catalog/survey.ts';
import { type Table, tableId } from '../catalog/table.ts';
import type { Need } from '../store/annotations.ts';
import { gapsIn, needsOfViews } from './needs.ts';
import { profileMasker } from './profiles.ts';
import type { Surveyed } from './survey.ts';

export interface CatalogColumn {
  id: string;
  table: string;
  name: string;
  type: string;
  nullable?: boolean;
  default?: string;
  comment?: string;
  pii: string | null;
  piiConfidence?: number;
  piiReasons?: string[];
  piiReview?: 'confirmed' | 'dismissed';
  /** Changes with each review of the column. Absent before the first. */
  reviewVersion?: number;
  upstream: string[];
  coverage: Coverage;
  profile?: Profile;
  needs?: Need[];
}

export interface CatalogDocument {
  columns: CatalogColumn[];
  tables: (Pick<Table, 'kind' | 'isQuery' | 'comment' | 'viewSql' | 'indexes' | 'foreignKeys' | 'partitioning'> & {
    id: string;
    coverage: Coverage;
  })[];
  /** Profiles cover no more than so many of a table's rows. */
  sampleRows: number;
  attributes: Attribute[];
  changes?: CatalogChange[];
  unparsed: Unparsed[];
  problems: string[];
}

/** What a cycle keeps for people to browse, so that a page costs the marts nothing. */
export interface StoredCatalog extends CatalogDocument {
  edges: Edge[];
  /** The views, with what they need. Earlier versions listed the reports here too. */
  consumers: [string, string[]][];
  /** The tables and views that lack a comparison of their own rows, with the reason. Earlier versions stored none. */
  gaps?: [string, string][];
  lakes: string[];
}

export async function storedCatalog(surveyed: Surveyed, secret: string): Promise<StoredCatalog> {
  return {
    ...(await catalogDocument(surveyed, [], secret)),
    attributes: commonAttributes(surveyed),
    edges: surveyed.lineage.edges,
    consumers: [...needsOfViews(surveyed)],
    gaps: [...gapsIn(surveyed)],
    lakes: [...surveyed.lakes],
  };
}

/** Without a masking secret, values are shown as they are. */
export async function catalogDocument(
  surveyed: Surveyed,
  needs: (Need & { column: string })[],
  secret: string | undefined,
): Promise<Omit<CatalogDocument, 'attributes'>> {
  const { columns, lineage, harvests, views, queryPairs } = surveyed;
  const coverage = coverageOf(surveyed);
  const coverageFor = (id: string): Coverage => coverage.get(id) ?? { by: 'unmapped' };
  const needsOf = groupBy(needs, ({ column }) => column);
  const profileOf = await profileMasker(surveyed, (id) => coverageFor(id).partner, secret);
  const tables = [...harvests].flatMap(([connection, harvest]) =>
    harvest.tables
      .filter(({ parents }) => !parents?.length)
      .map((table) => ({ ...table, id: tableId(connection, table) })),
  );
  for (const { table, tableId: id } of queriesOf(queryPairs?.values() ?? [])) tables.push({ ...table, id });
  const problems = [
    ...[...views.values()].flatMap(({ problem }) => problem ?? []),
    ...tables.flatMap(({ id, problem }) => (problem ? `${id}: ${problem}` : [])),
  ];
  return {
    columns: [...columns.values()].map(({ id, tableId: table, column, flag, review }) => ({
      ...{
        id,
        table,
        name: column.name,
        type: column.nativeType,
        nullable: column.nullable,
        default: column.default,
        comment: column.comment,
      },
      ...{ pii: flag?.category ?? null, piiConfidence: flag?.confidence, piiReasons: flag?.reasons },
      piiReview: review && (review.category ? 'confirmed' : 'dismissed'),
      upstream: lineage.baseColumns(id),
      coverage: coverageFor(id),
      profile: profileOf(id),
      needs: needsOf.get(id)?.map(({ owner, note }) => ({ owner, note })),
    })),
    tables: tables.map(({ id, kind, isQuery, comment, viewSql, indexes, foreignKeys, partitioning }) => ({
      id,
      kind,
      isQuery,
      comment,
      viewSql,
      indexes,
      foreignKeys,
      partitioning,
      coverage: coverageFor(id),
    })),
    sampleRows: SAMPLE_ROWS,
    unparsed: lineage.unparsed,
    problems,
  };
}
