import { existsSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { z } from 'zod';
import { filesMatching } from './file-glob.ts';
import { text } from './scalars.ts';
import { configKeys, layerKeys } from './schema.ts';
import { type Path, type Plain, YamlSource } from './source.ts';
import { ConfigError, readText } from './text.ts';
import { list, named, section, validate } from './validation.ts';

/** Rewrites a text of one file, such as to fill in its variables. */
export type Expand = (text: string, path: Path, source: YamlSource) => string;

type Keys = Record<string, Plain>;

/** One file of a config. */
interface Part {
  source: YamlSource;
  data: Keys;
}

/** The sections whose items have names, which must differ across all files. */
const NAMED_SECTIONS = ['expressions', 'reports'] as const;

const splitKeys = {
  include: list(text, 0).default([]),
  compare: z.array(z.unknown()).optional(),
  expressions: z.record(z.string(), z.unknown()).optional(),
  reports: z.record(z.string(), z.unknown()).optional(),
};

/** A config file together with those that it includes, as one set of data that knows where each part was written. */
export class ConfigSource extends YamlSource {
  /** Included files come before the file that includes them, so the main file is the last. */
  private readonly parts: Part[] = [];
  private readonly includers = new Map<string, string>();
  private readonly entries: { source: YamlSource; index: number; entry: Plain }[];
  readonly merged: Keys;

  constructor(
    file: string,
    private readonly drafts?: ReadonlyMap<string, string>,
    private readonly expand: Expand = (written) => written,
  ) {
    super(file, [], drafts?.get(resolve(file)));
    const main = this.add(this, []);
    this.entries = this.parts.flatMap(({ source, data }) =>
      ((data.compare ?? []) as Plain[]).map((entry, index) => ({ source, index, entry })),
    );
    this.merged = {
      ...main,
      ...Object.fromEntries(NAMED_SECTIONS.map((key) => [key, this.mergedSection(key)])),
      compare: this.entries.map(({ entry }) => entry),
    };
  }

  /** Their absolute paths. */
  get files(): string[] {
    return this.parts.map(({ source }) => resolve(source.file));
  }

  get origins(): { file: string; index: number }[] {
    return this.entries.map(({ source, index }) => ({ file: resolve(source.file), index }));
  }

  /** The path is one in the merged data. */
  override error(path: Path, message: string): ConfigError {
    const [key = '', item = '', ...deeper] = path;
    // While the files are still being read, there are no merged entries.
    const entry = key === 'compare' ? this.entries?.[Number(item)] : undefined;
    if (entry && typeof item === 'number') return this.errorIn(entry.source, [key, entry.index, ...deeper], message);
    const owner = this.parts.find(({ data }) => Object.hasOwn(Object(data[String(key)]), item));
    const isNamed = NAMED_SECTIONS.some((name) => name === key);
    return this.errorIn(isNamed && owner ? owner.source : this, path, message);
  }

  /** The path is one in that file. */
  private errorIn(source: YamlSource, path: Path, message: string): ConfigError {
    return source === this ? super.error(path, message) : source.error(path, message);
  }

  private add(source: YamlSource, ancestors: string[]): Keys {
    const written = source.data((scalar, path) => this.expand(scalar, path, source));
    validate(z.looseObject({}).nullable(), written, source);
    const data = (written ?? {}) as Keys;
    if (source !== this) requireOnlySplitKeys(data, source);
    const own = Object.fromEntries(Object.keys(splitKeys).map((key) => [key, data[key]]));
    const { include } = validate(section(splitKeys), own, source);
    const chain = [...ancestors, identityOf(source.file)];
    for (const [index, pattern] of include.entries()) {
      const mistake = (message: string): ConfigError => source.error(['include', index], message);
      for (const other of this.readIncluded(pattern, source.file, chain, mistake)) this.add(other, chain);
    }
    this.parts.push({ source, data });
    return data;
  }

  /** One at a time, since each may include the next. */
  private *readIncluded(
    pattern: string,
    includer: string,
    chain: string[],
    mistake: (message: string) => ConfigError,
  ): Generator<YamlSource> {
    const atThisLine = <T>(read: () => T): T => {
      try {
        return read();
      } catch (error) {
        throw error instanceof ConfigError ? mistake(error.message) : error;
      }
    };
    for (const file of atThisLine(() => filesMatching(pattern, includer))) {
      const identity = identityOf(file);
      if (chain.includes(identity)) throw mistake(`Including ${file} here makes a circle.`);
      const earlier = this.includers.get(identity);
      if (earlier !== undefined) throw mistake(`${file} is included twice. ${earlier} has included it already.`);
      this.includers.set(identity, includer);
      yield new YamlSource(file, [], this.drafts?.get(resolve(file)) ?? atThisLine(() => readText(file)));
    }
  }

  private mergedSection(key: string): Keys {
    const items = new Map<string, { file: string; value: Plain }>();
    for (const { source, data } of this.parts) {
      for (const [name, value] of Object.entries((data[key] ?? {}) as Keys)) {
        const earlier = items.get(name)?.file;
        if (earlier !== undefined)
          throw this.errorIn(source, [key, name], `${named(name)} is under \`${key}\` in ${earlier} too.`);
        items.set(name, { file: source.file, value });
      }
    }
    return Object.fromEntries([...items].map(([name, { value }]) => [name, value]));
  }
}

/** The same for every link to one file. */
function identityOf(file: string): string {
  return existsSync(file) ? realpathSync(file) : resolve(file);
}

function requireOnlySplitKeys(data: Keys, source: YamlSource): void {
  // It may have been cut short, and its tables would then drop out unseen.
  if (Object.values(data).every((value) => value === null))
    throw source.error([], 'This included file holds nothing. Write `compare: []` if that is meant.');
  const shared = Object.keys(data).find((key) => !Object.hasOwn(splitKeys, key) && Object.hasOwn(configKeys, key));
  if (shared !== undefined) {
    const advice = Object.hasOwn(layerKeys, shared) ? " For this file's tables alone, put it in their entries." : '';
    throw source.error(
      [shared],
      `\`${shared}\` holds for the whole migration, so it belongs in the main file.${advice}`,
    );
  }
  validate(section(splitKeys), data, source);
}
