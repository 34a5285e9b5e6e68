/** What a valid rule may still do that its user would not want. Samples show these, so none is ruled out. */

import { defineDomain, type Domain } from "./domain.ts";
import { subtermsOf } from "./expr.ts";
import { instancesOf } from "./instances.ts";
import { canLackValue } from "./properties.ts";
import { type Counterexample, refute, refuteUnder } from "./refuter.ts";
import type { DomainSpec } from "./spec.ts";
import type { Goal } from "./terms/rule.ts";

const finerDomain = (domain: Domain): Domain =>
  defineDomain({ ...domain.spec.finer!.spec as DomainSpec<unknown>, agreement: domain.agreement });

/** An input at which the sides differ in what the domain does not tell apart, such as a NaN's bits. */
export function refuteExactly(domain: Domain, goal: Goal): Counterexample | undefined {
  return domain.spec.finer && refute(domain.once(finerDomain), goal);
}

/** A prover's verdict, with what a valid rule holds only up to. If that has to be `exact`, the rule is invalid. */
export function withCaveat<V extends { status: string }>(
  domain: Domain,
  goal: Goal,
  verdict: V,
  exact = false,
): V | Counterexample {
  const counterexample = verdict.status === "valid" && refuteExactly(domain, goal);
  if (!counterexample) return verdict;
  return exact ? counterexample : { ...verdict, upTo: domain.spec.finer!.upTo };
}

/** What a valid rule holds only up to, if anything. */
export function upToOf(domain: Domain, goal: Goal): string | undefined {
  return refuteExactly(domain, goal) && domain.spec.finer!.upTo;
}

/** Whether a valid rule's right side has a value at some input where its left has none. */
export function givesMoreValues(domain: Domain, goal: Goal): boolean {
  return domain.agreement !== "everywhere" &&
    instancesOf(domain, goal).some((instance) =>
      subtermsOf(instance.lhs).some(({ operator }) => operator && canLackValue(domain, operator)) &&
      refuteUnder(domain, instance.reverse, "refines")?.values[1] === null
    );
}
