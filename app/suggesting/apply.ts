import { accessSync, constants, realpathSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { structuredPatch } from 'diff';
import { isNode } from 'yaml';
import { groupBy } from '../../catalog/names.ts';
import { writeText } from '../../config/edit.ts';
import { YamlSource } from '../../config/source.ts';
import { codeOf, withoutSecrets } from '../../engines/errors.ts';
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
      const before = withoutCredentials(file, (this.before.texts.get(file) as string).replace(/\n?$/, '\n'));
      const { hunks } = structuredPatch('', '', before, withoutCredentials(file, text), '', '', { context: 0 });
      const lines = hunks.flatMap(({ oldStart, oldLines, newStart, lines: own }) =>
        own.map((line, at): FileDiff['lines'][number] => ({
          change: at < oldLines ? 'removed' : 'added',
          line: at < oldLines ? oldStart + at : newStart + at - oldLines,
          text: withoutSecrets(line.slice(1), secrets),
        })),
      );
      return { file: this.nameOf(file), lines };
    });
  }

  /** The listing's other suggestions can still be applied afterwards. */
  make(): void {
    // All are tried first, so that an edit is not left half made.
    for (const [file] of this.changed) this.writing(file, () => requireWritable(file));
    for (const [file, text] of this.changed) this.writing(file, () => writeText(file, text));
    for (const suggestion of this.suggestions) suggestion.applied = true;
    this.listing.digest = digestOfTexts(this.after.texts);
  }

  private writing(file: string, step: () => void): void {
    try {
      step();
    } catch (error) {
      if (!codeOf(error)) throw error;
      throw new Refusal(
        `${this.nameOf(file)} cannot be written (${codeOf(error)}). Let Lakeproof write the file and its folder, or make the edit by hand.`,
      );
    }
  }

  private nameOf(file: string): string {
    return relative(dirname(this.before.top.file), file);
  }
}

/** A file is replaced by a new one beside it. */
function requireWritable(file: string): void {
  for (const path of [file, dirname(realpathSync(file))]) accessSync(path, constants.W_OK);
}

/** No suggestion changes these sections, but in a file that is written as JSON they may share a line with what does. */
function withoutCredentials(file: string, text: string): string {
  const { document } = new YamlSource(file, [], text);
  const sections = ['connections', 'notify'].map((key) => document.get(key, true)).filter(isNode);
  return sections
    .map(({ range }) => range as number[] as [number, number])
    .sort(([a], [b]) => b - a)
    .reduce(
      (all, [from, to]) => all.slice(0, from) + all.slice(from, to).replace(/[^\n]+/g, '…') + all.slice(to),
      text,
    );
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
