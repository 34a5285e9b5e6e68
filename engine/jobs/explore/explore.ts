/**
 * `explore` finds rules for any domain, from its signature and samples alone.
 *
 * A bank of small terms proposes candidates such as `(add ?a 0) ==> ?a`, and `budget.ts` takes the best of
 * them through selection. `rearrangements.ts` does the same for values with shapes, and `literals.ts`
 * goes on to rules about literals. `all_sizes.ts` has no budget, and tries every candidate.
 */

import type { Input } from "../../language/evaluate.ts";
import { applicationsOf, type Expr, isConstant, leavesOf } from "../../language/expr.ts";
import { Instance } from "../../language/instances.ts";
import { Sampler } from "../../language/sampler.ts";
import { isSparse } from "../../language/shapes/fitting.ts";
import type { GrammarOptions } from "../../paper/workloads/domain_grammar.ts";
import { type Alphabet, alphabetOf } from "../../search/enumeration/alphabet.ts";
import { Bank, type Candidate } from "../../search/enumeration/bank.ts";
import { type Coverage, coverageOf } from "../../search/enumeration/coverage.ts";
import { Enumerator } from "../../search/enumeration/enumerator.ts";
import { functionIdentities } from "../../search/enumeration/function_identities.ts";
import { bestFirst, scoreCandidate, scoreIdentity } from "../../search/enumeration/scores.ts";
import { weighted, type WeightedAlphabet } from "../../search/enumeration/weights.ts";
import { carriedRule, packed } from "../../search/kernels/packed.ts";
import type { StageOptions, Stages } from "../../stages/stages.ts";
import { InputError } from "../../support/errors.ts";
import { exploreAllSizes } from "./all_sizes.ts";
import { type Selection, selectWithinBudget } from "./budget.ts";
import { exploreLiterals } from "./literals.ts";
import { exploreRearrangements } from "./rearrangements.ts";

export interface ExploreOptions extends GrammarOptions, Pick<StageOptions, "keep"> {
  /** Asks for about so many rules. It limits work and not time, so the result is the same everywhere. */
  budget?: number;
  /** Tries every candidate between terms of up to so many atoms, in place of the best within a budget. */
  atoms?: number;
  /** Whether to go on to rules about literals, in a domain that folds constants. The default is to. */
  literals?: boolean;
}

/** How many terms are built for each unit of the budget. */
const TERMS_PER_UNIT = 800;
/** So many terms take about a gigabyte. */
const MOST_TERMS = 2_000_000;
const MOST_OPERATIONS = 5;
/** The default budget grows with the operators, within bounds that keep a run to about a minute. */
const USUAL_BUDGET = { perOperator: 32, least: 120, most: 720 };
/** If the candidates of up to two operations take no more than this share of the budget, all are tried. */
const SHARE_FOR_SMALL = 0.75;

function usualBudget({ operators }: Alphabet): number {
  const { perOperator, least, most } = USUAL_BUDGET;
  return Math.max(
    least,
    Math.min(most, perOperator * new Set(operators.map(({ name }) => name)).size),
  );
}

export async function exploreStages(stages: Stages, options: ExploreOptions): Promise<void> {
  const { domain } = stages;
  if (!domain.evaluates) {
    throw new InputError(`domain ${domain.name} has no evaluator: use fast-forwarding`);
  }
  const plain = alphabetOf(domain, options);
  const { atoms, budget = usualBudget(plain), literals = true, keep } = options;
  if (atoms !== undefined) return await exploreAllSizes(stages, plain, atoms, keep);

  const selection = { budget, keep };
  const hasShapes = plain.operators.some(({ takes }) =>
    takes.some(({ spec }) => spec.draw && !spec.literal)
  );
  if (hasShapes) return await exploreRearrangements(stages, options, selection);
  const words = packed(domain);
  const alphabet = await stages.prepare(
    "small terms",
    () => weighted(words, alphabetOf(words, options)),
  );
  stages.coverage = await exploreBank(stages, alphabet, {
    ...selection,
    share: literals ? 0.5 : 1,
  });
  if (isSparse(domain) && domain.sorts.every(({ spec }) => !spec.draw)) {
    await exploreRearrangements(stages, options, selection);
  }
  if (literals) await exploreLiterals(stages, alphabet, selection);
}

/** How many inputs of literals a bank gets, and how many random values those are picked from. */
const LITERALS = { inputs: 256, drawn: 1000 };

/**
 * Literals stand in for values with shapes, if every operator folds. One query expression is a whole table
 * of results, and `3` or `null` tells terms apart nearly as well. Undefined for other alphabets.
 */
function literalInputs({ variables, operators }: Alphabet): Input[] | undefined {
  const hasShapes = variables.some(({ sort }) => sort.spec.draw);
  if (!hasShapes || !operators.every(({ folds }) => folds)) return undefined;
  const sampler = new Sampler(1);
  const literals = variables.map(({ sort }) =>
    [
      ...sort.corners,
      ...Array.from({ length: LITERALS.drawn }, () => sampler.value(sort)),
    ].filter((value) => sort.admits(value))
  );
  if (literals.some(({ length }) => length === 0)) return undefined;
  return Array.from({ length: LITERALS.inputs }, () => literals.map((own) => sampler.pick(own)));
}

/** The best candidates that a bank has, over an `alphabet` of the packed domain. */
async function exploreBank(
  stages: Stages,
  alphabet: WeightedAlphabet,
  selection: Selection,
): Promise<Coverage> {
  const [{ domain }, { budget }] = [stages, selection];
  const words = packed(domain);
  const allowance = Math.min(MOST_TERMS, TERMS_PER_UNIT * budget);
  const { caps, candidates } = await stages.prepare("terms", () => {
    const bank = new Bank(words, alphabet.variables, { inputs: literalInputs(alphabet) });
    return {
      caps: new Enumerator(bank, alphabet).spend(allowance, MOST_OPERATIONS),
      candidates: bank.candidates,
    };
  });
  const identities = await stages.prepare(
    "functions",
    () => functionIdentities(words, alphabet, allowance),
  );

  const hasNoFoldedLiteral = (term: Expr) =>
    leavesOf(term).filter(isConstant).every((leaf) => alphabet.constants.includes(leaf));
  const small = candidates.filter(({ later }) =>
    applicationsOf(later) <= 2 && hasNoFoldedLiteral(later)
  );
  const first = new Set(small.length <= budget * SHARE_FOR_SMALL ? small : []);
  const score = (candidate: Candidate) => scoreCandidate(candidate, alphabet);
  const ranked = [
    ...bestFirst([...first].map(score)),
    ...bestFirst([
      ...candidates.filter((candidate) => !first.has(candidate)).map(score),
      ...identities.map((identity) => scoreIdentity(identity, alphabet)),
    ]),
  ];
  const instances = ranked.values().map(({ directions }) =>
    directions.map(([lhs, rhs]) => carriedRule(new Instance(lhs, rhs), domain))
  );
  const tried = await selectWithinBudget(stages, instances, selection);
  return coverageOf(alphabet, caps, ranked.length, tried);
}
