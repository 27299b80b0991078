import { plannedColumns } from './column-pairs.ts';
import { likeness, nameLikeness } from './likeness.ts';
import { groupBy } from './names.ts';
import { refId } from './pairing.ts';
import { catalogued } from './queries.ts';
import type { Survey, SurveyedColumn } from './survey.ts';

export interface Coverage {
  by: 'rows' | 'statistics' | 'schema' | 'excluded' | 'unmapped';
  /** Why it is excluded. */
  reason?: string;
  partner?: string;
  /** For an unmapped name, likely partners, the best first. */
  suggestions?: string[];
}

const WORTH_SUGGESTING = 0.5;
const MOST_SUGGESTIONS = 3;
const TABLES_TRIED = 20;
/** Where thousands of tables are unmapped on both sides, only the first get suggestions. */
const MOST_NAME_COMPARISONS = 250_000;
const DEPTHS = ['rows', 'statistics', 'schema'] as const;

function best<T>(candidates: T[], score: (candidate: T) => number, least: number, most: number): T[] {
  const scored = candidates
    .map((candidate) => ({ candidate, points: score(candidate) }))
    .filter(({ points }) => points >= least);
  return scored
    .sort((a, b) => b.points - a.points)
    .slice(0, most)
    .map(({ candidate }) => candidate);
}

/** How deeply each table and each column is compared, by id. */
export function coverageOf(survey: Survey): Map<string, Coverage> {
  const { columns, plan, lakes } = survey;
  const tables = groupBy(columns.values(), ({ tableId }) => tableId);
  const coverage = new Map<string, Coverage>(
    [...tables.keys(), ...columns.keys()].map((id) => [id, { by: 'unmapped' }]),
  );
  const isUnmapped = (id: string): boolean => coverage.get(id)?.by === 'unmapped';
  for (const { table, reason } of plan.excluded)
    for (const { id } of [{ id: table }, ...(tables.get(table) ?? [])]) coverage.set(id, { by: 'excluded', reason });

  // A table whose name labels a query is covered by that query.
  const pairs = plan.pairs
    .filter(
      ({ source, target, rules }) => (source.table || rules.query?.source) && (target.table || rules.query?.target),
    )
    .flatMap((pair) => [...new Set([pair, catalogued(survey, pair)])]);
  for (const pair of pairs) {
    const source = refId(pair.source);
    const target = refId(pair.target);
    const by = DEPTHS.find((depth) => pair.rules.checks.includes(depth)) ?? 'schema';
    coverage.set(source, { by, partner: target }).set(target, { by, partner: source });
    for (const { column, partner, options } of plannedColumns(pair)) {
      const own = `${source}.${column.name}`;
      const other = partner && `${target}.${partner.name}`;
      const depth = options.ignore ? ({ by: 'excluded', reason: options.ignore } as const) : { by };
      if (options.ignore || other || options.expression?.target) coverage.set(own, { ...depth, partner: other });
      if (other) coverage.set(other, { ...depth, partner: own });
    }
  }

  const suggest = (id: string, ids: string[]): unknown =>
    ids.length > 0 && coverage.set(id, { by: 'unmapped', suggestions: ids });
  for (const { source, target } of pairs) {
    const [lonely = [], spare = []] = [source, target].map((side) =>
      tables.get(refId(side))?.filter(({ id }) => isUnmapped(id)),
    );
    for (const column of lonely)
      suggest(
        column.id,
        best(spare, (other) => likeness(column, other), WORTH_SUGGESTING, MOST_SUGGESTIONS).map(({ id }) => id),
      );
  }
  const unmapped = [...tables]
    .filter(([id, [first]]) => isUnmapped(id) && first?.table.kind === 'table')
    .map(([id, own]) => ({ id, own, first: own[0] as SurveyedColumn }));
  const spare = unmapped.filter(({ first }) => lakes.has(first.connection));
  const lonely = unmapped.filter(({ first }) => !lakes.has(first.connection));
  for (const table of lonely.slice(0, MOST_NAME_COMPARISONS / spare.length)) {
    const byName = (other: typeof table): number => nameLikeness(table.first.table.name, other.first.table.name);
    const byColumns = (other: typeof table): number =>
      table.own.reduce(
        (sum, column) => sum + Math.max(...other.own.map((candidate) => likeness(column, candidate))),
        0,
      ) / Math.max(table.own.length, other.own.length);
    const likely = best(
      best(spare, byName, 0, TABLES_TRIED),
      (other) => 0.3 * byName(other) + 0.7 * byColumns(other),
      WORTH_SUGGESTING,
      MOST_SUGGESTIONS,
    );
    suggest(
      table.id,
      likely.map(({ id }) => id),
    );
  }
  return coverage;
}
