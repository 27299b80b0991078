import { readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { didYouMean } from '../catalog/names.ts';
import { NotFound } from '../cutover/errors.ts';
import { ConfigFile } from './file.ts';
import { ConfigError, readText } from './text.ts';

/** The configs that a server was given: one file, or those in a folder. */
export class ConfigFiles {
  readonly all: ConfigFile[];

  constructor(path: string) {
    const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
    this.all = isFolder ? withoutIncluded(configsIn(path)) : [new ConfigFile(path)];
    if (this.all.length === 0) throw new ConfigError(`${path} holds no YAML file with \`connections\`.`);
    for (const file of this.all) {
      const first = this.named(file.loaded.name);
      if (first !== file) throw new ConfigError(`${first.path} and ${file.path} are both named ${file.loaded.name}.`);
    }
  }

  named(name: string): ConfigFile {
    const found = this.all.find(({ loaded }) => loaded.name === name);
    if (found) return found;
    const known = this.all.map(({ loaded }) => loaded.name);
    throw new NotFound(
      `This server has no migration ${name}.${didYouMean(name, known) || ` It has ${known.join(', ')}.`}`,
    );
  }

  get secrets(): string[] {
    return this.all.flatMap(({ loaded }) => [...loaded.secrets, ...loaded.notify.map(({ url }) => url)]);
  }
}

/** An included file may look like a config, as when it has a column named `connections`. It does not load as one. */
function withoutIncluded(paths: string[]): ConfigFile[] {
  const files: ConfigFile[] = [];
  const failures: { path: string; error: unknown }[] = [];
  for (const path of paths) {
    try {
      files.push(new ConfigFile(path));
    } catch (error) {
      failures.push({ path: resolve(path), error });
    }
  }
  const failure = failures.find(({ path }) => !files.some(({ loaded }) => loaded.files.includes(path)));
  if (failure) throw failure.error;
  return files;
}

/** A folder may hold other YAML too, such as a compose file. */
function configsIn(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => /^[^.].*\.ya?ml$/i.test(name))
    .sort()
    .map((name) => join(folder, name))
    .filter((path) => /(^|[{,]\s*)\s*["']?connections["']?\s*:/m.test(readText(path)));
}
