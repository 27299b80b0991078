import { Fixed, ONE } from './fixed.ts';

export const NULL = 0;
export const NUMBER = 1;
export const BYTES = 2;

const NO_BYTES: Buffer = Buffer.alloc(0);
const TWO_TO_32 = 2 ** 32;

/** Stirs 32 bits into a hash. Hashes only bring rows together, and prove nothing. */
export function mix(hash: number, bits: number): number {
  const product = Math.imul(hash ^ bits, 0x9e3779b1);
  const folded = Math.imul(product ^ (product >>> 15), 0x85ebca6b);
  return folded ^ (folded >>> 13);
}

export function hashBytes(seed: number, bytes: Buffer, start: number, end: number): number {
  let hash = seed;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ (bytes[at] as number), 0x01000193);
  return mix(hash, end - start);
}

export function sameBytes(a: Buffer, atA: number, b: Buffer, atB: number, length: number): boolean {
  for (let offset = 0; offset < length; offset++) if (a[atA + offset] !== b[atB + offset]) return false;
  return true;
}

/**
 * A canonical value that is no string: NULL, a number if it has few enough digits, and otherwise the bytes of its
 * canonical form. Each value has just one of these forms, so two are equal exactly when the rule says so.
 */
export class BulkValue extends Fixed {
  kind: typeof NULL | typeof NUMBER | typeof BYTES = NULL;
  bytes = NO_BYTES;
  start = 0;
  end = 0;

  setNumber(whole: number, fraction: number, isNegative: boolean): void {
    this.kind = NUMBER;
    this.set(whole, fraction, isNegative);
  }

  setBytes(bytes: Buffer, start: number, end: number): void {
    this.kind = BYTES;
    this.bytes = bytes;
    this.start = start;
    this.end = end;
  }

  equals(other: BulkValue): boolean {
    if (this.kind !== other.kind) return false;
    if (this.kind === NUMBER) return this.whole === other.whole && this.fraction === other.fraction;
    if (this.kind === NULL) return true;
    const length = this.end - this.start;
    return length === other.end - other.start && sameBytes(this.bytes, this.start, other.bytes, other.start, length);
  }

  hash(seed: number): number {
    if (this.kind === BYTES) return hashBytes(seed, this.bytes, this.start, this.end);
    if (this.kind === NULL) return mix(seed, ONE);
    const hash = mix(mix(seed, this.whole), this.whole / TWO_TO_32);
    return this.fraction === 0 ? hash : mix(mix(hash, this.fraction), this.fraction / TWO_TO_32);
  }
}
