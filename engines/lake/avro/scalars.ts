import { CopiedColumn, SCALARS, type Scalar, timeScalar, timestampScalar } from '../copies/column.ts';
import { DecimalColumn } from '../copies/decimals.ts';
import { TimestampColumn } from '../copies/timestamps.ts';
import type { Cursor } from './cursor.ts';

/** A column, and how a value that is not NULL is added to it. */
export interface Decoder {
  column: CopiedColumn;
  add(cursor: Cursor): void;
}

/** What a schema may say of a scalar. */
export interface ScalarSchema {
  type: string;
  logicalType?: string;
  size?: number;
  symbols?: string[];
  precision?: number;
  scale?: number;
  /** Iceberg's mark. Without it, a timestamp is an instant. */
  'adjust-to-utc'?: boolean;
}

const BILLION = 1_000_000_000n;

/** As the specification demands, a logical type that is unknown, or does not fit its type, is ignored. */
export function scalarDecoder(name: string, schema: ScalarSchema): Decoder {
  const { type, logicalType = '', size = 0 } = schema;
  const isZoned = !logicalType.startsWith('local-') && schema['adjust-to-utc'] !== false;
  switch (`${type} ${logicalType.replace('local-', '')}`) {
    case 'int date':
      return int(name, SCALARS.date);
    case 'int time-millis':
      return int(name, timeScalar('MILLIS'));
    case 'long time-micros':
      return long(name, timeScalar('MICROS'));
    case 'long timestamp-millis':
      return long(name, timestampScalar('MILLIS', isZoned));
    case 'long timestamp-micros':
      return long(name, timestampScalar('MICROS', isZoned));
    case 'long timestamp-nanos':
      return nanoseconds(name, isZoned);
    case 'bytes decimal':
    case 'fixed decimal':
      return decimal(name, schema);
    case 'fixed uuid':
      return size === 16 ? asStored(name, SCALARS.uuid, size) : untyped(name, schema);
    case 'fixed duration':
      return size === 12 ? asStored(name, SCALARS.interval, size) : untyped(name, schema);
    default:
      return untyped(name, schema);
  }
}

function untyped(name: string, schema: ScalarSchema): Decoder {
  switch (schema.type) {
    case 'boolean':
      return plain(name, SCALARS.boolean, (values, cursor) => values.addByte(Math.min(1, cursor.byte())));
    case 'int':
      return int(name, SCALARS.int);
    case 'long':
      return long(name, SCALARS.bigint);
    case 'float':
      return asStored(name, SCALARS.float, 4);
    case 'double':
      return asStored(name, SCALARS.double, 8);
    case 'string':
    case 'bytes':
    case 'fixed':
      return plain(name, schema.type === 'string' ? SCALARS.text : SCALARS.binary, (values, cursor) => {
        const start = cursor.skip(sizeOf(schema, cursor));
        values.addSized(cursor.bytes, start, cursor.at);
      });
    case 'enum': {
      const symbols = (schema.symbols ?? []).map((symbol) => Buffer.from(symbol));
      return plain(name, SCALARS.text, (values, cursor) => values.addSized(chosen(symbols, cursor)));
    }
    default:
      throw new RangeError('an unknown type');
  }
}

/** The one whose position comes next. */
export function chosen<Item>(items: Item[], cursor: Cursor): Item {
  const item = items[cursor.int()];
  if (item === undefined) throw new RangeError('no such choice');
  return item;
}

const sizeOf = ({ type, size = 0 }: ScalarSchema, cursor: Cursor): number =>
  type === 'fixed' ? size : cursor.length();

function plain(name: string, shape: Scalar, add: (values: CopiedColumn['values'], cursor: Cursor) => void): Decoder {
  const column = new CopiedColumn(name, shape);
  return { column, add: (cursor) => add(column.values, cursor) };
}

function int(name: string, shape: Scalar): Decoder {
  return plain(name, shape, (values, cursor) => values.addInt32(cursor.int()));
}

function long(name: string, shape: Scalar): Decoder {
  return plain(name, shape, (values, cursor) => values.addInt64(cursor.long()));
}

/** For a type that Avro and Parquet store alike. */
function asStored(name: string, shape: Scalar, bytes: number): Decoder {
  return plain(name, shape, (values, cursor) => values.add(cursor.bytes, cursor.skip(bytes), cursor.at));
}

function nanoseconds(name: string, isZoned: boolean): Decoder {
  const column = new TimestampColumn(name, isZoned);
  const add: Decoder['add'] = (cursor) => {
    const all = cursor.long();
    const nanos = ((all % BILLION) + BILLION) % BILLION;
    column.add(Number((all - nanos) / BILLION), Number(nanos));
  };
  return { column, add };
}

/** Its digits are in two's complement, the highest byte first. */
function decimal(name: string, schema: ScalarSchema): Decoder {
  const scale = Number(schema.scale ?? 0);
  const column = new DecimalColumn(name, Number(schema.precision ?? 0), scale);
  const add: Decoder['add'] = (cursor) => {
    const size = sizeOf(schema, cursor);
    const start = cursor.skip(size);
    const digits =
      size <= 6
        ? BigInt(cursor.bytes.readIntBE(start, size))
        : BigInt.asIntN(size * 8, BigInt(`0x${cursor.bytes.toString('hex', start, cursor.at)}`));
    column.add(digits, scale);
  };
  return { column, add };
}
