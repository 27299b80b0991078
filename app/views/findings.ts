import { groupBy } from '../../catalog/names.ts';
import { relationOf } from '../../cutover/finding-text.ts';
import { type FindingState, stands } from '../../cutover/findings.ts';
import { Grouping } from '../../cutover/grouping.ts';
import type { Comment, FindingsScope, TrackedFinding } from '../../store/findings.ts';
import { NotFound } from '../errors.ts';
import type { MigrationContext } from '../migration-context.ts';
import { type Page, type Paging, pageOf, searcher, tallyOf } from './page.ts';
import { type WaiverView, waiverViews } from './waivers.ts';

export interface FindingsFilter {
  search?: string;
  /** `unresolved` is new, open or regressed. */
  state?: FindingState | 'unresolved';
  severity?: TrackedFinding['severity'];
  owner?: string;
  table?: string;
}

export interface FindingsQuery extends FindingsFilter, Paging {
  /** List each group once, by its lead. */
  grouped?: boolean;
}

/** A finding that stands, among the others that do. */
export interface RelatedFinding extends TrackedFinding {
  /** The number of its group's lead, unless it is by itself. */
  group?: number;
  /** What it has to do with other findings, in a sentence. */
  relation?: string;
}

/** What stands under a finding. The list may be shorter than the count. */
export interface Members extends Page<RelatedFinding> {
  tables: number;
}

export interface ListedFinding extends RelatedFinding {
  members?: Members;
}

export interface FindingsPage extends Page<ListedFinding> {
  /** By state, under the other filters. */
  counts: Record<string, number>;
}

export interface FindingView {
  finding: RelatedFinding;
  /** What its `relation` names. */
  causes: RelatedFinding[];
  members?: Members;
  comments: Comment[];
  waivers: WaiverView[];
}

const URGENT_FIRST: FindingState[] = ['regressed', 'new', 'open', 'waived', 'unchecked', 'fixed'];
const MEMBERS_IN_A_LIST = 5;
const MEMBERS_ON_A_PAGE = 100;

/** A finding that has ended is in no group. */
export function groupingOf(findings: TrackedFinding[]): Grouping<TrackedFinding> {
  return new Grouping(findings.filter(({ state }) => stands(state)));
}

function related(finding: TrackedFinding, grouping: Grouping<TrackedFinding>, shown = finding): RelatedFinding {
  const { lead, members } = grouping.groupOf(finding);
  const relation = relationOf(finding, grouping, ({ id }) => `finding ${id}`);
  return { ...shown, group: members.length > 0 ? lead.id : undefined, relation };
}

/** Masking reads a result for each table, so a few findings are related as they are stored, and only they are masked. */
async function shownAmong(
  { results, today }: MigrationContext,
  grouping: Grouping<TrackedFinding>,
  stored: TrackedFinding[],
  scope: FindingsScope,
): Promise<RelatedFinding[]> {
  const masked = new Map((await results.findings(today, scope)).map((own) => [own.id, own]));
  return stored.flatMap((own) => (masked.has(own.id) ? related(own, grouping, masked.get(own.id)) : []));
}

export async function findingsOfTable(context: MigrationContext, table: string): Promise<RelatedFinding[]> {
  const stored = await context.store.findings.list(context.id, context.today);
  return shownAmong(context, groupingOf(stored), stored, { table });
}

function membersOf(all: TrackedFinding[], items: RelatedFinding[]): Members | undefined {
  return all.length > 0 ? { total: all.length, tables: new Set(all.map(({ table }) => table)).size, items } : undefined;
}

export function filtered(findings: TrackedFinding[], filter: FindingsFilter): TrackedFinding[] {
  const matches = searcher(filter.search);
  const states =
    filter.state === 'unresolved' ? URGENT_FIRST.slice(0, 3) : filter.state ? [filter.state] : URGENT_FIRST;
  return findings.filter(
    (own) =>
      states.includes(own.state) &&
      (['severity', 'owner', 'table'] as const).every((key) => (filter[key] ?? own[key]) === own[key]) &&
      matches(
        own.table,
        own.column,
        own.cause,
        own.message,
        ...(own.location?.partitions ?? []).map(({ name }) => name),
      ),
  );
}

export async function findingsPage({ results, today }: MigrationContext, query: FindingsQuery): Promise<FindingsPage> {
  const all = await results.findings(today);
  const grouping = groupingOf(all);
  const chosen = filtered(all, query);
  const sorted = chosen.toSorted(
    (a, b) =>
      Number(stands(b.state)) - Number(stands(a.state)) ||
      a.severity.localeCompare(b.severity) ||
      URGENT_FIRST.indexOf(a.state) - URGENT_FIRST.indexOf(b.state) ||
      b.changedAt - a.changedAt,
  );
  // Only what the filters let through is folded, so an open consequence of a waived cause has a line of its own.
  const folding = groupingOf(query.grouped ? chosen : []);
  const { total, items } = pageOf([...new Set(sorted.map((own) => folding.groupOf(own).lead))], query);
  const listed = (finding: TrackedFinding): ListedFinding => {
    const under = folding.under(finding);
    const first = under.slice(0, MEMBERS_IN_A_LIST).map((own) => related(own, grouping));
    return { ...related(finding, grouping), members: membersOf(under, first) };
  };
  const counts = tallyOf(filtered(all, { ...query, state: undefined }), ({ state }) => state);
  return { total, items: items.map(listed), counts };
}

/** Each fault once, by its lead. Those that stand and those that have ended are told apart. */
export function folded(findings: TrackedFinding[]): ListedFinding[] {
  const byFate = groupBy(findings, ({ state }) => stands(state) || state);
  const groupings = [...byFate.values()].map((own) => new Grouping(own));
  const groups = new Map(
    groupings.flatMap(({ groups: own }) => own.map(({ lead, members }) => [lead, members] as const)),
  );
  return findings.flatMap((finding) => {
    const members = groups.get(finding);
    return members ? { ...finding, members: membersOf(members, members.slice(0, MEMBERS_IN_A_LIST)) } : [];
  });
}

export async function findingView(context: MigrationContext, id: number): Promise<FindingView> {
  const { id: migration, store, today } = context;
  const stored = await store.findings.list(migration, today);
  const finding = stored.find((own) => own.id === id);
  if (!finding) throw new NotFound(`There is no finding ${id}.`);
  const grouping = groupingOf(stored);
  const { lead } = grouping.groupOf(finding);
  const isAlike = lead !== finding && !grouping.causeOf(finding);
  const causes = [...(isAlike ? [lead] : []), ...(grouping.originsOf(finding)?.findings ?? [])];
  const under = grouping.under(finding);
  const members = under.slice(0, MEMBERS_ON_A_PAGE);
  const ids = [finding, ...causes, ...members].map((own) => own.id);
  const byId = new Map((await shownAmong(context, grouping, stored, { ids })).map((own) => [own.id, own]));
  const shown = (own: TrackedFinding): RelatedFinding => byId.get(own.id) as RelatedFinding;
  const waivers = (await store.waivers.list(migration)).filter((waiver) => waiver.finding === id);
  return {
    finding: shown(finding),
    causes: causes.map(shown),
    members: membersOf(under, members.map(shown)),
    comments: await store.findings.comments(id),
    waivers: await waiverViews(context, waivers),
  };
}
