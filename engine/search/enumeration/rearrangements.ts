/**
 * Finds candidates where few inputs fit. No one set of inputs suits all terms there, as a bank needs.
 * So each left side (`left_sides.ts`) gets its own (`own_inputs.ts`), and right sides are put together
 * from its parts (`right_sides.ts`). From `(filter p (join inner q l r))` come `(join inner (and p q) l r)`,
 * and `(join inner q (filter p l) r)` under the condition `(within p l)`.
 */

import type { Domain } from "../../language/domain.ts";
import { applicationsOf, type Expr, isLeaf, isLiteral, variablesIn } from "../../language/expr.ts";
import { Instance } from "../../language/instances.ts";
import { Refuter, refuteUnder } from "../../language/refuter.ts";
import { tellingInputs } from "../../language/shapes/fitting.ts";
import { isEquality } from "../../language/traits.ts";
import { sortedBy } from "../../support/collections.ts";
import type { Alphabet } from "./alphabet.ts";
import type { LeftSide } from "./left_sides.ts";
import { OwnInputs } from "./own_inputs.ts";
import { rightSides } from "./right_sides.ts";

const INPUTS_TO_CONFIRM = 96;
/** How many right sides are kept without a condition and with one, and how many may be refuted. */
const MOST = { plain: 3, conditional: 4, refuted: 8 };

/** Candidates with this left side, the smallest right side first. */
export function rearrangements(
  domain: Domain,
  alphabet: Alphabet,
  side: LeftSide,
  isWanted: (candidate: Instance) => boolean = () => true,
): Instance[] {
  const { term: lhs, isSpecial } = side;
  const found: Instance[] = [];
  const left = { ...MOST };
  for (const proposed of proposals(domain, alphabet, side)) {
    const [{ rhs, condition }] = proposed;
    const kind = condition ? "conditional" : "plain";
    if (left[kind] === 0) continue;
    const fresh = proposed.filter((instance) =>
      !found.some((other) => makesNeedless(other, instance)) && isWanted(instance)
    );
    if (fresh.length === 0) continue;
    const standing = fresh.filter((instance) =>
      !isRefuted(domain, instance) && isEquality(domain, instance)
    );
    found.push(...standing);
    left[standing.length > 0 ? kind : "refuted"]--;
    const simplifies = isSpecial || applicationsOf(rhs) < applicationsOf(lhs);
    if (left.refuted === 0 || (standing.length > 0 && kind === "plain" && simplifies)) break;
  }
  return found;
}

/** Each right side that agrees at the left side's inputs, as a candidate for each of its conditions. */
function* proposals(domain: Domain, alphabet: Alphabet, side: LeftSide): Generator<Instance[]> {
  const { term: lhs, isSpecial } = side;
  const inputs = new OwnInputs(domain, side);
  if (!inputs.areTelling) return;
  const size = applicationsOf(lhs);
  const inner = lhs.args.find((arg) => !isLeaf(arg));
  /** True of `(g (f b a))` for `(h (f a b))`, if `f` commutes. That follows from a rule for `f` and one for `h`. */
  const keepsInner = (rhs: Expr) =>
    applicationsOf(rhs) === 2 &&
    rhs.args.some((arg) =>
      inner?.sort === arg.sort && variablesIn(arg).length >= variablesIn(inner).length &&
      inputs.canReplace(arg, inner)
    );
  const candidatesFor = (rhs: Expr): Instance[] => {
    const own = applicationsOf(rhs);
    if (isSpecial && (rhs.atoms >= lhs.atoms || own > Math.min(2, size))) return [];
    // A condition is worth testing only for a rule that does not make the term much larger.
    const conditions = inputs.conditionsFor(rhs, own <= Math.max(2, size));
    if (conditions.length === 0 || isEmbedded(lhs, rhs) || keepsInner(rhs)) return [];
    return conditions.map((condition) => new Instance(lhs, rhs, condition));
  };
  const tiers = rightSides(domain, alphabet, lhs, (term) => inputs.hasValues(term));
  for (const tier of tiers.take(isSpecial ? 1 + Math.min(2, size) : Infinity)) {
    const agreeing = Iterator.from(tier).map(candidatesFor).filter(({ length }) => length > 0);
    yield* sortedBy(agreeing, ([{ rhs }]) => rhs.atoms);
  }
}

/**
 * Whether taking operators out of a term leaves a smaller one, as `(filter p (distinct r))` leaves
 * `(filter p r)`. A rule that only adds operators is the reverse of one that the larger side gives.
 */
function isEmbedded(small: Expr, large: Expr): boolean {
  return small === large || large.args.some((arg) => isEmbedded(small, arg)) ||
    (!isLeaf(small) && small.operator === large.operator &&
      small.args.every((arg, i) => isEmbedded(arg, large.args[i])));
}

/** Where a candidate has agreed at the many inputs that facts need, a few more are enough. It is proved later. */
function isRefuted(domain: Domain, candidate: Instance): boolean {
  if (!domain.spec.facts) return refuteUnder(domain, candidate, domain.agreement) !== undefined;
  const inputs = tellingInputs(domain, candidate, domain.agreement, INPUTS_TO_CONFIRM);
  return new Refuter(domain).test(candidate, inputs).counterexample !== undefined;
}

/** Whether an earlier candidate leaves nothing for a later one to say. */
function makesNeedless(earlier: Instance, later: Instance): boolean {
  // One right side is enough for each fact. The others follow by rules without a condition.
  if (earlier.condition) return earlier.condition === later.condition;
  const [first, second] = [earlier.rhs, later.rhs];
  // A larger right side with the same root is mostly the smaller one again, in a roundabout way.
  if (first.operator === second.operator && first.atoms < second.atoms) return true;
  return applicationsOf(earlier.lhs) > 1 && unordered(first) === unordered(second);
}

/** The same for terms that differ only in their literals and the order of their arguments. */
function unordered(term: Expr): string {
  if (isLeaf(term)) return isLiteral(term) ? "" : term.name;
  return `${term.operator.name}(${term.args.map(unordered).filter(Boolean).sort()})`;
}
