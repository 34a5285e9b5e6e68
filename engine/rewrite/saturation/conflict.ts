/** Notices when rules have merged terms that differ. */

import type { Domain } from "../../language/domain.ts";
import { type Expr, sortsOf } from "../../language/expr.ts";
import { fingerprintsAt, NO_VALUE } from "../../language/fingerprints.ts";
import { Instance, writtenTerm } from "../../language/instances.ts";
import {
  explainCounterexample,
  refuteUnder,
  showWitness,
  witnessOf,
} from "../../language/refuter.ts";
import { sampleInputs } from "../../language/sampler.ts";
import type { Agreement } from "../../language/spec.ts";
import { showTerm } from "../../language/terms/term.ts";
import { ConflictError } from "../../support/errors.ts";
import { timed } from "../../support/stopwatch.ts";
import { type ENode, variablesAmong } from "./encoding.ts";
import { type Extracted, termOfNode } from "./extract.ts";

/** A conflict with its two terms, from which its chain can be found. */
export class Conflict extends ConflictError {
  readonly #merged: readonly Expr[];

  constructor(domain: Domain, merged: readonly Expr[], evidence: string) {
    const [a, b] = merged.map((term) => showTerm(writtenTerm(domain, term)));
    super([a, b], evidence);
    this.#merged = merged;
  }

  get merged(): readonly Expr[] {
    return this.#merged;
  }
}

/** Throws if an e-node's value differs from its class's at an input where both are defined. */
export function checkSamples(
  domain: Domain,
  nodes: readonly ENode[],
  best: Map<number, Extracted>,
): void {
  const variables = variablesAmong(domain, nodes);
  const samples = fingerprintsAt(domain, variables, sampleInputs(sortsOf(variables), 12, 4));
  timed("samples", () => {
    for (const node of nodes) {
      const merge = new Instance(termOfNode(domain, node, best), best.get(node.eclass)!.term);
      const [ours, theirs] = [samples.of(merge.lhs), samples.keep(merge.rhs)];
      // Two approximate values may get different fingerprints and still be equal, so `failsAt`
      // decides.
      const input = samples.inputs.find((input, row) =>
        ours[row] !== theirs[row] && ours[row] !== NO_VALUE && theirs[row] !== NO_VALUE &&
        merge.failsAt(input, "where-defined", variables)
      );
      if (!input) continue;
      const at = input.length > 0 ? ` at ${showWitness(witnessOf(variables, input))}` : "";
      throw new Conflict(domain, merge.parts, `which differ${at}`);
    }
  });
}

/** A conflict, if samples refute under any of the `agreements` that two terms are equal. */
export function conflictIn(
  domain: Domain,
  merge: Instance,
  agreements: readonly Agreement[],
): ConflictError | undefined {
  for (const agreement of new Set(agreements)) {
    const found = refuteUnder(domain, merge, agreement);
    if (found) {
      return new Conflict(
        domain,
        [merge.lhs, merge.rhs],
        `which differ: ${explainCounterexample(found)}`,
      );
    }
  }
}
