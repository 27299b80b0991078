import { timestampText } from '../managed/spelling.ts';
import { CopiedColumn, SCALARS, timestampScalar, Widened } from './column.ts';

/** How many seconds from 1970, either way, 64 bits of each unit reach. */
const REACH = { MICROS: 9_223_372_036_853, NANOS: 9_223_372_035 };

/**
 * Timestamps to the nanosecond, in any year. No type of DuckDB holds all those, so they are copied as microseconds
 * until one needs more, then as nanoseconds, which are zoneless and span the years 1677 to 2262, and else as text.
 */
export class TimestampColumn extends CopiedColumn {
  private unit: 'MICROS' | 'NANOS' = 'MICROS';

  constructor(
    name: string,
    private readonly isZoned: boolean,
  ) {
    super(name, timestampScalar('MICROS', isZoned));
  }

  /** `nanos` counts forward from the second, also before 1970. */
  add(seconds: number, nanos: number): void {
    const fits = Math.abs(seconds) <= REACH[this.unit] && (this.unit === 'NANOS' || nanos % 1000 === 0);
    if (this.spelled) this.values.addSized(Buffer.from(spell(seconds, nanos)));
    else if (!fits) this.widen();
    else if (this.unit === 'NANOS') this.values.addInt64(BigInt(seconds) * 1_000_000_000n + BigInt(nanos));
    else this.values.addInt64(BigInt(seconds) * 1_000_000n + BigInt(nanos / 1000));
  }

  private widen(): never {
    if (this.unit === 'MICROS' && !this.isZoned) {
      this.unit = 'NANOS';
      this.shape = timestampScalar('NANOS', false);
    } else {
      this.spelled = { kind: 'timestamp', digits: 9, zoned: this.isZoned };
      this.shape = SCALARS.text;
    }
    throw new Widened();
  }
}

function spell(seconds: number, nanos: number): string {
  const fraction = `.${String(nanos).padStart(9, '0')}`.replace(/\.?0*$/, '');
  return timestampText(BigInt(seconds) * 1_000_000n) + fraction;
}
