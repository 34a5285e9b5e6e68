/** Conditional rules: under each predicate, terms are compared only at inputs where it holds. */

import { conditionalCandidates } from "../../search/conditions/candidates.ts";
import { enumeratePredicates } from "../../search/conditions/predicates.ts";
import { alphabetOf } from "../../search/enumeration/alphabet.ts";
import { Bank } from "../../search/enumeration/bank.ts";
import { Enumerator } from "../../search/enumeration/enumerator.ts";
import { weighted } from "../../search/enumeration/weights.ts";
import type { GrammarOptions } from "../../paper/workloads/domain_grammar.ts";
import type { Domain } from "../../language/domain.ts";
import { labelledTerm, substitute, substitutionOf, type Variable } from "../../language/expr.ts";
import { exprsOf, instancesOf, labelledTerms } from "../../language/instances.ts";
import { InputError } from "../../support/errors.ts";
import type { Rule } from "../../paper/rule.ts";
import { Workload } from "../../paper/workload.ts";
import { selectWithinBudget, type StageRunner } from "./budget.ts";
import type { StrategyOptions } from "../../paper/strategy.ts";

export interface ConditionalOptions extends Pick<StrategyOptions, "keep" | "minimizeLimits"> {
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

export async function inferConditionalWith(
  runner: StageRunner,
  workload: Workload,
  given: Workload,
  options: ConditionalOptions,
): Promise<void> {
  const { domain } = runner;
  const { budget = USUAL_BUDGET, pairs: joins = true } = options;
  const candidates = await runner.prepare("terms", () => {
    const [terms, tests] = [workload, given].map((some) =>
      exprsOf(domain, labelledTerms(domain, some.force(domain)))
    );
    if (!domain.truthSort) {
      throw new InputError(`${domain.name} has no truth values, so there can be no condition`);
    }
    return conditionalCandidates(
      domain,
      terms,
      tests,
      joins,
      Math.max(budget, USUAL_BUDGET) * TERMS_PER_UNIT,
    );
  });
  await selectWithinBudget(runner, budget, candidates, { limits: options.minimizeLimits });
}
