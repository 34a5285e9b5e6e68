/** The recipes that flags describe, such as `synth --ops "+ -" --atoms 5 --conditions 3`. */

import type { Domain } from "../language/domain.ts";
import { Metric } from "../language/terms/term.ts";
import { recursiveWorkloads } from "../paper/grammar.ts";
import { Workload } from "../paper/workload.ts";
import { grammarOf, type GrammarOptions } from "../paper/workloads/domain_grammar.ts";
import { InputError } from "../support/errors.ts";
import { conditionalWorkloads } from "./explore/conditional.ts";
import type { Recipe } from "./run.ts";

/** Whether only the domain's trusted rules can prove a candidate, as for `(sin x)`. */
function needsDerivations({ spec, evaluates, solver, sorts }: Domain): boolean {
  return Boolean(spec.fastForwarding) &&
    !(evaluates && (spec.prove || solver || sorts.every((sort) => sort.spec.values)));
}

export function canExplore(domain: Domain): boolean {
  return domain.evaluates && !needsDerivations(domain);
}

/** One stage. Sample values propose its candidates, unless only a derivation could prove them. */
export function workloadRecipe(name: string, workload: Workload): Recipe {
  return async (run) => {
    if (needsDerivations(run.domain)) await run.fastForward(name, workload);
    else await run.infer(name, workload);
  };
}

/** A stage for the terms of each size, up to `atoms`. */
export function sizesRecipe(domain: Domain, grammar: GrammarOptions, atoms: number): Recipe {
  const workloads = recursiveWorkloads(grammarOf(domain, grammar), Metric.Atoms, atoms, domain);
  return async (run) => {
    for (const [i, workload] of workloads.entries()) {
      await workloadRecipe(`atoms ${i + 1}`, workload)(run);
    }
  };
}

/** The recipe, and then a search for rules under predicates of up to so many `atoms`. */
export function withConditions(
  domain: Domain,
  recipe: Recipe,
  atoms: number,
  options: GrammarOptions & { budget?: number; workload?: string },
): Recipe {
  if (!domain.truthSort || !domain.evaluates) {
    throw new InputError(
      `--conditions needs truth values and an evaluator, and ${domain.name} lacks one of them`,
    );
  }
  const { budget, workload: path } = options;
  return async (run) => {
    const plain = await recipe(run) ?? run.rules;
    const refuted = run.stages.flatMap(({ outcomes }) => outcomes)
      .flatMap(({ rule, fate }) => fate === "invalid" ? [rule] : []);
    const { terms, predicates } = conditionalWorkloads(domain, atoms, options, refuted);
    const workload = path === undefined ? terms : Workload.fromFile(path, domain);
    return plain.union(await run.inferConditional("conditions", workload, predicates, { budget }));
  };
}
