import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isSeq, visit } from 'yaml';
import { z } from 'zod';
import { LIMITS } from '../../catalog/limits.ts';
import type { SideName, Sides } from '../../catalog/rules.ts';
import { escaped, writeText } from '../edit.ts';
import { ConfigSource } from '../include.ts';
import { Placeholders } from '../placeholders.ts';
import { entry as entrySchema } from '../schema.ts';
import { type Plain, YamlSource } from '../source.ts';
import { ConfigError } from '../text.ts';
import { validate } from '../validation.ts';
import { DVT_TAGS, type DvtInput, importDvt, type Namer } from './dvt.ts';
import { importHive } from './hive.ts';
import { type Imported, tableName } from './imported.ts';
import { importSheet, type SheetNamer } from './sheet.ts';

const outline = z.object({
  connections: z.record(z.string(), z.looseObject({ type: z.string() })),
  compare: z.array(z.looseObject({ source: z.string(), target: z.string().nullish() })),
});

type Outline = z.output<typeof outline>;

/**
 * Adds the entries that a mapping sheet, or a DVT or Hive reconciliation file, describes to a config, keeping its
 * comments. `given` are tables for a Hive file, and connections for the others.
 */
export function importInto(configFile: string, path: string, given: Partial<Sides<string>>): Imported {
  const config = sourceOf(configFile);
  const written = validate(outline, config.merged, config);
  const { connections, compare } = written;
  if (/\.(xls[xmb]?|ods)$/i.test(path)) throw new ConfigError(`${path} is a workbook. Save its sheet as CSV.`);
  const isSheet = /\.(csv|tsv|txt)(\.gz)?$/i.test(path);
  const imported = isSheet ? importSheet(path, sheetNamer(written, given)) : importYaml(path, connections, given);

  const present = new Set(compare.map((entry) => canonical(entry as Plain)));
  const absent = imported.entries.filter((entry) => !present.has(canonical(asWritten(entry))));
  // A sheet has one entry for each pair of tables, and the config's may have been refined since the last import.
  const pairs = new Set(isSheet ? compare.map(pairOf) : []);
  const entries = absent.filter((entry) => !pairs.has(pairOf(entry)));
  for (const entry of entries) {
    const valid = validate(entrySchema, asWritten(entry), new YamlSource(path, [], ''));
    const unknown = [valid.source, valid.target].find(
      (table) => table && !Object.hasOwn(connections, table.connection),
    );
    if (unknown)
      throw new ConfigError(
        `${configFile} has no connection ${unknown.connection}. It has: ${Object.keys(connections).join(', ')}.`,
      );
  }
  const notes = [
    ...imported.notes,
    ...absent
      .filter((entry) => pairs.has(pairOf(entry)))
      .map(({ source }) => `${source}: the config's entry differs from the sheet, and was left as it is.`),
  ];
  if (absent.length < imported.entries.length) notes.push('Entries that the config already has were not added again.');
  if (entries.length > 0) append(config, entries);
  return { entries, notes };
}

function importYaml(path: string, connections: Outline['connections'], given: Partial<Sides<string>>): Imported {
  const inputs = inputsAt(path);
  const [{ source, data }] = inputs as [DvtInput];
  if (data === null || typeof data !== 'object' || Array.isArray(data) || !('validations' in data || 'key' in data)) {
    throw new ConfigError(
      `${source.file} is neither a DVT file, which has \`validations\`, nor a Hive reconciliation file, which has \`key\`, nor a mapping sheet, whose name ends in .csv.`,
    );
  }
  return 'validations' in data
    ? importDvt(inputs, namer(connections, given))
    : importHive(source, data, bothTables(given));
}

function pairOf({ source, target }: { source: string; target?: string | null }): string {
  return JSON.stringify([source, target]).toLowerCase();
}

/** As it will be read from the config. */
function asWritten(entry: object): Plain {
  return JSON.parse(escaped(JSON.stringify(entry, (_, value) => (typeof value === 'boolean' ? String(value) : value))));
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
    return tableOn(chosen, schema, table);
  };
}

function sheetNamer(config: Outline, given: Partial<Sides<string>>): SheetNamer {
  const names = Object.keys(config.connections);
  const usual = { source: usualConnection('source', config), target: usualConnection('target', config) };
  return (side, { system, schema, name }) => {
    const chosen = given[side] ?? names.find((own) => own.toLowerCase() === system?.toLowerCase()) ?? usual[side];
    if (!chosen)
      throw new ConfigError(`Name the connection of the ${side} tables with --${side}: ${names.join(', ')}.`);
    return tableOn(chosen, schema, name);
  };
}

/** The only one that the config's entries have on that side. Failing that, one of two: files are the lake. */
function usualConnection(side: SideName, { connections, compare }: Outline): string | undefined {
  const used = new Set(compare.flatMap((entry) => entry[side]?.split('.', 1) ?? []));
  if (used.size > 0) return used.size === 1 ? [...used][0] : undefined;
  const isLake = (name: string): number => Number(connections[name]?.type === 'files');
  const names = Object.keys(connections).sort((a, b) => isLake(a) - isLake(b));
  return names.length === 2 ? names[side === 'source' ? 0 : 1] : undefined;
}

/** `--target lake.` and `--target lake.sales` replace the schema. */
function tableOn(chosen: string, schema: string | null | undefined, table: string): string {
  return chosen.includes('.') ? `${chosen.replace(/\.$/, '')}.${tableName(table)}` : tableName(chosen, schema, table);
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
      Scalar: (_, scalar) =>
        void Object.assign(scalar, {
          value: typeof scalar.value === 'string' ? escaped(scalar.value) : scalar.value,
        }),
    });
    document.addIn(['compare'], node);
  }
  const text = document.toString({ lineWidth: 0 });
  if (Buffer.byteLength(text) > LIMITS.configBytes)
    throw new ConfigError(
      `${file} would grow past the limit of ${LIMITS.configBytes / 2 ** 20} MiB. Import a part at a time, and move each to a file under \`include\`.`,
    );
  writeText(file, text);
}
