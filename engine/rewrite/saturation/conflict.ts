/** Notices when rules have merged terms that differ. */

import { compareResults } from "../../language/comparison.ts";
import type { Domain } from "../../language/domain.ts";
import { fingerprintsAt, NO_VALUE } from "../../language/fingerprints.ts";
import { writtenTerm } from "../../language/instances.ts";
import { explainCounterexample, refute, showWitness } from "../../language/refuter.ts";
import { sampleInputs } from "../../language/sample_inputs.ts";
import type { Agreement } from "../../language/spec.ts";
import { ConflictError } from "../../support/errors.ts";
import { timed } from "../../support/stopwatch.ts";
import type { Goal } from "../../language/terms/plain_rule.ts";
import { showTerm, type Term } from "../../language/terms/term.ts";
import { type ENode, freeAtoms } from "./encoding.ts";
import type { Extracted } from "./extract.ts";

/** The explicit terms of each conflict, for finding its chain. */
export const mergedTerms = new WeakMap<ConflictError, readonly Term[]>();

export function conflictBetween(
  domain: Domain,
  terms: readonly Term[],
  evidence: string,
): ConflictError {
  const [a, b] = terms.map((term) => showTerm(writtenTerm(domain, term)));
  const error = new ConflictError([a, b], evidence);
  mergedTerms.set(error, terms);
  return error;
}

/** Throws if an e-node's value differs from its class's at an input where both are defined. */
export function checkSamples(
  domain: Domain,
  nodes: readonly ENode[],
  best: Map<number, Extracted>,
): void {
  const variables = freeAtoms(domain, nodes);
  const sorts = variables.map((variable) => domain.sortOf(variable));
  const samples = fingerprintsAt(domain, variables, sampleInputs(sorts, 12, 4));
  timed("samples", () => {
    for (const { op, children, eclass } of nodes) {
      const args = children.map((child) => best.get(child)!.term);
      const terms = [args.length === 0 ? op : [op, ...args], best.get(eclass)!.term];
      const [ours, theirs] = [samples.of(terms[0]), samples.keep(terms[1])];
      // Approximate values may have different numbers, and not be known to differ.
      const differsAt = (row: number) => {
        const [a, b] = terms.map((term) => domain.evaluator(term, variables)(samples.inputs[row]));
        return compareResults(a, b, domain.sortOf(terms[0])) === "different";
      };
      const row = ours.findIndex((number, i) =>
        number !== theirs[i] && number !== NO_VALUE && theirs[i] !== NO_VALUE && differsAt(i)
      );
      if (row < 0) continue;
      const input = variables.map((
        name,
        i,
      ) => [domain.leaf(name).name, sorts[i].show(samples.inputs[row][i])]);
      const at = input.length > 0 ? ` at ${showWitness(Object.fromEntries(input))}` : "";
      throw conflictBetween(domain, terms, `which differ${at}`);
    }
  });
}

const variants = new WeakMap<Domain, Map<Agreement, Domain>>();

/** A conflict, if samples refute under any of the `agreements` that two explicit terms are equal. */
export function conflictIn(
  domain: Domain,
  goal: Goal,
  agreements: readonly Agreement[],
): ConflictError | undefined {
  if (!variants.has(domain)) variants.set(domain, new Map());
  const known = variants.get(domain)!;
  for (const agreement of new Set(agreements)) {
    if (!known.has(agreement)) known.set(agreement, domain.withAgreement(agreement));
    const found = refute(known.get(agreement)!, goal);
    if (found) {
      return conflictBetween(
        domain,
        [goal.lhs, goal.rhs],
        `which differ: ${explainCounterexample(found)}`,
      );
    }
  }
}
