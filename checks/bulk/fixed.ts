import type { Decimal } from 'decimal.js';
import { Exact } from '../values/numbers.ts';

/* Exact arithmetic without allocation. A double holds every integer up to 9 × 10^15, so no step here rounds. */

export const MOST_DIGITS = 15;
/** The `fraction` that would be 1. */
export const ONE = 1e15;
const POWERS_OF_TEN = Array.from({ length: MOST_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

export const tenTo = (power: number): number => POWERS_OF_TEN[power] as number;

/** The number `whole + fraction / ONE`. The fraction is never negative, so -0.25 is -1 and 0.75. */
export class Fixed {
  whole = 0;
  fraction = 0;

  set(whole: number, fraction: number, isNegative: boolean): void {
    const borrows = isNegative && fraction > 0;
    this.whole = isNegative ? 0 - whole - Number(borrows) : whole;
    this.fraction = borrows ? ONE - fraction : fraction;
  }

  exceeds(other: Fixed): boolean {
    return this.whole > other.whole || (this.whole === other.whole && this.fraction > other.fraction);
  }

  /** The digits after the point, without trailing zeros. */
  get places(): number {
    let places = 0;
    while (!Number.isInteger(this.fraction / tenTo(MOST_DIGITS - places))) places++;
    return places;
  }

  /** As a count of the unit with so many places. It is exact below `ONE`, if the number has no more places. */
  inUnits(places: number): number {
    return this.whole * tenTo(places) + this.fraction / tenTo(MOST_DIGITS - places);
  }

  /** To about 15 digits. */
  toNumber(): number {
    return this.whole < 0 ? this.whole + 1 - (ONE - this.fraction) / ONE : this.whole + this.fraction / ONE;
  }

  /** For a number of at most 15 digits. */
  toNearestDouble(): number {
    const { places } = this;
    return this.inUnits(places) / tenTo(places);
  }

  toDecimal(): Decimal {
    return new Exact(`${this.fraction}e-${MOST_DIGITS}`).plus(this.whole);
  }
}

/** How far the lake's value is from the mart's. */
export class Distance extends Fixed {
  isLakeLess = false;

  measure(mart: Fixed, lake: Fixed): void {
    this.isLakeLess = mart.exceeds(lake);
    const less = this.isLakeLess ? lake : mart;
    const more = this.isLakeLess ? mart : lake;
    const borrows = more.fraction < less.fraction;
    this.whole = more.whole - less.whole - Number(borrows);
    this.fraction = more.fraction - less.fraction + (borrows ? ONE : 0);
  }
}

/** Of any number of distances. */
export class Sum {
  count = 0;
  private readonly recent = new Fixed();
  private earlier = 0n;

  add({ whole, fraction }: Distance): void {
    const { recent } = this;
    this.count++;
    recent.whole += whole;
    recent.fraction += fraction;
    if (recent.fraction >= ONE) {
      recent.fraction -= ONE;
      recent.whole++;
    }
    if (recent.whole < ONE) return;
    this.earlier += BigInt(recent.whole);
    recent.whole = 0;
  }

  toDecimal(): Decimal {
    return this.recent.toDecimal().plus(String(this.earlier));
  }
}
