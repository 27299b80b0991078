import { isWildcard } from '../catalog/lookup.ts';
import { globMatcher, groupBy, isGlob, mayOverlap } from '../catalog/names.ts';
import type { TablePattern } from '../catalog/rules.ts';
import type { Outline } from './outline.ts';

/* Of the entries that speak of a table, the last that has a key decides it. An edit can make that another entry. */

/** What one entry says under one key. */
export interface Holder {
  entry: string;
  settings: Outline;
}

/** Some table may have taken a key from one entry before, and take it from another now. */
export interface Replacement {
  key: string;
  before: Holder;
  after: Holder;
  /** The id of the entry whose edit has brought it about. */
  edited: string;
}

interface Placed extends Holder {
  key: string;
  source: TablePattern;
  /** The connection of its own `target`. */
  lake?: string;
}

/** The entries' values for these are combined, part by part. */
const COMBINED_KEYS = ['source', 'dotted_name', 'exclude', 'where', 'query', 'types', 'columns', 'column_order'];

/** Without the catalog it cannot be known which tables there are, so it errs toward finding one. */
export function replacements(before: Outline, after: Outline, matters: (key: string) => boolean): Replacement[] {
  const holdersNow = holdersIn(after);
  return [...holdersIn(before)]
    .filter(([key]) => !COMBINED_KEYS.includes(key) && matters(key))
    .flatMap(([key, earlier]) => {
      const present = holdersNow.get(key) ?? [];
      const overrulers = { before: overrulersAmong(earlier), after: overrulersAmong(present) };
      const presentWildcards = present.filter(({ source }) => isWildcard(source));
      const holding = new Set(present.map(({ entry }) => entry));
      // Each entry that names a table is a comparison of its own, and takes nothing from another such.
      return earlier.flatMap((old) =>
        (isWildcard(old.source) ? present : presentWildcards)
          .filter((own) => own.entry !== old.entry && mayShareTables(old.source, own.source))
          .filter((own) => !overrulers.before(old, own) && !overrulers.after(own, old))
          .map((own) => ({ key, before: old, after: own, edited: holding.has(old.entry) ? own.entry : old.entry })),
      );
    });
}

export function mayShareTables(one: TablePattern, other: TablePattern): boolean {
  return (
    one.connection === other.connection &&
    mayOverlap(one.schema ?? '*', other.schema ?? '*') &&
    mayOverlap(one.name, other.name)
  );
}

/** Tells whether a later entry is sure to overrule the holder, in all the tables that it shares with the other. */
function overrulersAmong(holders: Placed[]): (holder: Placed, other: Placed) => boolean {
  const wildcards = holders.filter(({ source }) => isWildcard(source));
  const named = new Set(holders.flatMap(({ entry, source }) => (isWildcard(source) ? [] : entry)));
  return (holder, other) => {
    if (!isWildcard(holder.source)) return false;
    if (named.has(other.entry)) return true;
    const overrules = ({ entry, source, lake }: Placed): boolean =>
      entry === other.entry ||
      // Wildcards that lead to different lakes do not refine one another.
      ((lake === undefined || lake === holder.lake) && (covers(source, holder.source) || covers(source, other.source)));
    return wildcards.slice(wildcards.indexOf(holder) + 1).some(overrules);
  };
}

/** Only where that is certain, whatever the default schema. */
function covers(wide: TablePattern, narrow: TablePattern): boolean {
  const fits = (glob: string | undefined, name: string | undefined): boolean => {
    if (glob === name || glob === '*') return true;
    if (glob === undefined || name === undefined) return false;
    return !(glob.includes('?') && isGlob(name)) && globMatcher(glob)(name);
  };
  return wide.connection === narrow.connection && fits(wide.schema, narrow.schema) && fits(wide.name, narrow.name);
}

/** By key, in the config's order. */
function holdersIn(outline: Outline): Map<string, Placed[]> {
  const entries = groupBy(
    outline.filter(({ path }) => path[0] === 'compare'),
    ({ path }) => path[1] as string,
  );
  const holders = [...entries].flatMap(([entry, own]) => {
    const keys = groupBy(own, ({ path }) => path[2] as string);
    const written = (key: string): string | undefined => keys.get(key)?.[0]?.value;
    const source = patternOf(written('source') ?? entry, written('dotted_name'));
    const lake = written('target')?.split('.')[0];
    return [...keys].map(([key, settings]) => ({ entry, key, settings, source, lake }));
  });
  return groupBy(holders, ({ key }) => key);
}

function patternOf(text: string, name = text.slice(text.lastIndexOf('.') + 1)): TablePattern {
  const [connection = '', ...schema] = text.slice(0, -name.length - 1).split('.');
  return { connection, schema: schema.join('.') || undefined, name };
}
