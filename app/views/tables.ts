import { compareTable } from '../../activities/compare.ts';
import { groupBy } from '../../catalog/names.ts';
import { SAMPLE_ROWS } from '../../catalog/survey.ts';
import type { Person } from '../../cutover/people.ts';
import type { Difference, TableResult, TableStatistics, Verdict } from '../../cutover/results.ts';
import type { Standing } from '../../cutover/streak.ts';
import type { Mark } from '../../store/history.ts';
import { NotFound, Refusal } from '../errors.ts';
import type { MigrationContext } from '../migration-context.ts';
import { planAsIn } from '../replanning.ts';
import { type AnnotatedColumn, annotator, catalogOf } from './catalog.ts';
import { findingsOfTable, type RelatedFinding } from './findings.ts';
import { type Page, type Paging, pageOf, searcher, tallyOf } from './page.ts';
import { stateOf } from './table-state.ts';

export interface TableRow {
  id: string;
  /** Its latest verdict, or `waived`. */
  state: string;
  standing: Standing;
  wave?: string;
  /** One for each cycle that compared it, oldest first. */
  marks: Omit<Mark, 'table'>[];
}

export interface TablesPage extends Page<TableRow> {
  /** By state, under the search. */
  counts: Record<string, number>;
  /** The day of each cycle, oldest first. */
  cycles: { cycle: number; day: string }[];
}

export interface TableView {
  id: string;
  /** The cycle whose result this is. */
  cycle: number;
  result: TableResult;
  standing?: Standing;
  findings: RelatedFinding[];
  history: { cycle: number; day: string; verdict: Verdict; clean: boolean; incident: boolean }[];
  /** Both sides' statistics in the cycles up to this one, oldest first. */
  trend: { cycle: number; statistics: TableStatistics }[];
  /** Both sides' columns in the latest catalog. Profiles cover no more than `sampleRows` rows. */
  columns: { source?: AnnotatedColumn; target?: AnnotatedColumn }[];
  sampleRows: number;
}

const WORST_FIRST = ['different', 'unverified', 'consistent', 'waived', 'equal'];
const TREND_CYCLES = 120;

/** Those that need attention come first. */
export async function tableRows(
  context: MigrationContext,
  query: Paging & { search?: string; state?: string },
): Promise<TablesPage> {
  const { tables, waves } = await context.gateStatus();
  const matches = searcher(query.search);
  const found = [...tables]
    .filter(([id]) => matches(id))
    .map(([id, standing]) => ({ id, state: stateOf(standing), standing }));
  const rows = found
    .filter(({ state }) => (query.state ?? state) === state)
    .sort(
      (a, b) =>
        WORST_FIRST.indexOf(a.state) - WORST_FIRST.indexOf(b.state) ||
        a.standing.cleanCycles - b.standing.cleanCycles ||
        (a.id < b.id ? -1 : 1),
    );
  const { total, items } = pageOf(rows, query);
  const marks = groupBy(
    await context.store.history.marks(
      context.id,
      items.map(({ id }) => id),
    ),
    ({ table }) => table,
  );
  return {
    total,
    counts: tallyOf(found, ({ state }) => state),
    cycles: (await context.store.history.cycles(context.id)).map(({ cycle, day }) => ({ cycle, day })),
    items: items.map((row) => ({
      ...row,
      wave: [...waves].find(([, { covers }]) => covers.includes(row.id))?.[0],
      marks: (marks.get(row.id) ?? []).map(({ table: _, ...mark }) => mark),
    })),
  };
}

export async function tableView(context: MigrationContext, id: string, cycle: number | undefined): Promise<TableView> {
  const { id: migration, store } = context;
  const results = await context.results.ofTable(id, TREND_CYCLES, cycle);
  const shown = results.at(-1);
  if (!shown || (cycle ?? shown.cycle) !== shown.cycle)
    throw new NotFound(`${cycle === undefined ? 'No cycle has' : `Cycle ${cycle} has not`} compared ${id}.`);
  const { source, target } = shown.result;
  const catalog = await catalogOf(context);
  const annotated = await annotator(context);
  const marts = (catalog.byTable.get(source) ?? []).map(annotated);
  const lakes = (catalog.byTable.get(target) ?? []).map(annotated);
  const columns = marts.map((own) => ({
    source: own,
    target: lakes.find((other) => other.id === own.coverage.partner),
  }));
  return {
    id,
    cycle: shown.cycle,
    result: shown.result,
    standing: (await context.gateStatus()).tables.get(id),
    findings: await findingsOfTable(context, id),
    history: (await store.history.observations(migration, id)).map(
      ({ cycle: own, day, verdict, clean, incident = false }) => ({ cycle: own, day, verdict, clean, incident }),
    ),
    trend: results.flatMap(({ cycle: own, result }) =>
      result.statistics && result.reading?.scope !== 'watermark' ? { cycle: own, statistics: result.statistics } : [],
    ),
    columns: [
      ...columns,
      ...lakes.filter((own) => !columns.some((pair) => pair.target === own)).map((own) => ({ target: own })),
    ],
    sampleRows: SAMPLE_ROWS,
  };
}

/** Compares the table again, live, and returns its differing rows unmasked. Nothing of them is stored. */
export async function reveal(
  context: MigrationContext,
  id: string,
  person: Person,
  reason: string,
  signal: AbortSignal,
): Promise<Difference[]> {
  const { resources, store, name, now } = context;
  const [latest] = await context.results.ofTable(id, 1);
  const { config, workOf } = await planAsIn(context, { table: id, cycle: latest?.cycle }, signal);
  const work = workOf(id);
  await store.audit.append(name, {
    at: now,
    person: person.name,
    kind: 'reveal',
    summary: `Read the unmasked differences of ${id}: ${reason}`,
    detail: { table: id },
  });
  const { result } = await compareTable(work, config, resources, { full: false, reveal: true, signal });
  if (result.verdict === 'unverified') throw new Refusal(`${id} cannot be read now: ${result.findings[0]?.message}`);
  return result.examples ?? [];
}
