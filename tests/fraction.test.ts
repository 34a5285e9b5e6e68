import assert from "node:assert/strict";
import { it } from "node:test";
import { FloatFormat, Fraction, parseInteger } from "../mod.ts";

it("a fraction is in lowest terms, with its sign in the numerator", () => {
  const { n, d, sign } = Fraction.of(6, -4);
  assert.deepEqual([n, d, sign], [-3n, 2n, -1]);
  assert.equal(Fraction.of(-3, 2).floor(), -2n);
  assert.equal(String(Fraction.parse("0.25").sub(Fraction.parse("1/3"))), "-1/12");
});

it("a double becomes its exact value, and one that is not finite is refused", () => {
  assert.equal(String(Fraction.ofDouble(0.1)), `3602879701896397/${2n ** 55n}`);
  assert.equal(String(Fraction.ofDouble(-Number.MIN_VALUE)), `-1/${2n ** 1074n}`);
  for (const value of [NaN, Infinity]) assert.throws(() => Fraction.ofDouble(value), RangeError);
});

it("text that is no number is read as none", () => {
  assert.deepEqual(["-3", "0xff", "0b101"].map(parseInteger), [-3n, 255n, 5n]);
  for (const text of ["", "1/0", "1e3", "0x", "a"]) {
    assert.deepEqual([Fraction.parse(text), parseInteger(text)], [undefined, undefined], text);
  }
});

it("the nearest whole number breaks ties to even, and keeps the sign of a zero", () => {
  assert.deepEqual([2.5, 3.5, -2.5, -0.5].map(FloatFormat.nearestWhole), [2, 4, -2, -0]);
});
