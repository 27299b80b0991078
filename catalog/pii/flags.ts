import { type PlannedColumn, plannedAndComputedColumns } from '../column-pairs.ts';
import { type Holding, holdingsOf } from '../holdings.ts';
import { globMatcher } from '../names.ts';
import { operandOf } from '../operands.ts';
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
  const isHarmlessId = (id: string): boolean => {
    const surveyed = survey.columns.get(id);
    return surveyed !== undefined && isReadable(surveyed);
  };
  const isHarmless = (side: SideName, name: string): boolean => isHarmlessId(`${refId(pair[side])}.${name}`);
  const isVisible = (own: PlannedColumn): boolean =>
    isHarmless('source', own.column.name) &&
    (own.partner ? isHarmless('target', own.partner.name) : own.options.expression?.target !== undefined) &&
    SIDES.map((side) => operandOf(survey, pair, own, side)).every(
      ({ columns, isTraced }) => isTraced && columns.every(({ id }) => isHarmlessId(id)),
    );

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

interface Violation {
  column: string;
  message: string;
}

/** The lake columns that break the config's rules, each with a sentence. */
export function lakeViolations(survey: Survey, rules: PiiRules): Violation[] {
  if (rules.maskedInLake.length + rules.absentInLake.length === 0) return [];
  const { columns, lineage, lakes } = survey;
  const holdings = holdingsOf(survey).filter(({ connection }) => lakes.has(connection));
  // What gives the mart's very value is in clear by the config's own account. An unknown function may decrypt.
  const copies = new Set(holdings.flatMap(inClear));
  const broken = [...columns.values()]
    .filter(({ connection, table }) => lakes.has(connection) && !table.isQuery)
    .flatMap((surveyed) => {
      const { id, flag, sample } = surveyed;
      const sources = lineage.baseColumns(id).flatMap((source) => columns.get(source) ?? []);
      const covers = (rule: string): boolean =>
        rule === flag?.category || [surveyed, ...sources].some((one) => globMatcher(rule)(one.id));
      const isEmpty = sample !== undefined && sample.profile.count === sample.profile.nulls;
      const say = (what: string): Violation => ({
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
  return [...broken, ...holdings.flatMap((holding) => untraceable(holding, survey, rules))];
}

function inClear({ isAsItIs, isTraced, holders, partner, isComputed }: Holding): string[] {
  if (!isAsItIs) return [];
  return [...(isTraced ? holders : []), ...(partner && !isComputed ? [partner] : [])].map(({ id }) => id);
}

/** A rule cannot be shown to hold for a column whose place in the lake is not known. */
function untraceable(holding: Holding, { columns }: Survey, rules: PiiRules): Violation[] {
  const { originals, storedOriginals, partner, holders, isTraced, isComputed } = holding;
  const isJudgedItself = partner && !isComputed && !columns.get(partner.id)?.table.isQuery;
  if (isTraced || holders.length > 0 || isJudgedItself) return [];
  const ruled = [...rules.absentInLake, ...rules.maskedInLake];
  const covered = [...originals, ...storedOriginals].find(({ id }) =>
    ruled.some((rule) => rule === columns.get(id)?.flag?.category || globMatcher(rule)(id)),
  );
  const message = 'is under a rule for the lake, and the SQL that gives its copy cannot be traced to a column there.';
  return covered ? [{ column: covered.id, message: `${covered.id} ${message}` }] : [];
}
