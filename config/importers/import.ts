import { readdirSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isSeq, visit } from 'yaml';
import { z } from 'zod';
import type { Sides } from '../../catalog/rules.ts';
import { ConfigSource } from '../include.ts';
import { Placeholders } from '../placeholders.ts';
import { entry as entrySchema } from '../schema.ts';
import { type Plain, YamlSource } from '../source.ts';
import { ConfigError } from '../text.ts';
import { validate } from '../validation.ts';
import { DVT_TAGS, type DvtInput, importDvt, type Namer } from './dvt.ts';
import { importHive } from './hive.ts';
import { type Imported, tableName } from './imported.ts';

const outline = z.object({
  connections: z.record(z.string(), z.looseObject({ type: z.string() })),
  compare: z.array(z.looseObject({ source: z.string() })).nullish(),
});

/**
 * Adds the entries that a DVT or Hive reconciliation file describes to a config, keeping its comments.
 * `given` are tables for a Hive file, and connections for a DVT one.
 */
export function importInto(configFile: string, path: string, given: Partial<Sides<string>>): Imported {
  const config = sourceOf(configFile);
  const { connections, compare } = validate(outline, config.merged, config);
  const inputs = inputsAt(path);
  const [{ source, data }] = inputs as [DvtInput];
  if (data === null || typeof data !== 'object' || Array.isArray(data) || !('validations' in data || 'key' in data)) {
    throw new ConfigError(
      `${source.file} is neither a DVT file, which has \`validations\`, nor a Hive reconciliation file, which has \`key\`.`,
    );
  }
  const imported =
    'validations' in data ? importDvt(inputs, namer(connections, given)) : importHive(source, data, bothTables(given));

  const asWritten = (entry: object): Plain =>
    JSON.parse(JSON.stringify(entry, (_, value) => (typeof value === 'boolean' ? String(value) : value)));
  const present = new Set(compare?.map((entry) => canonical(entry as Plain)));
  const entries = imported.entries.filter((entry) => !present.has(canonical(asWritten(entry))));
  for (const entry of entries) {
    const valid = validate(entrySchema, asWritten(entry), source);
    const unknown = [valid.source, valid.target].find(
      (table) => table && !Object.hasOwn(connections, table.connection),
    );
    if (unknown)
      throw new ConfigError(
        `${configFile} has no connection ${unknown.connection}. It has: ${Object.keys(connections).join(', ')}.`,
      );
  }
  if (entries.length < imported.entries.length)
    imported.notes.push('Entries that the config already has were not added again.');
  if (entries.length > 0) append(config, entries);
  return { entries, notes: imported.notes };
}

/** Variables stay as they are written, since an import needs no credentials. Only the paths to include need them. */
function sourceOf(file: string): ConfigSource {
  const placeholders = new Placeholders(dirname(file));
  return new ConfigSource(file, undefined, (text, path, own) => {
    const fail = (message: string): never => {
      throw own.error(path, message);
    };
    return path[0] === 'include' ? placeholders.expand(text, path, fail) : text;
  });
}

function canonical(data: Plain): string {
  return JSON.stringify(data, (_, value) =>
    value?.constructor === Object ? Object.entries(value).sort(([a], [b]) => a.localeCompare(b)) : value,
  );
}

function inputsAt(path: string): DvtInput[] {
  const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
  const files = isFolder
    ? readdirSync(path, { recursive: true, encoding: 'utf8' })
        .filter((name) => /\.ya?ml$/.test(name))
        .sort()
        .map((name) => join(path, name))
    : [path];
  if (files.length === 0) throw new ConfigError(`${path} holds no YAML files.`);
  return files.map((file) => {
    const source = new YamlSource(file, DVT_TAGS);
    return { source, data: source.data(), isRange: isFolder === true && /^\d{4,}\./.test(basename(file)) };
  });
}

function bothTables({ source, target }: Partial<Sides<string>>): Sides<string> {
  if (source && target) return { source, target };
  throw new ConfigError(
    'A Hive reconciliation file does not name its tables. Add --source mart.schema.table --target lake.table.',
  );
}

/** DVT keeps its connections elsewhere, so their names mean something here only if the config uses them too. */
function namer(connections: Record<string, { type: string }>, given: Partial<Sides<string>>): Namer {
  const names = Object.keys(connections);
  return (side, dvtName, schema, table) => {
    const onlyChoice = names.length === 2 ? names[side === 'source' ? 0 : 1] : undefined;
    const chosen = given[side] ?? names.find((name) => name === dvtName) ?? onlyChoice;
    if (!chosen)
      throw new ConfigError(
        `The config has no connection ${dvtName}. Name the one to use with --${side}: ${names.join(', ')}.`,
      );
    // `--target lake.` and `--target lake.sales` replace DVT's schema.
    if (chosen.includes('.')) return `${chosen.replace(/\.$/, '')}.${tableName(table)}`;
    return tableName(chosen, schema, table);
  };
}

function append({ document, file }: YamlSource, entries: object[]): void {
  if (!isSeq(document.get('compare'))) document.set('compare', document.createNode([]));
  const list = document.get('compare');
  if (isSeq(list) && list.items.length === 0) list.flow = false;
  for (const entry of entries) {
    const node = document.createNode(entry, { aliasDuplicateObjects: false });
    visit(node, {
      Seq: (_, sequence) => void Object.assign(sequence, { flow: true }),
      Map: (_, map, ancestors) => void Object.assign(map, { flow: ancestors.length > 2 }),
      // Imported SQL must not be able to pull in an environment variable.
      Scalar: (_, scalar) =>
        void Object.assign(scalar, {
          value: typeof scalar.value === 'string' ? scalar.value.split('${').join('$${') : scalar.value,
        }),
    });
    document.addIn(['compare'], node);
  }
  writeFileSync(`${file}.new`, document.toString({ lineWidth: 0 }), { mode: statSync(file).mode });
  renameSync(`${file}.new`, file);
}
