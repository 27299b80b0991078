import { readFileSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { groupBy } from '../catalog/names.ts';
import { blockLines, isSection, rewritten } from './edit-text.ts';
import { type Plain, YamlSource } from './source.ts';
import { readText } from './text.ts';

/** One value to write into a config. */
export interface Setting {
  /** An absolute path. */
  file: string;
  /** The entry's place in that file's `compare`, or the `source` of one that is to be added. Absent for the top level. */
  entry?: number | string;
  path: string[];
  value: Plain;
}

/** Files' texts, by their absolute paths. */
export type Texts = ReadonlyMap<string, string>;

export function readTexts(files: string[]): Texts {
  return new Map(files.map((file) => [file, readText(file)]));
}

/** Names and values come from outside, and must not be able to pull in a variable. */
export const escaped = (text: string): string => text.split('${').join('$${');

function asWritten(value: Plain): Plain {
  if (typeof value === 'string') return escaped(value);
  if (Array.isArray(value)) return value.map(asWritten);
  return value && Object.fromEntries(Object.entries(value).map(([key, item]) => [key, asWritten(item)]));
}

function withValue(section: Plain | undefined, [key, ...deeper]: string[], value: Plain): Plain {
  if (key === undefined) return value;
  const present = isSection(section) ? section : {};
  return { ...present, [key]: withValue(Object.hasOwn(present, key) ? present[key] : undefined, deeper, value) };
}

function withSettings(data: Plain, settings: Setting[]): Plain {
  const written = isSection(data) && Array.isArray(data.compare) ? data.compare : [];
  const entries = [...written];
  const sources = new Map(entries.map((entry, at) => [isSection(entry) && entry.source, at]));
  let top = data;
  for (const { entry, path, value } of settings) {
    if (entry === undefined) {
      top = withValue(top, path, asWritten(value));
      continue;
    }
    const source = asWritten(String(entry));
    if (typeof entry === 'string' && !sources.has(source)) sources.set(source, entries.push({ source }) - 1);
    const at = typeof entry === 'string' ? (sources.get(source) as number) : entry;
    entries[at] = withValue(entries[at], path, asWritten(value));
  }
  return entries.length > 0 ? withValue(top, ['compare'], entries) : top;
}

/** The texts with the settings in them. Comments, order and spacing stay as they are. */
export function edited(texts: Texts, settings: Setting[]): Texts {
  const changed = [...groupBy(settings, ({ file }) => file)].map(([file, own]): [string, string] => {
    const text = texts.get(file) as string;
    return [file, rewritten(file, text, withSettings(new YamlSource(file, [], text).data(), own))];
  });
  return new Map([...texts, ...changed]);
}

/** The settings alone, as YAML. Their entries must be given by their sources. */
export function settingsText(settings: Setting[]): string {
  return blockLines(withSettings({}, settings) as Record<string, Plain>).join('\n');
}

/** A server that reads the file meanwhile sees the old text or the new one. */
export function writeText(file: string, text: string): void {
  const path = realpathSync(file);
  const lineEnd = readFileSync(path).includes('\r\n') ? '\r\n' : '\n';
  writeFileSync(`${path}.new`, text.replaceAll('\n', lineEnd), { mode: statSync(path).mode });
  try {
    renameSync(`${path}.new`, path);
  } finally {
    // It may hold credentials.
    rmSync(`${path}.new`, { force: true });
  }
}
