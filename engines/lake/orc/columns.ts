import { LIMITS } from '../../../catalog/limits.ts';
import { say } from '../../../catalog/sentence.ts';
import { Unverifiable } from '../../errors.ts';
import { CopiedColumn, SCALARS } from '../copies/column.ts';
import { BitRuns, ByteRuns } from './byte-runs.ts';
import type { OrcType } from './messages.ts';
import type { Decoder, Leaf } from './scalars.ts';
import * as scalars from './scalars.ts';

export const KINDS = { list: 10, map: 11, struct: 12, union: 13 };

/** By ORC's numbers. VARCHAR is 16, and geometries, which are WKB, are 19 and 20. */
const SCALAR_KINDS: Record<number, (leaf: Leaf) => Decoder> = {
  0: scalars.boolean,
  1: scalars.tinyint,
  2: scalars.smallint,
  3: scalars.int,
  4: scalars.bigint,
  5: scalars.float,
  6: scalars.double,
  7: scalars.text,
  8: scalars.binary,
  9: scalars.timestamp,
  14: scalars.decimal,
  15: scalars.date,
  16: scalars.text,
  17: scalars.char,
  18: scalars.instant,
  19: scalars.binary,
  20: scalars.binary,
};

export interface Schema extends Pick<Leaf, 'times' | 'warnings'> {
  types: OrcType[];
}

/** The decoder of a type, and of all within it. It is asked for places, and finds which of them are NULL. */
export function decoderOf(schema: Schema, id: number, name: string): Decoder {
  const type = schema.types[id] as OrcType;
  const attributes = Object.fromEntries(type.attributes.map(({ key, value }) => [key, value]));
  const { column, open } =
    SCALAR_KINDS[type.kind]?.({ ...schema, ...type, name, id, attributes }) ?? nested(schema, id, name);
  if (attributes['iceberg.id']) column.id = Number(attributes['iceberg.id']);
  return {
    column,
    open: (stripe) => {
      const flags = stripe.has(id, 'present') ? new BitRuns(stripe.stream(id, 'present')) : undefined;
      const addValues = open(stripe);
      return (places) => {
        let values = 0;
        for (let left = places; left > 0; left--) {
          const flag = flags ? flags.next() : 1;
          column.present.addByte(flag);
          values += flag;
        }
        addValues(values);
      };
    },
  };
}

function nested(schema: Schema, id: number, name: string): Decoder {
  const { kind, children, names } = schema.types[id] as OrcType;
  // A type comes before those within it, which rules out a loop.
  if (children.some((child) => child <= id)) throw new RangeError('types out of order');
  const inner = (nameAt: (position: number) => string | undefined): Decoder[] =>
    children.map((child, position) => decoderOf(schema, child, nameAt(position) as string));
  if (kind === KINDS.list)
    return repeated(
      id,
      name,
      'list',
      inner(() => 'element'),
    );
  if (kind === KINDS.map)
    return repeated(
      id,
      name,
      'map',
      inner((position) => ['key', 'value'][position]),
    );
  if (kind === KINDS.struct)
    return struct(
      name,
      inner((position) => names[position]),
    );
  if (kind === KINDS.union)
    return union(
      id,
      name,
      inner((position) => `field${position}`),
    );
  throw new Unverifiable(say`An ORC file has a type that is not known here, with the number ${kind}.`);
}

const columnsOf = (decoders: Decoder[]): CopiedColumn[] => decoders.map(({ column }) => column);

function struct(name: string, fields: Decoder[]): Decoder {
  return {
    column: new CopiedColumn(name, 'struct', columnsOf(fields)),
    open: (stripe) => {
      const adders = fields.map((field) => field.open(stripe));
      return (count) => {
        for (const add of adders) add(count);
      };
    },
  };
}

function repeated(id: number, name: string, shape: 'list' | 'map', parts: Decoder[]): Decoder {
  const column = new CopiedColumn(name, shape, columnsOf(parts));
  const open: Decoder['open'] = (stripe) => {
    const runs = stripe.integers(id, 'lengths', 'unsigned');
    const addItems = struct(name, parts).open(stripe);
    return (count) => {
      let items = 0;
      for (const length of runs.numbers(count)) {
        if (length < 0 || length > LIMITS.rowBytes) throw new RangeError('no such length');
        column.lengths.addInt32(length);
        items += length;
      }
      addItems(items);
    };
  };
  return { column, open };
}

/** As Trino gives it: a struct of `tag` and a field for each variant, of which all but one are NULL. */
function union(id: number, name: string, variants: Decoder[]): Decoder {
  const tag = new CopiedColumn('tag', SCALARS.int);
  const open: Decoder['open'] = (stripe) => {
    const tags = new ByteRuns(stripe.stream(id, 'data'));
    const adders = variants.map((variant) => variant.open(stripe));
    return (count) => {
      for (let left = count; left > 0; left--) {
        const chosen = tags.next();
        if (chosen >= variants.length) throw new RangeError('no such variant');
        tag.present.addByte(1);
        tag.values.addInt32(chosen);
        for (const [position, { column }] of variants.entries()) {
          if (position === chosen) adders[position]?.(1);
          else column.present.addByte(0);
        }
      }
    };
  };
  return { column: new CopiedColumn(name, 'struct', [tag, ...columnsOf(variants)]), open };
}
