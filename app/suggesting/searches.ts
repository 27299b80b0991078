import { setMaxListeners } from 'node:events';
import type { Resources } from '../../activities/resources.ts';
import { readTexts } from '../../config/edit.ts';
import type { ConfigFile } from '../../config/file.ts';
import type { Person } from '../../cutover/people.ts';
import { plural, someOf } from '../../cutover/wording.ts';
import { explain, withoutSecrets } from '../../engines/errors.ts';
import { NotFound, Refusal } from '../errors.ts';
import { Edit } from './apply.ts';
import { digestOfTexts, findSuggestions, type Listing, type Suggestion, suggestionsIn } from './listing.ts';

export interface SearchState extends Partial<Pick<Listing, 'verdicts' | 'unverified'>> {
  /** It is `outdated` once the config has been edited in another way than through its suggestions. */
  state: 'none' | 'running' | 'failed' | 'outdated' | 'done';
  progress?: { step: string; done: number; total: number };
  error?: string;
  suggestions: Suggestion[];
}

interface Run extends Pick<SearchState, 'progress' | 'error'> {
  table?: string;
  listing?: Listing;
  ended?: Promise<void>;
}

const MOST_KEPT = 50;

/** A server's searches for suggestions. They take too long for one request, and are kept only in memory. */
export class Searches {
  /** For each config, the latest first. */
  private readonly runs = new Map<ConfigFile, Run[]>();
  private readonly stopping = new AbortController();

  constructor(
    private readonly resources: Resources,
    private readonly now: () => number,
  ) {
    setMaxListeners(0, this.stopping.signal);
  }

  /** Over one table, or all. Each reads the marts, so a migration has one at a time. */
  start(file: ConfigFile, table?: string): SearchState {
    const { secrets } = file.forComparing();
    const others = this.runs.get(file) ?? [];
    const running = others.find(({ listing, error }) => !listing && !error);
    if (running && running.table === table) return this.state(file, table);
    if (running)
      throw new Refusal(`Suggestions for ${running.table ?? 'all tables'} are being sought. Wait for those.`);

    const run: Run = { table };
    const only = table === undefined ? undefined : [table];
    const onProgress = (step: string, done: number, total: number): void => {
      run.progress = { step, done, total };
    };
    const search = async (): Promise<void> => {
      try {
        run.listing = await findSuggestions(file.path, this.resources, {
          signal: this.stopping.signal,
          only,
          onProgress,
        });
      } catch (error) {
        run.error = withoutSecrets(explain(error), secrets);
      }
    };
    run.ended = search();
    this.runs.set(file, [run, ...others.filter((own) => own.table !== table)].slice(0, MOST_KEPT));
    return this.state(file, table);
  }

  state(file: ConfigFile, table?: string): SearchState {
    const run = this.runs.get(file)?.find((own) => own.table === table);
    if (!run) return { state: 'none', suggestions: [] };
    const { listing, error, progress } = run;
    if (!listing) return { state: error ? 'failed' : 'running', error, progress, suggestions: [] };
    if (listing.digest !== digestOfTexts(readTexts(file.lastValid().files)))
      return { state: 'outdated', suggestions: [] };
    return {
      state: 'done',
      suggestions: suggestionsIn(listing),
      verdicts: listing.verdicts,
      unverified: listing.unverified,
    };
  }

  /** The edit that these suggestions would make, from the latest search that has them all. */
  edit(file: ConfigFile, ids: string[]): Edit {
    const wanted = new Set(ids);
    for (const { listing } of this.runs.get(file) ?? []) {
      const chosen = listing && suggestionsIn(listing).filter(({ id }) => wanted.has(id));
      if (listing && chosen && new Set(chosen.map(({ id }) => id)).size === wanted.size)
        return new Edit(file.path, listing, chosen);
    }
    throw new NotFound('No search has made these suggestions. Look for suggestions again.');
  }

  /** The gate sees the new config as it does any other edit. */
  async apply(file: ConfigFile, ids: string[], person: Person): Promise<Suggestion[]> {
    const edit = this.edit(file, ids);
    const { suggestions } = edit;
    edit.make();
    if (suggestions.length === 0) return [];
    const summary = `Applied ${plural(suggestions.length, 'suggestion')} to the config: ${someOf(suggestions.map(({ title }) => title))}`;
    await this.resources.store.audit.append(file.loaded.name, {
      at: this.now(),
      person: person.name,
      kind: 'request',
      summary,
    });
    return suggestions;
  }

  /** Before the connections are closed. */
  async stop(): Promise<void> {
    this.stopping.abort(new Error('The server is stopping.'));
    await Promise.all([...this.runs.values()].flat().map(({ ended }) => ended));
  }
}
