/** Herbie's language: `explore`, the families of `trig` and `exponential` in its names, and rules for accuracy. */

import { type Recipe, type Rule, subterms, type Term, Workload } from "../../engine/mod.ts";
import { accuracy } from "./accuracy.ts";
import { EXPONENTIAL_STAGES, isExponential } from "./exponential.ts";
import { sideAmong, startsFromOperator } from "./shared.ts";
import { TRIG_STAGES } from "./trig.ts";

const HYPERBOLIC = { sin: "sinh", cos: "cosh", tan: "tanh" };

function spelled(workload: Workload, names: Record<string, string> = {}): Workload {
  const spell = (term: Term): Term =>
    typeof term === "string"
      ? term === "~" ? "neg" : Object.hasOwn(names, term) ? names[term] : term
      : term.map(spell);
  return Workload.from(workload.force().map(spell));
}

export const full: Recipe = async (run) => {
  // Herbie, which these rules are for, has no variables for literals.
  await run.explore({ literals: false });
  const stage = (name: string, workload: Workload, wanted: (rule: Rule) => boolean) =>
    run.infer(name, workload, {
      prefer: "small",
      keep: (rule) => startsFromOperator(rule) && wanted(rule),
      limits: { iterations: 0 },
      minimizeLimits: { iterations: 1 },
    });
  for (const [name, workload] of Object.entries(EXPONENTIAL_STAGES)) {
    await stage(name, spelled(workload), isExponential);
  }
  for (const [name, simple, larger] of TRIG_STAGES) {
    const terms = simple.union(larger);
    await stage(name, spelled(terms), sideAmong(spelled(simple)));
    if (subterms(terms.force()).includes("PI")) continue;
    await stage(
      `${name}, hyperbolic`,
      spelled(terms, HYPERBOLIC),
      sideAmong(spelled(simple, HYPERBOLIC)),
    );
  }
  await accuracy(run);
};
