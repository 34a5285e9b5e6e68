/** Finds conditions that hold at many good inputs and at no bad one: conjunctions of a few tests. */

import { WEIGHT } from "../enumeration/alphabet.ts";
import { termOfBuilt } from "../enumeration/built.ts";
import {
  distinctOperators,
  formsOf,
  isTest,
  stockOf,
  usualAlphabet,
} from "../enumeration/stock.ts";
import { nodeOf, sortOfNode, type TermNode } from "../../language/columns.ts";
import type { Domain, NamedOperator } from "../../language/domain.ts";
import { fingerprintKey } from "../../language/fingerprints.ts";
import { freeAtomsOf } from "../../language/instances.ts";
import { commutes } from "../../language/properties.ts";
import type { Input } from "../../language/sample_inputs.ts";
import { product } from "../../language/signature.ts";
import { conjoin, conjunctionOf } from "../../language/truth.ts";
import { checkpoint } from "../../support/checkpoint.ts";
import { distinctBy, highest, sortedBy } from "../../support/collections.ts";
import {
  argumentsOf,
  measure,
  operandsWithin,
  showTerm,
  type Term,
} from "../../language/terms/term.ts";
import { countRows, Pool, type RowSet } from "./predicates.ts";

/** What a condition has to tell apart. All terms are explicit. */
export interface Separation {
  variables: readonly string[];
  /** Inputs at which the rule is true, and at which it is false. */
  good: readonly Input[];
  bad: readonly Input[];
  /** Whether the condition must hold at the first good input. */
  anchored?: boolean;
  /** Terms and literals worth testing, beside the smallest ones. */
  operands: readonly Term[];
  /** The operators of the rule, which a reader expects in its condition too. */
  familiar: ReadonlySet<string>;
  /** Whether a condition on fewer variables is better, as when an e-graph has to show it true. */
  prefersFewVariables?: boolean;
}

export interface Condition {
  term: Term;
  /** The share of the good inputs at which it holds. */
  coverage: number;
  conjuncts: number;
}

/** A condition's merit is its coverage times one of these for each such thing in it. */
const DISCOUNT = {
  /** Each atom: of two conditions that hold about as often, the shorter is easier to read. */
  atom: 0.99,
  /** Each test after the first, which is one more chance to fit the samples by accident. */
  conjunct: 0.98,
  /** Each common operator that the rule lacks. Sums and masks are what people write. */
  commonOperator: 0.98,
  /** Each rare operator that the rule lacks. Such a condition is mostly true by some trick. */
  rareOperator: 0.9,
  /** Each variable, where few are preferred. */
  variable: 0.8,
};

const MOST_CONJUNCTS = 4;
/** How many unfinished conjunctions are extended, by each of two rankings. */
const BEAM = 4;
/** A test is dropped at once if it holds at less than this share of the first good inputs. */
const LEAST_SHARE = 0.2;
const FIRST_INPUTS = 24;
/** Larger tests are tried only while the best condition holds at less than this share of the good inputs. */
export const ENOUGH = 0.96;
/** The most tests of one tier, unless the allowance says otherwise. The lightest operands come first. */
const MOST_TESTS = 40_000;
/** The beam search goes through only so many tests: those that keep most good inputs and fewest bad ones. */
const MOST_KEPT = 3000;

interface Conjunction {
  terms: Term[];
  rows: RowSet;
  discount: number;
  good: number;
  bad: number;
}

/** A conjunction with one more test. Nearly all are thrown away, so their rows are not worked out. */
interface Extension extends Pick<Conjunction, "discount" | "good" | "bad"> {
  start: Conjunction;
  test: Conjunction;
}

function termsOf({ start, test }: Extension): Term[] {
  return [...start.terms, ...test.terms];
}

/** Of the `most` extensions that rank highest, the first with each set of rows. */
function topOf(
  extensions: readonly Extension[],
  most: number,
  rank: (one: Extension) => number,
): Conjunction[] {
  const top = highest(extensions, most, rank).map((one) => ({
    ...one,
    terms: termsOf(one),
    rows: one.start.rows.map((word, i) => word & one.test.rows[i]),
  }));
  return distinctBy(top, ({ rows }) => fingerprintKey(rows));
}

/** How many more tests may be tried before the third tier, which has those of up to seven atoms, is left out. */
export interface Allowance {
  tests: number;
  perTier?: number;
}

/** Best first. */
export function separatingConditions(
  domain: Domain,
  problem: Separation,
  allowance: Allowance,
): Condition[] {
  const search = new ConjunctionSearch(domain, problem, allowance);
  let found: Conjunction[] = [];
  for (const tier of [1, 2, 3]) {
    if (found[0]?.good >= ENOUGH * problem.good.length || (tier === 3 && allowance.tests <= 0)) {
      break;
    }
    search.addTier(tier);
    found = search.best();
  }
  return found.map(({ terms, good }) => ({
    term: conjoin(domain, terms.map((term) => withConstantsLast(domain, term)))!,
    coverage: good / problem.good.length,
    conjuncts: terms.length,
  }));
}

/** As people write it: `(ne ?x 0)`. */
function withConstantsLast(domain: Domain, term: Term): Term {
  if (typeof term === "string") return term;
  const args = argumentsOf(term).map((arg) => withConstantsLast(domain, arg));
  const turns = typeof args[0] === "string" && domain.isConstant(args[0]) &&
    commutes(domain, domain.rootOperator(term));
  return [term[0], ...turns ? args.toReversed() : args];
}

class ConjunctionSearch {
  readonly #pool: Pool;
  readonly #good: RowSet;
  /** The best single test for each set of inputs. */
  readonly #tests = new Map<number, Conjunction>();

  constructor(private domain: Domain, private problem: Separation, private allowance: Allowance) {
    this.#pool = new Pool(domain, problem.variables, [...problem.good, ...problem.bad], Infinity);
    this.#good = this.#pool.where((row) => row < problem.good.length);
  }

  addTier(tier: number): void {
    const { domain, problem: { variables, operands } } = this;
    const own = operands.map((term) => nodeOf(domain, term));
    const corners = domain.sorts.flatMap((sort) =>
      sort.corners.flatMap((value) => domain.literalOf(value, sort) ?? [])
    );
    const literals = [
      ...new Set([
        ...usualAlphabet(domain).constants,
        ...operands.filter((term) => typeof term === "string"),
        ...corners,
      ]),
    ]
      .filter((atom) => domain.isConstant(atom)).map((atom) => nodeOf(domain, atom));
    const names = variables.map((variable) => nodeOf(domain, variable));
    const leaves = [...names, ...literals];
    const applications = (atoms: number) =>
      stockOf(domain, variables, atoms).filter(({ args }) => args.length > 0);
    const small = [...own.filter(({ args }) => args.length > 0), ...applications(3)];
    const usual = literals.slice(0, usualAlphabet(domain).constants.length);
    if (tier === 1) {
      for (const node of [...names, ...small]) this.#addAsItIs(node);
      this.#addTests(names, leaves);
    } else if (tier === 2) {
      this.#addTests([...small, ...this.#masked(names, literals)], leaves);
      this.#addTests(variables.flatMap((variable) => formsOf(domain, variable)), usual, true);
    } else {
      this.#addTests(small, small);
      this.#addTests(applications(5).filter(({ atoms }) => atoms > 3), [...usual, ...names]);
    }
  }

  /** Each variable with a literal that the stock lacks, such as `(and c 31)`. */
  #masked(names: TermNode[], literals: TermNode[]): TermNode[] {
    const { domain } = this;
    const { constants, weights } = usualAlphabet(domain);
    const unusual = literals.filter(({ head }) => !constants.includes(head as string));
    return distinctOperators(domain)
      .filter((op) =>
        op.arity === 2 && !isTest(domain, op) &&
        (weights.get(op.name) === WEIGHT.common || this.problem.familiar.has(op.name))
      )
      .flatMap((head) =>
        [...product([names, unusual])].filter((args) => this.#fits(head, args)).map((args) => ({
          head,
          args,
        }))
      );
  }

  #fits({ takes }: NamedOperator, args: TermNode[]): boolean {
    return takes.every((sort, i) => sort === sortOfNode(this.domain, args[i]));
  }

  /** A term that is a condition by itself. Where there are no tests, as in `rational`, any term is. */
  #addAsItIs(node: TermNode): void {
    const { domain } = this;
    const { predicates } = domain.spec;
    const isAllowed = typeof node.head === "string" ||
      (predicates?.includes(node.head.name) ?? true);
    if (!isAllowed || sortOfNode(domain, node) !== domain.truthSort) return;
    const values = this.#pool.keep(node);
    this.#add(node, (row) => values[row]);
  }

  #addTests(lefts: TermNode[], rights: TermNode[], equalitiesOnly = false): void {
    const { domain } = this;
    const tests = distinctOperators(domain).filter((operator) =>
      isTest(domain, operator) && (!equalitiesOnly || commutes(domain, operator))
    );
    let count = 0;
    for (const left of lefts) {
      if (count > (this.allowance.perTier ?? MOST_TESTS)) break;
      for (const head of tests) {
        if (head.arity === 1 && this.#fits(head, [left])) this.#addAsItIs({ head, args: [left] });
        for (const right of head.arity === 2 ? rights : []) {
          for (
            const args of commutes(domain, head) ? [[left, right]] : [[left, right], [right, left]]
          ) {
            if (!this.#fits(head, args)) continue;
            const [a, b] = args.map((arg) => this.#pool.keep(arg));
            this.#add({ head, args }, (row) => domain.applyToTwo(head, a[row], b[row]));
            count++;
            this.allowance.tests--;
          }
        }
      }
    }
  }

  #add(node: TermNode, valueAt: (row: number) => unknown): void {
    const { good, anchored } = this.problem;
    const truth = this.domain.truthSort!;
    const holds = (row: number) => truth.isTrue(valueAt(row));
    if (anchored && !holds(0)) return;
    // Spread over the good inputs, since neighbours among them are alike.
    const first = Math.min(FIRST_INPUTS, good.length);
    let hits = 0;
    for (let i = 0; i < first; i++) if (holds(Math.floor(i * good.length / first))) hits++;
    if (hits < LEAST_SHARE * first) return;
    const term = termOfBuilt(node);
    const test = this.#counted([term], this.#pool.where(holds), 1);
    if (test.bad === this.problem.bad.length) return;
    test.discount = this.#discount(term);
    const key = fingerprintKey(test.rows);
    if (!(this.#tests.get(key)?.discount! >= test.discount)) this.#tests.set(key, test);
  }

  #discount(test: Term): number {
    const { weights } = usualAlphabet(this.domain);
    const foreign = argumentsOf(test).flatMap(operandsWithin).filter((part) =>
      typeof part !== "string"
    )
      .map(([name]) => name as string).filter((name) => !this.problem.familiar.has(name));
    const ofOperator = (name: string) =>
      weights.get(name) === WEIGHT.rare ? DISCOUNT.rareOperator : DISCOUNT.commonOperator;
    return foreign.reduce(
      (discount, name) => discount * ofOperator(name),
      DISCOUNT.atom ** measure("atoms", test),
    );
  }

  #counted(terms: Term[], rows: RowSet, discount: number): Conjunction {
    const good = countRows(rows, this.#good);
    return { terms, rows, discount, good, bad: countRows(rows) - good };
  }

  /** A beam search: each round adds one test to the conjunctions that still let some bad input in. */
  best(): Conjunction[] {
    const { domain, problem } = this;
    const finished: Extension[] = [];
    const merit = (one: Extension) =>
      one.good * one.discount *
      (problem.prefersFewVariables
        ? DISCOUNT.variable ** freeAtomsOf(domain, termsOf(one)).length
        : 1);
    let open = [this.#counted([], this.#pool.where(() => true), 1 / DISCOUNT.conjunct)];
    const tests = sortedBy(
      this.#tests.values(),
      ({ good, bad, discount }) =>
        -discount * (good / problem.good.length) ** 4 * Math.sqrt(1 - bad / problem.bad.length),
    )
      .slice(0, MOST_KEPT);
    let record = 0;
    for (
      let length = conjunctionOf(domain) === undefined ? 1 : MOST_CONJUNCTS;
      length > 0;
      length--
    ) {
      const longer: Extension[] = [];
      for (const start of open) {
        checkpoint();
        for (const test of tests) {
          const [good, discount] = [
            countRows(start.rows, test.rows, this.#good),
            start.discount * test.discount * DISCOUNT.conjunct,
          ];
          // Conditions far below the best so far are of no use, even if that one's proof fails.
          if (good === 0 || good * discount < record / 2) continue;
          const bad = countRows(start.rows, test.rows) - good;
          if (bad === start.bad) continue;
          const both = { start, test, discount, good, bad };
          (bad === 0 ? finished : longer).push(both);
          if (bad === 0) record = Math.max(record, merit(both));
        }
      }
      const share = ({ good }: Extension) => good / problem.good.length;
      const top = (rank: (one: Extension) => number) =>
        topOf(longer, 8 * BEAM, (one) => rank(one) * one.discount).slice(0, BEAM);
      // Those that have lost nearly no good input, and those that have come nearest to the end.
      open = distinctBy([
        ...top((one) => share(one) ** 8 * (1 - one.bad / problem.bad.length)),
        ...top((one) => share(one) / (1 + Math.sqrt(one.bad))),
      ], ({ terms }) => showTerm(terms));
    }
    return topOf(finished, 64, merit);
  }
}
