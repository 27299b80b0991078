import { readdirSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { globMatcher, isGlob } from '../catalog/names.ts';
import { codeOf } from '../engines/errors.ts';
import { ConfigError } from './text.ts';

/** The files that a path or glob in `writtenIn` stands for, in the order of their paths. A glob leaves that file out. */
export function filesMatching(pattern: string, writtenIn: string): string[] {
  const start = isAbsolute(pattern) ? '/' : dirname(writtenIn);
  if (!isGlob(pattern)) return [join(start, pattern)];
  const found = [...new Set(walk(start, pattern.split('/')))].filter((file) => resolve(file) !== resolve(writtenIn));
  if (found.length === 0) throw new ConfigError(`${join(start, pattern)} matches no file.`);
  return found.sort();
}

/** Glob libraries pass over a folder that they cannot read, which here would shrink the scope unseen. */
function walk(path: string, [step, ...rest]: string[]): string[] {
  if (step === undefined) return isFolder(path) ? [] : [path];
  if (!isFolder(path)) return [];
  if (step === '' || step === '.' || step === '..') return walk(join(path, step), rest);
  const names = inspect(path, () => readdirSync(path));
  const visible = names.filter((name) => !name.startsWith('.'));
  if (step === '**') {
    const below = visible.flatMap((name) => walk(join(path, name), [step, ...rest]));
    return [...walk(path, rest.length > 0 ? rest : ['*']), ...below];
  }
  const matching = isGlob(step) ? visible.filter(globMatcher(step)) : names.filter((name) => name === step);
  return matching.flatMap((name) => walk(join(path, name), rest));
}

function isFolder(path: string): boolean {
  return inspect(path, () => statSync(path, { throwIfNoEntry: false })?.isDirectory() === true);
}

function inspect<T>(path: string, look: () => T): T {
  try {
    return look();
  } catch (error) {
    throw new ConfigError(`${path} cannot be read (${codeOf(error)}).`);
  }
}
