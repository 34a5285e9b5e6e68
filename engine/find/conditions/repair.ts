/** Gives a false rule a condition under which it is proved, and a valid one a weaker condition. */

import { hasValue } from "../../language/comparison.ts";
import type { Domain, Evaluator } from "../../language/domain.ts";
import { instancesOf, nameOfVariable, writtenTerm } from "../../language/instances.ts";
import { type Input, inputsNear } from "../../language/sample_inputs.ts";
import { conjoin, conjunctionOf, conjunctsOf } from "../../language/truth.ts";
import { type ValidateOptions, Validator } from "../../check/proving/validator.ts";
import type { Verdict } from "../../check/proving/verdict.ts";
import { distinctBy, sortedBy } from "../../support/collections.ts";
import { partsOf, type PlainRule } from "../../language/terms/plain_rule.ts";
import {
  argumentsOf,
  atomsOf,
  mapAtoms,
  operandsWithin,
  showTerm,
  type Term,
} from "../../language/terms/term.ts";
import { edgesOf } from "./bounds.ts";
import type { Separation } from "./conjunctions.ts";
import { Pool } from "./predicates.ts";
import { type ConditionProblem, provedCondition, type SearchLimits } from "./search.ts";

export interface Repaired<R> {
  /** A false rule is `repaired`; a valid one has a `weaker` form. */
  kind: "repaired" | "weaker";
  rule: R;
  /** Whether it is proved that the rule is false wherever the condition does not hold. */
  weakest: boolean;
}

const MIXED_INPUTS = 640;
const NEAR_INPUTS = 128;
const LIMITS: SearchLimits = { refutations: 10, unknowns: 2 };

/** Undefined if no conjunction of a few small tests will do. */
export async function repair<R extends PlainRule>(
  domain: Domain,
  rule: R,
  options: ValidateOptions & { verdict?: Verdict } = {},
): Promise<Repaired<R> | undefined> {
  if (!domain.truthSort || !domain.canEvaluate(partsOf(rule))) return undefined;
  using validator = new Validator(domain, options);
  const { status } = options.verdict ?? await validator.validate(rule);
  if (status === "unknown" || (status === "valid" && rule.condition === undefined)) {
    return undefined;
  }
  if (status === "invalid" && rule.condition !== undefined && conjunctionOf(domain) === undefined) {
    return undefined;
  }
  const problem = new RepairProblem(domain, rule, status === "invalid");
  const found = await provedCondition(domain, problem, validator, LIMITS);
  if (!found) return undefined;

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

class RepairProblem<R extends PlainRule> implements ConditionProblem<R> {
  /** The rule's condition. */
  readonly own?: Term;
  /** The rule's variables by sort, and the names that they have here, which rules share their stock by. */
  readonly #written: string[];
  readonly #variables: string[];
  readonly #sides: Term[];
  readonly #good: Input[] = [];
  readonly #bad: Input[] = [];
  readonly #results: Evaluator[];

  /** If `keepsOwn`, the new condition is joined to the rule's own, and only inputs that meet that count. */
  constructor(private domain: Domain, private rule: R, private keepsOwn: boolean) {
    const [instance] = instancesOf(domain, rule);
    this.#written = sortedBy(instance.variables, (variable) => domain.sortOf(variable).index);
    const takes = this.#written.map((variable) => domain.sortOf(variable));
    const variables = takes.map((sort, i) => domain.atom(`?${i}`, sort));
    const [lhs, rhs, condition] = partsOf(instance).map((part) =>
      mapAtoms(part, (atom) => variables[this.#written.indexOf(atom)] ?? atom)
    );
    [this.#variables, this.#sides, this.own] = [variables, [lhs, rhs], condition];
    this.#results = [lhs, rhs].map((side) => domain.evaluator(side, variables));
    const near = inputsNear(domain, { lhs, rhs, condition, variables, takes }, NEAR_INPUTS);
    const inputs = [...Pool.mixed(domain, variables, MIXED_INPUTS).inputs, ...near];
    for (const input of keepsOwn ? inputs.filter(this.#test(condition)) : inputs) {
      this.#label(input);
    }
  }

  #label(input: Input): void {
    // A condition that holds only where the left side has no value repairs nothing.
    if (this.#isBad(input)) this.#bad.push(input);
    else if (this.#results.every((result) => hasValue(result(input)))) this.#good.push(input);
  }

  #test(condition: Term | undefined): (input: Input) => boolean {
    const evaluate = condition === undefined
      ? undefined
      : this.domain.evaluator(condition, this.#variables);
    return (input) => !evaluate || this.domain.truthSort!.isTrue(evaluate(input));
  }

  #isBad = (input: Input): boolean => {
    const [lhs, rhs] = this.#results;
    return this.domain.differ(lhs(input), rhs(input), this.domain.sortOf(this.#sides[0]));
  };

  separation(): Separation {
    const { domain } = this;
    const [variables, good, bad] = [this.#variables, this.#good, this.#bad];
    const edges = variables.flatMap((variable, place) =>
      edgesOf(place, good, bad, this.#isBad).flatMap((input) => {
        // Without the inputs at an edge, a bound that is one short would look as good.
        if (!this.keepsOwn || this.#test(this.own)(input)) this.#label(input);
        return domain.literalOf(input[place], domain.sortOf(variable)) ?? [];
      })
    );
    const parts = [...this.#sides.flatMap(argumentsOf), ...conjunctsOf(domain, this.own)].flatMap(
      operandsWithin,
    );
    return {
      variables,
      good,
      bad,
      operands: distinctBy([...parts, ...edges], showTerm),
      familiar: new Set(atomsOf(this.#sides)),
      prefersFewVariables: true,
    };
  }

  /** Whether a condition holds at some good input where the rule's own does not. */
  holdsBeyondOwn(condition: Term): boolean {
    const [holds, held] = [this.#test(condition), this.#test(this.own)];
    return this.#good.some((input) => holds(input) && !held(input));
  }

  ruleUnder(condition: Term | undefined): R {
    const conjuncts = [this.keepsOwn ? this.own : undefined, condition].filter((part) =>
      part !== undefined
    );
    return this.withOnly(conjoin(this.domain, conjuncts));
  }

  withOnly(condition: Term | undefined): R {
    const { domain } = this;
    const rename = (atom: string) => {
      const written = this.#written[this.#variables.indexOf(atom)];
      return written ? domain.atom(nameOfVariable(domain, written), domain.sortOf(atom)) : atom;
    };
    return this.rule.with({
      condition: condition === undefined
        ? undefined
        : writtenTerm(domain, mapAtoms(condition, rename)),
    });
  }

  refuted(input: ReadonlyMap<string, unknown>): void {
    // The counterexample may be of an instance at other sorts.
    if (this.#written.every((variable) => input.has(variable))) {
      this.#bad.push(this.#written.map((variable) => input.get(variable)));
    }
  }
}
