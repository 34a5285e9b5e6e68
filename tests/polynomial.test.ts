import assert from "node:assert/strict";
import { it } from "node:test";
import * as fc from "fast-check";
import { Fraction, Polynomial } from "../mod.ts";
import { seeded } from "./support/terms.ts";

const [x, y] = ["x", "y"].map((name) => Polynomial.variable(name));

it("equal polynomials have one text, however they were built", () => {
  assert.equal(String(x.add(y).mul(x.sub(y))), "(+ x^2 (* (- 1) y^2))");
  assert.equal(String(y.neg().mul(y).add(x.mul(x))), "(+ x^2 (* (- 1) y^2))");
});

it("exponents that are fractions add up, and cancel", () => {
  const [root, inverse] = ["1/2", "-1"].map((e) => Polynomial.variable("x", Fraction.parse(e)));
  assert.equal(String(root.mul(y).mul(root)), "x*y");
  assert.deepEqual(root.mul(inverse).mul(root).constant, Fraction.ONE);
});

it("a name that could be taken for a product is refused", () => {
  assert.throws(() => Polynomial.variable("x*y"), RangeError);
});

it("a polynomial has the value of the term that it was built from", () => {
  // One name starts with another, and so sorts between that and its square.
  const at = { x: 2n, x1: -3n, y: 5n };
  const leaf = fc.oneof(
    fc.constantFrom(...Object.keys(at)).map((name) => [Polynomial.variable(name), at[name]]),
    fc.bigInt(-2n, 2n).map((n) => [Polynomial.constant(n), n]),
  );
  const ARITHMETIC = { add: (a, b) => a + b, sub: (a, b) => a - b, mul: (a, b) => a * b };
  const joined = (part) =>
    fc.tuple(fc.constantFrom(...Object.keys(ARITHMETIC)), part, part)
      .map(([name, [p, a], [q, b]]) => [p[name](q), ARITHMETIC[name](a, b)]);
  const valueOf = ({ coefficient, powers }) =>
    [...powers].reduce((product, [name, { n }]) => product * at[name] ** n, coefficient.n);
  fc.assert(
    fc.property(joined(joined(joined(leaf))), ([{ monomials }, value]) => {
      assert.equal(monomials.reduce((sum, monomial) => sum + valueOf(monomial), 0n), value);
      const powers = monomials.map(({ powers }) => String([...powers].sort()));
      assert.equal(new Set(powers).size, monomials.length);
    }),
    seeded(200),
  );
});
