import { globMatcher, groupBy, mayOverlap } from '../catalog/names.ts';
import { refId } from '../catalog/pairing.ts';
import type { TableRef } from '../catalog/rules.ts';
import type { KnownEntry } from '../catalog/scope-entry.ts';
import { calendarDay } from './days.ts';
import type { GatePolicy } from './policy.ts';
import { demandsOf } from './proof.ts';
import type { Standing } from './streak.ts';
import { withHint } from './wording.ts';

/** How bad an entry looks, the mildest first. */
const TROUBLES = ['none', 'unverified', 'different'] as const;
export type Trouble = (typeof TROUBLES)[number];

const isWorse = (a: Trouble, b: Trouble): boolean => TROUBLES.indexOf(a) > TROUBLES.indexOf(b);

/** A lead's decision that one entry needs no proof. It holds while the entry is no worse than they saw it. */
export interface Excuse {
  id: number;
  table: string;
  saw: Trouble;
  person: string;
  reason: string;
  at: number;
  /** Without a person, it lapsed. */
  ended?: { person?: string; reason: string; at: number };
}

/** What a cycle that is still running holds against a table. `isDifference` once it has stored one. */
export interface Doubt {
  trouble: Trouble;
  isDifference?: boolean;
}

/** The stored facts from which every entry's account follows. */
export interface LedgerFacts {
  entries: readonly KnownEntry[];
  /** Under `full_coverage`, the mart tables that no pattern covers. */
  uncovered: readonly string[];
  standings: ReadonlyMap<string, Standing>;
  /** The ids that were compared in the latest cycle over all tables or since, or else up to their cutover. */
  compared: ReadonlySet<string>;
  doubts: ReadonlyMap<string, Doubt>;
  /** Those that have not ended, by entry. */
  excuses: ReadonlyMap<string, Excuse>;
  /** The config is the one that ran, and no lead has still to accept any of it. */
  isConfigAgreed: boolean;
}

/** Where one entry of the ledger stands. */
export interface Account {
  id: string;
  kind: KnownEntry['kind'] | 'uncovered';
  source: string;
  target?: string;
  /** `covered` is read through its parent. */
  state: 'proved' | 'unproved' | 'excused' | 'excluded' | 'covered';
  /** What it lacks, or why it needs no proof. */
  why?: string;
  isCutOver: boolean;
  trouble: Trouble;
  excuse?: Excuse;
  /** Only if it rests on the latest cycle. */
  standing?: Standing;
  doubt?: Doubt;
  /** It is excluded by a config that a lead has yet to accept. */
  awaitsConfig?: boolean;
  /** The id of the comparison that reads it, if it is `covered`. */
  partOf?: string;
  /** For an entry that stands for unknown tables, a glob over the ids that they may have. */
  glob?: string;
  /** Its id and source, or else its glob, without the default schema. None if it lies in another. */
  shortNames?: string[];
}

const NOT_COMPARED: Record<Account['kind'], string> = {
  table: 'not compared by the latest cycle',
  pattern: 'its tables could not be listed',
  connection: 'its tables could not be listed',
  uncovered: 'neither compared nor excluded',
};

/** Every entry is unproved until one of the cases here says otherwise. */
export function accountsOf(facts: LedgerFacts, policy: GatePolicy, now: number): Account[] {
  const demands = demandsOf(policy, now);
  const today = calendarDay(now, policy.timezone ?? 'UTC');
  const mayBeInDefault = defaultSchemaTest(facts.entries);

  const stateOf = (own: Omit<Account, 'state'>, entry?: KnownEntry): Pick<Account, 'state'> & Partial<Account> => {
    const { id, kind, standing, doubt, trouble, isCutOver } = own;
    const excuse = facts.excuses.get(id);
    if (excuse && (isCutOver || !isWorse(trouble, excuse.saw)))
      return { state: 'excused', why: `${excuse.person}: ${excuse.reason}`, excuse };
    if (isCutOver) return { state: 'proved' };
    if (entry?.exclusion) {
      if (entry.exclusion.isAgreed || facts.isConfigAgreed) return { state: 'excluded', why: entry.exclusion.reason };
      return { state: 'unproved', why: 'excluded by a config that no lead has accepted', awaitsConfig: true };
    }
    if (entry?.partOf) return { state: 'covered', why: `read through ${entry.partOf}`, partOf: entry.partOf };
    if (!standing || kind !== 'table') return { state: 'unproved', why: NOT_COMPARED[kind] };
    const unmet = demands.find(({ isMet }) => !isMet(standing));
    const lack = unmet && withHint(unmet.lack, unmet.command);
    if (lack === undefined && standing.latestIsClean && !doubt) return { state: 'proved' };
    return { state: 'unproved', why: lack ?? 'in doubt, in a cycle that is still running' };
  };

  const ofEntry = (entry: KnownEntry): Account => {
    const { id, kind, source, target, isCutOver } = entry;
    const standing = facts.compared.has(id) ? facts.standings.get(id) : undefined;
    const doubt = isCutOver ? undefined : facts.doubts.get(id);
    const own = {
      id,
      kind,
      source: refId(source),
      target: target && refId(target),
      isCutOver,
      trouble: troubleOf(standing, doubt, today),
      standing,
      doubt,
      glob: globOf(entry),
      shortNames: mayBeInDefault(source, kind !== 'table') ? shortNamesOf(id, source) : [],
    };
    return { ...own, ...stateOf(own, entry) };
  };
  const ofUncovered = (id: string): Account => {
    const glob = id.endsWith('.*') ? id : undefined;
    const own = { id, kind: 'uncovered', source: id, isCutOver: false, trouble: 'unverified', glob } as const;
    const [connection = '', ...rest] = id.split('.');
    const source = { connection, schema: rest.slice(0, -1).join('.'), name: rest.at(-1) ?? '' };
    const shortNames = mayBeInDefault(source, true) ? shortNamesOf(id, source) : [];
    return { ...own, shortNames, ...stateOf(own) };
  };

  const tables = withParents(facts.entries.filter(({ kind }) => kind === 'table').map(ofEntry));
  const retired = retiredMarts(tables);
  const places = facts.entries
    .filter(({ kind, listing }) => kind !== 'table' && listing !== 'listed')
    .filter(({ source, listing }) => !(listing === 'unanswered' && retired.has(source.connection)))
    .map(ofEntry);
  const known = new Set([...tables, ...places].map(({ id }) => id));
  return [...tables, ...places, ...facts.uncovered.filter((id) => !known.has(id)).map(ofUncovered)];
}

/** A child shares its parent's proof, but not its excuse or exclusion. */
function withParents(tables: Account[]): Account[] {
  const answerable = new Set(tables.flatMap(({ id, state }) => (state === 'proved' || state === 'unproved' ? id : [])));
  return tables.map((account) =>
    account.partOf === undefined || answerable.has(account.partOf)
      ? account
      : { ...account, state: 'unproved', why: `${account.why}, which needs no proof` },
  );
}

function troubleOf(standing: Standing | undefined, doubt: Doubt | undefined, today: string): Trouble {
  const isWaived = (standing?.waivedUntil ?? '') >= today;
  if (standing?.latest === 'different' && !isWaived) return 'different';
  const recorded = standing?.latestIsClean ? 'none' : 'unverified';
  return doubt && isWorse(doubt.trouble, recorded) ? doubt.trouble : recorded;
}

function globOf({ kind, source, pattern }: KnownEntry): string | undefined {
  if (kind === 'table') return undefined;
  // Where the default schema is not known, it may be any.
  return pattern && source.schema === '' ? `${source.connection}.*${source.name}` : refId(source);
}

/** Only the ledger's tables tell a connection's default schema. Where none does, a place out of sight may lie in it. */
function defaultSchemaTest(entries: readonly KnownEntry[]): (source: TableRef, isOutOfSight: boolean) => boolean {
  const defaults = new Map<string, Set<string>>();
  for (const { source } of entries.filter(({ isInDefaultSchema }) => isInDefaultSchema))
    defaults.set(source.connection, (defaults.get(source.connection) ?? new Set<string>()).add(source.schema));
  return ({ connection, schema }, isOutOfSight) => {
    const known = defaults.get(connection);
    if (!isOutOfSight) return known?.has(schema) ?? false;
    return !known || [...known].some((own) => mayOverlap(schema || '*', own));
  };
}

function shortNamesOf(id: string, source: TableRef): string[] {
  const short = `${source.connection}.${source.name}`;
  return [short, id.replace(refId(source), () => short)];
}

/** The marts that waves have cut over whole. They may be switched off, so their silence hides nothing. */
function retiredMarts(tables: Account[]): Set<string> {
  const isDone = ({ isCutOver, state }: Account): boolean => isCutOver || !['proved', 'unproved'].includes(state);
  const marts = [...groupBy(tables, ({ source }) => source.slice(0, source.indexOf('.')))];
  return new Set(
    marts.flatMap(([mart, own]) => (own.some(({ isCutOver }) => isCutOver) && own.every(isDone) ? mart : [])),
  );
}

/** An entry that might belong to the wave belongs to it. */
export function waveMember(glob: string): (account: Account) => boolean {
  const matches = globMatcher(glob);
  const lacksSchema = glob.split('.').length === 2;
  return ({ id, source, glob: hidden, shortNames = [] }) => {
    const short = lacksSchema ? shortNames : [];
    return hidden ? [hidden, ...short].some((own) => mayOverlap(glob, own)) : [id, source, ...short].some(matches);
  };
}
