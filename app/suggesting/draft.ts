import { resolve } from 'node:path';
import type { Entry } from '../../catalog/entry.ts';
import { isWildcard } from '../../catalog/lookup.ts';
import { isGlob } from '../../catalog/names.ts';
import type { PlannedPair } from '../../catalog/pairing.ts';
import type { TablePattern, TableRef } from '../../catalog/rules.ts';
import { edited, readTexts, type Setting, type Texts } from '../../config/edit.ts';
import { isSection } from '../../config/edit-text.ts';
import { requireEntries } from '../../config/file.ts';
import { tableName } from '../../config/importers/imported.ts';
import { type LoadedConfig, loadConfig } from '../../config/load.ts';
import { type Change, type Proposal, pathsOf } from './proposal.ts';

export const nameOf = ({ connection, schema, name }: TablePattern): string => tableName(connection, schema, name);

/** The config would take a star or a brace in a table's name for a pattern. */
export const canBeNamed = ({ schema, name }: TableRef): boolean =>
  !isGlob(schema + name) && !/[{}]/.test(schema + name);

/** The config as it would be with some settings more. Nothing is written. */
export class Draft {
  readonly config: LoadedConfig;
  private readonly written: LoadedConfig;
  private readonly places: Map<unknown, number>;

  private constructor(
    readonly file: string,
    readonly texts: Texts,
    written?: LoadedConfig,
  ) {
    this.config = requireEntries(loadConfig(file, texts), file);
    this.written = written ?? this.config;
    this.places = new Map(this.config.entries.map(({ rules }, at) => [rules.layers?.[0], at]));
  }

  static of(file: string): Draft {
    return new Draft(file, readTexts(loadConfig(file).files));
  }

  with(settings: Setting[]): Draft {
    return settings.length === 0 ? this : new Draft(this.file, edited(this.texts, settings), this.written);
  }

  /** The places, in `config.entries`, of the entries that speak of a pair which was planned under this draft. */
  entriesOf({ rules }: PlannedPair): number[] {
    return rules.layers.flatMap((layer) => this.places.get(layer) ?? []);
  }

  /** The entry that names the pair's table, as against a wildcard. */
  ownEntryOf(pair: PlannedPair): number | undefined {
    return this.entriesOf(pair).find((at) => !isWildcard((this.config.entries[at] as Entry).source));
  }

  /** Where a setting for an entry of the user's goes. */
  placeOf(entry: number): Pick<Setting, 'file' | 'entry'> | undefined {
    const origin = this.written.origins[entry];
    return origin && { file: origin.file, entry: origin.index };
  }

  get top(): Pick<Setting, 'file'> {
    return { file: resolve(this.file) };
  }

  settingsOf({ rules, changes }: Pick<Proposal, 'rules' | 'changes'>): Setting[] {
    return rules ?? changes.flatMap((change) => this.settingsFor(change));
  }

  settingsFor(change: Change): Setting[] {
    const own = this.ownEntryOf(change.pair);
    // An entry that a suggestion adds is known by its source, since others may or may not be added before it.
    const place = (own !== undefined && this.placeOf(own)) || { ...this.top, entry: nameOf(change.pair.source) };
    const hasOwnCsv = own !== undefined && this.config.entries[own]?.rules.csv !== undefined;
    return pathsOf(hasOwnCsv ? change : withInheritedCsv(change)).map((setting) => ({ ...place, ...setting }));
  }

  /** The `source` of the entry that a setting is for. */
  sourceOf({ file, entry }: Setting): string | undefined {
    if (typeof entry !== 'number') return entry;
    const at = this.written.origins.findIndex((origin) => origin.file === file && origin.index === entry);
    return nameOf((this.written.entries[at] as Entry).source);
  }
}

/** An entry's `csv` replaces a wildcard's as a whole. */
function withInheritedCsv(change: Change): Change {
  const { pair, options } = change;
  if (!isSection(options.csv)) return change;
  const inherited = Object.entries(pair.rules.csv ?? {}).map(([key, value]) => [
    key,
    Array.isArray(value) ? value : String(value),
  ]);
  return { ...change, options: { ...options, csv: { ...Object.fromEntries(inherited), ...options.csv } } };
}
