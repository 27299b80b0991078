import { plannedColumns } from '../column-pairs.ts';
import { globMatcher } from '../names.ts';
import { type PlannedPair, refId } from '../pairing.ts';
import { SIDES } from '../rules.ts';
import { overlap, type Survey, type SurveyedColumn } from '../survey.ts';
import { evidenceOfName } from './by-name.ts';
import { type OwnCategory, type Review, weigh } from './signs.ts';

export interface PiiRules {
  categories: OwnCategory[];
  /** Categories, or globs over column ids. */
  maskedInLake: string[];
  absentInLake: string[];
}

const INHERITED_SHARE = 0.95;

/** Flags each column by its name, its values and a person's review, and lets the flags follow the lineage. */
export function flagColumns({ columns, lineage }: Survey, reviews: Map<string, Review>, own: OwnCategory[]): void {
  for (const surveyed of columns.values()) surveyed.review = reviews.get(surveyed.id);
  // A dismissal in the mart holds for its copy in the lake, unless the copy's own values say more.
  for (const { from, to, kind } of lineage.edges) {
    const source = columns.get(from);
    const copy = columns.get(to);
    const saysMore = copy?.sample?.evidence && copy.sample.evidence.category !== source?.sample?.evidence?.category;
    if (kind === 'pair' && source?.review?.category === null && copy && !saysMore) copy.review ??= source.review;
  }
  for (const surveyed of columns.values()) {
    const { table, column, sample, review } = surveyed;
    const signs = [evidenceOfName(table.name, column.name, column.type, own), sample?.evidence].filter(
      (sign) => sign !== undefined,
    );
    const confirmed = review?.category
      ? { category: review.category, confidence: 1, reasons: [`confirmed by ${review.person}: ${review.reason}`] }
      : undefined;
    surveyed.flag = review ? confirmed : weigh(signs);
  }
  const carriers = new Map([...columns.values()].flatMap(({ id, flag }) => (flag ? [[id, flag] as const] : [])));
  for (const [id, { category, confidence }] of carriers) {
    for (const { to, direct } of lineage.edgesOutOf(id)) {
      const next = columns.get(to);
      if (!direct || carriers.has(to) || next?.review) continue;
      const flag = {
        category,
        confidence: Math.round(confidence * INHERITED_SHARE * 100) / 100,
        reasons: [`it comes from ${id}`],
      };
      carriers.set(to, flag);
      if (next) next.flag = flag;
    }
  }
}

/** The columns of a pair whose values may be shown: classified on both sides, and personal on neither. */
export function visibleColumns({ columns }: Survey, pair: PlannedPair): string[] {
  if (pair.rules.query) return [];
  const isHarmless = (side: 'source' | 'target', name: string): boolean => {
    const surveyed = columns.get(`${refId(pair[side])}.${name}`);
    return surveyed !== undefined && !surveyed.flag && (surveyed.sample !== undefined || surveyed.review !== undefined);
  };
  const mayReadOthers = (sql: string | undefined, side: 'source' | 'target'): boolean =>
    sql !== undefined &&
    (/\bselect\b|\*\s*\)/i.test(sql) ||
      (pair[side].table?.columns ?? []).some(
        ({ name }) => sql.toLowerCase().includes(name.toLowerCase()) && !isHarmless(side, name),
      ));
  return plannedColumns(pair)
    .filter(
      ({ column, partner, options }) =>
        isHarmless('source', column.name) &&
        (partner ? isHarmless('target', partner.name) : options.expression?.target),
    )
    .filter(({ options }) => !SIDES.some((side) => mayReadOthers(options.expression?.[side], side)))
    .map(({ column }) => column.name);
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
    .filter(({ connection }) => lakes.has(connection))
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
