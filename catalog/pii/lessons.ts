import { plannedAndComputedColumns } from '../column-pairs.ts';
import { groupBy } from '../names.ts';
import { operandOf } from '../operands.ts';
import { type PlannedPair, refId } from '../pairing.ts';
import { catalogued, queryDigest } from '../queries.ts';
import { SIDES } from '../rules.ts';
import type { Survey, SurveyedColumn } from '../survey.ts';
import { detectColumns } from './detect.ts';
import { Lessons, type PiiFacts } from './facts.ts';
import type { OwnCategory } from './signs.ts';

/** What a survey adds to the stored facts. */
export function lessonsOf(survey: Survey, own: OwnCategory[]): PiiFacts {
  const lessons = new Lessons();
  lessons.linkAll(survey.lineage.edges);
  for (const columns of groupBy(survey.columns.values(), ({ tableId }) => tableId).values()) {
    learnTable(lessons, columns, own);
    learnReads(lessons, columns, survey);
  }
  for (const written of survey.plan.pairs) {
    const pair = catalogued(survey, written);
    learnComparison(lessons, written, pair);
    learnExpressions(lessons, pair, survey);
  }
  return lessons.tables;
}

function learnTable(lessons: Lessons, columns: SurveyedColumn[], own: OwnCategory[]): void {
  const samples = new Map(columns.flatMap(({ column, sample }) => (sample ? [[column.name, sample] as const] : [])));
  const { table, tableId } = columns[0] as SurveyedColumn;
  const flags = detectColumns(table, samples, own);
  lessons.table(tableId).query = queryDigest(table);
  for (const { id, column, sample, isTraced } of columns) {
    const facts = lessons.column(tableId, id);
    // No value flows into a count, whatever it is called.
    const holdsNoValue = table.isQuery && isTraced && !facts.sources;
    const flag = holdsNoValue ? undefined : flags.get(column.name);
    Object.assign(facts, {
      flags: flag && [flag],
      evidence: sample?.evidence && [sample.evidence.category],
      isExamined: sample && true,
      isListed: true,
      isTraced,
    });
  }
}

/** What a view reads matters only where its columns cannot be traced. */
function learnReads(lessons: Lessons, columns: SurveyedColumn[], { lineage }: Survey): void {
  const { table, tableId, connection } = columns[0] as SurveyedColumn;
  if (table.isQuery || !columns.some(({ isTraced }) => isTraced === false)) return;
  const reads = lineage.baseTables(tableId);
  // SQL that could not be followed may read any table.
  const mayReadAny = lineage.unparsed.some(({ origin }) => reads.includes(origin));
  lessons.table(tableId).reads = mayReadAny ? [`${connection}.`] : reads;
}

/** A result names its two sides as the config does, which for a query may be the name of another table. */
function learnComparison(lessons: Lessons, written: PlannedPair, pair: PlannedPair): void {
  if (SIDES.some((side) => !pair[side].table)) return;
  const facts = lessons.table(refId(written.source));
  const target = refId(written.target);
  const read = { ...facts.comparisons?.[target], [refId(pair.source)]: true, [refId(pair.target)]: true };
  facts.comparisons = { ...facts.comparisons, [target]: read };
}

/** What one side computes from its columns is what the other side holds. */
function learnExpressions(lessons: Lessons, pair: PlannedPair, survey: Survey): void {
  if (!pair.target.table) return;
  const source = refId(pair.source);
  const target = refId(pair.target);
  for (const planned of plannedAndComputedColumns(pair)) {
    const { column, partner } = planned;
    const inMart = [source, `${source}.${column.name}`] as const;
    const inLake = partner ? ([target, `${target}.${partner.name}`] as const) : inMart;
    if (partner) lessons.link(...inLake, 'copyOf', inMart[1]);
    for (const side of SIDES) {
      const [table, id] = side === 'source' ? inLake : inMart;
      lessons.column(table, id).computedFrom ??= [];
      const sql = planned.options.expression?.[side];
      if (sql === undefined) continue;
      const own = side === 'source' ? inMart[1] : partner && inLake[1];
      for (const other of operandOf(survey, pair, planned, side).columns)
        if (other.id !== own) lessons.linkExpression(table, id, sql, other.id);
    }
  }
}
