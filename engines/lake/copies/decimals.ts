import { Decimal } from 'decimal.js';
import { CopiedColumn, SCALARS } from './column.ts';

const NARROW_DIGITS = 18;
const WIDEST_DIGITS = 38;
const POWERS = Array.from({ length: WIDEST_DIGITS + 1 }, (_, exponent) => 10n ** BigInt(exponent));
/** No writer comes near it, and it keeps a damaged scale from filling the memory with zeros. */
const FARTHEST_SCALE = 20_000;

/** A decimal that is wider than DuckDB's, or has a scale for each value as in Hive 0.11, is copied as text. */
export class DecimalColumn extends CopiedColumn {
  private readonly wide = Buffer.alloc(16);

  constructor(
    name: string,
    private readonly precision = 0,
    private readonly scale = 0,
  ) {
    super(name, SCALARS.text);
    const decimal = { converted_type: 'DECIMAL', precision, scale } as const;
    if (precision === 0 || precision > WIDEST_DIGITS || scale < 0 || scale > precision)
      this.spelled = { kind: 'decimal' };
    else if (precision <= NARROW_DIGITS) this.shape = { type: 'INT64', ...decimal };
    else this.shape = { type: 'FIXED_LEN_BYTE_ARRAY', type_length: this.wide.length, ...decimal };
  }

  add(digits: bigint, scale: number): void {
    if (Math.abs(scale) > FARTHEST_SCALE) throw new RangeError('no such scale');
    if (this.spelled) {
      this.values.addSized(Buffer.from(new Decimal(`${digits}e${-scale}`).toFixed()));
      return;
    }
    const unscaled = this.rescaled(digits, scale);
    const bound = POWERS[this.precision] as bigint;
    if (unscaled >= bound || -unscaled >= bound) throw new RangeError('more digits than its type has');
    if (this.precision <= NARROW_DIGITS) {
      this.values.addInt64(unscaled);
      return;
    }
    this.wide.writeBigInt64BE(unscaled >> 64n, 0);
    this.wide.writeBigInt64BE(BigInt.asIntN(64, unscaled), 8);
    this.values.add(this.wide);
  }

  private rescaled(digits: bigint, scale: number): bigint {
    if (scale === this.scale) return digits;
    const distance = Math.abs(this.scale - scale);
    const factor = POWERS[distance] ?? 10n ** BigInt(distance);
    if (scale < this.scale) return digits * factor;
    if (digits % factor !== 0n) throw new RangeError('more decimal places than its type has');
    return digits / factor;
  }
}
