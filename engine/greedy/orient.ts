/** Makes a list of rules for greedy rewriting out of equations: each goes down, and none is needless. */

import type { Costs } from "../language/costs.ts";
import type { Domain } from "../language/domain.ts";
import { instancesOf } from "../language/instances.ts";
import { partsOf, type PlainRule } from "../terms/plain_rule.ts";
import { goesDown, KnuthBendixOrder } from "./order.ts";

/** The order that every rule for greedy rewriting goes down in. */
export interface GreedyOrder {
  holds(rule: PlainRule): boolean;
  /** A line for the top of a rule file. */
  heading: string;
}

export function greedyOrder(domain: Domain, costs?: Costs): GreedyOrder {
  const order = new KnuthBendixOrder(domain, costs);
  return {
    holds: (rule) =>
      instancesOf(domain, rule).every((instance) => goesDown(order, partsOf(instance))),
    heading: `Try these rules in this order. Each goes down in ${order}.`,
  };
}
