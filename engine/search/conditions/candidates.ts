/**
 * Finds candidates for conditional rules among many terms. Under each predicate, terms are compared only
 * at the inputs where it holds: under `(< a b)`, `(min a b)` looks like `a`. Each candidate then gets the
 * weakest predicate that will do, here `(<= a b)`.
 */

import type { Domain } from "../../language/domain.ts";
import {
  applicationsOf,
  byLabel,
  type Expr,
  headOfExpr,
  isLeaf,
  leavesOf,
  sameExpr,
  showExpr,
  sortsOf,
  substitute,
  subtermsOf,
  variablesIn,
} from "../../language/expr.ts";
import { inOrder, Instance, ruleBetween } from "../../language/instances.ts";
import { isQuotient } from "../../language/properties.ts";
import { mixedInputs } from "../../language/sampler.ts";
import { conjunctionOf, isFact, subjectsOf } from "../../language/truth.ts";
import { distinctBy, sortedBy } from "../../support/collections.ts";
import { alphabetOf } from "../enumeration/alphabet.ts";
import { Bank } from "../enumeration/bank.ts";
import { bestFirst, scoreConditional, type ScoredCandidate } from "../enumeration/scores.ts";
import { weighted, type WeightedAlphabet } from "../enumeration/weights.ts";
import { countRows, type Predicate, TruthTable, weakestFirst } from "./predicates.ts";

const INPUTS = 3072;
/** A predicate that holds at fewer inputs would make any two terms look equal. */
const FEWEST_INPUTS = 32;
/** The first predicates, which are the simplest, are also joined in pairs. */
const MOST_JOINED = 40;
/** A comparison of a variable with a constant tests a sign if it holds at a share of the inputs that is so near a half. */
const SIGN_MARGIN = 0.3;
/** A pair of facts gets one candidate for so many of a single fact. */
const TURNS_PER_PAIR = 4;
/** Taken off the score of the candidates that `withBonus` favours. */
const BONUS = 3;

interface ConditionalCandidate extends ScoredCandidate {
  predicate: Predicate;
  /** The same for candidates of which one is enough. */
  key: string;
}

/** The search of `synth --conditions`. Candidates come best first, each as a list of its directions. */
export class ConditionalSearch {
  readonly #table: TruthTable;
  readonly #alphabet: WeightedAlphabet;
  readonly #terms: Expr[];
  /** The terms that are tried even under the least promising predicates. */
  readonly #plain: Expr[];
  readonly #tests: Predicate[];
  readonly #facts: Predicate[];

  /** With `joins`, two tests may make a condition. */
  constructor(
    private domain: Domain,
    private given: readonly Expr[],
    tests: readonly Expr[],
    private joins: boolean,
  ) {
    const variables = byLabel(variablesIn([...given, ...tests]));
    const inputs = mixedInputs(sortsOf(variables), INPUTS, domain.operators);
    const table = new TruthTable(domain, variables, inputs);
    this.#table = table;
    this.#alphabet = { ...weighted(domain, alphabetOf(domain)), variables };
    this.#terms = this.#distinct(given);
    this.#plain = this.#terms.filter((term) => applicationsOf(term) <= 1 || isLinear(term));
    const { facts = [], others = [] } = Object.groupBy(
      tests.filter(({ sort }) => sort === domain.truthSort).map((test) => table.predicate(test)),
      ({ term: { operator } }) => operator && isFact(domain, operator) ? "facts" : "others",
    );
    [this.#facts, this.#tests] = [table.distinct(facts), table.distinct(others)];
  }

  /** Under the tests that are no facts. At most about `allowance` terms are built, under all of them together. */
  underTests(allowance: number): Iterator<Instance[]> {
    const predicates = this.#withPairs(this.#tests, this.#tests.slice(0, MOST_JOINED))
      .sort((a, b) => a.term.atoms - b.term.atoms);
    // Half of the allowance tries the simplest predicates on every term, and half the others on the plainest.
    const thorough = Math.max(1, allowance / 2 / this.#terms.length);
    const most = thorough + allowance / 2 / this.#plain.length;
    const candidates = this.#upToNames(predicates).slice(0, most)
      .flatMap((predicate, i) => this.#under(predicate, i < thorough ? this.#terms : this.#plain));
    // A candidate turns up again under each stronger predicate.
    const distinct = distinctBy(candidates.sort((a, b) => a.score - b.score), ({ key }) => key);
    return underWeakest(this.#table, predicates, bestFirst(distinct));
  }

  /** Under what an analysis knows: the facts, and signs. Each of those gives its next best candidate in turn. */
  underFacts(): Iterator<Instance[]> {
    const isOnOne = ({ term }: Predicate) => variablesIn(term).length === 1;
    const isSign = (test: Predicate) =>
      isOnOne(test) && test.term.args.includes(this.#alphabet.constants[0]) &&
      Math.abs(test.count / this.#table.inputs.length - 0.5) < SIGN_MARGIN;
    const single = this.#facts.length > 0 ? [...this.#facts, ...this.#tests.filter(isSign)] : [];
    const joined = single.filter((one) =>
      isOnOne(one) && subjectsOf(this.domain, one.term).length === 0
    );
    const predicates = this.#withPairs(single, joined);
    const turns = this.#upToNames(predicates).flatMap((predicate) => {
      const isPair = !single.includes(predicate);
      if (isPair && isOnOne(predicate)) return [];
      const candidates = isPair
        ? this.#under(predicate, this.#terms.filter((term) => applicationsOf(term) <= 1))
        : this.#underFact(predicate);
      return bestFirst(candidates).map((candidate, rank) => ({
        candidate,
        turn: isPair ? TURNS_PER_PAIR * (rank + 1) : rank,
      }));
    });
    const candidates = sortedBy(turns, ({ turn }) => turn).map(({ candidate }) => candidate);
    // A rule that a plain comparison suffices for is left to `underTests`.
    const isOurs = new Set(predicates.map(({ term }) => term));
    return underWeakest(this.#table, [...predicates, ...this.#tests], candidates)
      .filter(([{ condition }]) => isOurs.has(condition!));
  }

  #underFact(predicate: Predicate): ConditionalCandidate[] {
    // Among all terms, `(sub a (srem a b))` would stand for `(mul (sdiv a b) b)`, and hide its subject.
    const around = (subject: Expr) =>
      this.#distinct(
        this.given.filter((term) => applicationsOf(term) <= 1 || hasPart(term, subject)),
      );
    const subjects = subjectsOf(this.domain, predicate.term);
    return (subjects.length === 0 ? [this.#terms] : subjects.map(around))
      .flatMap((terms) => this.#under(predicate, terms)).map(withBonus);
  }

  #distinct(terms: readonly Expr[]): Expr[] {
    return distinctTerms(new Bank(this.domain, this.#table.variables, { strict: true }), terms);
  }

  /** The pairs of terms that agree wherever the predicate holds. */
  #under(predicate: Predicate, terms: Expr[]): ConditionalCandidate[] {
    const table = this.#table;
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
    // Where a variable equals another leaf, every term has a twin, as `(neg a)` has `(neg b)`. Only twins of leaves are kept.
    const equatesLeaves = bank.candidates.some(({ later }) => later.atoms === 1);
    return bank.candidates.filter(({ earlier }) => !equatesLeaves || earlier.atoms === 1).flatMap(
      (candidate) => {
        const { later, earlier, refines } = candidate;
        const scored = scoreConditional(candidate, this.#alphabet, condition);
        // `(<= a b) ==> true` is wanted under each predicate that implies it, and not only under the weakest.
        const isImplication = earlier.atoms === 1 && earlier.sort === domain.truthSort &&
          applicationsOf(later) === 1;
        const about = isImplication ? showExpr(predicate.term) : showExpr(byLabel(fixed));
        const key = `${refines} ${about} ${showExpr(scored.directions[0])}`;
        const directions = scored.directions.filter(([lhs]) =>
          !isLeaf(lhs) && suits(domain, predicate.term, lhs)
        );
        return directions.length > 0 ? [{ ...scored, directions, predicate, key }] : [];
      },
    );
  }

  /** The `single` predicates, and each two of the `joined`. */
  #withPairs(single: Predicate[], joined: Predicate[]): Predicate[] {
    const table = this.#table;
    const pairs = this.joins && conjunctionOf(this.domain) !== undefined
      ? joined.flatMap((a, i) => joined.slice(0, i).map((b) => table.both(b, a)))
      : [];
    return table.distinct([...single, ...pairs])
      .filter(({ count }) => count >= Math.min(FEWEST_INPUTS, table.inputs.length / 8));
  }

  /** Predicates that differ only in their variables' names give the same rules. */
  #upToNames(predicates: Predicate[]): Predicate[] {
    return distinctBy(
      predicates,
      ({ term }) => showExpr(substitute(term, inOrder(this.domain, variablesIn(term)))),
    );
  }
}

/** Whether a test may be asked of a left side. `(nsw-add a b)` may only if that has `(add a b)`. */
function suits(domain: Domain, test: Expr, lhs: Expr): boolean {
  const [subjects, variables] = [subjectsOf(domain, test), variablesIn(lhs)];
  return variablesIn(test).every((variable) => variables.includes(variable)) &&
    (subjects.length === 0 || subjects.some((subject) => hasPart(lhs, subject)));
}

function hasPart(term: Expr, part: Expr): boolean {
  return sameExpr(term, part) || term.args.some((arg) => hasPart(arg, part));
}

/**
 * Favours what facts are for: one operator undoes another, as in `(mul (sdiv a b) b) ==> a`, or a quotient
 * goes away. That direction is added though its right side is larger: `(urem a b) ==> (and a (add b -1))`.
 */
function withBonus(candidate: ConditionalCandidate): ConditionalCandidate {
  const [[lhs, rhs]] = candidate.directions;
  const divides = (term: Expr) => subtermsOf(term).some(({ operator }) => isQuotient(operator));
  const score = candidate.score - BONUS;
  if (rhs.kind === "variable") return { ...candidate, score };
  if (applicationsOf(rhs) > 1 || !divides(rhs) || divides(lhs)) return candidate;
  return { ...candidate, score, directions: [[lhs, rhs], [rhs, lhs]] };
}

/** Whether a term has at most two leaves, which are different variables. */
function isLinear(term: Expr): boolean {
  const leaves = leavesOf(term);
  return leaves.length <= 2 && variablesIn(term).length === leaves.length;
}

/** One of each set of terms that are equal at every input, subterms included, smallest first. */
function distinctTerms(bank: Bank, terms: readonly Expr[]): Expr[] {
  // Of two terms of one size, `(add a -1)` is kept rather than `(not (neg a))`.
  const rank = (term: Expr) =>
    isLeaf(term)
      ? Number(term.kind === "variable")
      : 1 + term.atoms + applicationsOf(term) / term.atoms;
  const built = new Map<string, Expr | undefined>();
  for (const term of sortedBy(distinctBy(terms.flatMap(subtermsOf), showExpr), rank)) {
    const args = term.args.map((arg) => built.get(showExpr(arg))!);
    if (args.includes(undefined!)) continue;
    built.set(showExpr(term), bank.build(headOfExpr(term), args));
  }
  const kept = [...new Set(built.values())].filter((term) => term !== undefined);
  return sortedBy(kept, (term) => bank.idOf(term));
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
      const agreement = table.agreement(lhs, rhs);
      const total = countRows(agreement);
      // `(<= a b) ==> true` says nothing under `(<= a b)` itself, but does under `(< a b)`.
      const isItself = ({ term, count }: Predicate) =>
        count === total && isLeaf(rhs) && rhs.sort === domain.truthSort &&
        term !== predicate.term;
      const weakest = weakestFirst(predicates, agreement, predicate.rows).find((other) =>
        !isItself(other) && suits(domain, other.term, lhs)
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
