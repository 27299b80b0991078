import { type FindingState, stands } from '../../cutover/findings.ts';
import type { Comment, TrackedFinding } from '../../store/findings.ts';
import { NotFound } from '../errors.ts';
import type { MigrationContext } from '../migration-context.ts';
import { type Page, type Paging, pageOf, searcher, tallyOf } from './page.ts';
import { type WaiverView, waiverViews } from './waivers.ts';

export interface FindingsQuery extends Paging {
  search?: string;
  /** `unresolved` is new, open or regressed. */
  state?: FindingState | 'unresolved';
  severity?: TrackedFinding['severity'];
  owner?: string;
  table?: string;
}

export interface FindingsPage extends Page<TrackedFinding> {
  /** By state, under the other filters. */
  counts: Record<string, number>;
}

export interface FindingView {
  finding: TrackedFinding;
  comments: Comment[];
  waivers: WaiverView[];
}

const URGENT_FIRST: FindingState[] = ['regressed', 'new', 'open', 'waived', 'unchecked', 'fixed'];

export async function findingsPage({ results, today }: MigrationContext, query: FindingsQuery): Promise<FindingsPage> {
  const matches = searcher(query.search);
  const found = (await results.findings(today)).filter(
    (own) =>
      (['severity', 'owner', 'table'] as const).every((key) => (query[key] ?? own[key]) === own[key]) &&
      matches(own.table, own.column, own.cause, own.message),
  );
  const states = query.state === 'unresolved' ? URGENT_FIRST.slice(0, 3) : query.state ? [query.state] : URGENT_FIRST;
  const chosen = found
    .filter(({ state }) => states.includes(state))
    .sort(
      (a, b) =>
        Number(stands(b.state)) - Number(stands(a.state)) ||
        a.severity.localeCompare(b.severity) ||
        URGENT_FIRST.indexOf(a.state) - URGENT_FIRST.indexOf(b.state) ||
        b.changedAt - a.changedAt,
    );
  return { ...pageOf(chosen, query), counts: tallyOf(found, ({ state }) => state) };
}

export async function findingView(context: MigrationContext, id: number): Promise<FindingView> {
  const { id: migration, store, today } = context;
  const [finding] = await context.results.findings(today, { id });
  if (!finding) throw new NotFound(`There is no finding ${id}.`);
  const waivers = (await store.waivers.list(migration)).filter((waiver) => waiver.finding === id);
  return {
    finding,
    comments: await store.findings.comments(id),
    waivers: await waiverViews(context, waivers),
  };
}
