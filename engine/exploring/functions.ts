/**
 * Identities of functions. They are too large to enumerate, but have few distinct parts: so here a
 * function of a variable counts as one leaf, and the leaves are joined by reversible operators only.
 */

import type { Domain, NamedOperator } from "../language/domain.ts";
import { freeAtomsOf } from "../language/instances.ts";
import { Refuter } from "../language/refuter.ts";
import { sampleInputs } from "../language/sample_inputs.ts";
import { showTerm, type Term } from "../terms/term.ts";
import { Bank } from "./bank.ts";
import { applicationsOf, type Built, leavesOf, termOfBuilt, type Twin } from "./built.ts";
import { type Alphabet, DEAREST, Enumerator } from "./enumerator.ts";
import type { PricedAlphabet } from "./prices.ts";

const FEW_FUNCTIONS = 5;

export interface Identity extends Twin {
  /** What it is about. One identity is usually enough for each such thing. */
  meaning: string;
}

/** Twins that equate a small term with a larger one that has a function in it. */
export function functionTwins(
  domain: Domain,
  alphabet: PricedAlphabet,
  allowance: number,
): Identity[] {
  const { prices, constants } = alphabet;
  const cheaper = new Map([...prices, ...constants.map((atom) => [atom, 1] as const)]);
  const unary = alphabet.operators.filter(({ arity, takes, gives }) =>
    arity === 1 && takes[0] === gives
  );
  const functions = unary.filter(({ name }) => prices.get(name) === DEAREST);
  const sort = functions[0]?.gives;
  const joins = alphabet.reversible.filter(({ arity, takes, gives }) =>
    arity === 2 && [...takes, gives].every((own) => own === sort)
  );
  if (joins.length === 0) return [];
  const variables = alphabet.variables.filter((variable) => domain.sortOf(variable) === sort);
  const bank = new Bank(domain, variables);
  const over = (operators: readonly NamedOperator[], count: number, parts?: Built[]) =>
    new Enumerator(bank, {
      ...alphabet,
      operators,
      variables: variables.slice(0, count),
      prices: cheaper,
    }, parts);
  const applied = (some: NamedOperator[], args: Built[]) =>
    some.flatMap((f) => args.flatMap((arg) => arg.sort === f.gives && bank.build(f, [arg]) || []));

  // The small terms, and the laws of the joins, come first.
  over([...joins, ...unary], 2).spend(allowance / 8, 2);
  over(joins, 3).spend(allowance / 64, 3);
  const [a, b = a] = variables.map((variable) => bank.build(variable)!);
  over(joins, 0, applied(functions, [a])).spend(allowance / 64, 1);
  const families = familiesOf(functions, bank.twins);

  const inner = over(joins, 1);
  inner.spend(allowance / 4 / functions.length, 2);
  const outer = applied(functions, [...inner.terms]).slice(0, allowance / 24);
  for (const term of outer) {
    for (const join of joins) for (const args of [[a, term], [term, a]]) bank.build(join, args);
  }
  for (const family of families) {
    const bare = { ...alphabet, operators: joins, variables: [], constants: [] };
    new Enumerator(bank, bare, applied(family, [a, b])).spend(allowance * 1.5 / families.length, 3);
    over(joins, 0, applied(family, [a])).spend(allowance * 0.2 / families.length, 3);
  }

  const isFunction = ({ head }: Built) => functions.includes(head as NamedOperator);
  const refuter = new Refuter(domain);
  return bank.twins.flatMap((twin) => {
    const meaning = meaningOf(twin, isFunction, alphabet);
    return meaning === undefined || sharesPart(twin) ||
        isArithmetic(domain, refuter, twin, isFunction)
      ? []
      : [{ ...twin, meaning }];
  });
}

/** What a twin explains: a function of a small, plain argument; or else how some functions are related. */
function meaningOf(
  { later, earlier }: Twin,
  isFunction: (term: Built) => boolean,
  { variables, constants }: Alphabet,
): string | undefined {
  const calls = [later, earlier].flatMap(applicationsIn).filter(isFunction);
  const compound = calls.filter(({ args: [arg] }) => !variables.includes(arg.head as string));
  if (compound.length === 0) {
    return [...new Set(calls.map(({ head }) => (head as NamedOperator).name))].sort().join(" ") ||
      undefined;
  }
  const isPlain = (side: Built) => {
    const leaves = leavesOf(side);
    const fixed = leaves.filter((leaf) => !variables.includes(leaf));
    const isOdd = side.atoms === 2 && !constants.includes(leaves[0]);
    const arg = side.args[0]?.args.filter((part) =>
      leavesOf(part).some((leaf) => variables.includes(leaf))
    );
    return compound.includes(side) && !isOdd && applicationsOf(side) <= 3 && fixed.length <= 2 &&
      arg.every(({ args }) => args.length === 0);
  };
  const plain = [earlier, later].find(isPlain);
  const isEcho = compound.length === 2 && compound[0].head === compound[1].head;
  const outline = ({ head, args }: Built): string =>
    typeof head === "string"
      ? variables.includes(head) ? head : "_"
      : `(${head.name} ${args.map(outline)})`;
  if (!plain || compound.length > 2 || isEcho) return undefined;
  // A function of a constant is worth a rule only if that is the larger side's point.
  if (
    plain.atoms === 2 && plain === earlier &&
    !leavesOf(plain).some((leaf) => variables.includes(leaf))
  ) return `${(plain.head as NamedOperator).name} at a constant`;
  return leavesOf(plain).some((leaf) => variables.includes(leaf))
    ? outline(plain)
    : showTerm(termOfBuilt(plain));
}

function applicationsIn(term: Built): Built[] {
  return term.args.length > 0 ? [term, ...term.args.flatMap(applicationsIn)] : [];
}

/** If both sides have some application, the law is likely a smaller one with a bystander. */
function sharesPart({ later, earlier }: Twin): boolean {
  return applicationsIn(earlier).some(Set.prototype.has, new Set(applicationsIn(later)));
}

/** Whether the twin would hold with a variable in place of each function's value. */
function isArithmetic(
  domain: Domain,
  refuter: Refuter,
  { later, earlier }: Twin,
  isFunction: (term: Built) => boolean,
): boolean {
  const abstract = (term: Built): Term =>
    isFunction(term)
      ? domain.atom(`?${term.id}`, term.sort)
      : typeof term.head === "string"
      ? term.head
      : [term.head.name, ...term.args.map(abstract)];
  const [lhs, rhs] = [later, earlier].map(abstract);
  const variables = freeAtomsOf(domain, [lhs, rhs]);
  const takes = variables.map((variable) => domain.sortOf(variable));
  const trial = refuter.test({ lhs, rhs, variables, takes }, sampleInputs(takes, 0, 4));
  return !trial.counterexample;
}

/** Each function alone, and each two that some join relates to a small term; or any two, of few. */
function familiesOf(functions: NamedOperator[], twins: readonly Twin[]): NamedOperator[][] {
  const pairs = functions.length <= FEW_FUNCTIONS
    ? functions.flatMap((f, i) => functions.slice(0, i).map((g) => [g, f]))
    : twins.filter((twin) => !sharesPart(twin)).map(({ later }) =>
      functions.filter((f) => later.args.some(({ head }) => head === f))
    )
      .filter((pair) => pair.length === 2);
  return [
    ...new Map(pairs.map((pair) => [pair.map(({ index }) => index).join(), pair])).values(),
    ...functions.map((f) => [f]),
  ];
}
