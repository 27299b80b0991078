import type { ReadBytes } from '../copies/source.ts';
import { IntegerRuns } from './integer-runs.ts';
import { decode, type Postscript, type Stripe, type StripeFooter } from './messages.ts';
import { Stream } from './stream.ts';

const STREAM_KINDS = { present: 0, data: 1, lengths: 2, dictionary: 3, secondary: 5 };
type StreamKind = keyof typeof STREAM_KINDS;

/** The streams of one stripe. A column is known by the number of its type. */
export class StripeStreams {
  readonly zone: string;
  private readonly encodings: StripeFooter['encodings'];
  private readonly places = new Map<string, [start: number, end: number]>();

  constructor(
    private readonly read: ReadBytes,
    stripe: Stripe,
    private readonly postscript: Postscript,
  ) {
    const footerStart = stripe.offset + stripe.indexLength + stripe.dataLength;
    const bytes = new Stream(read, footerStart, footerStart + stripe.footerLength, postscript).all();
    const { streams, encodings, zone } = decode('StripeFooter', bytes);
    this.zone = zone;
    this.encodings = encodings;
    let start = stripe.offset;
    for (const { column, kind, length } of streams) {
      if (length > 0) this.places.set(`${column} ${kind}`, [start, start + length]);
      start += length;
    }
    if (start > footerStart) throw new RangeError('streams beyond their stripe');
  }

  has(column: number, kind: StreamKind): boolean {
    return this.places.has(`${column} ${STREAM_KINDS[kind]}`);
  }

  /** A writer may leave out a stream that is empty. */
  stream(column: number, kind: StreamKind): Stream {
    const [start, end] = this.places.get(`${column} ${STREAM_KINDS[kind]}`) ?? [0, 0];
    return new Stream(this.read, start, end, this.postscript);
  }

  integers(column: number, kind: StreamKind, sign: 'signed' | 'unsigned'): IntegerRuns {
    return new IntegerRuns(this.stream(column, kind), sign === 'signed', this.encodingOf(column).version);
  }

  /** ORC numbers its encodings: direct, dictionary, and then both in their second version. */
  encodingOf(column: number): { version: 1 | 2; dictionarySize?: number } {
    const encoding = this.encodings[column];
    if (!encoding || encoding.kind > 3) throw new RangeError('an unknown encoding');
    return {
      version: encoding.kind < 2 ? 1 : 2,
      dictionarySize: encoding.kind % 2 === 1 ? encoding.dictionarySize : undefined,
    };
  }
}
