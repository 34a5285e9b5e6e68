/**
 * The one search for a rule's condition, which repairs, audits, generalizing and learning share.
 * Samples propose a condition (`conjunctions.ts`), and a prover decides. Each counterexample joins the
 * samples (`points.ts`), and the fitting starts again.
 */

import type { Domain } from "../../language/domain.ts";
import { showExpr } from "../../language/expr.ts";
import { Instance } from "../../language/instances.ts";
import { conjunction } from "../../language/truth.ts";
import type { Validator } from "../../prove/validator.ts";
import type { Verdict } from "../../prove/verdict.ts";
import { carriedRule, packedInput } from "../kernels/packed.ts";
import { type Condition, type Fitting, separatingConditions } from "./conjunctions.ts";
import type { LabelledPoints } from "./points.ts";

export interface SearchLimits {
  /** How many conditions may be refuted, and how many may be left unknown, before giving up. */
  refutations: number;
  unknowns: number;
  /** Whether the best condition is worth a proof. If not, the search ends. */
  accepts?(condition: Condition): boolean;
  onUnknown?(): void;
}

/** It has no `term` if the rule needs no new condition. */
export interface Proved extends Partial<Condition> {
  /** The rule, under its own condition and the new one. */
  instance: Instance;
  verdict: Verdict;
}

/** The best condition under which the rule of the `points` is proved. The `domain` may be packed. */
export async function provedCondition(
  domain: Domain,
  points: LabelledPoints,
  validator: Validator,
  limits: SearchLimits & Fitting,
): Promise<Proved | undefined> {
  const { lhs, rhs, condition: own } = points.rule;
  const tried = new Set<string>();
  let { refutations, unknowns } = limits;
  let conditions: Partial<Condition>[] | undefined;
  while (refutations >= 0 && unknowns >= 0 && points.good.length > 0) {
    if (points.bad.length === 0) conditions = [{ coverage: 1 }];
    conditions ??= domain.truthSort ? separatingConditions(domain, points, limits) : [];
    const next = conditions.find(({ term }) => !tried.has(showExpr(term ?? [])));
    if (!next || (next.term && limits.accepts?.(next as Condition) === false)) return undefined;
    tried.add(showExpr(next.term ?? []));
    const conjuncts = [own, next.term].filter((part) => part !== undefined);
    const instance = new Instance(lhs, rhs, conjunction(domain, conjuncts));
    const verdict = await validator.validate(carriedRule(instance, validator.context.domain));
    if (verdict.status === "valid") return { ...next, instance, verdict };
    if (verdict.status === "unknown") {
      unknowns--;
      limits.onUnknown?.();
    } else {
      refutations--;
      points.refuted(packedInput(domain, validator.inputOf(verdict)));
      conditions = undefined;
    }
  }
}
