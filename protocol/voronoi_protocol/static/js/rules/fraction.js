/**
 * An exact rational number. Arithmetic does not reduce it, because a gcd of thousands of digits is
 * too slow to compute while the pointer moves.
 */
export class Fraction {
  /** @param {bigint | number} numerator @param {bigint | number} denominator is positive */
  constructor(numerator, denominator = 1n) {
    this.numerator = BigInt(numerator);
    this.denominator = BigInt(denominator);
  }

  /** @param {Fraction} other */
  plus(other) {
    if (this.denominator === other.denominator)
      return new Fraction(this.numerator + other.numerator, this.denominator);
    const numerator = this.numerator * other.denominator + other.numerator * this.denominator;
    return new Fraction(numerator, this.denominator * other.denominator);
  }

  /** @param {Fraction} other */
  minus(other) {
    return this.plus(other.times(-1));
  }

  /**
   * Return this fraction multiplied by `numerator`/`denominator`.
   * @param {bigint | number} numerator @param {bigint | number} denominator
   */
  times(numerator, denominator = 1n) {
    return new Fraction(this.numerator * BigInt(numerator), this.denominator * BigInt(denominator));
  }

  /**
   * Return -1, 0 or 1 as this fraction is less than, equal to or greater than `other`.
   * @param {Fraction} other
   */
  compare(other) {
    return this.minus(other).sign;
  }

  get sign() {
    return Number(this.numerator > 0n) - Number(this.numerator < 0n);
  }

  abs() {
    return this.times(this.sign);
  }

  squared() {
    return this.times(this.numerator, this.denominator);
  }

  floor() {
    return this.numerator / this.denominator - (this.numerator % this.denominator < 0n ? 1n : 0n);
  }

  /** Return the nearest multiple of 1/parts. @param {bigint} parts */
  round(parts) {
    return new Fraction(this.times(parts).plus(HALF).floor(), parts);
  }

  /** Return this fraction modulo 1, which is its position on the circle. */
  wrapped() {
    return this.minus(new Fraction(this.floor()));
  }

  /** Return this fraction in lowest terms. */
  reduced() {
    const common = gcd(this.abs().numerator, this.denominator);
    return new Fraction(this.numerator / common, this.denominator / common);
  }

  /** Return the nearest float, to within 2^-53. No ruling may depend on it. */
  toNumber() {
    return Number((this.numerator << 53n) / this.denominator) / 2 ** 53;
  }

  /** Return the power of ten of the first significant digit. The fraction must not be zero. */
  magnitude() {
    const size = this.abs();
    const guess = String(size.numerator).length - String(size.denominator).length;
    return size.shifted(-guess).compare(ONE) < 0 ? guess - 1 : guess;
  }

  /** Return this fraction multiplied by 10^power. @param {number} power */
  shifted(power) {
    const factor = 10n ** BigInt(Math.abs(power));
    return power < 0 ? this.times(1n, factor) : this.times(factor);
  }

  toString() {
    return this.denominator === 1n ? `${this.numerator}` : `${this.numerator}/${this.denominator}`;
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
