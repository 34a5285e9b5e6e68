/** Conditional rules: under each predicate, terms are compared only at inputs where it holds. */

import { alphabetOf, type GrammarOptions } from "../dsl/domain_grammar.ts";
import type { Rule } from "../dsl/rule.ts";
import { Workload } from "../dsl/workload.ts";
import { Bank } from "../exploring/bank.ts";
import { applicationsOf, type Built, leavesOf, termOfBuilt } from "../exploring/built.ts";
import { Enumerator } from "../exploring/enumerator.ts";
import { inOrderOfPromise, type Law, lawOf } from "../exploring/laws.ts";
import {
  countRows,
  enumeratePredicates,
  includes,
  Pool,
  type Predicate,
} from "../exploring/predicates.ts";
import { priced } from "../exploring/prices.ts";
import type { Domain } from "../language/domain.ts";
import { explicitTerms, freeAtomsOf, instancesOf, ruleBetween } from "../language/instances.ts";
import { conjunctionOf } from "../language/truth.ts";
import { InputError } from "../support/errors.ts";
import { renamed } from "../terms/plain_rule.ts";
import { mapAtoms, measure, showTerm, type Term } from "../terms/term.ts";
import { type Judge, judgeWithin, type Proposal } from "./judging.ts";
import type { StrategyOptions } from "./steps.ts";

export interface ConditionalOptions extends Pick<StrategyOptions, "keep" | "minimizeLimits"> {
  /** As for `explore`. */
  budget?: number;
  /** Whether predicates are also joined in pairs, as they are by default. */
  pairs?: boolean;
}

const USUAL_BUDGET = 400;
/** How many terms may be looked at for a unit of the budget, under all predicates together. */
const TERMS_PER_UNIT = 2000;
const POOL = 3072;
/** A predicate that holds at fewer inputs of the pool would make any two terms look equal. */
const FEWEST_INPUTS = 32;
/** The first predicates, which are the simplest, are also joined in pairs. */
const MOST_JOINED = 40;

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
  const alphabet = priced(domain, alphabetOf(domain, options));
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
      const unused = Map.groupBy(alphabet.variables, (variable) => domain.sortOf(variable));
      const names = takes.map((sort) => unused.get(sort)?.shift());
      return names.includes(undefined)
        ? []
        : [lhs, rhs].map((side) =>
          mapAtoms(side, (atom) => names[variables.indexOf(atom)] ?? atom)
        );
    },
  );
  const others = alphabet.variables.filter((variable) =>
    domain.sortOf(variable) !== domain.truthSort
  );
  const variables = (others.length > 0 ? others : alphabet.variables).slice(0, 2);
  const predicates = enumeratePredicates(domain, { ...alphabet, variables }, atoms, 30_000);
  return {
    terms: Workload.from([
      ...Array.from(enumerator.terms.union(bare.terms), termOfBuilt),
      ...sides,
    ]),
    predicates: Workload.from(predicates),
  };
}

export async function inferConditionalWith(
  host: Judge,
  workload: Workload,
  given: Workload,
  options: ConditionalOptions,
): Promise<void> {
  const { domain } = host;
  const { budget = USUAL_BUDGET, pairs: joins = true } = options;
  const laws = await host.prepare("terms", () => {
    const [terms, tests] = [workload, given].map((some) =>
      explicitTerms(domain, some.force(domain))
    );
    if (!domain.truthSort) {
      throw new InputError(`${domain.name} has no truth values, so there can be no condition`);
    }
    const pool = new Pool(domain, freeAtomsOf(domain, [terms, tests]).sort(), POOL);
    const predicates = predicatesOf(
      pool,
      tests.filter((test) => domain.sortOf(test) === domain.truthSort),
      joins,
    );
    return proposals(
      pool,
      predicates,
      lawsUnder(pool, terms, predicates, Math.max(budget, USUAL_BUDGET) * TERMS_PER_UNIT),
    );
  });
  await judgeWithin(host, budget, laws, options.minimizeLimits);
}

/** Simplest first. */
function predicatesOf(pool: Pool, tests: readonly Term[], joins: boolean): Predicate[] {
  const single = pool.distinct(tests.map((test) => pool.predicate(test)));
  const joined = !joins || conjunctionOf(pool.domain) === undefined
    ? []
    : single.slice(0, MOST_JOINED);
  const pairs = joined.flatMap((a, i) => joined.slice(0, i).map((b) => pool.both(b, a)));
  return pool.distinct([...single, ...pairs]).filter(({ count }) =>
    count >= Math.min(FEWEST_INPUTS, pool.inputs.length / 8)
  )
    .sort((a, b) => measure("atoms", a.term) - measure("atoms", b.term));
}

interface ConditionalLaw extends Law {
  predicate: Predicate;
  /** The same for laws of which one is enough. */
  key: string;
}

function lawsUnder(
  pool: Pool,
  terms: readonly Term[],
  predicates: Predicate[],
  allowance: number,
): ConditionalLaw[] {
  const { domain, variables } = pool;
  const alphabet = { ...priced(domain, alphabetOf(domain)), variables };
  const distinct = distinctTerms(new Bank(domain, variables, { strict: true }), terms);
  // Predicates that differ only in their variables' names give the same rules.
  const shapes = new Map(
    predicates.toReversed().map((p) => [
      showTerm(renamed({ lhs: p.term, rhs: p.term }, (atom) => domain.isFree(atom))!.lhs),
      p,
    ]),
  );
  const tried = predicates.filter(Set.prototype.has, new Set(shapes.values()));
  // The simplest predicates are tried on every term, and the others on the plainest.
  const plain = distinct.filter((term) => applicationsOf(term) <= 1 || isLinear(term, variables));
  const thorough = Math.max(1, allowance / 2 / distinct.length);
  const laws = tried.slice(0, thorough + allowance / 2 / plain.length).flatMap((predicate, i) => {
    const fixed = freeAtomsOf(domain, predicate.term);
    const bank = new Bank(domain, variables, { inputs: pool.at(predicate.rows), fixed });
    const own = new Map<Built, Built>();
    for (const term of i < thorough ? distinct : plain) {
      const args = term.args.map((arg) => own.get(arg)!);
      const built = args.includes(undefined!) ? undefined : bank.build(term.head, args);
      if (built?.args === args) own.set(term, built);
    }
    const weight = (fixed.length > 1 ? 1.75 : 0.5) * (measure("lists", predicate.term) - 1) +
      0.25 * -Math.log2(predicate.count / pool.inputs.length);
    // Where a variable equals another leaf, all terms come in pairs, and few of those are news.
    const isFixed = bank.twins.some(({ later }) => later.atoms === 1);
    return bank.twins.filter(({ earlier }) => !isFixed || earlier.atoms === 1).flatMap((twin) => {
      const { directions, score, topics: [topic] } = lawOf(twin, alphabet);
      // An implication is news under each predicate, since the weakest that gives it is itself.
      const isImplication = twin.earlier.atoms === 1 && twin.earlier.sort === domain.truthSort &&
        applicationsOf(twin.later) === 1;
      const key = `${twin.refines} ${isImplication ? showTerm(predicate.term) : fixed.toSorted()} ${
        showTerm(directions[0].map(termOfBuilt))
      }`;
      // Rules that move or unfold an operator are few, and lead to many others.
      const bonus = directions.length > 1 && twin.later.atoms !== twin.earlier.atoms ? 1 : 0;
      const fit = directions.filter(([lhs]) =>
        lhs.args.length > 0 && fixed.every((variable) => leavesOf(lhs).includes(variable))
      );
      return fit.length > 0
        ? [{
          directions: fit,
          score: score + weight - bonus,
          topics: [topic],
          fading: 0.75,
          predicate,
          key,
        }]
        : [];
    });
  });
  // A law turns up again under each stronger predicate.
  const seen = new Set<string>();
  return inOrderOfPromise(
    laws.sort((a, b) => a.score - b.score).filter((law) => seen.size < seen.add(law.key).size),
  );
}

/** Whether a term has at most two leaves, which are different variables. */
function isLinear(term: Built, variables: readonly string[]): boolean {
  const [a, b, c] = leavesOf(term);
  return c === undefined && a !== b && variables.includes(a) && variables.includes(b ?? a);
}

/** One of each set of terms that are equal at every input, subterms included, smallest first. */
function distinctTerms(bank: Bank, terms: readonly Term[]): Built[] {
  const { domain } = bank;
  const parts = new Map<string, Term>();
  const collect = (term: Term): void => {
    if (parts.size < parts.set(showTerm(term), term).size && typeof term !== "string") {
      term.slice(1).forEach(collect);
    }
  };
  terms.forEach(collect);
  const rank = (term: Term) =>
    typeof term === "string" ? Number(domain.isFree(term)) : 1 + measure("atoms", term);
  const built = new Map<string, Built | undefined>();
  for (const [text, term] of [...parts].sort(([, a], [, b]) => rank(a) - rank(b))) {
    const args = typeof term === "string"
      ? []
      : term.slice(1).map((arg) => built.get(showTerm(arg))!);
    if (args.includes(undefined!)) continue;
    built.set(
      text,
      bank.build(
        typeof term === "string" ? domain.spelling(term) : domain.rootOperator(term),
        args,
      ),
    );
  }
  return [...new Set(built.values())].filter((term) => term !== undefined).sort((a, b) =>
    a.id - b.id
  );
}

/** Each law's directions, each under the weakest predicate that the pool allows. */
function* proposals(
  pool: Pool,
  predicates: Predicate[],
  laws: ConditionalLaw[],
): Generator<Proposal[]> {
  const { domain } = pool;
  const seen = new Set<string>();
  for (const { directions, predicate } of laws) {
    const fresh = directions.flatMap((sides) => {
      const [lhs, rhs] = sides.map(termOfBuilt);
      const [agreement, variables] = [pool.agreement(lhs, rhs), freeAtomsOf(domain, lhs)];
      const total = countRows(agreement);
      // That a predicate is true where it holds is no rule, but that a stronger one implies it is.
      const isItself = ({ term, count }: Predicate) =>
        count === total && typeof rhs === "string" && domain.sortOf(rhs) === domain.truthSort &&
        term !== predicate.term;
      const [weakest] = predicates.filter((other) =>
        includes(other.rows, predicate.rows) && includes(agreement, other.rows) &&
        !isItself(other) &&
        freeAtomsOf(domain, other.term).every((variable) => variables.includes(variable))
      ).sort((a, b) => b.count - a.count);
      const parts = total === pool.inputs.length ? [lhs, rhs] : weakest && [lhs, rhs, weakest.term];
      const key = parts && ruleBetween(domain, parts)?.key;
      return key && seen.size < seen.add(key).size ? [parts] : [];
    });
    if (fresh.length > 0) yield fresh;
  }
}
