export type FieldType =
  /** `countsNanoseconds` marks a type that is finer than `sql`. A value that needs the difference is not read. */
  | { kind: 'scalar'; sql: string; countsNanoseconds?: true }
  | { kind: 'array'; element: FieldType }
  | { kind: 'map'; key: FieldType; value: FieldType }
  | { kind: 'struct'; fields: TableField[] }
  | { kind: 'unsupported'; name: string };

/** A scalar in the spelling of `spelling.ts`; a list of items, of a struct's fields, or of a map's pairs. */
export type Constant = string | null | Constant[];

/** A column or struct field of a table's schema, and how it is found in a file. */
export interface TableField {
  name: string;
  type: FieldType;
  comment?: string;
  id?: number;
  /** With an `id`, these count only for stored fields that have none. */
  storedNames: string[];
  /** Its name among a file's `constants`. */
  constant?: string;
  /** Its value in a file that neither stores it nor has a constant for it. */
  initial?: Constant;
}

export function scalar(sql: string): FieldType {
  return { kind: 'scalar', sql };
}

const WIDEST_DECIMAL = 38;

/** Delta and Iceberg spell decimals alike. `names` holds the format's other types. */
export function primitiveType(written: string, names: Record<string, string>): FieldType {
  const [, precision, scale] = /^decimal\(\s*(\d+)\s*,\s*(\d+)\s*\)$/i.exec(written) ?? [];
  if (Number(precision) <= WIDEST_DECIMAL && Number(scale) <= Number(precision))
    return scalar(`DECIMAL(${precision},${scale})`);
  const name = written.toLowerCase().replace(/\s*[([]\s*\d+\s*[)\]]$/, '');
  return Object.hasOwn(names, name) ? scalar(names[name] as string) : { kind: 'unsupported', name: written };
}
