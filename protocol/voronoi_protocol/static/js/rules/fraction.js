/**
 * An exact number. Arithmetic leaves it unreduced, since a gcd of thousands of digits is too slow
 * to take while the pointer moves.
 */
export class Fraction {
  /** @param {bigint | number} top @param {bigint | number} bottom is positive */
  constructor(top, bottom = 1n) {
    this.top = BigInt(top);
    this.bottom = BigInt(bottom);
  }

  /** @param {Fraction} other */
  plus(other) {
    if (this.bottom === other.bottom) return new Fraction(this.top + other.top, this.bottom);
    const top = this.top * other.bottom + other.top * this.bottom;
    return new Fraction(top, this.bottom * other.bottom);
  }

  /** @param {Fraction} other */
  minus(other) {
    return this.plus(other.times(-1));
  }

  /** @param {bigint | number} top @param {bigint | number} bottom */
  times(top, bottom = 1n) {
    return new Fraction(this.top * BigInt(top), this.bottom * BigInt(bottom));
  }

  /** -1, 0 or 1. @param {Fraction} other */
  compare(other) {
    return this.minus(other).sign;
  }

  get sign() {
    return Number(this.top > 0n) - Number(this.top < 0n);
  }

  abs() {
    return this.times(this.sign);
  }

  squared() {
    return this.times(this.top, this.bottom);
  }

  floor() {
    return this.top / this.bottom - (this.top % this.bottom < 0n ? 1n : 0n);
  }

  /** The nearest multiple of 1/parts. @param {bigint} parts */
  round(parts) {
    return new Fraction(this.times(parts).plus(HALF).floor(), parts);
  }

  /** Its place on the circle, from 0 up to 1. */
  wrapped() {
    return this.minus(new Fraction(this.floor()));
  }

  reduced() {
    const common = gcd(this.abs().top, this.bottom);
    return new Fraction(this.top / common, this.bottom / common);
  }

  /** For drawing only. */
  toNumber() {
    return Number((this.top << 53n) / this.bottom) / 2 ** 53;
  }

  /** The power of ten of its first digit. It is not zero. */
  magnitude() {
    const size = this.abs();
    const guess = String(size.top).length - String(size.bottom).length;
    return size.shifted(-guess).compare(ONE) < 0 ? guess - 1 : guess;
  }

  /** Times ten to the `power`. @param {number} power */
  shifted(power) {
    const factor = 10n ** BigInt(Math.abs(power));
    return power < 0 ? this.times(1n, factor) : this.times(factor);
  }

  toString() {
    return this.bottom === 1n ? `${this.top}` : `${this.top}/${this.bottom}`;
  }
}

export const ZERO = new Fraction(0);
export const HALF = new Fraction(1, 2);
export const ONE = new Fraction(1);

/** @param {bigint} a @param {bigint} b */
function gcd(a, b) {
  while (b) [a, b] = [b, a % b];
  return a;
}

/** @param {bigint} a @param {bigint} b */
export function lcm(a, b) {
  return a * (b / gcd(a, b));
}
