/** Conditional rules: under each predicate, terms are compared only at inputs where it holds. */

import type { Settings } from "../../language/context.ts";
import type { Domain } from "../../language/domain.ts";
import { labelledTerm, substitute, substitutionOf, type Variable } from "../../language/expr.ts";
import { instancesOf } from "../../language/instances.ts";
import type { Rule } from "../../paper/rule.ts";
import type { Ruleset } from "../../paper/ruleset.ts";
import { Workload } from "../../paper/workload.ts";
import type { GrammarOptions } from "../../paper/workloads/domain_grammar.ts";
import { conditionalCandidates } from "../../search/conditions/candidates.ts";
import { enumeratePredicates } from "../../search/conditions/predicates.ts";
import { alphabetOf } from "../../search/enumeration/alphabet.ts";
import { Bank } from "../../search/enumeration/bank.ts";
import { Enumerator } from "../../search/enumeration/enumerator.ts";
import { weighted } from "../../search/enumeration/weights.ts";
import { type StageOptions, Stages } from "../../stages/stages.ts";
import { InputError } from "../../support/errors.ts";
import { selectWithinBudget } from "./budget.ts";

export interface ConditionalOptions extends Pick<StageOptions, "keep" | "minimizeLimits"> {
  /** As for `explore`. */
  budget?: number;
  /** Whether predicates are also joined in pairs, as they are by default. */
  pairs?: boolean;
}

const USUAL_BUDGET = 400;
/** How many terms may be looked at for a unit of the budget, under all predicates together. */
const TERMS_PER_UNIT = 2000;

/**
 * Small terms, and predicates of up to so many atoms, from the signature alone. The sides of `refuted`
 * rules join the terms, since such a rule often lacks only a condition.
 */
export function conditionalWorkloads(
  domain: Domain,
  atoms: number,
  options: GrammarOptions = {},
  refuted: Iterable<Rule> = [],
): { terms: Workload; predicates: Workload } {
  const alphabet = weighted(domain, alphabetOf(domain, options));
  const enumerator = new Enumerator(new Bank(domain, alphabet.variables), alphabet);
  enumerator.spend(20_000, 2);
  const bare = new Enumerator(enumerator.bank, {
    ...alphabet,
    variables: alphabet.variables.slice(0, 2),
    constants: [],
  });
  bare.spend(20_000, 2);
  const sides = Array.from(refuted, (rule) => instancesOf(domain, rule)[0]).flatMap(
    ({ lhs, rhs, variables, takes }) => {
      const unused = Map.groupBy(alphabet.variables, (variable) => variable.sort);
      const names = takes.map((sort) => unused.get(sort)?.shift());
      return names.includes(undefined)
        ? []
        : [lhs, rhs].map((side) =>
          substitute(side, substitutionOf(variables, names as Variable[]))
        );
    },
  );
  const others = alphabet.variables.filter((variable) => variable.sort !== domain.truthSort);
  const variables = (others.length > 0 ? others : alphabet.variables).slice(0, 2);
  const predicates = enumeratePredicates(domain, { ...alphabet, variables }, atoms, 30_000);
  return {
    terms: Workload.from([...enumerator.terms.union(bare.terms), ...sides].map(labelledTerm)),
    predicates: Workload.from(predicates.map(labelledTerm)),
  };
}

/** Finds rules between the workload's terms that hold under the `predicates`, or under two of them. */
export function inferConditionalRules(
  domain: Domain,
  workload: Workload,
  predicates: Workload,
  prior: Iterable<Rule> = [],
  options: ConditionalOptions & Pick<Settings, "allowTested" | "effort"> = {},
): Promise<Ruleset> {
  const stages = new Stages(domain, { ...options, prior });
  return conditionalStages(stages, "conditions", workload, predicates, options);
}

export async function conditionalStages(
  stages: Stages,
  name: string,
  workload: Workload,
  predicates: Workload,
  { budget = USUAL_BUDGET, pairs = true, keep, minimizeLimits }: ConditionalOptions,
): Promise<Ruleset> {
  const { domain } = stages;
  if (!domain.truthSort) {
    throw new InputError(`${domain.name} has no truth values, so there can be no condition`);
  }
  const candidates = await stages.prepare(`${name}, terms`, () => {
    const most = Math.max(budget, USUAL_BUDGET) * TERMS_PER_UNIT;
    const [terms, tests] = [workload.typed(domain), predicates.typed(domain)];
    return conditionalCandidates(domain, terms, tests, pairs, most);
  });
  const selection = { budget, keep, minimizeLimits, prefix: `${name}, ` };
  return await stages.rulesOf(() => selectWithinBudget(stages, candidates, selection));
}
