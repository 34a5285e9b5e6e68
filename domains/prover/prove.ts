/**
 * Proves identities over the reals, for `rational`, `trig`, `exponential` and `real`, by bringing
 * both sides to a normal form.
 *
 * Where that fails it splits into cases: `(sqrt (* x x))` equals `(fabs x)` for positive, negative
 * and zero x. It splits on the sign of each variable, on that of each value whose sign is not
 * evident, and on the parity of each exponent of a negative base. In each case the sides must have
 * the same normal form, and under refinement the right side must have a value. A case may be
 * impossible without the prover seeing that. It then loses a proof, but never makes a false one.
 */

import { type Agreement, type Proof, subterms, type Term } from "../../engine/mod.ts";
import { type Choose, inEveryCase, tryProof } from "./cases.ts";
import { COMPARISONS, Meaning, NoValue } from "./meaning.ts";

interface Claim {
  condition?: Term;
  agreement: Agreement;
}

export function proveReal(lhs: Term, rhs: Term, claim: Claim | undefined): Proof {
  const { condition, agreement = "where-defined" } = claim ?? {};
  if (agreement === "everywhere") {
    const forward = proveReal(lhs, rhs, { condition, agreement: "refines" });
    return forward === true ? proveReal(rhs, lhs, { condition, agreement: "refines" }) : forward;
  }
  const refines = agreement === "refines";
  const atoms = subterms([lhs, rhs]);
  // Complex values have no signs, so for them only the plain normal forms are compared.
  const isComplex = atoms.includes("cis") || atoms.includes("I");
  if (isComplex && (refines || condition || atoms.includes("fabs"))) {
    return "the prover needs real values for this";
  }
  let reason = "the normal forms of the sides differ";
  const holds = (splits: boolean) => (choose: Choose) => {
    const meaning = new Meaning(choose, splits, refines);
    try {
      if (condition !== undefined && !meaning.isTrue(condition)) return true;
      meaning.value(lhs);
      meaning.isGiven = !refines;
      return areEqual(meaning, lhs, rhs, splits);
    } catch (error) {
      if (!(error instanceof NoValue)) throw error;
      if (!meaning.isGiven) reason = "the right side may lack a value where the left has one";
      return meaning.isGiven;
    }
  };
  const attempt = (splits: boolean) => tryProof(() => inEveryCase(holds(splits)) || reason);
  const first = attempt(false);
  reason = "the normal forms of the sides differ for some signs of their parts";
  return first === true || isComplex ? first : attempt(true);
}

function areEqual(meaning: Meaning, lhs: Term, rhs: Term, triesHard: boolean): boolean {
  const { algebra, signs } = meaning;
  const [left, right] = [meaning.value(lhs), meaning.value(rhs)];
  if (algebra.isZero(left.sub(right))) return true;
  if ([lhs, rhs].some(isTruthValued)) return meaning.isTrue(lhs) === meaning.isTrue(rhs);
  if (!triesHard) return false;
  // Equal roots or logarithms often have different normal forms. So compare the squares and the
  // signs of the sides, and then their exponentials.
  if (algebra.isZero(left.mul(left).sub(right.mul(right)))) {
    return meaning.polar(lhs).sign === meaning.polar(rhs).sign;
  }
  if (algebra.isZero(algebra.exp(left).sub(algebra.exp(right)))) return true;
  const angle = ["-", lhs, rhs];
  if (isLessThanATurn(angle) && algebra.isZero(meaning.value(["sin", angle]))) {
    return meaning.polar(["cos", angle]).sign === 1;
  }
  // The case may assume that a sum such as x − y is zero, which normal forms do not show.
  return (!meaning.isTrue(lhs) && !meaning.isTrue(rhs)) || signs.of(left.sub(right)) === 0;
}

/** The largest magnitude of each inverse function, in right angles. `atan` never reaches it. */
const RIGHT_ANGLES: Record<string, number> = { atan: 1, asin: 1, acos: 2, atan2: 2 };

/** Whether a sum of angles is strictly between −2π and 2π, where only 0 has the sine 0 and a positive cosine. */
function isLessThanATurn(term: Term): boolean {
  const heads = (part: Term): Term[] =>
    typeof part !== "string" && ["+", "-", "neg"].includes(part[0] as string)
      ? part.slice(1).flatMap(heads)
      : [typeof part === "string" ? "" : part[0]];
  const most = heads(term).reduce(
    (sum, head) => sum + (RIGHT_ANGLES[head as string] ?? Infinity),
    0,
  );
  return most < 4 || (most === 4 && heads(term).includes("atan"));
}

function isTruthValued(term: Term): boolean {
  const head = typeof term === "string" ? term : term[0] as string;
  return Object.hasOwn(COMPARISONS, head) || ["!", "&&", "||", "true", "false"].includes(head);
}
