/** Gives a false rule a condition under which it is proved, and a valid one a weaker condition. */

import { hasValue } from "../../language/comparison.ts";
import { contextOf, type Settings, withEffort } from "../../language/context.ts";
import type { Domain } from "../../language/domain.ts";
import { holdsAt, type Input, valueAt } from "../../language/evaluate.ts";
import {
  type Expr,
  showExpr,
  sortsOf,
  substitute,
  substitutionOf,
  subtermsOf,
  symbolsIn,
  type Variable,
  variablesIn,
} from "../../language/expr.ts";
import { Instance, instancesOf, writtenTerm } from "../../language/instances.ts";
import { mixedInputs } from "../../language/sampler.ts";
import { domainInputs } from "../../language/domain_inputs.ts";
import { conjunction, conjunctionOf, conjunctsOf, factsAbout } from "../../language/truth.ts";
import type { Rule } from "../../paper/rule.ts";
import { Validator } from "../../prove/validator.ts";
import type { Verdict } from "../../prove/verdict.ts";
import { distinctBy, sortedBy } from "../../support/collections.ts";
import { edgesOf, pastPowersOfTwo } from "./bounds.ts";
import { hasOnlyFacts } from "./predicates.ts";
import { type ConditionProblem, provedCondition, type SearchLimits } from "./search.ts";
import type { Separation } from "./tests.ts";

export interface Repair {
  /** A false rule is `repaired`; a valid one has a `weaker` form. */
  kind: "repaired" | "weaker";
  rule: Rule;
  /** Whether it is proved that the rule is false wherever the condition does not hold. */
  weakest: boolean;
}

/** For a condition on literals: at so many values of the other variables, the rule has to hold. */
const OTHER_INPUTS = 48;

/** Z3's work, as a multiple of the usual. A proof takes more than the counterexample did. */
const EFFORT = 2;
const LIMITS: SearchLimits = { refutations: 10, unknowns: 2 };

/** Undefined if no conjunction of a few small tests will do. */
export async function repair(
  domain: Domain,
  rule: Rule,
  options: Settings & { verdict?: Verdict } = {},
): Promise<Repair | undefined> {
  if (!domain.truthSort || !domain.canEvaluate(instancesOf(domain, rule)[0].parts)) {
    return undefined;
  }
  using validator = new Validator(withEffort(contextOf(domain, options), EFFORT), "search");
  const { status } = options.verdict ?? await validator.validate(rule);
  if (status === "unknown" || (status === "valid" && rule.condition === undefined)) {
    return undefined;
  }
  if (status === "invalid" && rule.condition !== undefined && conjunctionOf(domain) === undefined) {
    return undefined;
  }
  const search = async (onLiterals: boolean) => {
    const problem = new RepairProblem(domain, rule, status === "invalid", onLiterals);
    const found = await provedCondition(domain, problem, validator, LIMITS);
    return found && { problem, found };
  };
  // An optimizer can test a condition on literals at once, and may never show any other.
  const hasBoth = rule.consts.length > 0 && rule.consts.length < rule.variables.length;
  const searched = hasBoth && status === "invalid" && await search(true) || await search(false);
  if (!searched) return undefined;
  const { problem, found } = searched;

  let result = found.rule;
  const { own } = problem;
  if (own !== undefined && found.term !== undefined) {
    const isStronger = await validator.implies(found.term, own);
    if (status === "invalid" && isStronger) result = problem.withOnly(found.term);
    if (
      status === "valid" &&
      (!problem.holdsBeyondOwn(found.term) || !await validator.implies(own, found.term))
    ) return undefined;
  }
  if (result !== found.rule && (await validator.validate(result)).status !== "valid") {
    result = found.rule;
  }
  let weakest = true;
  for (const instance of result.condition === undefined ? [] : instancesOf(domain, result)) {
    weakest &&= await validator.isWeakest(instance, []);
  }
  return { kind: status === "valid" ? "weaker" : "repaired", rule: result, weakest };
}

class RepairProblem implements ConditionProblem {
  /** The rule's condition. */
  readonly own?: Expr;
  /** The rule's variables by sort, and the names that they have here, which rules share their stock by. */
  readonly #written: Variable[];
  readonly #variables: Variable[];
  /** Those of them that the new condition may have. */
  readonly #free: Variable[];
  /** The rule without its condition. */
  readonly #sides: Instance;
  readonly #isBad: (input: Input) => boolean;
  readonly #good: Input[] = [];
  readonly #bad: Input[] = [];

  /**
   * If `keepsOwn`, the new condition is joined to the rule's own, and only inputs that meet that count.
   * If `onLiterals`, it has only the variables for literals, and must do for all values of the others.
   */
  constructor(
    private domain: Domain,
    private rule: Rule,
    private keepsOwn: boolean,
    onLiterals: boolean,
  ) {
    const [instance] = instancesOf(domain, rule);
    this.#written = sortedBy(instance.variables, (variable) => variable.sort.index);
    const variables = this.#written.map(({ sort }, i) => domain.variable(`?${i}`, sort));
    const { lhs, rhs, condition, parts } = instance.substitute(
      substitutionOf(this.#written, variables),
    );
    [this.#variables, this.#sides, this.own] = [variables, new Instance(lhs, rhs), condition];
    this.#free = variables.filter((_, i) => !onLiterals || this.#written[i].onlyLiterals);
    const fails = new Instance(lhs, rhs, keepsOwn ? condition : undefined)
      .failure(domain.agreement, variables);
    const others = onLiterals ? mixedInputs(sortsOf(variables), OTHER_INPUTS) : [];
    const withLiteralsOf = (input: Input, other: Input) =>
      other.map((value, i) => this.#written[i].onlyLiterals ? input[i] : value);
    this.#isBad = (input) =>
      fails(input) || others.some((other) => fails(withLiteralsOf(input, other)));
    const fit = { terms: [lhs], condition: keepsOwn ? condition : undefined, variables };
    const inputs = domainInputs(domain).forConditions(fit, parts);
    // Corners come many times, and would be worth a longer condition.
    const keyOf = (input: Input) =>
      input.map((value, i) => variables[i].sort.show(value)).join("\n");
    for (const input of distinctBy(inputs, keyOf)) this.#label(input);
  }

  #label(input: Input): void {
    if (this.keepsOwn && !this.#holds(this.own, input)) return;
    // A condition that holds only where the left side has no value repairs nothing.
    const hasValues = () =>
      this.#sides.parts.every((side) => hasValue(valueAt(side, this.#variables, input)));
    if (this.#isBad(input)) this.#bad.push(input);
    else if (hasValues()) this.#good.push(input);
  }

  #holds(condition: Expr | undefined, input: Input): boolean {
    return holdsAt(condition, this.#variables, input);
  }

  separation(): Separation {
    const { domain } = this;
    const [variables, good, bad] = [this.#variables, this.#good, this.#bad];
    if (hasOnlyFacts(domain)) {
      const operands = factsAbout(domain, subtermsOf(this.#sides.lhs.args));
      return { variables, good, bad, operands, familiar: symbolsIn(this.#sides.parts) };
    }
    const edges = variables.flatMap((variable, place) =>
      edgesOf(place, good, bad, this.#isBad).flatMap((input) => {
        // Without the inputs at an edge, a bound that is one short would look as good.
        this.#label(input);
        return domain.literalOf(input[place], variable.sort) ?? [];
      })
    );
    const parts = subtermsOf([
      ...this.#sides.parts.flatMap(({ args }) => args),
      ...conjunctsOf(domain, this.own),
    ]);
    const places = this.#free.map((variable) => variables.indexOf(variable));
    const projected = (inputs: Input[]) => inputs.map((input) => places.map((i) => input[i]));
    const { lhs } = this.#sides;
    return {
      variables: this.#free,
      good: projected(good),
      bad: projected(bad),
      operands: distinctBy([...parts, ...edges], showExpr)
        .filter((term) => variablesIn(term).every((variable) => this.#free.includes(variable))),
      // To say that the sides are equal is no repair.
      excluded: this.#free.length === variables.length ? lhs : undefined,
      familiar: symbolsIn(this.#sides.parts),
      prefersFewVariables: true,
    };
  }

  /** Whether a condition holds at some good input where the rule's own does not. */
  holdsBeyondOwn(condition: Expr): boolean {
    return this.#good.some((input) =>
      this.#holds(condition, input) && !this.#holds(this.own, input)
    );
  }

  ruleUnder(condition: Expr | undefined): Rule {
    const conjuncts = [this.keepsOwn ? this.own : undefined, condition].filter((part) =>
      part !== undefined
    );
    return this.withOnly(conjunction(this.domain, conjuncts));
  }

  withOnly(condition: Expr | undefined): Rule {
    const { domain } = this;
    const plain = this.#written.map(({ name, sort }) => domain.variable(name, sort));
    const renamed = condition && substitute(condition, substitutionOf(this.#variables, plain));
    return this.rule.with({ condition: renamed && writtenTerm(domain, renamed) });
  }

  refuted(input: ReadonlyMap<Variable, unknown>): void {
    // The counterexample may be of an instance at other sorts.
    if (this.#written.every((variable) => input.has(variable))) {
      const bad = this.#written.map((variable) => input.get(variable));
      this.#bad.push(bad, ...bad.flatMap((_, i) => pastPowersOfTwo(bad, i)).filter(this.#isBad));
    }
  }
}
