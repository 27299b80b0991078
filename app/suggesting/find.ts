import type { Resources } from '../../activities/resources.ts';
import { digestOf } from '../../catalog/digest.ts';
import { groupBy } from '../../catalog/names.ts';
import { WholeTables } from '../../checks/suggest/whole-tables.ts';
import { settingsText } from '../../config/edit.ts';
import { ConfigFile } from '../../config/file.ts';
import { EncryptedCache, inFolder } from '../../store/cache.ts';
import { Draft } from './draft.ts';
import { digestOfTexts, type Item, type Listing, type Suggestion } from './listing.ts';
import type { Change, Kind, Subject } from './proposal.ts';
import { type Found, Search } from './search.ts';
import type { Bench } from './stage.ts';
import { stakesOf } from './stakes.ts';

export type SearchOptions = Pick<Bench, 'signal' | 'asOf' | 'only'> & Partial<Pick<Bench, 'onProgress'>>;

const KINDS: Kind[] = ['spelling', 'meaning', 'question'];

/** Which columns a table has does not depend on how its rows are paired. */
const INDEPENDENT: Partial<Record<Subject, Subject[]>> = { columns: ['key', 'change_log'], lake_columns: ['key'] };

/** Reads both sides, and writes nothing to the config. The suggestions are still to be weighed. */
export async function findSuggestions(file: string, resources: Resources, options: SearchOptions): Promise<Listing> {
  const draft = Draft.of(file);
  const { withStreaks } = await stakesOf(new ConfigFile(file), resources);
  const { proposals, results, unread } = await resources.connections.scratch.withFolder((folder) => {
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
    return new Search(bench, ({ id }) => withStreaks.has(id)).run(draft);
  });
  const byVerdict = groupBy(results, ({ verdict }) => verdict);
  return {
    digest: digestOfTexts(draft.texts),
    items: numbered(proposals, draft),
    unread,
    verdicts: Object.fromEntries([...byVerdict].map(([verdict, { length }]) => [verdict, length])),
    unverified: (byVerdict.get('unverified') ?? []).map(({ id, findings }) => ({
      table: id,
      message: findings[0]?.message ?? '',
    })),
  };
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

function numbered(proposals: Found['proposals'], draft: Draft): Item[] {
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
      clears: [],
      restartsStreaks: [],
      needsConsent: false,
      applied: false,
    };
    return { suggestion, settings, claims: changes.flatMap(claimsOf), ends: changes.flatMap(endedBy) };
  });
}

/** The two names that a pairing takes. */
function claimsOf({ pair, column, options: { target } }: Change): string[] {
  if (target === undefined) return [];
  return column === undefined ? [pair.id, `${target}`] : [`${pair.id}.${column}`, `the lake's ${target} of ${pair.id}`];
}

function endedBy({ pair, clears }: Change): Item['ends'] {
  return clears.map((own) => ({ ...own, table: own.kind === 'extra_table' ? (own.column as string) : pair.id }));
}
