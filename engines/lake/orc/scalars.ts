import { CopiedColumn, SCALARS, type Scalar, timeScalar, timestampScalar } from '../copies/column.ts';
import { DecimalColumn } from '../copies/decimals.ts';
import { TimestampColumn } from '../copies/timestamps.ts';
import { BitRuns, ByteRuns } from './byte-runs.ts';
import type { StripeStreams } from './stripe.ts';
import type { Times } from './times.ts';

/** Adds so many further values to a column. */
export type AddValues = (count: number) => void;

/** A column, and how its values are decoded from a stripe. */
export interface Decoder {
  column: CopiedColumn;
  open(stripe: StripeStreams): AddValues;
}

/** A scalar of a file's schema. */
export interface Leaf {
  name: string;
  /** Its number among the file's types. */
  id: number;
  precision: number;
  scale: number;
  attributes: Record<string, string>;
  times: Times;
  warnings: Set<string>;
}

type MakeDecoder = (leaf: Leaf) => Decoder;

/** For a type whose column needs nothing but its shape. */
function plain(
  shapeOf: Scalar | ((leaf: Leaf) => Scalar),
  open: (stripe: StripeStreams, leaf: Leaf, values: CopiedColumn['values']) => AddValues,
): MakeDecoder {
  return (leaf) => {
    const column = new CopiedColumn(leaf.name, typeof shapeOf === 'function' ? shapeOf(leaf) : shapeOf);
    return { column, open: (stripe) => open(stripe, leaf, column.values) };
  };
}

export const boolean = plain(SCALARS.boolean, (stripe, { id }, values) => {
  const bits = new BitRuns(stripe.stream(id, 'data'));
  return (count) => {
    for (let left = count; left > 0; left--) values.addByte(bits.next());
  };
});

export const tinyint = plain(SCALARS.tinyint, (stripe, { id }, values) => {
  const bytes = new ByteRuns(stripe.stream(id, 'data'));
  return (count) => {
    for (let left = count; left > 0; left--) values.addInt32((bytes.next() << 24) >> 24);
  };
});

function integer(shape: Scalar, bits: number): MakeDecoder {
  const bound = 2 ** (bits - 1);
  return plain(shape, (stripe, { id, times }, values) => {
    const runs = stripe.integers(id, 'data', 'signed');
    return (count) => {
      for (const value of runs.numbers(count)) {
        if (value < -bound || value >= bound) throw new RangeError('wider than its type');
        values.addInt32(shape === SCALARS.date ? times.day(value) : value);
      }
    };
  });
}

export const smallint = integer(SCALARS.smallint, 16);
export const int = integer(SCALARS.int, 32);
export const date = integer(SCALARS.date, 32);

/** Spark and Iceberg keep types that ORC lacks in a bigint, and say so in an attribute. */
function meaningOfBigint({ attributes }: Leaf): Scalar {
  const sparkType = attributes['spark.sql.catalyst.type'] ?? '';
  if (sparkType === 'timestamp_ntz') return timestampScalar('MICROS', false);
  if (sparkType.startsWith('time(')) return timeScalar('NANOS');
  return attributes['iceberg.long-type'] === 'TIME' ? timeScalar('MICROS') : SCALARS.bigint;
}

export const bigint = plain(meaningOfBigint, (stripe, { id }, values) => {
  const runs = stripe.integers(id, 'data', 'signed');
  return (count) => values.add(runs.bytes(count));
});

function floating(shape: Scalar, bytes: number): MakeDecoder {
  return plain(shape, (stripe, { id }, values) => {
    const data = stripe.stream(id, 'data');
    return (count) => values.add(data.take(count * bytes));
  });
}

export const float = floating(SCALARS.float, 4);
export const double = floating(SCALARS.double, 8);

const SPACE = 32;

function sized(shape: Scalar, isPadded = false): MakeDecoder {
  return plain(shape, (stripe, { id }, values) => {
    const addItem = (bytes: Buffer, starts: Float64Array, item: number): void => {
      const start = starts[item] as number;
      let end = starts[item + 1] as number;
      while (isPadded && end > start && bytes[end - 1] === SPACE) end--;
      values.addSized(bytes, start, end);
    };
    const lengths = stripe.integers(id, 'lengths', 'unsigned');
    const { dictionarySize } = stripe.encodingOf(id);
    if (dictionarySize === undefined) {
      const data = stripe.stream(id, 'data');
      return (count) => {
        const starts = startsOf(lengths.numbers(count));
        const bytes = data.take(starts[count] as number);
        for (let at = 0; at < count; at++) addItem(bytes, starts, at);
      };
    }
    const starts = startsOf(lengths.numbers(dictionarySize));
    const dictionary = stripe.stream(id, 'dictionary').take(starts[dictionarySize] as number);
    const entries = stripe.integers(id, 'data', 'unsigned');
    return (count) => {
      for (const entry of entries.numbers(count)) {
        if (entry < 0 || entry >= dictionarySize) throw new RangeError('beyond its dictionary');
        addItem(dictionary, starts, entry);
      }
    };
  });
}

/** Where each of some items starts, and then where the last one ends. */
function startsOf(lengths: Float64Array): Float64Array {
  const starts = new Float64Array(lengths.length + 1);
  for (let at = 0; at < lengths.length; at++) {
    if ((lengths[at] as number) < 0) throw new RangeError('a negative length');
    starts[at + 1] = (starts[at] as number) + (lengths[at] as number);
  }
  return starts;
}

export const text = sized(SCALARS.text);
/** Its padding is no part of the value: to Hive, Spark and Trino, `op = 'D'` holds for a CHAR(3). */
export const char = sized(SCALARS.text, true);
export const binary = sized(SCALARS.binary);

export const decimal: MakeDecoder = ({ name, id, precision, scale }) => {
  const column = new DecimalColumn(name, precision, scale);
  const open: Decoder['open'] = (stripe) => {
    const digits = stripe.stream(id, 'data');
    const scales = stripe.integers(id, 'secondary', 'signed');
    return (count) => {
      for (const own of scales.numbers(count)) column.add(digits.varint(true), own);
    };
  };
  return { column, open };
};

const UNKNOWN_ZONE =
  'Files do not say in which time zone they were written, so a timestamp in summer time may read an hour off';

/** A zoneless timestamp is stored as an instant, and means what the writer's clock showed then. */
function timestamps(isZoned: boolean): MakeDecoder {
  return ({ name, id, times, warnings }) => {
    const column = new TimestampColumn(name, isZoned);
    const open: Decoder['open'] = (stripe) => {
      if (!isZoned && stripe.zone === '') warnings.add(UNKNOWN_ZONE);
      const clock = times.clock(isZoned ? 'UTC' : stripe.zone);
      const seconds = stripe.integers(id, 'data', 'signed');
      const fractions = stripe.integers(id, 'secondary', 'unsigned');
      return (count) => {
        const written = fractions.numbers(count);
        seconds.numbers(count).forEach((stored, at) => {
          const nanos = nanosOf(written[at] as number);
          // Some writers count back from the second before 1970.
          if (nanos < 0) column.add(clock(stored - 1, 0), nanos + 1e9);
          else column.add(clock(stored, nanos), nanos);
        });
      };
    };
    return { column, open };
  };
}

const ZEROS = [1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8];

/** The lowest three bits count the zeros that were cut from its end. */
function nanosOf(written: number): number {
  const nanos = Math.floor(written / 8) * (ZEROS[written & 7] as number);
  if (Math.abs(nanos) >= 1e9) throw new RangeError('more than a second');
  return nanos;
}

export const timestamp = timestamps(false);
export const instant = timestamps(true);
