/** Workloads: lazy descriptions of the terms worth exploring. */

import { readTerms } from "../formats/read_terms.ts";
import type { Domain } from "../language/domain.ts";
import type { Expr } from "../language/expr.ts";
import { typedTerms } from "../language/instances.ts";
import { parseTerms } from "../language/terms/syntax.ts";
import { type Metric, showTerm, type Term } from "../language/terms/term.ts";
import { writeAtomically } from "../support/files.ts";
import { Source } from "../support/source.ts";
import { EGraph } from "./egraph.ts";
import { Filter } from "./filter.ts";
import { enumerate, type Plan } from "./workloads/enumerate.ts";

/**
 * A set of terms that is not built until it is forced.
 *
 * ```ts
 * const plugged = Workload.of("X (foo X X)").plug("X", "1 y");
 * if (plugged.force().length !== 6) throw new Error("expected 1, y and four of foo");
 * ```
 */
export class Workload {
  #forced?: { domain?: Domain; terms: Term[] };

  private constructor(private plan: Plan) {}

  /** The paper's Set. A string may hold several terms. */
  static of(...terms: Term[]): Workload {
    return Workload.from(terms.flatMap((t) => typeof t === "string" ? parseTerms(t) : [t]));
  }

  /** A set of terms that are parsed already, so that a string is one atom. */
  static from(terms: Iterable<Term>): Workload {
    return new Workload({ kind: "set", terms: [...terms] });
  }

  /** Reads terms from a file. With a domain, each is checked against it. */
  static fromFile(path: string, domain?: Domain): Workload {
    return Workload.from(readTerms(Source.read(path), domain));
  }

  union(...others: (Workload | string)[]): Workload {
    // A loop that adds one workload at a time must not make a plan as deep as it is long.
    const parts = [this, ...others].map((part) => asWorkload(part).plan)
      .flatMap((plan) => plan.kind === "union" ? plan.parts : [plan]);
    return new Workload({ kind: "union", parts });
  }

  /** Replaces each occurrence of `target`, independently, with each term of `fillers`. */
  plug(target: string, fillers: Workload | string): Workload {
    const { plan } = asWorkload(fillers);
    return new Workload({ kind: "plug", templates: this.plan, target, fillers: plan });
  }

  filter(filter: Filter): Workload {
    return new Workload({ kind: "filter", filter, of: this.plan });
  }

  /** The terms, each once. With a domain, plugging builds only well-sorted ones. */
  force(domain?: Domain): Term[] {
    if (domain?.sorts.length === 1) domain = undefined;
    if (!this.#forced || this.#forced.domain !== domain) {
      this.#forced = { domain, terms: enumerate(this.plan, domain) };
    }
    return [...this.#forced.terms];
  }

  /** The terms as the engine has them, each at every choice of sorts that fits it. */
  typed(domain: Domain): Expr[] {
    return typedTerms(domain, this.force(domain));
  }

  toEGraph(domain: Domain): EGraph {
    return EGraph.ofTyped(domain, this.typed(domain));
  }

  toFile(path: string): void {
    writeAtomically(path, this.force().map((term) => `${showTerm(term)}\n`).join(""));
  }
}

export function asWorkload(workload: Workload | string): Workload {
  return typeof workload === "string" ? Workload.of(workload) : workload;
}

/** Plugs `grammar` into itself at `target`, `n` times. */
function iterPlug(grammar: Workload, target: string, n: number): Workload {
  let workload = grammar;
  for (let i = 0; i < n; i++) workload = grammar.plug(target, workload);
  return workload;
}

/** Every term of `grammar`, recursive at `target`, whose `metric` is at most `n`. */
export function iterMetric(grammar: Workload, target: string, metric: Metric, n: number): Workload {
  return iterPlug(grammar, target, n).filter(Filter.MetricLt(metric, n + 1));
}
