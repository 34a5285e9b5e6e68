/**
 * Gives a false rule a condition under which it is proved, and a valid one a weaker condition.
 *
 * An optimizer can test a condition on literals at once, so such a condition is sought first. The next
 * best is one that an analysis can know, such as `(nsw-sub x y)`. A condition that empties the rule
 * (`usefulness.ts`) is given only if it is proved the weakest: `(== a 0)` for `(* a 2) ==> a`.
 */

import { hasOnlyConsts } from "../../language/computed.ts";
import { contextOf, type Settings } from "../../language/context.ts";
import type { Domain } from "../../language/domain.ts";
import { domainInputs } from "../../language/domain_inputs.ts";
import {
  type Expr,
  isLiteralVariable,
  substitute,
  substitutionOf,
  type Variable,
} from "../../language/expr.ts";
import { Instance, instancesOf, writtenTerm } from "../../language/instances.ts";
import { isSparse } from "../../language/shapes/fitting.ts";
import { conjunctionOf } from "../../language/truth.ts";
import type { Rule } from "../../language/terms/rule.ts";
import { Validator } from "../../prove/validator.ts";
import type { Verdict } from "../../prove/verdict.ts";
import { Budget } from "../../support/budget.ts";
import { sortedBy } from "../../support/collections.ts";
import { carried, carriedRule, packed } from "../kernels/packed.ts";
import { LabelledPoints } from "./points.ts";
import { type Proved, provedCondition } from "./search.ts";
import { usefulnessOf } from "./usefulness.ts";

export interface Repair {
  /** A false rule is `repaired`; a valid one has a `weaker` form. */
  kind: "repaired" | "weaker";
  rule: Rule;
  /** Whether it is proved that the rule is false wherever the condition does not hold. */
  weakest: boolean;
}

/** How many failed proofs a search may take. An audit repairs dozens of rules, so one that finds nothing has to end soon. */
const LIMITS = { refutations: 5, unknowns: 0 };
/** People read a repair, so plainness counts for more than in a rule that only an optimizer applies. */
const PLAINNESS = 2.5;
/** How many comparisons may be tried for a unit of effort, before the largest are left out. */
const TESTS = 20_000;
/** A condition that holds at less than this share of the good points describes a coincidence. */
const LEAST_COVERAGE = 0.1;
/** A rule that needs `c * d = e` has few good points among random ones. Points near those are added, in rounds. */
const SPREADING = { wanted: 150, rounds: 4, points: 250 };

/** Undefined if no useful conjunction of a few small tests will do. */
export async function repair(
  domain: Domain,
  rule: Rule,
  options: Settings & { verdict?: Verdict } = {},
): Promise<Repair | undefined> {
  const [written] = instancesOf(domain, rule);
  if (!domain.truthSort || !domain.canEvaluate(written.parts)) return undefined;
  using validator = new Validator(contextOf(domain, options), "search");
  const { status } = options.verdict ?? await validator.validate(rule);
  const isFalse = status === "invalid";
  const canChange = isFalse
    ? !written.condition || conjunctionOf(domain) !== undefined
    : status === "valid" && written.condition !== undefined;
  if (!canChange) return undefined;

  // Small terms are cached by their variables, so all rules get the same names.
  const names = sortedBy(
    written.variables,
    ({ sort, onlyLiterals }) => 2 * sort.index - +onlyLiterals,
  );
  const numbered = names.map(({ sort, onlyLiterals }, i) =>
    domain.variable(`?${i}`, sort, onlyLiterals)
  );
  const { lhs, rhs, condition: own } = written.substitute(substitutionOf(names, numbered));
  const found = await bestCondition(
    new Instance(lhs, rhs, isFalse ? own : undefined),
    numbered,
    isFalse || hasOnlyConsts(own!),
    validator,
  );
  if (!found) return undefined;

  let { condition } = found;
  if (own && found.added) {
    const isStronger = await validator.implies(found.added, own);
    if (isFalse && isStronger) condition = found.added;
    if (!isFalse && !(found.goesBeyond(own) && await validator.implies(own, found.added))) {
      return undefined;
    }
  }
  const unmarked = names.map(({ name, sort }) => domain.variable(name, sort));
  const result = rule.with({
    condition: condition &&
      writtenTerm(domain, substitute(condition, substitutionOf(numbered, unmarked))),
  });
  // The search saw one choice of sorts, and the rule may have others.
  if ((await validator.validate(result)).status !== "valid") return undefined;
  let weakest = found.coversSamples;
  for (const instance of condition ? instancesOf(domain, result) : []) {
    weakest &&= await validator.isWeakest(instance, []);
  }
  if (!found.isUseful && !weakest) return undefined;
  return { kind: isFalse ? "repaired" : "weaker", rule: result, weakest };
}

interface Found {
  /** The whole condition, and the part of it that is new. */
  condition?: Expr;
  added?: Expr;
  isUseful: boolean;
  /** Whether the condition holds at every sample at which the rule does. If not, no prover need be asked if it is the weakest. */
  coversSamples: boolean;
  /** Whether the new condition holds at some good sample at which another does not. */
  goesBeyond(other: Expr): boolean;
}

async function bestCondition(
  rule: Instance,
  variables: Variable[],
  triesLiterals: boolean,
  validator: Validator,
): Promise<Found | undefined> {
  const { domain, effort } = validator.context;
  const words = packed(domain);
  const [sides, all] = [
    carriedRule(rule, words),
    variables.map((x) => carried(x, words) as Variable),
  ];
  let isTooHard = false;
  const search = async (points: LabelledPoints): Promise<Proved | undefined> => {
    const isUseful = usefulnessOf(words, points);
    // If even all good points together are of no use, only the weakest condition will do.
    const isHopeless = !isUseful(points.good);
    if (isHopeless && points.others.length > 0) return undefined;
    return await provedCondition(words, points, validator, {
      ...LIMITS,
      onUnknown: () => isTooHard = true,
      plainness: PLAINNESS,
      budget: new Budget(effort * TESTS),
      isUseful: isHopeless ? undefined : isUseful,
      accepts: ({ coverage }) => coverage >= (isHopeless ? 1 : LEAST_COVERAGE),
    });
  };

  const inputs = sampled(words, sides, all);
  const literals = all.filter(isLiteralVariable);
  const hasBoth = literals.length > 0 && literals.length < all.length && !isSparse(domain);
  const onLiterals = triesLiterals && hasBoth
    ? await search(sampled(words, sides, literals))
    : undefined;
  // If the prover gives up on a condition on literals, one on more variables is no easier.
  const found = onLiterals ?? (isTooHard ? undefined : await search(inputs));
  if (!found) return undefined;
  const admitted = inputs.admitted(found.term);
  return {
    condition: carriedRule(found.instance, domain).condition,
    added: found.term && carried(found.term, domain),
    isUseful: onLiterals !== undefined || !found.term || usefulnessOf(words, inputs)(admitted),
    coversSamples: admitted.length === inputs.good.length,
    goesBeyond: (other) =>
      new Set(admitted).difference(new Set(inputs.admitted(carried(other, words)))).size > 0,
  };
}

function sampled(domain: Domain, rule: Instance, variables: Variable[]): LabelledPoints {
  const points = new LabelledPoints(domain, rule, variables);
  const fit = { terms: [rule.lhs], condition: rule.condition, variables };
  for (const point of domainInputs(domain).forConditions(fit, rule.parts)) points.label(point);
  const isScarce = () => points.good.length > 0 && points.good.length < SPREADING.wanted;
  const canSpread = variables.length > 1 && !isSparse(domain);
  for (let i = 0; canSpread && i < SPREADING.rounds && isScarce(); i++) {
    points.spread(SPREADING.points);
  }
  return points;
}
