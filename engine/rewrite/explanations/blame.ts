/** Finds the step of a chain at which it went wrong. */

import { compareResults, hasValue, refutes } from "../../language/comparison.ts";
import type { Domain } from "../../language/domain.ts";
import { freeAtomsOf } from "../../language/instances.ts";
import { showWitness } from "../../language/refuter.ts";
import { type Input, inputsNear, sampleInputs } from "../../language/sample_inputs.ts";
import type { Sort } from "../../language/sort.ts";
import { ConflictError } from "../../support/errors.ts";
import { subtermAt, type Term } from "../../language/terms/term.ts";
import { type Chain, endOf, type Link, showSteps, stepsOf } from "./chain.ts";

export interface Blame {
  link: Link;
  /** Whether the rule is false; if not, it met a term with no value. */
  isFalse: boolean;
  text: string;
}

/** Every link with the term before it, those that show a condition before the link that needs them. */
function flattened({ start, links }: Chain): [Term, Link][] {
  return links.flatMap((
    link,
    i,
  ): [Term, Link][] => [...link.conditions.flatMap(flattened), [
    links[i - 1]?.term ?? start,
    link,
  ]]);
}

/** The first step whose terms differ at a sample input, a false rule's before any other's. */
export function blameIn(domain: Domain, chain: Chain, assumed?: Term): Blame | undefined {
  const steps = flattened(chain).filter(([, { reason }]) => typeof reason !== "string");
  const all = [
    ...steps.flatMap(([before, link]) => [before, link.term, ...link.bindings]),
    ...assumed ? [assumed] : [],
  ];
  if (!domain.canEvaluate(all)) return undefined;
  const variables = freeAtomsOf(domain, all);
  const takes = variables.map((variable) => domain.sortOf(variable));
  const evaluator = (term: Term) => domain.evaluator(term, variables);
  const holds = (condition: Term) => {
    const evaluate = evaluator(condition);
    return (input: Input) => domain.truthSort!.isTrue(evaluate(input));
  };
  const near = inputsNear(domain, {
    lhs: chain.start,
    rhs: endOf(chain),
    condition: assumed,
    variables,
    takes,
  }, 300);
  const inputs = [...sampleInputs(takes, 350, 100), ...near].filter(
    assumed ? holds(assumed) : () => true,
  );
  const differ = (a: unknown, b: unknown, sort: Sort) =>
    refutes(compareResults(a, b, sort), "everywhere");
  const [first, last] = [chain.start, endOf(chain)].map(evaluator);

  let fallback: Blame | undefined;
  for (const [before, link] of steps) {
    const pair = [before, link.term].map(evaluator);
    const sides = [before, link.term].map((term) => subtermAt(term, link.path));
    const [lhs, rhs] = (link.backward ? sides.toReversed() : sides).map(evaluator);
    const [bindings, conditions] = [
      link.bindings.map(evaluator),
      link.conditions.map(({ start }) => holds(start)),
    ];
    const [sort, innerSort] = [domain.sortOf(before), domain.sortOf(sides[0])];
    for (const input of inputs) {
      const [a, b] = pair.map((evaluate) => evaluate(input));
      if (!differ(a, b, sort)) continue;
      const hasValues = bindings.every((evaluate) => hasValue(evaluate(input)));
      const isFalse = hasValues && conditions.every((test) => test(input)) &&
        domain.differ(lhs(input), rhs(input), innerSort);
      if (
        !isFalse && (fallback || !differ(first(input), last(input), domain.sortOf(chain.start)))
      ) continue;
      const at = showWitness(
        Object.fromEntries(variables.map((v, i) => [domain.leaf(v).name, takes[i].show(input[i])])),
      );
      const [was, is] = [a, b].map((value) => value === undefined ? "undefined" : sort.show(value));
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
  assumed?: Term,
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
