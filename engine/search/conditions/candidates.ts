/** Candidates for conditional rules: under each predicate, terms are compared only where it holds. */

import type { Domain } from "../../language/domain.ts";
import {
  applicationsOf,
  byLabel,
  type Expr,
  headOfExpr,
  isLeaf,
  leavesOf,
  showExpr,
  sortsOf,
  substitute,
  subtermsOf,
  variablesIn,
} from "../../language/expr.ts";
import { inOrder, Instance, ruleBetween } from "../../language/instances.ts";
import { mixedInputs } from "../../language/sampler.ts";
import { conjunctionOf } from "../../language/truth.ts";
import { distinctBy, sortedBy } from "../../support/collections.ts";
import { alphabetOf } from "../enumeration/alphabet.ts";
import { Bank } from "../enumeration/bank.ts";
import { bestFirst, scoreConditional, type ScoredCandidate } from "../enumeration/scores.ts";
import { weighted, type WeightedAlphabet } from "../enumeration/weights.ts";
import { countRows, type Predicate, TruthTable, weakestFirst } from "./predicates.ts";

const INPUTS = 3072;
/** A predicate that holds at fewer inputs of the table would make any two terms look equal. */
const FEWEST_INPUTS = 32;
/** The first predicates, which are the simplest, are also joined in pairs. */
const MOST_JOINED = 40;

/**
 * Best first, each as a list of its directions.  With `joins`, two
 * tests may make a condition. At most about `allowance` terms are built, under all conditions together.
 */
export function conditionalCandidates(
  domain: Domain,
  terms: readonly Expr[],
  tests: readonly Expr[],
  joins: boolean,
  allowance: number,
): Iterator<Instance[]> {
  const variables = byLabel(variablesIn([...terms, ...tests]));
  const table = new TruthTable(
    domain,
    variables,
    mixedInputs(sortsOf(variables), INPUTS, domain.operators),
  );
  const predicates = predicatesOf(
    table,
    tests.filter((test) => test.sort === domain.truthSort),
    joins,
  );
  return underWeakest(table, predicates, candidatesUnder(table, terms, predicates, allowance));
}

/** Simplest first. */
function predicatesOf(table: TruthTable, tests: readonly Expr[], joins: boolean): Predicate[] {
  const single = table.distinct(tests.map((test) => table.predicate(test)));
  const joined = !joins || conjunctionOf(table.domain) === undefined
    ? []
    : single.slice(0, MOST_JOINED);
  const pairs = joined.flatMap((a, i) => joined.slice(0, i).map((b) => table.both(b, a)));
  return table.distinct([...single, ...pairs])
    .filter(({ count }) => count >= Math.min(FEWEST_INPUTS, table.inputs.length / 8))
    .sort((a, b) => a.term.atoms - b.term.atoms);
}

interface ConditionalCandidate extends ScoredCandidate {
  predicate: Predicate;
  /** The same for candidates of which one is enough. */
  key: string;
}

function candidatesUnder(
  table: TruthTable,
  terms: readonly Expr[],
  predicates: Predicate[],
  allowance: number,
): ConditionalCandidate[] {
  const { domain, variables } = table;
  const alphabet = { ...weighted(domain, alphabetOf(domain)), variables };
  const distinct = distinctTerms(new Bank(domain, variables, { strict: true }), terms);
  // Predicates that differ only in their variables' names give the same rules.
  const tried = distinctBy(
    predicates,
    ({ term }) => showExpr(substitute(term, inOrder(domain, variablesIn(term)))),
  );
  // Half of the allowance tries the simplest predicates on every term, and half the others on the plainest.
  const plain = distinct.filter((term) => applicationsOf(term) <= 1 || isLinear(term));
  const thorough = Math.max(1, allowance / 2 / distinct.length);
  const candidates = tried.slice(0, thorough + allowance / 2 / plain.length)
    .flatMap((predicate, i) =>
      candidatesUnderOne(table, alphabet, predicate, i < thorough ? distinct : plain)
    );
  // A candidate turns up again under each stronger predicate.
  return bestFirst(distinctBy(candidates.sort((a, b) => a.score - b.score), ({ key }) => key));
}

function candidatesUnderOne(
  table: TruthTable,
  alphabet: WeightedAlphabet,
  predicate: Predicate,
  terms: Expr[],
): ConditionalCandidate[] {
  const { domain, variables } = table;
  const fixed = variablesIn(predicate.term);
  const bank = new Bank(domain, variables, { inputs: table.at(predicate.rows), fixed });
  const own = new Map<Expr, Expr>();
  for (const term of terms) {
    const args = term.args.map((arg) => own.get(arg)!);
    const built = args.includes(undefined!) ? undefined : bank.build(headOfExpr(term), args);
    if (built && (built === term || built.args === args)) own.set(term, built);
  }
  const condition = {
    operators: applicationsOf(predicate.term),
    variables: fixed.length,
    share: predicate.count / table.inputs.length,
  };
  // Where a variable equals another leaf, all terms come in pairs, and few of those are news.
  const equatesLeaves = bank.candidates.some(({ later }) => later.atoms === 1);
  return bank.candidates.filter(({ earlier }) => !equatesLeaves || earlier.atoms === 1).flatMap(
    (candidate) => {
      const { later, earlier, refines } = candidate;
      const scored = scoreConditional(candidate, alphabet, condition);
      // An implication is news under each predicate, since the weakest that gives it is itself.
      const isImplication = earlier.atoms === 1 && earlier.sort === domain.truthSort &&
        applicationsOf(later) === 1;
      const about = isImplication ? showExpr(predicate.term) : showExpr(byLabel(fixed));
      const key = `${refines} ${about} ${showExpr(scored.directions[0])}`;
      const directions = scored.directions.filter(([lhs]) =>
        lhs.args.length > 0 && fixed.every((variable) => leavesOf(lhs).includes(variable))
      );
      return directions.length > 0 ? [{ ...scored, directions, predicate, key }] : [];
    },
  );
}

/** Whether a term has at most two leaves, which are different variables. */
function isLinear(term: Expr): boolean {
  const leaves = leavesOf(term);
  return leaves.length <= 2 && variablesIn(term).length === leaves.length;
}

/** One of each set of terms that are equal at every input, subterms included, smallest first. */
function distinctTerms(bank: Bank, terms: readonly Expr[]): Expr[] {
  const rank = (term: Expr) => isLeaf(term) ? Number(term.kind === "variable") : 1 + term.atoms;
  const built = new Map<string, Expr | undefined>();
  for (const term of sortedBy(distinctBy(terms.flatMap(subtermsOf), showExpr), rank)) {
    const args = term.args.map((arg) => built.get(showExpr(arg))!);
    if (args.includes(undefined!)) continue;
    built.set(showExpr(term), bank.build(headOfExpr(term), args));
  }
  return [...new Set(built.values())].filter((term) => term !== undefined).sort((a, b) =>
    bank.idOf(a) - bank.idOf(b)
  );
}

/** Each candidate's directions, each under the weakest predicate that the table allows. */
function* underWeakest(
  table: TruthTable,
  predicates: Predicate[],
  candidates: ConditionalCandidate[],
): Generator<Instance[]> {
  const { domain } = table;
  const seen = new Set<string>();
  for (const { directions, predicate } of candidates) {
    const fresh = directions.flatMap(([lhs, rhs]) => {
      const [agreement, variables] = [table.agreement(lhs, rhs), variablesIn(lhs)];
      const total = countRows(agreement);
      // That a predicate is true where it holds is no rule, but that a stronger one implies it is.
      const isItself = ({ term, count }: Predicate) =>
        count === total && isLeaf(rhs) && rhs.sort === domain.truthSort &&
        term !== predicate.term;
      const weakest = weakestFirst(predicates, agreement, predicate.rows).find((other) =>
        !isItself(other) &&
        variablesIn(other.term).every((variable) => variables.includes(variable))
      );
      const instance = total === table.inputs.length
        ? new Instance(lhs, rhs)
        : weakest && new Instance(lhs, rhs, weakest.term);
      const key = instance && ruleBetween(domain, instance)?.key;
      if (!key || seen.has(key)) return [];
      seen.add(key);
      return [instance!];
    });
    if (fresh.length > 0) yield fresh;
  }
}
