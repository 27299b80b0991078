import { dirname, relative } from 'node:path';
import { structuredPatch } from 'diff';
import { groupBy } from '../../catalog/names.ts';
import { writeText } from '../../config/edit.ts';
import { withoutSecrets } from '../../engines/errors.ts';
import { Refusal } from '../errors.ts';
import { Draft } from './draft.ts';
import { digestOfTexts, type Listing, type Suggestion, suggestionsIn } from './listing.ts';

/** The lines of one file that an edit removes and adds. */
export interface FileDiff {
  /** From the folder of the main file. */
  file: string;
  lines: { change: 'added' | 'removed'; line: number; text: string }[];
}

/** An edit of the config that is ready to be made. */
export class Edit {
  /** The chosen ones that are not applied yet, and those of spelling on which they rest. */
  readonly suggestions: Suggestion[];
  private readonly before: Draft;
  private readonly after: Draft;

  constructor(
    file: string,
    private readonly listing: Listing,
    chosen: Suggestion[],
  ) {
    this.before = Draft.of(file);
    if (digestOfTexts(this.before.texts) !== listing.digest)
      throw new Refusal('The config has changed since these suggestions were made. Look for suggestions again.');
    this.suggestions = withNeeds(listing, chosen).filter(({ applied }) => !applied);
    requireOneAnswerEach(listing, this.suggestions);
    const items = listing.items.filter(({ suggestion }) => this.suggestions.includes(suggestion));
    // It is loaded, so a config that would not load is never written.
    this.after = this.before.with(items.flatMap(({ settings }) => settings));
  }

  private get changed(): [file: string, text: string][] {
    return [...this.after.texts].filter(([file, text]) => text !== this.before.texts.get(file));
  }

  /** It has no lines of context, which might hold a password. */
  diff(): FileDiff[] {
    const { secrets } = this.before.config;
    return this.changed.map(([file, text]) => {
      const { hunks } = structuredPatch('', '', `${this.before.texts.get(file)?.replace(/\n?$/, '\n')}`, text, '', '', {
        context: 0,
      });
      const lines = hunks.flatMap(({ oldStart, oldLines, newStart, lines: own }) =>
        own.map((line, at): FileDiff['lines'][number] => ({
          change: at < oldLines ? 'removed' : 'added',
          line: at < oldLines ? oldStart + at : newStart + at - oldLines,
          text: withoutSecrets(line.slice(1), secrets),
        })),
      );
      return { file: relative(dirname(this.before.top.file), file), lines };
    });
  }

  /** The listing's other suggestions can still be applied afterwards. */
  make(): void {
    for (const [file, text] of this.changed) writeText(file, text);
    for (const suggestion of this.suggestions) suggestion.applied = true;
    this.listing.digest = digestOfTexts(this.after.texts);
  }
}

function withNeeds(listing: Listing, chosen: Suggestion[]): Suggestion[] {
  const all = suggestionsIn(listing);
  const wanted = new Set(chosen);
  for (const own of wanted) {
    for (const needed of own.needs.map((number) => all[number - 1] as Suggestion)) {
      if (needed.kind !== 'spelling' && !needed.applied && !wanted.has(needed))
        throw new Refusal(
          `Suggestion ${own.number} rests on ${needed.number}, which changes a meaning. Apply both, or neither.`,
        );
      wanted.add(needed);
    }
  }
  return all.filter((own) => wanted.has(own));
}

function requireOneAnswerEach({ items }: Listing, chosen: Suggestion[]): void {
  const standing = items.filter(({ suggestion }) => suggestion.applied || chosen.includes(suggestion));
  const claims = standing.flatMap(({ suggestion, claims: names }) => names.map((name) => ({ name, suggestion })));
  for (const [name, [first, second]] of groupBy(claims, (claim) => claim.name))
    if (first && second)
      throw new Refusal(
        `Suggestions ${first.suggestion.number} and ${second.suggestion.number} both pair ${name}. Choose one.`,
      );
}
