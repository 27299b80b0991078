import { resolve } from 'node:path';
import { ConfigFile } from '../../../config/file.ts';
import { UsageError } from '../../errors.ts';
import { Home } from '../../home.ts';
import { stopSignal, withResources } from '../../resources.ts';
import { Edit } from '../../suggesting/apply.ts';
import { findSuggestions } from '../../suggesting/find.ts';
import { type Listing, type Suggestion, suggestionsIn } from '../../suggesting/listing.ts';
import { stakesOf, weigh } from '../../suggesting/stakes.ts';
import type { CommonOptions } from '../options.ts';
import { suggestionsText } from '../suggestions-text.ts';
import { print, withProgress } from '../terminal.ts';

export interface SuggestOptions extends CommonOptions {
  apply?: true | 'all' | number[];
  only?: string[];
  asOf?: string;
}

function chosenBy(apply: SuggestOptions['apply'], all: Suggestion[]): Suggestion[] {
  if (apply === true) return all.filter(({ kind }) => kind === 'spelling');
  if (apply === 'all') return all.filter(({ kind }) => kind !== 'question');
  return (apply ?? []).map((number) => {
    const found = all[number - 1];
    if (!found) throw new UsageError(`There is no suggestion ${number}. \`lakeproof suggest\` lists ${all.length}.`);
    return found;
  });
}

export async function suggest({ config: file, apply, only, asOf, json, verbose }: SuggestOptions): Promise<number> {
  const configFile = new ConfigFile(file);
  const { listing, applied } = await withResources(new Home(file), async (resources) => {
    const name = ['suggestions', resolve(file)];
    // A number means what it did when it was shown, whatever the data has done since.
    const shown = Array.isArray(apply) ? await resources.cache.get<Listing>(name) : undefined;
    const listing =
      shown ??
      (await withProgress((progress) => {
        const onProgress = (step: string, done: number, total: number): void => progress.show(step, done, total);
        return findSuggestions(file, resources, { signal: stopSignal(), only, asOf, onProgress });
      }));
    weigh(listing, await stakesOf(configFile, resources));
    const edit = new Edit(file, listing, chosenBy(apply, suggestionsIn(listing)));
    edit.make();
    await resources.cache.set(name, listing);
    return { listing, applied: edit.suggestions };
  });
  const { verdicts, unverified } = listing;
  const document = {
    suggestions: suggestionsIn(listing),
    applied: applied.map(({ number }) => number),
    verdicts,
    unverified,
  };
  print(json, document, () => suggestionsText(document, file, verbose));
  return listing.unread.length > 0 ? 2 : 0;
}
