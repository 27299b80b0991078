import { plannedColumns, resolveColumns } from './column-pairs.ts';
import { didYouMean, groupBy, isGlob, looseName, nameIndex } from './names.ts';
import type { Reference } from './pairing.ts';
import { type PlannedPair, refId } from './pairing.ts';
import { type Column, naturalKey, tableId } from './table.ts';

export const sameName = (a: string, b: string): boolean => looseName(a) === looseName(b);

const refused = (pair: PlannedPair, message: string): PlannedPair => ({
  ...pair,
  settled: pair.settled ?? { verdict: 'unverified', message },
});

/** Says for each pair which columns go through which key map, and settles those for which that cannot work. */
export function withReferences(planned: PlannedPair[]): PlannedPair[] {
  const pairs = planned.map(withSurrogate);
  const finder = new DimensionFinder(pairs);
  return pairs.map((pair) => (pair.settled ? pair : linked(pair, finder)));
}

/** Fills in what the catalog knows: the natural key beside a surrogate, or the id that `match` pairs. */
function withSurrogate(pair: PlannedPair): PlannedPair {
  const { rules, source } = pair;
  if (rules.match) {
    const declared = rules.key ?? (source.table ? naturalKey(source.table) : []);
    const surrogate = rules.surrogate ?? (declared.length === 1 ? declared[0] : undefined);
    if (surrogate === undefined)
      return refused(pair, '`match` needs the one column that numbers the rows. Name it as `surrogate`.');
    if (rules.key?.some((name) => !sameName(name, surrogate)))
      return refused(pair, '`match` is for a table without a natural key. Remove either it or `key`.');
    return { ...pair, rules: { ...rules, surrogate, key: [surrogate] } };
  }
  const { surrogate } = rules;
  if (surrogate === undefined) return pair;
  const isSurrogate = (name: string | null): boolean => name !== null && sameName(name, surrogate);
  const indexes = source.table?.indexes.filter(({ columns }) => !columns.some(isSurrogate)) ?? [];
  const key = rules.key ?? (source.table ? naturalKey({ ...source.table, indexes }) : []);
  if (key.length === 0 || key.some(isSurrogate))
    return refused(pair, `\`surrogate\` needs a natural \`key\` without ${surrogate}, or \`match\` if there is none.`);
  return { ...pair, rules: { ...rules, key } };
}

function linked(pair: PlannedPair, finder: DimensionFinder): PlannedPair {
  const { rules } = pair;
  const references: Reference[] = [];
  const { resolved } = resolveColumns(knownColumns(pair), pair.target.table?.columns ?? [], rules);
  for (const [{ name }, { options }] of resolved) {
    const isSurrogate = rules.surrogate !== undefined && sameName(name, rules.surrogate);
    if (isSurrogate || options.ignore || options.references === false) continue;
    const written = options.references;
    const [found, rival] = written === undefined ? finder.declared(pair, name) : finder.named(pair, written);
    if (rival) return refused(pair, `${name} may refer to ${found?.id} or ${rival.id}. Name one as \`references\`.`);
    if (found) references.push({ column: name, dimension: found.id });
    else if (written !== undefined) return refused(pair, finder.absence(name, written));
  }
  if (rules.match) references.push({ column: rules.surrogate as string, dimension: pair.id });
  if (references.length === 0) return pair;
  // Both carry a judgement over from one moment to another, at which the key map may be another.
  const refusal = rules.lag ? '`lag`' : rules.watermark === undefined ? undefined : '`watermark`';
  return refusal
    ? refused(pair, `${refusal} cannot be used where a column (${references[0]?.column}) is compared by a key map.`)
    : { ...pair, references };
}

/** A query has no columns in the catalog, and a computed column is in none. */
function knownColumns({ source, rules }: PlannedPair): Column[] {
  const own = source.table?.columns ?? [];
  const find = nameIndex(own, ({ name }) => name);
  const written = rules.layers
    .filter((layer) => layer.forOneTable)
    .flatMap((layer) => layer.columns.map(([name]) => name))
    .filter((name) => !isGlob(name) && find(name).length === 0);
  return [...own, ...[...new Set(written)].map((name): Column => ({ name, nativeType: '', type: { kind: 'other' } }))];
}

class DimensionFinder {
  private readonly dimensions: PlannedPair[];
  private readonly lookups: ((name: string) => PlannedPair[])[];
  private readonly bySource: Map<string, PlannedPair[]>;

  constructor(pairs: PlannedPair[]) {
    const dimensions = pairs.filter(({ rules }) => rules.surrogate !== undefined);
    this.dimensions = dimensions;
    const spellings: ((pair: PlannedPair) => string)[] = [
      ({ id }) => id,
      ({ source }) => `${source.schema}.${source.name}`,
      ({ source }) => `${source.connection}.${source.name}`,
      ({ source }) => source.name,
    ];
    this.lookups = spellings.map((spell) => nameIndex(dimensions, spell));
    this.bySource = groupBy(pairs, ({ source }) => refId(source));
  }

  named(from: PlannedPair, written: string): PlannedPair[] {
    return nearest(from, this.lookups.map((find) => find(written)).find((found) => found.length > 0) ?? []);
  }

  /** Were a foreign key to a surrogate compared as it stands, old numbers left in the lake would pass. */
  declared(from: PlannedPair, column: string, seen = new Set<string>()): PlannedPair[] {
    const place = JSON.stringify([from.id, column]);
    if (this.dimensions.length === 0 || seen.has(place)) return [];
    seen.add(place);
    const found = (from.source.table?.foreignKeys ?? []).flatMap(({ columns, references }) => {
      const referred = references.columns[columns.indexOf(column)];
      if (referred === undefined) return [];
      const parents = this.bySource.get(tableId(from.source.connection, references)) ?? [];
      return parents.flatMap((parent) => {
        if (parent.rules.surrogate !== undefined && sameName(parent.rules.surrogate, referred)) return parent;
        // A subtype's key is itself a reference, and passes it on.
        const written = plannedColumns(parent).find(({ column }) => column.name === referred)?.options.references;
        return written === undefined
          ? this.declared(parent, referred, seen)
          : written
            ? this.named(parent, written)
            : [];
      });
    });
    return nearest(from, [...new Set(found)]);
  }

  absence(column: string, written: string): string {
    const hint = didYouMean(
      written,
      this.dimensions.map(({ source }) => source.name),
    );
    return `${column} \`references\` ${written}, which is no compared table with a \`surrogate\` or \`match\`.${hint}`;
  }
}

/** Of several tables with one name, the one that lies beside the table that refers to it. */
function nearest({ source, target }: PlannedPair, candidates: PlannedPair[]): PlannedPair[] {
  const preferences: ((pair: PlannedPair) => boolean)[] = [
    (pair) => pair.source.connection === source.connection,
    (pair) => pair.source.schema === source.schema,
    (pair) => pair.target.connection === target.connection,
  ];
  return preferences.reduce((left, holds) => (left.some(holds) ? left.filter(holds) : left), candidates);
}

/** The references without which the table's own key map cannot be made. */
export function referencesInKey({ references = [], rules }: PlannedPair): Reference[] {
  return rules.match ? [] : references.filter(({ column }) => rules.key?.some((name) => sameName(name, column)));
}
