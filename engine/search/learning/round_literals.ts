/**
 * Fills a template with literals such as programs have. Those are seldom random: a mask goes with a
 * shift, as in `(and (ashr x 24) 255)`, a test is against zero, a choice is of 0 and 1, and the cases
 * of `(or (eq x 6) (eq x 7))` are neighbours.
 */

import type { Domain } from "../../language/domain.ts";
import {
  type Application,
  type Expr,
  isLeaf,
  isLiteralVariable,
  type Leaf,
  mapArguments,
  showExpr,
  subtermsOf,
} from "../../language/expr.ts";
import { commutes, isMask, isTest, selects } from "../../language/properties.ts";
import type { Sampler } from "../../language/sampler.ts";
import { distinctBy } from "../../support/collections.ts";
import type { WeightedAlphabet } from "../enumeration/weights.ts";
import { isOrdered } from "./template_weights.ts";

/** The literals for each kind of hole, in the order of their use. Any other hole gets a small literal, such as 5. */
interface LiteralsByKind {
  masks?: Leaf[];
  tests?: Leaf[];
  arms?: Leaf[];
}

/** None, unless the template has a mask, a choice or two equalities. */
export function withRoundLiterals(
  domain: Domain,
  { operators, constants, basic }: WeightedAlphabet,
  template: Expr,
  sampler: Sampler,
): Expr[] {
  const parts = subtermsOf(template).filter((part): part is Application => !isLeaf(part));
  const withHoles = parts.filter(({ args }) => args.some(isLiteralVariable));
  if (withHoles.length === 0) return [];
  const { sort } = withHoles[0].args.find(isLiteralVariable)!;
  const usual = constants.filter((constant) => constant.sort === sort);
  const [zero, one] = usual;
  const small = one && Array.from({ length: 40 }, () => domain.literalOf(sampler.value(sort), sort))
    .find((literal) => /(^| )[3-9]$/.test(literal?.name ?? ""));
  if (!small) return [];

  const folded = (some: typeof operators, pairs: Leaf[][]) =>
    some.filter(({ takes }) => takes.every((wanted) => wanted === sort))
      .flatMap((operator) => pairs.flatMap((args) => domain.fold(operator, args) ?? []));
  // What the first two shifts make of the usual constants: one bit, the high bits, and the low bits.
  const shifts = operators.filter((operator) =>
    isOrdered(domain, operator) && operator.gives === sort
  );
  const round = folded(shifts.slice(0, 2), usual.map((constant) => [constant, small]))
    .filter((literal) => !usual.includes(literal));
  const has = (test: (part: Application) => boolean) => withHoles.filter(test).length;
  const armChoices = has(({ args }) => args.length === 3) ? [[zero, one], [one, zero]] : [];

  const sets: LiteralsByKind[] = [];
  if (has(({ operator }) => isMask(domain, operator))) {
    for (const mask of [...round, small, one]) {
      for (const arms of armChoices.length > 0 ? [...armChoices, [zero, mask]] : [[]]) {
        sets.push({ masks: [mask], tests: [zero], arms });
      }
    }
  } else if (has(({ operator }) => selects(operator)) && armChoices.length > 0) {
    for (const bound of round) sets.push({ masks: [bound] });
  } else if (parts.some(({ args }) => args.length === 3)) {
    for (const arms of [[zero, one], [one, zero], [zero, usual.at(-1)!]]) {
      sets.push({ tests: [zero], arms });
    }
  } else if (has(({ operator }) => isTest(domain, operator) && commutes(domain, operator)) === 2) {
    const steps = [one, ...round.slice(0, 1)].map((step) => [small, step]);
    for (const next of folded(basic.slice(0, 1), steps)) sets.push({ tests: [small, next] });
  }
  const terms = sets.map((byKind) => filled(domain, template, byKind, small));
  return distinctBy(terms, showExpr).filter((term) => !subtermsOf(term).some(isLiteralVariable));
}

function filled(domain: Domain, template: Expr, byKind: LiteralsByKind, small: Leaf): Expr {
  const used = { masks: 0, tests: 0, arms: 0 };
  const fill = (part: Expr): Expr =>
    mapArguments(part, (arg) => {
      if (!isLiteralVariable(arg) || arg.sort !== small.sort) return fill(arg);
      const operator = part.operator!;
      const kind = operator.arity === 3
        ? "arms"
        : isTest(domain, operator)
        ? "tests"
        : (isMask(domain, operator) || selects(operator)) && "masks";
      const literals = kind && byKind[kind];
      return literals ? literals[used[kind]++ % literals.length] ?? small : small;
    });
  return fill(template);
}
