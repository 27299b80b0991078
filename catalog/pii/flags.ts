import { type PlannedColumn, plannedAndComputedColumns, plannedColumns } from '../column-pairs.ts';
import { globMatcher } from '../names.ts';
import { type PlannedPair, refId } from '../pairing.ts';
import { catalogued } from '../queries.ts';
import { SIDES, type SideName } from '../rules.ts';
import { overlap, type Survey, type SurveyedColumn } from '../survey.ts';
import { Classification } from './classification.ts';
import { lessonsOf } from './lessons.ts';
import type { OwnCategory, Review } from './signs.ts';

export interface PiiRules {
  categories: OwnCategory[];
  /** Categories, or globs over column ids. */
  maskedInLake: string[];
  absentInLake: string[];
}

/** Gives each column of the survey its flag, doubt and review. */
export function applyClassification({ columns }: Survey, classification: Classification): void {
  for (const surveyed of columns.values()) Object.assign(surveyed, classification.of(surveyed.id));
}

/** Classifies a survey by itself, without the stored facts. */
export function flagColumns(survey: Survey, reviews: Map<string, Review>, own: OwnCategory[]): void {
  applyClassification(survey, new Classification(lessonsOf(survey, own), reviews));
}

/**
 * The names of a pair's columns whose values may be shown: classified on both sides, and personal on neither. The lake's
 * own names are among them, since its partitions go by those.
 */
export function visibleColumns(survey: Survey, written: PlannedPair): string[] {
  const pair = catalogued(survey, written);
  if (pair.rules.query && SIDES.some((side) => !pair[side].table)) return [];
  const isHarmless = (side: SideName, name: string): boolean => {
    const surveyed = survey.columns.get(`${refId(pair[side])}.${name}`);
    return surveyed !== undefined && isReadable(surveyed);
  };
  const mayReadOthers = (sql: string | undefined, side: SideName): boolean =>
    sql !== undefined &&
    (/\bselect\b|\*\s*\)/i.test(sql) ||
      (pair[side].table?.columns ?? []).some(
        ({ name }) => sql.toLowerCase().includes(name.toLowerCase()) && !isHarmless(side, name),
      ));
  const isVisible = ({ column, partner, options }: PlannedColumn): boolean =>
    isHarmless('source', column.name) &&
    (partner ? isHarmless('target', partner.name) : options.expression?.target !== undefined) &&
    !SIDES.some((side) => mayReadOthers(options.expression?.[side], side));

  const planned = plannedAndComputedColumns(pair);
  const inLake = (pair.target.table?.columns ?? []).map(({ name }) => name);
  // A name may stand for one column in the mart and for another in the lake.
  const hidden = new Set([
    ...planned.filter((own) => !isVisible(own)).flatMap(({ column, partner }) => [column.name, partner?.name]),
    ...inLake.filter((name) => !isHarmless('target', name)),
  ]);
  const names = pair.source.table ? [...planned.map(({ column }) => column.name), ...inLake] : [];
  return [...new Set(names)].filter((name) => !hidden.has(name));
}

/** Its values or its query's sources were looked at, or a person has judged it, and nothing speaks against it. */
export function isReadable({ flag, doubt, sample, review, table, isTraced }: SurveyedColumn): boolean {
  const isKnown = sample !== undefined || review !== undefined || (table.isQuery === true && isTraced === true);
  return isKnown && !flag && doubt === undefined;
}

const TELLING_OVERLAP = 0.2;

/** The lake columns that break the config's rules, each with a sentence. */
export function lakeViolations(
  { columns, lineage, lakes, plan }: Survey,
  rules: PiiRules,
): { column: string; message: string }[] {
  if (rules.maskedInLake.length + rules.absentInLake.length === 0) return [];
  // A column that must equal the mart's is in clear by the config's own account.
  const copies = new Set(
    plan.pairs.flatMap((pair) =>
      plannedColumns(pair).flatMap(({ partner, options }) =>
        partner && !options.ignore && !options.expression && !options.map
          ? `${refId(pair.target)}.${partner.name}`
          : [],
      ),
    ),
  );
  return [...columns.values()]
    .filter(({ connection, table }) => lakes.has(connection) && !table.isQuery)
    .flatMap((surveyed) => {
      const { id, flag, sample } = surveyed;
      const sources = lineage.baseColumns(id).flatMap((source) => columns.get(source) ?? []);
      const covers = (rule: string): boolean =>
        rule === flag?.category || [surveyed, ...sources].some((one) => globMatcher(rule)(one.id));
      const isEmpty = sample !== undefined && sample.profile.count === sample.profile.nulls;
      const say = (what: string): { column: string; message: string } => ({
        column: id,
        message: `${id} must be ${what}.`,
      });
      if (rules.absentInLake.some(covers)) return say('absent from the lake, but it is there');
      if (!rules.maskedInLake.some(covers) || isEmpty) return [];
      if (!sample) return say('masked in the lake, and its values could not be read');
      const sharesValues = (source: SurveyedColumn): boolean => overlap(source.sample, sample) >= TELLING_OVERLAP;
      return copies.has(id) || sample.evidence || sources.some(sharesValues)
        ? say('masked in the lake, but it is there in clear')
        : [];
    });
}
