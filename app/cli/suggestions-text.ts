import { count, plural, someOf } from '../../cutover/wording.ts';
import type { Listing, Suggestion } from '../suggesting/listing.ts';
import type { Kind } from '../suggesting/proposal.ts';
import { printable, styled } from './terminal.ts';

interface Shown extends Pick<Listing, 'verdicts' | 'unverified'> {
  suggestions: Suggestion[];
  /** The numbers of those that were just written. */
  applied: number[];
}

const HEADINGS: Record<Kind, string> = {
  spelling: 'Spelling: these hide no fault',
  meaning: 'Meaning: each of these may be the very fault that is sought',
  question: 'Questions: the data does not settle these',
};
const MOST_SHOWN = { suggestions: 40, configLines: 8, unverified: 5 };
const INDENT = '      ';

function limited<T>(items: T[], most: number, verbose: boolean | undefined, text: (item: T) => string[]): string[] {
  if (verbose || items.length <= most) return items.flatMap(text);
  return [...items.slice(0, most).flatMap(text), `${INDENT}… ${count(items.length - most)} more; --verbose shows all`];
}

function consequencesOf({ kind, clears, restartsStreaks, needsConsent, needs }: Suggestion): string[] {
  return [
    clears.length > 0 && `clears finding ${someOf(clears.map(String), 10)}`,
    restartsStreaks.length > 0 && `restarts the streak of ${someOf(restartsStreaks)}`,
    needsConsent && "needs a lead's consent",
    kind !== 'spelling' && needs.length > 0 && `rests on ${someOf(needs.map(String), 10)}`,
  ].flatMap((text) => text || []);
}

function linesOf(suggestion: Suggestion, verbose: boolean | undefined): string[] {
  const { number, title, evidence, config, applied } = suggestion;
  const consequences = consequencesOf(suggestion).join('; ');
  return [
    `${String(number).padStart(4)}. ${printable(title)}${applied ? styled('green', '  ✓ applied') : ''}`,
    ...[...evidence, consequences || []].flat().map((line) => INDENT + printable(line)),
    ...limited(applied && !verbose ? [] : config.split('\n'), MOST_SHOWN.configLines, verbose, (line) => [
      styled('dim', `${INDENT}  ${printable(line)}`),
    ]),
  ];
}

function nextSteps({ suggestions, applied }: Shown, file: string): string[] {
  const open = (kind: Kind): boolean => suggestions.some((own) => own.kind === kind && !own.applied);
  const hasAnswered = suggestions.some(({ number, kind }) => kind === 'question' && applied.includes(number));
  return [
    suggestions.length === 0 && 'There is nothing to suggest.',
    applied.length > 0 && `Wrote ${plural(applied.length, 'suggestion')} to ${file}.`,
    open('spelling') && '`lakeproof suggest --apply` writes those of spelling.',
    (open('meaning') || open('question')) && '`lakeproof suggest --apply N,…` writes any by their numbers.',
    open('meaning') && '`lakeproof suggest --apply all` writes all but the questions.',
    hasAnswered && 'Run `lakeproof suggest` again, for what follows from the answers.',
    !open('spelling') && '`lakeproof check` shows what differs.',
  ].flatMap((text) => text || []);
}

export function suggestionsText(shown: Shown, file: string, verbose: boolean | undefined): string[] {
  const sections = Object.entries(HEADINGS).flatMap(([kind, heading]) => {
    const own = shown.suggestions.filter((suggestion) => suggestion.kind === kind);
    const lines = limited(own, MOST_SHOWN.suggestions, verbose, (one) => linesOf(one, verbose));
    return own.length > 0 ? [styled('bold', heading), ...lines, ''] : [];
  });
  const verdicts = Object.entries(shown.verdicts).map(([verdict, tables]) => `${count(tables)} ${verdict}`);
  const hasSpelling = shown.suggestions.some(({ kind }) => kind === 'spelling');
  return [
    ...sections,
    `Tables${hasSpelling ? ', with the suggestions of spelling' : ''}: ${verdicts.join(', ')}.`,
    ...limited(shown.unverified, MOST_SHOWN.unverified, verbose, ({ table, message }) => [
      printable(`  ${table}: ${message}`),
    ]),
    ...nextSteps(shown, file),
  ];
}
