/**
 * Identities of functions, such as sin² a + cos² a = 1. They are too large to enumerate, but have few
 * distinct parts. So here a function of a variable counts as one leaf, and the leaves are joined only by
 * reversible operators, such as `+` and `*`.
 */

import type { Domain } from "../../language/domain.ts";
import {
  applicationsOf,
  type Expr,
  isConstant,
  isLeaf,
  leavesOf,
  mapArguments,
  showExpr,
  type Substitution,
  subtermsOf,
  symbolOf,
  variablesIn,
} from "../../language/expr.ts";
import { Instance } from "../../language/instances.ts";
import type { NamedOperator } from "../../language/operator.ts";
import { Refuter } from "../../language/refuter.ts";
import { sampleInputs } from "../../language/sampler.ts";
import { distinctBy } from "../../support/collections.ts";
import { WEIGHT } from "./alphabet.ts";
import { Bank, type Candidate } from "./bank.ts";
import { Enumerator } from "./enumerator.ts";
import type { WeightedAlphabet } from "./weights.ts";

/** With at most so many functions, every two are taken as related. */
const FEW_FUNCTIONS = 5;

/** How many terms each search may build, as a share of the allowance for ordinary terms. */
const SHARE = {
  /** Small terms, which are what identities lead to. */
  small: 1 / 8,
  /** Rules of the joining operators alone, so that the bank does not take those for identities. */
  joins: 1 / 64,
  /** Joins of two functions of one variable, which show what functions are related. */
  relations: 1 / 64,
  /** The arguments that functions are applied to, such as `(+ a a)`. */
  arguments: 1 / 4,
  /** The functions on those arguments, each joined with a variable. */
  applications: 1 / 24,
  /** Related functions of two variables, where the formulas for sums are. These are the largest. */
  twoVariables: 1.5,
  /** Related functions of one variable, with constants, as in sin² + cos² = 1. */
  oneVariable: 0.2,
};

export interface Identity extends Candidate {
  /** What it explains, such as `(sin (+ a b))`, or how `cos` and `sin` are related. One identity is usually enough for each. */
  meaning: string;
}

/** Candidates that equate a small term with a larger one that has a function in it. */
export function functionIdentities(
  domain: Domain,
  alphabet: WeightedAlphabet,
  allowance: number,
): Identity[] {
  const { weights, constants } = alphabet;
  const cheaper = new Map([...weights, ...constants.map(({ label }) => [label, 1] as const)]);
  const unary = alphabet.operators.filter(({ arity, takes, gives }) =>
    arity === 1 && takes[0] === gives
  );
  const rare = unary.filter(({ name }) => weights.get(name) === WEIGHT.rare);
  const sort = rare[0]?.gives;
  const functions = rare.filter(({ gives }) => gives === sort);
  const joins = alphabet.reversible.filter(({ arity, takes, gives }) =>
    arity === 2 && [...takes, gives].every((own) => own === sort)
  );
  if (joins.length === 0) return [];
  const variables = alphabet.variables.filter((variable) => variable.sort === sort);
  const bank = new Bank(domain, variables);
  const over = (operators: readonly NamedOperator[], count: number, parts?: Expr[]) =>
    new Enumerator(bank, {
      ...alphabet,
      operators,
      variables: variables.slice(0, count),
      weights: cheaper,
    }, parts);
  const calls = (some: NamedOperator[], args: Expr[]) =>
    some.flatMap((f) => args.flatMap((arg) => arg.sort === f.gives && bank.build(f, [arg]) || []));

  // The small terms, and the rules of the joins, come first.
  over([...joins, ...unary], 2).spend(allowance * SHARE.small, 2);
  over(joins, 3).spend(allowance * SHARE.joins, 3);
  const [a, b = a] = variables.map((variable) => bank.build(variable)!);
  over(joins, 0, calls(functions, [a])).spend(allowance * SHARE.relations, 1);
  const groups = relatedFunctions(functions, bank.candidates);

  const inner = over(joins, 1);
  inner.spend(allowance * SHARE.arguments / functions.length, 2);
  const outer = calls(functions, [...inner.terms]).slice(0, allowance * SHARE.applications);
  for (const term of outer) {
    for (const join of joins) for (const args of [[a, term], [term, a]]) bank.build(join, args);
  }
  for (const group of groups) {
    const bare = { ...alphabet, operators: joins, variables: [], constants: [] };
    new Enumerator(bank, bare, calls(group, [a, b])).spend(
      allowance * SHARE.twoVariables / groups.length,
      3,
    );
    over(joins, 0, calls(group, [a])).spend(allowance * SHARE.oneVariable / groups.length, 3);
  }

  const isFunction = ({ operator }: Expr) => functions.includes(operator!);
  const refuter = new Refuter(domain);
  return bank.candidates.flatMap((candidate) => {
    const meaning = meaningOf(candidate, isFunction, alphabet.constants);
    return meaning === undefined || sharesPart(candidate) ||
        isArithmetic(domain, refuter, candidate, isFunction)
      ? []
      : [{ ...candidate, meaning }];
  });
}

/** What a candidate explains: a function of a small, plain argument; or else how some functions are related. */
function meaningOf(
  { later, earlier }: Candidate,
  isFunction: (term: Expr) => boolean,
  constants: readonly Expr[],
): string | undefined {
  const calls = [later, earlier].flatMap(applicationsIn).filter(isFunction);
  const compound = calls.filter(({ args: [arg] }) => arg.kind !== "variable");
  if (compound.length === 0) return [...new Set(calls.map(symbolOf))].sort().join(" ") || undefined;
  const hasVariable = (term: Expr) => variablesIn(term).length > 0;
  const isPlain = (side: Expr) => {
    const leaves = leavesOf(side);
    const isOdd = side.atoms === 2 && !constants.includes(leaves[0]);
    return compound.includes(side) && !isOdd && applicationsOf(side) <= 3 &&
      leaves.filter(isConstant).length <= 2 &&
      side.args[0].args.filter(hasVariable).every(isLeaf);
  };
  const plain = [earlier, later].find(isPlain);
  const isSameFunction = compound.length === 2 && compound[0].operator === compound[1].operator;
  const withoutConstants = (term: Expr): string =>
    isConstant(term)
      ? "_"
      : isLeaf(term)
      ? term.label
      : `(${term.operator.name} ${term.args.map(withoutConstants)})`;
  if (!plain || compound.length > 2 || isSameFunction) return undefined;
  if (hasVariable(plain)) return withoutConstants(plain);
  // All candidates that merely arrive at `(sin 1)` or `(sin 2)` share one meaning, so few of them are tried.
  return plain.atoms === 2 && plain === earlier
    ? `${symbolOf(plain)} at a constant`
    : showExpr(plain);
}

const applicationsIn = (term: Expr): Expr[] => subtermsOf(term).filter((part) => !isLeaf(part));

/** If both sides have some application, the candidate is likely a smaller one with that added. */
function sharesPart({ later, earlier }: Candidate): boolean {
  return !new Set(applicationsIn(earlier)).isDisjointFrom(new Set(applicationsIn(later)));
}

/** Whether the candidate would hold with a variable in place of each function's value. */
function isArithmetic(
  domain: Domain,
  refuter: Refuter,
  { later, earlier }: Candidate,
  isFunction: (term: Expr) => boolean,
): boolean {
  const calls: Substitution = new Map();
  const abstract = (term: Expr): Expr =>
    isFunction(term)
      ? calls.getOrInsert(term, domain.fresh(calls.size, term.sort))
      : mapArguments(term, abstract);
  const instance = new Instance(later, earlier).map(abstract);
  return !refuter.test(instance, sampleInputs(instance.takes, 0, 4)).counterexample;
}

/** Each function alone, and each pair that a candidate relates, as sin and cos. Among few functions, every pair. */
function relatedFunctions(
  functions: NamedOperator[],
  candidates: readonly Candidate[],
): NamedOperator[][] {
  const pairs = functions.length <= FEW_FUNCTIONS
    ? functions.flatMap((f, i) => functions.slice(0, i).map((g) => [g, f]))
    : candidates.filter((candidate) => !sharesPart(candidate)).map(({ later }) =>
      functions.filter((f) => later.args.some(({ operator }) => operator === f))
    )
      .filter((pair) => pair.length === 2);
  const distinct = distinctBy(pairs, (pair) => pair.map(({ index }) => index).join());
  return [...distinct, ...functions.map((f) => [f])];
}
