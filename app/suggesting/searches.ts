import { setMaxListeners } from 'node:events';
import type { Resources } from '../../activities/resources.ts';
import { readTexts } from '../../config/edit.ts';
import type { ConfigFile } from '../../config/file.ts';
import { ConfigError } from '../../config/text.ts';
import type { Person } from '../../cutover/people.ts';
import { plural, someOf } from '../../cutover/wording.ts';
import { explain, withoutSecrets } from '../../engines/errors.ts';
import { NotFound, Refusal, UsageError } from '../errors.ts';
import { Edit, type FileDiff } from './apply.ts';
import { findSuggestions } from './find.ts';
import { digestOfTexts, type Listing, type Suggestion, suggestionsIn } from './listing.ts';
import { type Stakes, stakesOf, weigh } from './stakes.ts';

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

interface Choice {
  ids: string[];
  /** That of the search which listed them. */
  table?: string;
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
  async start(file: ConfigFile, table?: string): Promise<SearchState> {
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
        // Any other message may quote a value.
        const isOwn = error instanceof UsageError || error instanceof ConfigError;
        run.error = withoutSecrets(isOwn ? error.message : explain(error), secrets);
      }
    };
    run.ended = search();
    this.runs.set(file, [run, ...others.filter((own) => own.table !== table)].slice(0, MOST_KEPT));
    return this.state(file, table);
  }

  async state(file: ConfigFile, table?: string): Promise<SearchState> {
    const run = this.runs.get(file)?.find((own) => own.table === table);
    if (!run) return { state: 'none', suggestions: [] };
    const { listing, error, progress } = run;
    if (!listing) return { state: error ? 'failed' : 'running', error, progress, suggestions: [] };
    if (listing.digest !== digestOfTexts(readTexts(file.lastValid().files)))
      return { state: 'outdated', suggestions: [] };
    weigh(listing, await stakesOf(file, this.resources));
    return {
      state: 'done',
      suggestions: suggestionsIn(listing),
      verdicts: listing.verdicts,
      unverified: listing.unverified,
    };
  }

  async diff(file: ConfigFile, choice: Choice): Promise<{ suggestions: Suggestion[]; files: FileDiff[] }> {
    const edit = this.edit(file, choice, await stakesOf(file, this.resources));
    return { suggestions: edit.suggestions, files: edit.diff() };
  }

  /** From the search for `table` if that has all of these suggestions, or else from the latest that has. */
  private edit(file: ConfigFile, { ids, table }: Choice, stakes: Stakes): Edit {
    const wanted = new Set(ids);
    const runs = this.runs.get(file) ?? [];
    for (const { listing } of [...runs.filter((run) => run.table === table), ...runs]) {
      const chosen = listing ? suggestionsIn(listing).filter(({ id }) => wanted.has(id)) : [];
      if (!listing || new Set(chosen.map(({ id }) => id)).size < wanted.size) continue;
      weigh(listing, stakes);
      return new Edit(file.path, listing, chosen);
    }
    throw new NotFound('No search has made these suggestions. Look for suggestions again.');
  }

  /** The gate sees the new config as it does any other edit. */
  async apply(file: ConfigFile, choice: Choice, person: Person): Promise<Suggestion[]> {
    // Nothing is awaited between reading the config and writing it, so no two edits overlap.
    const edit = this.edit(file, choice, await stakesOf(file, this.resources));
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
