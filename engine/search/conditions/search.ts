/** The one search for a rule's condition, which repair and generalization share. Samples propose, and Z3 decides. */

import type { Domain } from "../../language/domain.ts";
import { type Expr, showExpr, type Variable } from "../../language/expr.ts";
import type { Rule } from "../../paper/rule.ts";
import type { Validator } from "../../prove/validator.ts";
import type { Verdict } from "../../prove/verdict.ts";
import { Budget } from "../../support/budget.ts";
import { packedInput } from "../kernels/packed.ts";
import { type Condition, separatingConditions } from "./conjunctions.ts";
import type { Separation, TestLimits } from "./tests.ts";

export interface ConditionProblem {
  /** What is known so far. */
  separation(): Separation;
  /** The rule under a condition, or under none. */
  ruleUnder(condition: Expr | undefined): Rule;
  /** Takes in an input at which the rule is false, by variable. */
  refuted(input: ReadonlyMap<Variable, unknown>): void;
}

export interface SearchLimits {
  /** How many conditions may be refuted, and how many may be left unknown, before giving up. */
  refutations: number;
  unknowns: number;
  /** Whether the best condition is worth a proof. If not, the search ends. */
  accepts?(condition: Condition): boolean;
}

export interface Proved extends Partial<Condition> {
  rule: Rule;
  verdict: Verdict;
}

/** The rule under the best condition that is proved. Each counterexample joins the samples. */
export async function provedCondition(
  domain: Domain,
  problem: ConditionProblem,
  validator: Validator,
  limits: SearchLimits,
  tests: TestLimits = { budget: new Budget(0) },
): Promise<Proved | undefined> {
  const tried = new Set<string>();
  let { refutations, unknowns } = limits;
  let conditions: Partial<Condition>[] | undefined;
  while (refutations >= 0 && unknowns >= 0) {
    const separation = problem.separation();
    if (separation.good.length === 0) return undefined;
    if (separation.bad.length === 0) conditions = [{ coverage: 1 }];
    conditions ??= domain.truthSort ? separatingConditions(domain, separation, tests) : [];
    const next = conditions.find(({ term }) => !tried.has(showExpr(term ?? [])));
    if (!next || (next.term && limits.accepts?.(next as Condition) === false)) return undefined;
    tried.add(showExpr(next.term ?? []));
    const rule = problem.ruleUnder(next.term);
    const verdict = await validator.validate(rule);
    if (verdict.status === "valid") return { ...next, rule, verdict };
    if (verdict.status === "unknown") unknowns--;
    else {
      refutations--;
      problem.refuted(packedInput(domain, validator.inputOf(verdict)));
      conditions = undefined;
    }
  }
}
