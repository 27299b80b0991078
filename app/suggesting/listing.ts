import type { Resources } from '../../activities/resources.ts';
import { digestOf } from '../../catalog/digest.ts';
import { groupBy } from '../../catalog/names.ts';
import { WholeTables } from '../../checks/suggest/whole-tables.ts';
import { type Setting, settingsText, type Texts } from '../../config/edit.ts';
import { ConfigFile } from '../../config/file.ts';
import { configChanges } from '../../cutover/config-changes.ts';
import { stands } from '../../cutover/findings.ts';
import { hasEnded } from '../../cutover/gate.ts';
import type { Verdict } from '../../cutover/results.ts';
import { EncryptedCache, inFolder } from '../../store/cache.ts';
import type { TrackedFinding } from '../../store/findings.ts';
import { readMigration } from '../migration-context.ts';
import { Draft } from './draft.ts';
import type { Change, Kind, Subject } from './proposal.ts';
import { type Found, Search } from './search.ts';
import type { Bench } from './stage.ts';

export interface Suggestion {
  number: number;
  /** The same for the same settings. */
  id: string;
  kind: Kind;
  subject: Subject;
  title: string;
  evidence: string[];
  /** What it writes, as YAML. */
  config: string;
  tables: string[];
  /** The numbers of the suggestions on which it rests. */
  needs: number[];
  /** The numbers of the migration's findings that it would end. */
  clears: number[];
  /** The tables whose streaks it would restart. */
  restartsStreaks: string[];
  /** It loosens the config of a running migration, which blocks the gate until a lead accepts it. */
  needsConsent: boolean;
  applied: boolean;
}

/** The suggestions of one search, with all that it takes to apply them later. */
export interface Listing {
  /** Of the config's files, when they were searched or last applied to. */
  digest: string;
  /** In the order in which their settings are to be written. */
  items: { suggestion: Suggestion; settings: Setting[]; claims: string[] }[];
  /** How many tables have each verdict with the suggestions of spelling. */
  verdicts: Partial<Record<Verdict, number>>;
  /** Why tables are unverified even so. */
  unverified: { table: string; message: string }[];
}

export type SearchOptions = Pick<Bench, 'signal' | 'asOf' | 'only'> & Partial<Pick<Bench, 'onProgress'>>;

/** What a running migration has to lose and to gain. */
interface Stakes {
  isRunning: boolean;
  findings: Map<string, TrackedFinding[]>;
  withStreaks: Set<string>;
}

const KINDS: Kind[] = ['spelling', 'meaning', 'question'];

/** Which columns a table has does not depend on how its rows are paired. */
const INDEPENDENT: Partial<Record<Subject, Subject[]>> = { columns: ['key', 'change_log'], lake_columns: ['key'] };

export const digestOfTexts = (texts: Texts): string => digestOf([...texts]);

export const suggestionsIn = ({ items }: Listing): Suggestion[] =>
  items.map(({ suggestion }) => suggestion).sort((a, b) => a.number - b.number);

/** Reads both sides, and writes nothing to the config. */
export async function findSuggestions(file: string, resources: Resources, options: SearchOptions): Promise<Listing> {
  const draft = Draft.of(file);
  const stakes = await stakesOf(new ConfigFile(file), resources);
  const { proposals, results } = await resources.connections.scratch.withFolder((folder) => {
    const cache = new EncryptedCache(inFolder(folder), resources.maskingSecret);
    const { onProgress = () => undefined } = options;
    const bench: Bench = {
      ...options,
      resources,
      cache,
      onProgress,
      results: new Map(),
      wholeTables: new WholeTables(),
    };
    return new Search(bench, ({ id }) => stakes.withStreaks.has(id)).run(draft);
  });
  const byVerdict = groupBy(results, ({ verdict }) => verdict);
  return {
    digest: digestOfTexts(draft.texts),
    items: numbered(proposals, draft, stakes),
    verdicts: Object.fromEntries([...byVerdict].map(([verdict, { length }]) => [verdict, length])),
    unverified: (byVerdict.get('unverified') ?? []).map(({ id, findings }) => ({
      table: id,
      message: findings[0]?.message ?? '',
    })),
  };
}

async function stakesOf(file: ConfigFile, resources: Resources): Promise<Stakes> {
  const migration = await resources.store.decisions.latest(file.loaded.name);
  if (!migration || hasEnded(migration.phase)) return { isRunning: false, findings: new Map(), withStreaks: new Set() };
  return readMigration(file, resources, Date.now(), async ({ id, store, today, gateStatus }) => {
    const findings = (await store.findings.list(id, today)).filter(({ state }) => stands(state));
    const { tables } = await gateStatus();
    return {
      isRunning: true,
      // A finding of no compared table has the lake's table as its column.
      findings: groupBy(findings, ({ table, column }) => table || column || ''),
      withStreaks: new Set([...tables].flatMap(([table, { cleanCycles }]) => (cleanCycles > 0 ? table : []))),
    };
  });
}

/** For each proposal, the places of the earlier ones for the same table as a whole, or for the same column. */
function needsOf(proposals: Found['proposals']): number[][] {
  const earlier = new Map<string, number[]>();
  const placeOf = ({ pair }: Change, column?: string): string => JSON.stringify([pair.id, column]);
  return proposals.map(({ kind, subject, changes }, at) => {
    const found = changes.flatMap((change) => {
      // A key is made of columns, which must have their partners.
      const columns = [undefined, change.column, ...((change.options.key ?? []) as string[])];
      return columns.flatMap((column) => earlier.get(placeOf(change, column)) ?? []);
    });
    for (const change of kind === 'question' ? [] : changes) {
      const place = placeOf(change, change.column);
      earlier.set(place, [...(earlier.get(place) ?? []), at]);
    }
    return [...new Set(found)].filter((other) => !INDEPENDENT[subject]?.includes(proposals[other]?.subject as Subject));
  });
}

function numbered(proposals: Found['proposals'], draft: Draft, stakes: Stakes): Listing['items'] {
  const needs = needsOf(proposals);
  // What rests on a change of meaning is one.
  const kinds: Kind[] = [];
  for (const [at, { kind }] of proposals.entries())
    kinds.push(kind === 'spelling' && needs[at]?.some((other) => kinds[other] !== 'spelling') ? 'meaning' : kind);
  const order = KINDS.flatMap((kind) => [...kinds.keys()].filter((at) => kinds[at] === kind));
  const numbers = new Map(order.map((at, place) => [at, place + 1]));

  return proposals.map(({ subject, title, evidence, changes, settings }, at) => {
    const tables = [...new Set(changes.map(({ pair }) => pair.id))];
    const suggestion: Suggestion = {
      number: numbers.get(at) as number,
      id: digestOf(settings).slice(0, 16),
      kind: kinds[at] as Kind,
      subject,
      title,
      evidence,
      config: settingsText(settings.map((setting) => ({ ...setting, entry: draft.sourceOf(setting) }))),
      tables,
      needs: (needs[at] ?? []).map((other) => numbers.get(other) as number).sort((a, b) => a - b),
      clears: changes.flatMap((change) => clearedBy(change, stakes)).sort((a, b) => a - b),
      restartsStreaks: subject === 'lake_columns' ? [] : tables.filter((table) => stakes.withStreaks.has(table)),
      needsConsent: stakes.isRunning && loosens(settings),
      applied: false,
    };
    return { suggestion, settings, claims: changes.flatMap(claimsOf) };
  });
}

/** The two names that a pairing takes. */
function claimsOf({ pair, column, options: { target } }: Change): string[] {
  if (target === undefined) return [];
  return column === undefined ? [pair.id, `${target}`] : [`${pair.id}.${column}`, `the lake's ${target} of ${pair.id}`];
}

function clearedBy({ pair, clears }: Change, { findings }: Stakes): number[] {
  return clears.flatMap(({ kind, column, cause }) =>
    (findings.get(kind === 'extra_table' ? (column ?? '') : pair.id) ?? [])
      .filter((own) => own.kind === kind && own.column === column && own.cause === cause)
      .map(({ id }) => id),
  );
}

function loosens(settings: Setting[]): boolean {
  const outline = settings.map(({ entry, path, value }) => ({
    path: entry === undefined ? path : ['compare', String(entry), ...path],
    value: typeof value === 'string' ? value : JSON.stringify(value),
  }));
  return configChanges([], outline).some((change) => change.loosens);
}
