/**
 * Generalization turns one concrete rewrite into a rule. In goes an example, such as
 *
 *     (lshr (shl ?x 8) 8) ==> (and ?x 16777215)
 *
 * and out comes the most general rule that is proved:
 *
 *     (lshr (shl ?x ?c:const) ?c) ==> (and ?x (lshr -1 ?c))
 *
 * `subterms.ts` makes variables of the subterms that do not matter. `literals.ts` does the rest: it
 * tries other values for the left side's literals, solves for the right side's at each, finds the
 * function that gives those solutions, and fits a condition to the values that had one.
 */

import { goesDown, KnuthBendixOrder } from "../../rewrite/greedy/order.ts";
import { computedWithin, literalsOf, mapComputed } from "../../language/computed.ts";
import { Costs } from "../../language/costs.ts";
import type { Domain } from "../../language/domain.ts";
import {
  freeAtomsOf,
  goalOf,
  instancesOf,
  nameOfVariable,
  type RuleParts,
} from "../../language/instances.ts";
import { type ValidateOptions, Validator } from "../../check/proving/validator.ts";
import type { Verdict } from "../../check/proving/verdict.ts";
import { partsOf, plainGoal, PlainRule } from "../../language/terms/plain_rule.ts";
import {
  atomsOf,
  CONST,
  isConstVariable,
  isVariable,
  mapAtoms,
} from "../../language/terms/term.ts";
import { type Breadth, generalizeLiterals } from "./literals.ts";
import { abstractSubterms } from "./subterms.ts";

export interface GeneralizeOptions extends ValidateOptions {
  /** A rule is not made more general in a way that stops it from lowering these costs. */
  costs?: Costs;
  /** Gives only a rule that goes down in the order of greedy rewriting, if the example does. */
  greedy?: boolean;
}

export interface Generalized<R> {
  /** The example as it was, unless `general` is set. */
  rule: R;
  /** The verdict on that rule. */
  verdict: Verdict;
  general: boolean;
  /** For a rule with a condition on its literals: whether it is proved that no weaker one would do. */
  weakest?: boolean;
}

export const BREADTH = {
  /** For an example that a user asks about. */
  thorough: {
    atoms: 5,
    solved: 80,
    labelled: 700,
    tests: 250_000,
    refutations: 6,
    unknowns: 1,
    retreats: 3,
    bold: true,
  },
  /** For a generated example, which is worth nothing unless all of it generalizes. */
  brief: {
    atoms: 5,
    solved: 24,
    labelled: 140,
    perTier: 3500,
    tests: 0,
    refutations: 2,
    unknowns: 0,
    // A longer condition marks a coincidence among the literals that were drawn.
    accepts: ({ conjuncts }) => conjuncts <= 2,
    retreats: 0,
    bold: false,
  },
  /** For the hundreds of examples that learning finds. */
  quick: {
    atoms: 5,
    solved: 24,
    labelled: 220,
    tests: 0,
    refutations: 3,
    unknowns: 0,
    retreats: 1,
    bold: false,
  },
} satisfies Record<string, Breadth>;

/** With at most so many different literals, a subterm that has one is kept until they are variables. */
const FEW_LITERALS = 4;
/** Z3's work on each attempt, as a share of the usual: there may be a dozen, and a narrower rule to fall back on. */
const EFFORT = 0.6;

/** A false example comes back with its counterexample. */
export async function generalize<R extends PlainRule>(
  domain: Domain,
  example: R,
  options: GeneralizeOptions = {},
): Promise<Generalized<R>> {
  using own = new Validator(domain, options);
  const verdict = await own.validate(example);
  const unchanged = { rule: example, verdict, general: false };
  const instances = instancesOf(domain, example);
  if (
    verdict.status === "invalid" || instances.length > 1 || !domain.canEvaluate(partsOf(example))
  ) return unchanged;

  using validator = new Validator(domain, { effort: EFFORT * (options.effort ?? 1) });
  const found = await generalizeParts(
    domain,
    partsOf(instances[0]),
    validator,
    BREADTH.thorough,
    options,
    verdict,
  );
  if (found.verdict.status !== "valid" || found.rule.key === example.key) return unchanged;
  const [instance] = instancesOf(domain, found.rule);
  const isOnLiterals = instance.condition !== undefined && example.condition === undefined;
  const weakest = isOnLiterals
    ? await validator.isWeakest(instance, instance.variables.filter((v) => !isConstVariable(v)))
    : undefined;
  return {
    rule: example.with(plainGoal(found.rule)),
    verdict: found.verdict,
    general: true,
    weakest,
  };
}

/** The same for explicit parts. `known` is their verdict, if they have one already. */
export async function generalizeParts(
  domain: Domain,
  given: RuleParts,
  validator: Validator,
  breadth: Breadth,
  options: GeneralizeOptions,
  known?: Verdict,
): Promise<{ rule: PlainRule; verdict: Verdict }> {
  // What one literal makes irrelevant may matter at another, so a thorough search keeps it for now.
  const waits = breadth === BREADTH.thorough && literalsOf(domain, given[0]).size <= FEW_LITERALS;
  const first = await abstractSubterms(
    domain,
    given,
    validator,
    (term) => !waits || literalsOf(domain, term).size === 0,
    known,
  );
  if (first.verdict.status !== "valid") {
    return { rule: named(domain, given), verdict: first.verdict };
  }

  const isConcrete = first.parts.length === 2 && !atomsOf(first.parts).some(isConstVariable);
  const wider = isConcrete
    ? await generalizeLiterals(domain, first.parts, validator, breadth)
    : undefined;
  const attempts = [
    ...wider
      ? [{ parts: partsOf(instancesOf(domain, wider.rule)[0]), verdict: wider.verdict }]
      : [],
    first,
  ];
  const keepsPaying = (parts: RuleParts) =>
    pays(domain, parts, options) || !pays(domain, given, options);
  for (const attempt of attempts) {
    const last = waits
      ? await abstractSubterms(
        domain,
        attempt.parts,
        validator,
        (term) => typeof term !== "string" || domain.isConstant(term),
        attempt.verdict,
      )
      : attempt;
    const best = [withFewerConsts(domain, last.parts), last.parts].find(keepsPaying);
    if (best) return { rule: named(domain, best), verdict: last.verdict };
  }
  return {
    rule: named(domain, given),
    verdict: known ?? await validator.validate(named(domain, given)),
  };
}

/** Whether a rule lowers the cost of a term, or with `greedy` goes down in the order. */
function pays(
  domain: Domain,
  parts: RuleParts,
  { costs = Costs.ATOMS, greedy }: GeneralizeOptions,
): boolean {
  if (greedy) return goesDown(new KnuthBendixOrder(domain, costs), parts);
  const rhs = mapComputed(domain, parts[1], (computed) => freeAtomsOf(domain, computed)[0]);
  return costs.of(domain, rhs) < costs.of(domain, parts[0]);
}

/** A variable that nothing is computed from may match any term. That changes no verdict. */
function withFewerConsts(domain: Domain, parts: RuleParts): RuleParts {
  const needed = freeAtomsOf(domain, [computedWithin(domain, parts[1]), parts.slice(2)]);
  return parts.map((part) =>
    mapAtoms(
      part,
      (atom) => isConstVariable(atom) && !needed.includes(atom) ? atom.replace(CONST, "") : atom,
    )
  );
}

const NAMES = { consts: "c d e k m n".split(" "), others: "x y z w u v".split(" ") };

/** The rule with readable names for the variables that generalizing has made, which start with `?#`. */
function named(domain: Domain, parts: RuleParts): PlainRule {
  const variables = freeAtomsOf(domain, parts);
  const taken = new Set(variables.map((variable) => nameOfVariable(domain, variable)));
  const names = new Map(variables.map((variable) => {
    if (isVariable(variable) && !variable.startsWith("?#")) return [variable, variable];
    const isConst = isConstVariable(variable);
    const letters = isConst ? NAMES.consts : NAMES.others;
    let name = `?${letters[0]}`;
    for (let i = 1; taken.has(name); i++) name = `?${letters[i] ?? letters[0] + i}`;
    taken.add(name);
    return [variable, domain.atom(isConst ? name + CONST : name, domain.sortOf(variable))];
  }));
  return PlainRule.from(
    goalOf(domain, parts.map((part) => mapAtoms(part, (atom) => names.get(atom) ?? atom))),
  );
}
