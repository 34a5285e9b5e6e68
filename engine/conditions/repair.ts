/** Finds the weakest simple condition under which a rule is proved. */

import { alphabetOf } from "../enumeration/alphabet.ts";
import { weighted } from "../enumeration/weights.ts";
import type { Domain } from "../language/domain.ts";
import { freeAtomsOf, instancesOf, writtenTerm } from "../language/instances.ts";
import type { Sort } from "../language/sort.ts";
import { UNSURE } from "../language/spec.ts";
import { conjunctionOf, conjunctsOf } from "../language/truth.ts";
import { type ValidateOptions, Validator } from "../proving/validator.ts";
import type { Verdict } from "../proving/verdict.ts";
import { partsOf, type PlainRule } from "../terms/plain_rule.ts";
import { atomsOf, mapAtoms, measure, sameTerm, type Term } from "../terms/term.ts";
import {
  countRows,
  enumeratePredicates,
  includes,
  Pool,
  type Predicate,
  type RowSet,
  weakestFirst,
} from "./predicates.ts";

export interface Repaired<R> {
  /** A false rule is `repaired`; a valid one has a `weaker` form. */
  kind: "repaired" | "weaker";
  rule: R;
}

const POOL = 1024;
const [ATOMS, SHORT, MOST_TERMS] = [5, 3, 40_000];
const MOST_TRIES = 10;

interface Stock {
  pool: Pool;
  predicates: Predicate[];
}

const stocks = new WeakMap<Domain, Map<string, Stock>>();

/** The predicates over variables of these sorts, which all rules with such variables share. */
function stockFor(domain: Domain, takes: readonly Sort[]): Stock {
  if (!stocks.has(domain)) stocks.set(domain, new Map());
  const [known, key] = [stocks.get(domain)!, takes.map(({ index }) => index).join()];
  if (!known.has(key)) {
    const variables = takes.map((sort, i) => domain.atom(`?${i}`, sort));
    const { constants, operators, weights } = weighted(domain, alphabetOf(domain));
    const terms = enumeratePredicates(
      domain,
      { variables, constants, operators, weights, metric: "atoms" },
      ATOMS,
      MOST_TERMS,
    );
    const pool = Pool.mixed(domain, variables, POOL);
    known.set(key, {
      pool,
      predicates: pool.distinct(terms.values().map((term) => pool.predicate(term))),
    });
  }
  return known.get(key)!;
}

/**
 * For a false rule: itself under a further condition that can hold. For a valid conditional one:
 * itself under a weaker condition, or none. Undefined if there is nothing such among the predicates
 * of up to five atoms, the comparisons of the rule's own parts, and pairs of those.
 */
export async function repair<R extends PlainRule>(
  domain: Domain,
  rule: R,
  options: ValidateOptions & { verdict?: Verdict } = {},
): Promise<Repaired<R> | undefined> {
  if (!domain.truthSort || !domain.canEvaluate(partsOf(rule))) return undefined;
  using validator = new Validator(domain, options);
  const { status } = options.verdict ?? await validator.validate(rule);
  if (status === "unknown" || (status === "valid" && rule.condition === undefined)) {
    return undefined;
  }
  const search = new ConditionSearch(domain, rule, validator);
  const found = status === "valid" ? await search.weaken() : await search.strengthen();
  return found && { kind: status === "valid" ? "weaker" : "repaired", rule: found };
}

class ConditionSearch<R extends PlainRule> {
  readonly #pool: Pool;
  readonly #predicates: Predicate[];
  /** The rule's own variables, by the pool's. */
  readonly #names: Map<string, string>;
  readonly #own?: Predicate;
  readonly #agreement: RowSet;
  /** Where the rule's left side has a value: a condition that holds only elsewhere repairs nothing. */
  readonly #defined: RowSet;

  constructor(private domain: Domain, private rule: R, private validator: Validator) {
    const [instance] = instancesOf(domain, rule);
    const variables = instance.variables.toSorted((a, b) =>
      domain.sortOf(a).index - domain.sortOf(b).index
    );
    const { pool, predicates } = stockFor(
      domain,
      variables.map((variable) => domain.sortOf(variable)),
    );
    this.#pool = pool;
    this.#names = new Map(pool.variables.map((name, i) => [name, domain.leaf(variables[i]).name]));
    const [lhs, rhs, condition] = partsOf(instance).map((part) =>
      mapAtoms(part, (atom) => pool.variables[variables.indexOf(atom)] ?? atom)
    );
    const ours = [...conjunctsOf(domain, condition), ...comparisons(domain, [lhs, rhs])];
    this.#predicates = [...predicates, ...pool.distinct(ours.map((term) => pool.predicate(term)))];
    this.#own = condition === undefined ? undefined : pool.predicate(condition);
    this.#agreement = pool.agreement(lhs, rhs);
    const values = pool.of(lhs);
    this.#defined = pool.where((row) => values[row] !== undefined && values[row] !== UNSURE);
  }

  async strengthen(): Promise<R | undefined> {
    const own = this.#own;
    if (own && conjunctionOf(this.domain) === undefined) return undefined;
    const candidates = this.#sufficient(own);
    // Among conditions that do not imply each other, the one that says least about least is best.
    const merit = ({ term, rows }: Predicate) =>
      countRows(rows.map((word, i) => word & this.#defined[i])) *
      0.6 ** freeAtomsOf(this.domain, term).length * 0.9 ** measure("atoms", term);
    const ranked = candidates.map((predicate) => ({ predicate, merit: merit(predicate) })).filter((
      { merit },
    ) => merit > 0)
      .sort((a, b) => b.merit - a.merit).map(({ predicate }) => predicate);
    const seed = await this.#firstProved(ranked);
    return seed && this.#under((await this.#above(seed, ranked) ?? seed).term);
  }

  async weaken(): Promise<R | undefined> {
    const bare = this.rule.with({ condition: undefined });
    if (
      countRows(this.#agreement) === this.#pool.inputs.length &&
      (await this.validator.validate(bare)).status === "valid"
    ) return bare;
    const found = await this.#above(this.#own!, this.#sufficient());
    return found && this.#under(found.term);
  }

  /** The predicates, and pairs of them, under which no input of the pool refutes the rule. */
  #sufficient(given?: Predicate): Predicate[] {
    const pool = this.#pool;
    const allowed = given
      ? this.#agreement.map((word, i) => word | ~given.rows[i])
      : this.#agreement;
    const { alone = [], lacking = [] } = Object.groupBy(
      this.#predicates,
      ({ rows }) => includes(allowed, rows) ? "alone" : "lacking",
    );
    const short = conjunctionOf(this.domain) === undefined
      ? []
      : lacking.filter(({ term }) => measure("atoms", term) <= SHORT);
    const pairs = short.flatMap((a) =>
      lacking.filter((b) => includes(allowed, a.rows, b.rows)).map((b) => pool.both(a, b))
    );
    return pool.distinct(
      [...alone, ...pairs].map((predicate) =>
        given && !includes(given.rows, predicate.rows) ? pool.both(given, predicate) : predicate
      ),
    );
  }

  /** The weakest proved candidate that `base` is proved to imply, and that is not much longer. */
  async #above(base: Predicate, candidates: Predicate[]): Promise<Predicate | undefined> {
    const longest = Math.max(ATOMS, measure("atoms", base.term));
    const weaker = weakestFirst(candidates, this.#agreement, base.rows)
      .filter(({ term, count }) => count > base.count && measure("atoms", term) <= longest);
    const found = await this.#firstProved(weaker);
    return found && await this.validator.implies(base.term, found.term) ? found : undefined;
  }

  async #firstProved(candidates: Predicate[]): Promise<Predicate | undefined> {
    let tries = 0;
    for (const candidate of candidates) {
      const rule = this.#under(candidate.term);
      if (this.validator.refuteAgain(rule)) continue;
      const { status } = await this.validator.validate(rule);
      if (status === "valid") return candidate;
      // A counterexample rules out many more candidates, and costs little.
      tries += status === "unknown" ? 4 : 1;
      if (tries >= MOST_TRIES) return undefined;
    }
  }

  #written(term: Term): Term {
    return writtenTerm(
      this.domain,
      mapAtoms(
        term,
        (atom) =>
          this.#names.has(atom)
            ? this.domain.atom(this.#names.get(atom)!, this.domain.sortOf(atom))
            : atom,
      ),
    );
  }

  #under(condition: Term): R {
    return this.rule.with({ condition: this.#written(condition) });
  }
}

/** Each test of two things, on a part of the terms and a constant, or on two arguments of one part. */
function comparisons(domain: Domain, terms: Term[]): Term[] {
  const partsOfTerm = (term: Term): Term[][] =>
    typeof term === "string" ? [] : [[...term], ...term.slice(1).flatMap(partsOfTerm)];
  const parts = terms.flatMap(partsOfTerm);
  const constants = [
    ...new Set([
      ...alphabetOf(domain).constants,
      ...atomsOf(terms).filter((atom) => domain.isConstant(atom)),
    ]),
  ];
  const inner = parts.filter((part) => !terms.some((term) => sameTerm(term, part)));
  const pairs = [
    ...inner.flatMap((part) => constants.map((constant) => [part, constant])),
    ...parts.filter(({ length }) => length === 3).map((part) => part.slice(1)),
  ];
  const tests = domain.operators.filter(({ name, arity, gives }) =>
    arity === 2 && gives === domain.truthSort && (domain.spec.predicates?.includes(name) ?? true)
  );
  return [
    ...inner.filter((part) => domain.sortOf(part) === domain.truthSort),
    ...pairs.flatMap((pair) => [pair, pair.toReversed()]).flatMap((pair) =>
      tests.filter(({ takes }) => takes.every((sort, i) => sort === domain.sortOf(pair[i]))).map((
        { name },
      ) => [name, ...pair])
    ),
  ];
}
