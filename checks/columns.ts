import type { ResolvedOptions } from '../catalog/column-options.ts';
import { computedColumns, nullMarkersOf, nullOptionsOf, resolveColumns } from '../catalog/column-pairs.ts';
import { LIMITS } from '../catalog/limits.ts';
import { mentions } from '../catalog/lineage/formulas.ts';
import { didYouMean, nameIndex } from '../catalog/names.ts';
import type { PlannedPair } from '../catalog/pairing.ts';
import { type ColumnOptions, onBothSides, otherSide, SIDES, type SideName, type Sides } from '../catalog/rules.ts';
import { say, words } from '../catalog/sentence.ts';
import { type Column, naturalKey, type Table } from '../catalog/table.ts';
import { familyOf, type LogicalType } from '../catalog/types.ts';
import type { Operand, Snapshot } from '../engines/engine.ts';
import { Unverifiable } from '../engines/errors.ts';
import { type ComparedColumn, dated } from './comparison.ts';
import { type IdleOption, ONLY_SCHEMA, OptionUses, optionsOfTypes, readsRows } from './idle-options.ts';
import type { Position } from './logs/position.ts';
import { positionIn } from './logs/position-column.ts';
import { operandOf } from './operand.ts';
import { rekeyedColumn } from './rekeying/columns.ts';
import { describeOptions, fitOptions } from './values/options.ts';
import { valueRule } from './values/rule.ts';
import { pooledSpellings } from './values/spelling.ts';

export interface ColumnPairing {
  columns: ComparedColumn[];
  key: ComparedColumn[];
  /** The stored columns that have a partner, also where they are ignored or computed. */
  partners: Sides<Column>[];
  /** For a column of either side, the texts that a condition takes for NULL. */
  nullMarkers: Map<Column, string[]>;
  /** By a compared column's name, the options that fit its types. */
  optionsOf: Map<string, ColumnOptions>;
  /** Beside a natural key it is not among `columns`: the key map stands for it. */
  surrogate?: ComparedColumn;
  /** Source columns without a partner, each with the name under which one was sought. */
  missing: { name: string; sought: string }[];
  extra: Column[];
  /** Those of them that are ignored, or that order a change log. */
  expected: Column[];
  /** What `latest_by` names. */
  positions: Position[];
  ignored: { name: string; partner?: Column }[];
  /** Key columns whose tolerance was not applied. */
  exactKeys: string[];
  applied: string[];
  /** Those of them that take no effect, since no row is read. */
  unapplied: string[];
  /** The options of lake columns that are not compared, as a result lists them. They are no part of a streak's rules. */
  ofUncompared: string[];
  idle: IdleOption[];
}

interface Pair {
  name: string;
  operands: Sides<Operand>;
  resolved: ResolvedOptions;
}

/** Pairs the columns of two pinned tables, and gives each pair its rule. */
export async function pairColumns(plan: PlannedPair, snapshots: Sides<Snapshot>): Promise<ColumnPairing> {
  const { source, target } = snapshots;
  if (Math.max(source.columns.length, target.columns.length) > LIMITS.columns) {
    throw new Unverifiable(say`The table has more than the limit of ${LIMITS.columns} columns.`);
  }
  const computed = computedColumns(source.columns, plan.rules);
  const sources = [...source.columns, ...computed];
  const { resolved, unknown, partners, ambiguous, lakeOnly } = resolveColumns(sources, target.columns, plan.rules);
  const names = source.columns.map((column) => column.name);
  if (unknown[0] !== undefined) throw noSuchColumn('columns', unknown[0], names);

  if (ambiguous[0]) {
    const [name, rivals] = ambiguous[0];
    throw new Unverifiable(
      say`The partner of the column ${words(name)} is ambiguous (${words(rivals.join(', '))}). Name it exactly with \`target\`.`,
    );
  }
  const pairs: Pair[] = [];
  const pairing: ColumnPairing = {
    columns: [],
    key: [],
    nullMarkers: nullMarkersOf({ resolved, partners, lakeOnly }),
    partners: source.columns.flatMap((column) => {
      const partner = partners.get(column);
      return partner ? [{ source: column, target: partner }] : [];
    }),
    optionsOf: new Map(),
    missing: [],
    extra: [...lakeOnly.keys()],
    expected: [],
    positions: [],
    ignored: [],
    exactKeys: [],
    applied: [],
    unapplied: [],
    ofUncompared: [],
    idle: [],
  };
  const uses = new OptionUses();
  for (const [column, entry] of resolved) {
    const { ignore, expression, target: sought = column.name } = entry.options;
    const partner = partners.get(column);
    if (ignore) {
      pairing.applied.push(`${column.name}: ignore: ${ignore}`);
      pairing.ignored.push({ name: column.name, partner });
      uses.record(entry, ['ignore', 'target'], `${column.name} is ignored`);
    } else if (!partner && expression?.target === undefined) {
      pairing.missing.push({ name: column.name, sought });
      // That is an error already.
      uses.record(entry, Object.keys(entry.options));
    } else {
      const sql = onBothSides((side) => expression?.[side] && dated(expression[side], plan.asOf));
      const isTolerant = Number(entry.options.tolerance?.amount ?? 0) > 0;
      const operands = {
        source: await operandOf(source, column, sql.source, isTolerant),
        target: await operandOf(target, partner ?? column, sql.target, isTolerant),
      };
      pairs.push({ name: column.name, operands, resolved: entry });
    }
  }

  const keyNames = keyOf(plan, pairs, [...names, ...computed.map(({ name }) => name)], pairing);
  const surrogate = surrogateOf(plan, pairs, pairing);
  const rekeyed = new Map(pairs.map((pair) => [pair.name, rekeyedColumn(plan, pair, pair === surrogate)]));
  const fitted = pairs
    .filter(({ name }) => !rekeyed.get(name))
    .map(({ name, operands, resolved: entry }) => {
      const types = onBothSides((side) => operands[side].column.type);
      const fit = fitOptions(name, types, entry);
      const [mart, lake] = SIDES.map((side) => operands[side].column.nativeType);
      const taken = readsRows(plan) ? fit.options : optionsOfTypes(fit.options);
      const listed = describeOptions(name, taken);
      pairing.unapplied.push(...describeOptions(name, fit.options).filter((option) => !listed.includes(option)));
      const why = readsRows(plan) ? `${name} is ${mart} in the mart and ${lake} in the lake` : ONLY_SCHEMA;
      uses.record(entry, Object.keys(taken), why);
      return { name, operands, types, ...fit };
    });
  const spelled = fitted.filter(({ domain }) => domain === 'number' || domain === 'instant');
  const spellings = onBothSides((side) => pooledSpellings(spelled.map(({ types }) => types[side])));
  for (const { name, operands, types, domain, options } of fitted) {
    if (keyNames.includes(name) && options.tolerance) {
      pairing.exactKeys.push(name);
      delete options.tolerance;
    }
    const sides = onBothSides((side) => ({ value: operands[side], peer: peerOf(types, side) }));
    pairing.columns.push({ name, sides, rule: valueRule({ name, types, domain, options, spellings }) });
    pairing.optionsOf.set(name, options);
    pairing.applied.push(...describeOptions(name, options));
  }
  for (const { name, resolved: entry } of pairs) {
    const own = rekeyed.get(name);
    if (!own) continue;
    uses.record(entry, [...Object.keys(own.options), 'references'], `${name} is compared by a key map`);
    if (name === surrogate?.name) pairing.surrogate = own.column;
    if (own.column.references) pairing.columns.push(own.column);
    pairing.applied.push(
      ...describeOptions(name, own.options),
      ...(name === surrogate?.name ? [`${name}: surrogate`] : []),
    );
  }
  pairing.key = keyNames.flatMap((name) => pairing.columns.filter((column) => column.name === name));

  const positioned = columnsNamed('latest_by', plan.rules.latest_by ?? [], target.columns);
  for (const [column, entry] of lakeOnly) {
    const why = positioned.includes(column)
      ? `it does not bear on the order of ${column.name}`
      : `only the lake has ${column.name}`;
    const ofNulls = nullOptionsOf(entry.options);
    const conditions = [plan.rules.deleted_when, plan.rules.where?.target];
    const isTested = familyOf(column.type) === 'text' && conditions.some((sql) => mentions(sql ?? '', column.name));
    uses.record(entry, isTested ? ['ignore', ...Object.keys(ofNulls)] : ['ignore'], why);
    if (isTested && !positioned.includes(column)) pairing.ofUncompared.push(...describeOptions(column.name, ofNulls));
    if (!entry.options.ignore) continue;
    pairing.expected.push(column);
    pairing.ofUncompared.push(`${column.name}: ignore: ${entry.options.ignore}`);
  }
  for (const column of positioned) {
    const partner = sources.find((own) => partners.get(own) === column);
    const entry = (partner ? resolved.get(partner) : lakeOnly.get(column)) as ResolvedOptions;
    const compared = fitted.find(({ name }) => name === partner?.name);
    const { position, used } = await positionIn(plan, target, { column, entry, partner, compared, spellings });
    uses.record(entry, Object.keys(used));
    pairing.positions.push(position);
    pairing.expected.push(column);
    if (!compared) pairing.ofUncompared.push(...describeOptions(partner?.name ?? column.name, used));
  }
  pairing.idle = uses.idleIn(plan.rules.layers);
  return pairing;
}

function surrogateOf(
  { rules: { surrogate } }: PlannedPair,
  pairs: Pair[],
  { missing }: ColumnPairing,
): Pair | undefined {
  if (surrogate === undefined) return undefined;
  const [found] = columnsNamed<{ name: string }>('surrogate', [surrogate], [...pairs, ...missing]);
  return pairs.find((pair) => pair === found);
}

/** Padding is forgiven only where the mart's column has it. */
function peerOf(types: Sides<LogicalType>, side: SideName): LogicalType {
  const peer = types[otherSide(side)];
  return side === 'source' && peer.kind === 'text' ? { ...peer, padded: false } : peer;
}

export function noSuchColumn(option: string, name: string, names: string[]): Unverifiable {
  return new Unverifiable(
    say`\`${words(option)}\` names ${words(name)}, which is not a compared column of the table.${words(didYouMean(name, names))}`,
  );
}

export function columnsNamed<T extends { name: string }>(option: string, names: string[], columns: T[]): T[] {
  const find = nameIndex(columns, (column) => column.name);
  return names.map((name) => {
    const [found, rival] = find(name);
    if (!found || rival)
      throw noSuchColumn(
        option,
        name,
        columns.map((column) => column.name),
      );
    return found;
  });
}

function keyOf(
  { rules, source, target }: PlannedPair,
  pairs: Pair[],
  names: string[],
  { missing }: ColumnPairing,
): string[] {
  if (rules.key) {
    const key = columnsNamed(
      'key',
      rules.key,
      names.map((name) => ({ name })),
    ).map(({ name }) => name);
    // The absent column is reported as such; the other columns are still compared.
    if (missing.some(({ name }) => key.includes(name))) return [];
    return columnsNamed('key', key, pairs).map(({ name }) => name);
  }
  const declared = (table: Table | undefined, side: SideName): string[] => {
    const byOwnName = new Map(pairs.map((pair) => [pair.operands[side].column.name, pair.name]));
    const indexes =
      table?.indexes.filter((index) => index.columns.every((name) => name !== null && byOwnName.has(name))) ?? [];
    return table ? naturalKey({ ...table, indexes }).map((name) => byOwnName.get(name) as string) : [];
  };
  const key = declared(source.table, 'source');
  return key.length > 0 || rules.latest_by ? key : declared(target.table, 'target');
}
