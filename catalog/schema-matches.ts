import { bareName, looseName, pairNames } from './names.ts';
import type { Sides, TablePattern } from './rules.ts';

/** The names in one schema, or in one folder of tables. */
export interface Schema {
  name: string;
  tables: string[];
  views: string[];
}

/** What one side holds. */
export interface Listing {
  schemas: Schema[];
  defaultSchema?: string;
  /** The URL chooses the default schema. */
  isChosen?: boolean;
  /** The same for two connections that see the same schemas. */
  catalog?: string;
  /** What could not be seen, and why. */
  problem?: string;
}

/** Where in the lake the tables of a mart's schema may be. */
export interface Place {
  schema: string;
  target: TablePattern;
  /** The mart's tables that a cycle would pair there. */
  paired: number;
  /** With those whose partner has a word more, as `dim_customer` has. */
  alike: number;
}

export interface SchemaMatch {
  schema: Schema;
  source: TablePattern;
  /** Absent where several fit equally well, and for a schema that is left out. */
  place?: Place;
  /** The other places that could be meant. */
  choices: Place[];
  /** The URL names another schema, and the lake has no place of this one's name. */
  isLeftOut?: boolean;
}

/** A later layer is preferred to an earlier one, and any to a copy. */
const STANDINGS: [words: RegExp, standing: number][] = [
  [/^(backups?|bak|bkp|old|archived?|copy|snapshots?|te?mp|test|dev|sandbox|trash)$/, -2],
  [/^(bronze|raw|landing|staging|stage|stg|ingest|inbox)$/, -1],
  [/^(silver|gold|curated|clean|cleansed|refined|conformed)$/, 1],
];

function wordsOf(name: string): string[] {
  return name.toLowerCase().match(/\p{L}+|\p{N}+/gu) ?? [];
}

function standingOf({ schema }: Place): number {
  return STANDINGS.find(([known]) => wordsOf(schema).some((word) => known.test(word)))?.[1] ?? 0;
}

export function isNamedAsLayer(name: string): boolean {
  return STANDINGS.some(([known]) => known.test(name.toLowerCase()));
}

/** The name, and what is left of it without its first or its last word. */
export function stemsOf(name: string): string[] {
  const words = wordsOf(name);
  return [words, words.slice(1), words.slice(0, -1)].map((some) => some.join('')).filter((stem) => stem !== '');
}

function patternFor(connection: string, side: Listing, schema: string, name = '*'): TablePattern {
  return { connection, schema: schema === '' || schema === side.defaultSchema ? undefined : schema, name };
}

function placeIn(lake: Listing, there: Schema, stems: Set<string>, mart: Schema): Place {
  const names = [...there.tables, ...there.views];
  const pairedAs = (prefix: string): number =>
    pairNames(
      mart.tables.map((table) => prefix + table),
      names,
    ).partners.size;
  const similar = mart.tables.filter((table) => stems.has(bareName(table))).length;
  const plain = similar > 0 ? pairedAs('') : 0;
  // Loaders that put all schemas in one place write `sales_orders`.
  const hasPrefix = mart.name !== '' && mart.tables.some((table) => stems.has(bareName(mart.name + table)));
  const prefixed = hasPrefix ? pairedAs(`${mart.name}_`) : 0;
  // Written out, such a name would be read as a template.
  const schema = there.name === mart.name && /[{*]/.test(there.name) ? '{schema}' : there.name;
  return {
    schema: there.name,
    target: patternFor('lake', lake, schema, prefixed > plain ? '{schema}_{table}' : '*'),
    paired: Math.max(plain, prefixed),
    alike: Math.max(similar, plain, prefixed),
  };
}

function best(places: Place[], score: (place: Place) => number): Place[] {
  const most = Math.max(...places.map(score));
  return places.filter((place) => score(place) === most);
}

function isNamesake(place: Place, schema: Schema): boolean {
  return schema.name !== '' && looseName(place.schema) === looseName(schema.name);
}

/** More than one means that the names cannot tell. */
function fittest(places: Place[], schema: Schema): Place[] {
  const most = Math.max(0, ...places.map(({ alike }) => alike));
  const namesakes = places.filter((place) => isNamesake(place, schema) && (place.alike > 0 || most === 0));
  if (namesakes.length > 0) return best(namesakes, (place) => Number(place.schema === schema.name));
  // A layer that lacks some tables is what a comparison is to find, so a complete backup must not win over it.
  const named = places.filter(({ alike }) => alike >= most / 2);
  // A raw layer keeps the mart's names, while the refined one that people will use may have none of them.
  const isOnlyRaw = named.every((place) => standingOf(place) < 0);
  const rivals = isOnlyRaw ? [...named, ...places.filter((place) => standingOf(place) > 0)] : named;
  const refined = best(rivals, (place) => Math.min(0, standingOf(place)));
  const fullest = best(refined, ({ alike }) => alike);
  return best(best(fullest, standingOf), ({ paired }) => paired);
}

/** For each schema of the mart that has tables, the place in the lake that fits it best, by names alone. */
export function matchSchemas({ source: mart, target: lake }: Sides<Listing>): SchemaMatch[] {
  const isOneCatalog = mart.catalog !== undefined && mart.catalog === lake.catalog;
  const offered = lake.schemas
    .filter(({ name }) => !lake.isChosen || name === lake.defaultSchema)
    .map((there) => ({ there, stems: new Set([...there.tables, ...there.views].flatMap(stemsOf)) }));
  const filled = mart.schemas.filter(({ tables }) => tables.length > 0);
  const hasChosen = mart.isChosen && filled.some(({ name }) => name === mart.defaultSchema);

  return filled.map((schema) => {
    const source = patternFor('mart', mart, schema.name);
    const places = offered
      .filter(({ there }) => !isOneCatalog || there.name !== schema.name)
      .map(({ there, stems }) => placeIn(lake, there, stems, schema));
    const isAsked = !hasChosen || schema.name === mart.defaultSchema;
    if (!isAsked && !places.some((place) => isNamesake(place, schema)))
      return { schema, source, choices: [], isLeftOut: true };

    // Of a lake that is empty or cannot be seen, one can only expect the mart's own layout.
    const expected = filled.length > 1 && !hasChosen && !lake.isChosen ? schema.name : '';
    const unseen = { schema: expected, target: patternFor('lake', lake, expected), paired: 0, alike: 0 };
    const found = offered.length > 0 ? fittest(places, schema) : [unseen];
    const place = found.length === 1 ? found[0] : undefined;
    const choices = places.filter((other) => other !== place && (other.alike > 0 || found.includes(other)));
    return { schema, source, place, choices: choices.sort((a, b) => b.alike - a.alike) };
  });
}
