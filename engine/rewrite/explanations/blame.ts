/** Finds the step of a chain at which it went wrong. */

import { hasValue } from "../../language/comparison.ts";
import type { Domain } from "../../language/domain.ts";
import { holdsAt, valueAt } from "../../language/evaluate.ts";
import { type Expr, subtermAt, variablesIn } from "../../language/expr.ts";
import { Instance } from "../../language/instances.ts";
import { showWitness, witnessOf } from "../../language/refuter.ts";
import { thoroughInputs } from "../../language/sampler.ts";
import { ConflictError } from "../../support/errors.ts";
import { type Chain, endOf, type Link, showSteps, stepsOf } from "./chain.ts";

interface Blame {
  link: Link;
  /** Whether the rule is false; if not, it met a term with no value. */
  isFalse: boolean;
  text: string;
}

/** Every link with the term before it, those that show a condition before the link that needs them. */
function flattened({ start, links }: Chain): [Expr, Link][] {
  return links.flatMap((link, i): [Expr, Link][] => {
    const before = links[i - 1]?.term ?? start;
    return [...link.conditions.flatMap(flattened), [before, link]];
  });
}

/**
 * The first step that uses a false rule; or if none does, the first that met a term with no value.
 */
function blameIn(domain: Domain, chain: Chain, assumed?: Expr): Blame | undefined {
  const steps = flattened(chain).filter(([, { reason }]) => typeof reason !== "string");
  const whole = new Instance(chain.start, endOf(chain), assumed);
  const all = [
    ...steps.flatMap(([before, link]) => [before, link.term, ...link.bindings]),
    ...whole.parts,
  ];
  if (!domain.canEvaluate(all)) return undefined;
  const variables = variablesIn(all);
  const inputs = thoroughInputs(domain, { parts: whole.parts, variables })
    .filter((input) => holdsAt(assumed, variables, input));

  let fallback: Blame | undefined;
  for (const [before, link] of steps) {
    const step = new Instance(before, link.term);
    const changed = step.map((term) => subtermAt(term, link.path));
    const used = link.backward ? changed.reverse : changed;
    for (const input of inputs.filter(step.failure("everywhere", variables))) {
      const isFalse = link.bindings.every((term) => hasValue(valueAt(term, variables, input))) &&
        link.conditions.every(({ start }) => holdsAt(start, variables, input)) &&
        used.failsAt(input, domain.agreement, variables);
      if (!isFalse && (fallback || !whole.failsAt(input, "everywhere", variables))) continue;
      const at = showWitness(witnessOf(variables, input));
      const [was, is] = step.parts.map((term) => valueAt(term, variables, input))
        .map((value) => value === undefined ? "undefined" : before.sort.show(value));
      const cause = isFalse ? "this rule is false" : "this rule met a term with no value";
      const blame = {
        link,
        isFalse,
        text: `${cause}: ${at && `at ${at} `}the term was ${was}, and is now ${is}`,
      };
      if (isFalse) return blame;
      fallback = blame;
    }
  }
  return fallback;
}

/** The conflict, with the chain that led to it and the rule that is to blame. */
export function explainedConflict(
  domain: Domain,
  error: ConflictError,
  chain: Chain | undefined,
  assumed?: Expr,
): ConflictError {
  if (!chain) return error;
  const blame = blameIn(domain, chain, assumed);
  const steps = stepsOf(domain, chain, new Map(blame ? [[blame.link, blame.text]] : []));
  const rule = blame?.link.reason ??
    chain.links.findLast(({ reason }) => typeof reason !== "string")?.reason;
  const culprit = blame && (blame.isFalse ? "false rule" as const : "no value" as const);
  return new ConflictError(error.terms, error.evidence, rule?.toString(), {
    steps,
    culprit,
    text: showSteps(steps),
  });
}
