/** What a column holds, in terms that are the same for every engine. */
export type LogicalType =
  | { kind: 'boolean' }
  | { kind: 'integer'; bits: number; signed: boolean; bitField?: boolean }
  /** NUMERIC(5,-2) holds whole numbers, so its `scale` is 0. Only `negativeScale` keeps the -2. */
  | { kind: 'decimal'; precision?: number; scale?: number; negativeScale?: number; money?: boolean }
  | { kind: 'float'; bits: 32 | 64 }
  | TextType
  | { kind: 'date' }
  | { kind: 'timestamp'; digits: number; zoned: boolean }
  | { kind: 'time'; digits: number }
  | { kind: 'interval' }
  | { kind: 'uuid' }
  | { kind: 'json'; variant?: boolean }
  | { kind: 'binary' }
  | { kind: 'array'; element: LogicalType }
  | { kind: 'struct'; fields: Field[] }
  | { kind: 'map'; key: LogicalType; value: LogicalType }
  | { kind: 'null' }
  /** `bits` is the length of PostgreSQL's BIT(n), whose text is that many zeros and ones. */
  | { kind: 'other'; meaning?: Meaning; bits?: number };

/** What the text of a type stands for. To everything but the comparison of values, such a type is just text. */
export type Meaning = { is: 'hstore' } | RangeMeaning | GeometryMeaning;

export interface RangeMeaning {
  is: 'range';
  bound: LogicalType;
  /** Of whole numbers or dates, so that each value has a next one. */
  discrete: boolean;
  /** A multirange. */
  multiple: boolean;
}

export interface GeometryMeaning {
  is: 'geometry';
  /** Of all the column's values, where they do not each carry their own. */
  srid?: string;
}

export interface Field {
  name: string;
  type: LogicalType;
}

export interface TextType {
  kind: 'text';
  length?: number;
  /** CHAR(n): trailing spaces are padding. */
  padded?: boolean;
  /** A comma-separated set of labels. */
  labels?: boolean;
  /** Text only because its container has no types (CSV, a partition path): it takes its partner's type. */
  untyped?: boolean;
  spelling?: SpellingsByLayout;
  /** Every value was written as a JSON number. */
  jsonNumbers?: boolean;
}

/** Files of one layout, such as those with one separator, are taken to spell alike. Another's may have another writer. */
export type SpellingsByLayout = Record<string, Spellings>;

/** How many values of an untyped column can be read in one way only, or in two. */
export interface Spellings {
  decimalPoint: number;
  decimalComma: number;
  /** Like 1.234 where the file's separator hints at decimal commas, or like 1,234 anywhere. */
  eitherDecimal: number;
  /** Like 1.234, in any file. */
  lonePoint: number;
  /** Like 1,234. */
  loneComma: number;
  dayFirst: number;
  monthFirst: number;
  eitherOrder: number;
  /** Dates whose century is not written. */
  shortYear: number;
}

export function noSpellings(): Spellings {
  return {
    decimalPoint: 0,
    decimalComma: 0,
    eitherDecimal: 0,
    lonePoint: 0,
    loneComma: 0,
    dayFirst: 0,
    monthFirst: 0,
    eitherOrder: 0,
    shortYear: 0,
  };
}

export function addSpellings(a: Spellings, b: Spellings): Spellings {
  const sum = { ...a };
  for (const key of Object.keys(sum) as (keyof Spellings)[]) sum[key] += b[key];
  return sum;
}

export function addByLayout(a: SpellingsByLayout, b: SpellingsByLayout): SpellingsByLayout {
  const sum = { ...a };
  for (const [layout, counts] of Object.entries(b)) sum[layout] = addSpellings(sum[layout] ?? noSpellings(), counts);
  return sum;
}

/** Types of one family can hold equal values. */
export type Family = 'number' | 'instant' | 'duration' | 'text' | 'uuid' | 'json' | 'binary' | 'nested' | 'null';

const FAMILIES: Record<LogicalType['kind'], Family> = {
  boolean: 'number',
  integer: 'number',
  decimal: 'number',
  float: 'number',
  date: 'instant',
  timestamp: 'instant',
  time: 'duration',
  interval: 'duration',
  text: 'text',
  other: 'text',
  uuid: 'uuid',
  json: 'json',
  binary: 'binary',
  array: 'nested',
  struct: 'nested',
  map: 'nested',
  null: 'null',
};

export function familyOf(type: LogicalType): Family {
  return FAMILIES[type.kind];
}

export function meaningOf(type: LogicalType): Meaning | undefined {
  return 'meaning' in type ? type.meaning : undefined;
}

/** The n of a BIT(n). */
export function bitLengthOf(type: LogicalType): number | undefined {
  return type.kind === 'other' || (type.kind === 'integer' && type.bitField) ? type.bits : undefined;
}

export function isUntyped(type: LogicalType): boolean {
  return type.kind === 'text' && type.untyped === true;
}

export function childTypes(type: LogicalType): LogicalType[] {
  if (type.kind === 'array') return [type.element];
  if (type.kind === 'map') return [type.key, type.value];
  return type.kind === 'struct' ? type.fields.map((field) => field.type) : [];
}

export function nestingDepth(type: LogicalType): number {
  return Math.max(0, ...childTypes(type).map((child) => 1 + nestingDepth(child)));
}
