/** Conditional rules: under each predicate, terms are compared only at inputs where it holds. */

import type { Settings } from "../../language/context.ts";
import type { Domain } from "../../language/domain.ts";
import {
  type Expr,
  labelledTerm,
  showExpr,
  substitute,
  substitutionOf,
  variablesIn,
} from "../../language/expr.ts";
import { type Instance, instancesOf } from "../../language/instances.ts";
import type { Rule } from "../../language/terms/rule.ts";
import { isFact, subjectsOf } from "../../language/truth.ts";
import type { Ruleset } from "../../paper/ruleset.ts";
import { Workload } from "../../paper/workload.ts";
import type { GrammarOptions } from "../../paper/workloads/domain_grammar.ts";
import { ConditionalSearch } from "../../search/conditions/candidates.ts";
import { plainTests, termsOfTier } from "../../search/conditions/tests.ts";
import { type Alphabet, alphabetOf } from "../../search/enumeration/alphabet.ts";
import { Bank } from "../../search/enumeration/bank.ts";
import { Enumerator } from "../../search/enumeration/enumerator.ts";
import { plug } from "../../search/enumeration/templates.ts";
import { weighted, type WeightedAlphabet } from "../../search/enumeration/weights.ts";
import { carried, carriedRule, packed } from "../../search/kernels/packed.ts";
import { type StageOptions, Stages } from "../../stages/stages.ts";
import { distinctBy } from "../../support/collections.ts";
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
  const sides = [...refuted].flatMap((rule) => sidesOver(alphabet, instancesOf(domain, rule)[0]));
  const others = alphabet.variables.filter((variable) => variable.sort !== domain.truthSort);
  const variables = (others.length > 0 ? others : alphabet.variables).slice(0, 2);
  const operations = plug(
    alphabet.operators.filter(({ arity }) => arity <= 2),
    (_, i) => variables.slice(i, i + 1),
  );
  const topic = { variables, constants: alphabet.constants, parts: variables, operations };
  const predicates = termsOfTier(plainTests(domain, alphabet, topic, atoms))
    .filter((test) => test.atoms <= atoms);
  const facts = predicates.filter(({ operator }) => operator && isFact(domain, operator));
  const around = termsAround(domain, alphabet, facts);
  const terms = [...enumerator.terms.union(bare.terms), ...around, ...sides];
  return {
    terms: Workload.from(terms.map(labelledTerm)),
    predicates: Workload.from(predicates.map(labelledTerm)),
  };
}

/** A rule's sides with the alphabet's variables, or none if those are too few. */
function sidesOver(alphabet: Alphabet, { lhs, rhs, variables, takes }: Instance): Expr[] {
  const unused = Map.groupBy(alphabet.variables, ({ sort }) => sort);
  const names = takes.flatMap((sort) => unused.get(sort)?.shift() ?? []);
  if (names.length < takes.length) return [];
  return [lhs, rhs].map((side) => substitute(side, substitutionOf(variables, names)));
}

/**
 * The terms in which facts show. What `nsw-add` says of a sum shows one operator above it, as in
 * `(slt (add a b) a)`. What `pow2` says of `a` shows above its neighbours, as in `(and b (add a -1))`.
 */
function termsAround(domain: Domain, alphabet: WeightedAlphabet, facts: Expr[]): Expr[] {
  const { reversible, constants } = alphabet;
  const operators = alphabet.operators.filter(({ arity }) => arity <= 2);
  const centres = facts.flatMap((fact) => [
    ...subjectsOf(domain, fact),
    ...fact.args.length === 1 ? plug(reversible, () => [...fact.args, ...constants]) : [],
  ]);
  const leaves = [...variablesIn(facts), ...constants];
  const around = (centre: Expr) =>
    plug(operators, () => [centre, ...leaves]).filter(({ args }) => args.includes(centre));
  return distinctBy(centres, showExpr).filter((centre) => variablesIn(centre).length > 0)
    .flatMap(around);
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
  const words = packed(domain);
  const search = await stages.prepare(`${name}, terms`, () => {
    const [terms, tests] = [workload, predicates].map((some) =>
      some.typed(domain).map((term) => carried(term, words))
    );
    return new ConditionalSearch(words, terms, tests, pairs);
  });
  const select = async (prefix: string, find: () => Iterator<Instance[]>) => {
    const found = await stages.prepare(`${prefix}candidates`, find);
    const candidates = Iterator.from(found).map((directions) =>
      directions.map((instance) => carriedRule(instance, domain))
    );
    await selectWithinBudget(stages, candidates, { budget, keep, minimizeLimits, prefix });
  };
  const allowance = Math.max(budget, USUAL_BUDGET) * TERMS_PER_UNIT;
  return await stages.rulesOf(async () => {
    await select(`${name}, `, () => search.underTests(allowance));
    await select(`${name}, facts, `, () => search.underFacts());
  });
}
