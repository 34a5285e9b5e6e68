/** Notices when rules have merged terms that differ, and finds a rule to blame. */

import type { Domain } from "../language/domain.ts";
import { Refuter, showWitness } from "../language/refuter.ts";
import { sampleInputs } from "../language/sample_inputs.ts";
import { Samples } from "../language/vectors.ts";
import { ConflictError } from "../support/errors.ts";
import { timed } from "../support/stopwatch.ts";
import type { PlainRule } from "../terms/plain_rule.ts";
import { showTerm } from "../terms/term.ts";
import { type ENode, freeAtoms } from "./encoding.ts";
import type { Extracted } from "./extract.ts";

/** Throws if an e-node's value differs from its class's at an input where both are defined. */
export function checkSamples(
  domain: Domain,
  nodes: readonly ENode[],
  best: Map<number, Extracted>,
): void {
  const variables = freeAtoms(domain, nodes);
  const samples = new Samples(domain, variables, sampleInputs(domain, variables.length, 12, 4));
  timed("samples", () => {
    for (const { op, children, eclass } of nodes) {
      const args = children.map((child) => best.get(child)!.term);
      const ours = args.length === 0
        ? samples.vector(op)
        : samples.apply(domain.operator(op, args.length)!, args.map((t) => samples.vector(t)));
      const theirs = samples.vector(best.get(eclass)!.term);
      const row = ours.findIndex((a, i) =>
        a !== theirs[i] && a !== 0 && theirs[i] !== 0 &&
        domain.differ(samples.value(a), samples.value(theirs[i]))
      );
      if (row < 0) continue;
      const input = variables.map((name, i) => [name, domain.show(samples.inputs[row][i])]);
      const at = input.length > 0 ? ` at ${showWitness(Object.fromEntries(input))}` : "";
      const term = showTerm(args.length === 0 ? op : [op, ...args]);
      throw new ConflictError([term, best.get(eclass)!.text], `which differ${at}`);
    }
  });
}

/** Runs `attempt`; if that ends in a conflict, finds a rule that it cannot do without. */
export function blamingRule<T>(
  domain: Domain,
  rules: readonly PlainRule[],
  attempt: (rules: readonly PlainRule[]) => T,
  discard: (result: T) => void = () => {},
): T {
  const conflictOf = (some: readonly PlainRule[]): ConflictError | undefined => {
    try {
      discard(attempt(some));
    } catch (error) {
      if (error instanceof ConflictError) return error;
      throw error;
    }
  };
  try {
    return attempt(rules);
  } catch (error) {
    if (!(error instanceof ConflictError) || rules.length === 0) throw error;
    // The shortest prefix with a conflict needs its last rule. Put last, false rules get the blame.
    const refuter = new Refuter(domain);
    const refuted = new Set(rules.filter((rule) => refuter.refute(rule)));
    const order = [...rules.filter((rule) => !refuted.has(rule)), ...refuted];
    let [clean, dirty, conflict] = [0, order.length, error];
    while (dirty - clean > 1) {
      const middle = (clean + dirty) >> 1;
      const found = conflictOf(order.slice(0, middle));
      if (found) [dirty, conflict] = [middle, found];
      else clean = middle;
    }
    throw new ConflictError(conflict.terms, conflict.evidence, String(order[dirty - 1]));
  }
}
