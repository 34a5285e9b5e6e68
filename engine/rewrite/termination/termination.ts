/** Says whether a list of rules comes to rest on every term. */

import { Costs } from "../../language/costs.ts";
import type { Domain } from "../../language/domain.ts";
import { isLeaf } from "../../language/expr.ts";
import { instancesOf } from "../../language/instances.ts";
import type { Rule } from "../../language/terms/rule.ts";
import { stepsOf } from "../explanations/chain.ts";
import { Rewriter } from "../greedy/rewriter.ts";
import { Shadows } from "../greedy/shadows.ts";
import type { Step } from "../../support/errors.ts";
import { findLoop } from "./find_loop.ts";
import { findOrder } from "./find_order.ts";

export type Termination<R = Rule> =
  & (
    | { status: "terminates"; order: string }
    | { status: "loops"; kind: "returns" | "grows"; steps: Step[]; rules: R[] }
    /** No order was found for the `unfitted` rules together with the rest, and no loop either. */
    | { status: "unknown"; order: string; unfitted: R[] }
  )
  & {
    /** The rules that never fire, each with what always comes first. */
    shadowed: { rule: R; by: R | "constant folding" }[];
  };

/** `costs` are the weights that the search for an order starts from. A rule that `isGuarded` may not fire though it matches. */
export function checkTermination(
  domain: Domain,
  rules: readonly Rule[],
  costs: Costs = Costs.ATOMS,
  isGuarded?: (rule: Rule) => boolean,
): Termination {
  const shadows = new Shadows(domain, rules, isGuarded);
  const shadowed: Termination["shadowed"] = [];
  const firing = rules.flatMap((rule, place) => {
    const instances = instancesOf(domain, rule).map((instance) => ({
      instance,
      by: shadows.over(instance.lhs, instance.condition, place),
    }));
    if (instances.every(({ by }) => by)) shadowed.push({ rule, by: instances[0].by! });
    return instances.filter(({ by }) => !by).map(({ instance }) => ({
      rule,
      instance,
      compound: shadows.neverLiterals(instance.lhs, place).union(
        new Set(instance.variables.filter(({ name }) => rule.nonconsts.includes(name))),
      ),
    }));
  });

  const { order, unfitted } = findOrder(domain, firing, costs);
  if (unfitted.length === 0) return { status: "terminates", order: String(order), shadowed };
  const withRoot = (some: typeof unfitted) =>
    some.map(({ instance }) => instance).filter(({ lhs }) => !isLeaf(lhs));
  const loop = findLoop(new Rewriter(domain, rules), withRoot(unfitted), withRoot(firing));
  if (!loop) {
    return {
      status: "unknown",
      order: String(order),
      unfitted: [...new Set(unfitted.map(({ rule }) => rule))],
      shadowed,
    };
  }
  const used = rules.filter((rule) => loop.chain.links.some(({ reason }) => reason === rule));
  return {
    status: "loops",
    kind: loop.kind as "returns" | "grows",
    steps: stepsOf(domain, loop.chain),
    rules: used,
    shadowed,
  };
}
