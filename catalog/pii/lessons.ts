import { plannedAndComputedColumns } from '../column-pairs.ts';
import { groupBy } from '../names.ts';
import { type PlannedPair, refId } from '../pairing.ts';
import { SIDES } from '../rules.ts';
import type { Survey, SurveyedColumn } from '../survey.ts';
import { detectColumns } from './detect.ts';
import { Lessons, type PiiFacts } from './facts.ts';
import type { OwnCategory } from './signs.ts';

/** What a survey adds to the stored facts. */
export function lessonsOf(survey: Survey, own: OwnCategory[]): PiiFacts {
  const lessons = new Lessons();
  for (const columns of groupBy(survey.columns.values(), ({ tableId }) => tableId).values())
    learnTable(lessons, columns, own);
  for (const { from, to, tables, kind, direct } of survey.lineage.edges)
    if (direct) lessons.link(tables[1], to, kind === 'pair' ? 'copyOf' : 'sources', from);
  for (const pair of survey.plan.pairs) learnExpressions(lessons, pair);
  return lessons.tables;
}

function learnTable(lessons: Lessons, columns: SurveyedColumn[], own: OwnCategory[]): void {
  const samples = new Map(columns.flatMap(({ column, sample }) => (sample ? [[column.name, sample] as const] : [])));
  const flags = detectColumns((columns[0] as SurveyedColumn).table, samples, own);
  for (const { id, tableId, column, sample } of columns) {
    const flag = flags.get(column.name);
    Object.assign(lessons.column(tableId, id), {
      flags: flag && [flag],
      evidence: sample?.evidence && [sample.evidence.category],
      isExamined: sample && true,
      isListed: true,
    });
  }
}

/** What one side computes from its columns is what the other side holds. */
function learnExpressions(lessons: Lessons, pair: PlannedPair): void {
  if (!pair.target.table) return;
  const source = refId(pair.source);
  const target = refId(pair.target);
  for (const { column, partner, options } of plannedAndComputedColumns(pair)) {
    const inMart = [source, `${source}.${column.name}`] as const;
    const inLake = partner ? ([target, `${target}.${partner.name}`] as const) : inMart;
    if (partner) lessons.link(...inLake, 'copyOf', inMart[1]);
    for (const side of SIDES) {
      const [table, id] = side === 'source' ? inLake : inMart;
      const own = side === 'source' ? column : partner;
      lessons.column(table, id).computedFrom ??= [];
      const sql = options.expression?.[side];
      for (const other of sql === undefined ? [] : (pair[side].table?.columns ?? []))
        if (other !== own && mentions(sql as string, other.name))
          lessons.link(table, id, 'computedFrom', `${refId(pair[side])}.${other.name}`);
    }
  }
}

function mentions(sql: string, name: string): boolean {
  const literal = name.replace(/[$()*+./?[\\\]^{|}]/g, '\\$&');
  return new RegExp(`(?<![\\p{L}\\p{N}_])${literal}(?![\\p{L}\\p{N}_])`, 'iu').test(sql);
}
