/** A strategy that knows no domain: it reads only the signature and the samples. */

import { type Alphabet, alphabetOf } from "../../search/enumeration/alphabet.ts";
import { Bank } from "../../search/enumeration/bank.ts";
import type { Candidate } from "../../search/enumeration/candidate.ts";
import { type Coverage, coverageOf } from "../../search/enumeration/coverage.ts";
import { Enumerator } from "../../search/enumeration/enumerator.ts";
import { functionIdentities } from "../../search/enumeration/function_identities.ts";
import { leftSides } from "../../search/enumeration/left_sides.ts";
import { bestFirst, scoreCandidate, scoreIdentity } from "../../search/enumeration/scores.ts";
import { weighted, type WeightedAlphabet } from "../../search/enumeration/weights.ts";
import type { GrammarOptions } from "../../paper/workloads/domain_grammar.ts";
import {
  applicationsOf,
  type Expr,
  isConstant,
  isLeaf,
  labelledTerm,
  leavesOf,
  showExpr,
} from "../../language/expr.ts";
import { exprsOf, Instance, ruleBetween } from "../../language/instances.ts";
import { carried, packed } from "../../search/kernels/packed.ts";
import { isSparse } from "../../language/shapes/fitting.ts";
import { distinctBy, sortedBy } from "../../support/collections.ts";
import { InputError } from "../../support/errors.ts";
import { runTasks } from "../../stages/threads.ts";
import { selectAll, selectWithinBudget, type StageRunner } from "./budget.ts";
import { exploreLiterals } from "../learn.ts";
import type { StrategyOptions } from "../../paper/strategy.ts";

export interface ExploreOptions extends GrammarOptions, Pick<StrategyOptions, "keep"> {
  /** Asks for about so many rules. It limits work and not time, so the result is the same everywhere. */
  budget?: number;
  /** Tries every candidate between terms of up to so many atoms, in place of the best within a budget. */
  atoms?: number;
  /** Whether to go on to rules about literals, in a domain that folds constants. The default is to. */
  literals?: boolean;
}

/** How many terms are built for each unit of the budget. */
const TERMS_PER_UNIT = 800;
/** So many take about a gigabyte. */
const MOST_TERMS = 2_000_000;
const MOST_OPERATIONS = 5;
const RETRIES = 3;
/** The default budget grows with the operators, within bounds that keep a run to about a minute. */
const USUAL_BUDGET = { perOperator: 32, least: 120, most: 720 };
/** If the candidates of up to two operations take no more than this share of the budget, all are tried. */
const SHARE_FOR_SMALL = 0.75;

export function usualBudget({ operators }: Alphabet): number {
  const { perOperator, least, most } = USUAL_BUDGET;
  return Math.max(
    least,
    Math.min(most, perOperator * new Set(operators.map(({ name }) => name)).size),
  );
}

export async function exploreWith(
  runner: StageRunner,
  options: ExploreOptions & { greedy?: boolean },
  onCoverage: (coverage: Coverage) => void,
): Promise<void> {
  const { domain } = runner;
  if (!domain.evaluates) {
    throw new InputError(`domain ${domain.name} has no evaluator: use fast-forwarding`);
  }
  const plain = alphabetOf(domain, options);
  if (options.atoms !== undefined) {
    return await exploreAll(runner, plain, options.atoms, onCoverage);
  }

  const { budget = usualBudget(plain), literals = true } = options;
  const hasShapes = plain.operators.some(({ takes }) =>
    takes.some(({ spec }) => spec.draw && !spec.literal)
  );
  if (hasShapes) return await exploreShapes(runner, plain, options, budget);
  const words = packed(domain);
  const alphabet = await runner.prepare(
    "small terms",
    () => weighted(words, alphabetOf(words, options)),
  );
  onCoverage(await exploreLaws(runner, alphabet, budget, literals ? 0.5 : 1));
  if (isSparse(domain) && domain.sorts.every(({ spec }) => !spec.draw)) {
    await exploreShapes(runner, plain, options, budget);
  }
  if (literals) await exploreLiterals(runner, alphabet, budget, options.greedy);
}

/** The best candidates that a bank has, over an `alphabet` of the packed domain. They are that `share` of the work. */
async function exploreLaws(
  runner: StageRunner,
  alphabet: WeightedAlphabet,
  budget: number,
  share: number,
): Promise<Coverage> {
  const { domain } = runner;
  const words = packed(domain);
  const allowance = Math.min(MOST_TERMS, TERMS_PER_UNIT * budget);
  const { caps, candidates } = await runner.prepare("terms", () => {
    const bank = new Bank(words, alphabet.variables);
    return {
      caps: new Enumerator(bank, alphabet).spend(allowance, MOST_OPERATIONS),
      candidates: bank.candidates,
    };
  });
  const identities = await runner.prepare(
    "functions",
    () => functionIdentities(words, alphabet, allowance),
  );

  const isOurs = (term: Expr) =>
    leavesOf(term).filter(isConstant).every((leaf) => alphabet.constants.includes(leaf));
  const small = candidates.filter(({ later }) => applicationsOf(later) <= 2 && isOurs(later));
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
    directions.map(([lhs, rhs]) => new Instance(lhs, rhs).map((side) => carried(side, domain)))
  );
  const tried = await selectWithinBudget(runner, budget, instances, { share });
  return coverageOf(alphabet, caps, ranked.length, tried);
}

/** Where few inputs fit: each small left side with its own inputs, and each rule both ways if it can be. */
async function exploreShapes(
  runner: StageRunner,
  alphabet: Alphabet,
  { ops, consts }: GrammarOptions,
  budget: number,
): Promise<void> {
  const { domain } = runner;
  const candidates = await runner.prepare("rearrangements", async (threads) => {
    const sides = leftSides(domain, alphabet).map(({ term, isSpecial }) => ({
      term: labelledTerm(term),
      isSpecial,
    }));
    const found = (await runTasks(
      domain,
      "rearrange",
      { ops, consts, allowTested: runner.allowTested },
      sides,
      threads,
    )).flatMap((
      some,
    ) => some!);
    const instances = found.map((parts) => exprsOf(domain, parts)).map(([lhs, rhs, condition]) =>
      new Instance(lhs, rhs, condition)
    );
    return distinctBy(
      sortedBy(instances, narrowness),
      (instance) => ruleBetween(domain, instance)!.equation,
    );
  });
  const bothWays = (instance: Instance) =>
    isLeaf(instance.rhs) || instance.condition ? [instance] : [instance, instance.reverse];
  await selectWithinBudget(runner, budget, candidates.values().map(bothWays));
}

/** What makes a rearrangement less useful. The lowest total is tried first. */
const PENALTY = { leftOperator: 2, rightOperator: 1, literal: 0.25, condition: 1.5 };

function narrowness({ lhs, rhs, condition }: Instance): number {
  return PENALTY.leftOperator * applicationsOf(lhs) + PENALTY.rightOperator * applicationsOf(rhs) +
    PENALTY.literal * leavesOf([lhs, rhs]).filter(isConstant).length +
    (condition ? PENALTY.condition : 0);
}

/** Size by size, with every direction of every candidate. */
async function exploreAll(
  runner: StageRunner,
  alphabet: Alphabet,
  atoms: number,
  onCoverage: (coverage: Coverage) => void,
): Promise<void> {
  const { domain } = runner;
  const [seen, refuted] = [new Set<string>(), new Set<string>()];
  const sidesOf = ({ later, earlier }: Candidate) => new Instance(later, earlier);
  const keyOf = (candidate: Candidate) =>
    ruleBetween(domain, sidesOf(candidate))?.key ?? showExpr(sidesOf(candidate).parts);
  const start = () =>
    new Enumerator(
      new Bank(domain, alphabet.variables, {
        keepsNarrow: true,
        differ: (candidate) => refuted.size > 0 && refuted.has(keyOf(candidate)),
      }),
      alphabet,
    );
  let enumerator = start();
  for (let size = 1, built = 1, retries = 0; size <= atoms;) {
    const name = `atoms ${size}${retries > 0 ? `, try ${retries + 1}` : ""}`;
    const candidates = await runner.prepare(name, () => {
      for (; built < size; built++) enumerator.build({ size: built + 1, weight: 0 });
      // A rule between constants matters only if it fits beside an operator and a variable.
      const matters = (candidate: Candidate) =>
        size + 2 <= atoms || sidesOf(candidate).variables.length > 0;
      const fresh = distinctBy(enumerator.bank.candidates.splice(0).filter(matters), keyOf)
        .filter((candidate) => !seen.has(keyOf(candidate)));
      for (const candidate of fresh) seen.add(keyOf(candidate));
      return fresh;
    });
    const outcomes = await selectAll(
      runner,
      name,
      candidates.map(sidesOf).flatMap((sides) => [sides, sides.reverse]),
      {},
    );
    const known = refuted.size;
    const keys = new Set(candidates.map(keyOf));
    for (const { fate, rule } of outcomes) {
      if (fate === "invalid" && keys.has(rule.key)) refuted.add(rule.key);
    }
    // A false candidate has hidden a term, and all that would have been built from it.
    if (refuted.size > known && retries < RETRIES) {
      [enumerator, built] = [start(), 1];
      retries++;
    } else {
      onCoverage(coverageOf(alphabet, Array(size).fill(Infinity), seen.size, seen.size));
      [size, retries] = [size + 1, 0];
    }
  }
}
