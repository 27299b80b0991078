import { digestOf } from '../../catalog/digest.ts';
import type { Setting, Texts } from '../../config/edit.ts';
import type { Verdict } from '../../cutover/results.ts';
import type { Change, Kind, Subject } from './proposal.ts';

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

export interface Item {
  suggestion: Suggestion;
  settings: Setting[];
  /** The names that it pairs, which no other that is applied may. */
  claims: string[];
  /** The findings that it would end. */
  ends: (Change['clears'][number] & { table: string })[];
}

/** The suggestions of one search, with all that it takes to apply them later. */
export interface Listing {
  /** Of the config's files, when they were searched or last applied to. */
  digest: string;
  /** In the order in which their settings are to be written. */
  items: Item[];
  /** How many tables have each verdict with the suggestions of spelling. */
  verdicts: Partial<Record<Verdict, number>>;
  /** The connections that could not be read. */
  unread: string[];
  /** Why tables are unverified even so. */
  unverified: { table: string; message: string }[];
}

export const digestOfTexts = (texts: Texts): string => digestOf([...texts]);

export const suggestionsIn = ({ items }: Listing): Suggestion[] =>
  items.map(({ suggestion }) => suggestion).sort((a, b) => a.number - b.number);
