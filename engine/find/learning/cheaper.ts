/**
 * Looks for a cheaper term that agrees with a given one on sample inputs. It tries two kinds: the
 * term with a piece cut out, and small new terms over the term's own parts and likely literals.
 */

import { distinctOperators, usualAlphabet } from "../enumeration/stock.ts";
import { witnessesFor } from "../generalization/witnesses.ts";
import { compareResults, hasValue } from "../../language/comparison.ts";
import { isLiteral } from "../../language/computed.ts";
import type { Costs } from "../../language/costs.ts";
import type { Domain, Evaluator, NamedOperator } from "../../language/domain.ts";
import { fingerprintKey, hashedFingerprint } from "../../language/fingerprints.ts";
import { freeAtomsOf } from "../../language/instances.ts";
import { commutes } from "../../language/properties.ts";
import type { Input } from "../../language/sample_inputs.ts";
import { product } from "../../language/signature.ts";
import type { Sort } from "../../language/sort.ts";
import { occasionalCheckpoint } from "../../support/checkpoint.ts";
import { distinctBy, sortedBy, sum } from "../../support/collections.ts";
import {
  argumentsOf,
  measure,
  operandsWithin,
  positionsOf,
  replacedAt,
  showTerm,
  subtermAt,
  type Term,
} from "../../language/terms/term.ts";
import { type Literal, literalPool } from "./literal_pool.ts";

/** A candidate is evaluated at so many inputs one by one, before it is compiled for all of them. */
const PROBES = 10;
const INPUTS = 220;
/** How many of the likeliest literals are tried in place of one. */
const MOST_CHANGES = 200;

/** A term with its values at the probes, which are worked out as they are needed. */
interface Part {
  term: Term;
  sort: Sort;
  weight: number;
  /** One bit for each variable that it has. */
  variables: number;
  values: unknown[];
  made?: { operator: NamedOperator; args: Part[] };
}

export class CheaperSearch {
  readonly #variables: string[];
  readonly #sort: Sort;
  readonly #evaluate: Evaluator;
  readonly #pool: Literal[][];
  #inputs: Input[];
  #expected: unknown[] = [];
  /** The variables that the term's value is seen to depend on. */
  #needed = 0;
  #best?: Term;
  #bound = 0;
  #work = 0;

  /** `allowance` is about how many operators one search may apply. Only terms that `isWanted` count, and those that cost the same only with `ties`. */
  constructor(
    private domain: Domain,
    private term: Term,
    private costs: Costs,
    private allowance: number,
    private isWanted: (cheaper: Term) => boolean,
    private ties = false,
  ) {
    this.#variables = freeAtomsOf(domain, term);
    this.#sort = domain.sortOf(term);
    this.#evaluate = domain.evaluator(term, this.#variables);
    this.#pool = literalPool(domain, term);
    this.#inputs = witnessesFor(domain, [term], [], this.#variables).take(INPUTS).map((witness) =>
      witness([])
    ).toArray();
  }

  /** An input that told a result from the term. Those near it are likely to tell the next. */
  learn(input: ReadonlyMap<string, unknown>): void {
    const given = this.#variables.map((variable, i) => input.get(variable) ?? this.#inputs[0][i]);
    const near = given.flatMap((_, i) =>
      this.#inputs.slice(0, 8).map((other) => given.with(i, other[i]))
    );
    this.#inputs = [given, ...this.#inputs, ...near];
  }

  /** The cheapest that is found. */
  find(): Term | undefined {
    if (!this.#orderInputs()) return undefined;
    this.#best = undefined;
    // A weight is a little more than its cost.
    this.#bound = this.costs.of(this.domain, this.term) + (this.ties ? 0.5 : 0);
    this.#work = 0;
    const parts = distinctBy(argumentsOf(this.term).flatMap(operandsWithin), showTerm)
      .filter((part) => !isLiteral(this.domain, part)).map((part) => this.#part(part));
    const constant = this.domain.literalOf(this.#expected[0], this.#sort);
    for (
      const leaf of [
        ...constant === undefined ? [] : [constant],
        ...parts.map(({ term }) => term),
      ]
    ) this.#consider(leaf);
    const [own, derived, remote] = this.#pool.map((tier) =>
      tier.map((literal) => this.#literal(literal))
    );
    this.#combine(parts, [...parts, ...own, ...derived, ...remote], [...parts, ...own]);
    this.#cut();
    // The likeliest literals come first, since the allowance may run out.
    for (
      const [inner, outer] of [[[...parts, ...own], [...parts, ...own, ...derived]], [derived, [
        ...parts,
        ...own,
        ...derived,
      ]], [own, remote]]
    ) {
      this.#combine(this.#applications(parts, inner, [...parts, ...own]), outer, []);
    }
    return this.#best;
  }

  /** Puts first the inputs with different results, which tell most. False if the term has no value. */
  #orderInputs(): boolean {
    const sort = this.#sort;
    const rows = this.#inputs.map((input) => ({ input, value: this.#evaluate(input) }));
    const groups = [
      ...Map.groupBy(rows.filter(({ value }) => hasValue(value)), ({ value }) => sort.key(value))
        .values(),
    ];
    // A rare result is the harder one to hit by accident.
    const ordered = sortedBy(
      sortedBy(groups, ({ length }) => length).flatMap((group) =>
        group.map((row, turn) => ({ ...row, turn }))
      ),
      ({ turn }) => turn,
    );
    const all = [...ordered, ...rows.filter(({ value }) => !hasValue(value))];
    this.#inputs = all.map(({ input }) => input);
    this.#expected = all.map(({ value }) => value);
    const changes = (place: number) =>
      ordered.slice(0, 24).some(({ input, value }, row) =>
        compareResults(
          this.#evaluate(input.with(place, this.#inputs[(row + 1) % all.length][place])),
          value,
          sort,
        ) === "different"
      );
    this.#needed = sum(
      this.#variables.map((_, place) => place < 30 && changes(place) ? 1 << place : 0),
    );
    return ordered.length >= PROBES;
  }

  #part(term: Term): Part {
    const { domain } = this;
    const atoms = freeAtomsOf(domain, term);
    return {
      term,
      sort: domain.sortOf(term),
      weight: this.costs.weight(domain, term),
      variables: sum(
        this.#variables.map((variable, place) =>
          place < 30 && atoms.includes(variable) ? 1 << place : 0
        ),
      ),
      values: this.#inputs.slice(0, PROBES).map(domain.evaluator(term, this.#variables)),
    };
  }

  #literal({ atom, value, sort }: Literal): Part {
    return {
      term: atom,
      sort,
      weight: this.costs.weight(this.domain, atom),
      variables: 0,
      values: Array(PROBES).fill(value),
    };
  }

  #valueAt(part: Part, row: number): unknown {
    if (row >= part.values.length) {
      part.values[row] = this.#applied(part.made!.operator, part.made!.args, row);
    }
    return part.values[row];
  }

  #applied(operator: NamedOperator, args: Part[], row: number): unknown {
    this.#work++;
    if (args.length === 2) {
      return this.domain.applyToTwo(
        operator,
        this.#valueAt(args[0], row),
        this.#valueAt(args[1], row),
      );
    }
    return this.domain.apply(operator, args.map((arg) => this.#valueAt(arg, row)));
  }

  /** Takes a term as the best so far if it is cheaper, and agrees at every input. */
  #consider(candidate: Term): void {
    const { domain } = this;
    const weight = this.costs.weight(domain, candidate);
    if (weight >= this.#bound || domain.sortOf(candidate) !== this.#sort) return;
    const evaluate = domain.evaluator(candidate, this.#variables);
    const row = this.#inputs.findIndex((input, row) =>
      domain.differ(this.#expected[row], evaluate(input), this.#sort)
    );
    this.#work += (row < 0 ? INPUTS : row + 4) * measure("lists", candidate);
    if (row >= 0 || !this.isWanted(candidate)) return;
    this.#best = candidate;
    this.#bound = weight;
  }

  /** Visits each operator on one of `firsts` and on `seconds`, or for more arguments on `few`, that is cheap enough. */
  #each(
    operators: NamedOperator[],
    first: Part,
    seconds: Part[],
    few: Part[],
    needed: number,
    visit: (operator: NamedOperator, args: Part[]) => void,
  ): void {
    for (const operator of operators) {
      const { takes, arity } = operator;
      const room = this.#bound - this.costs.weightOfOperator(operator.name) - first.weight;
      const missing = needed & ~first.variables;
      if (room <= 0 || !takes.includes(first.sort)) continue;
      if (arity === 1 && missing === 0) visit(operator, [first]);
      if (arity === 2) {
        const turns = takes[1] === first.sort && !commutes(this.domain, operator);
        for (const second of seconds) {
          if (second.weight >= room || (missing & ~second.variables) !== 0) continue;
          if (takes[0] === first.sort && takes[1] === second.sort) visit(operator, [first, second]);
          if (turns && takes[0] === second.sort) visit(operator, [second, first]);
        }
      }
      const place = takes.indexOf(first.sort);
      for (
        const args of arity === 3
          ? product(
            takes.map((sort, i) =>
              i === place ? [first] : few.filter((part) => part.sort === sort && part.weight < room)
            ),
          )
          : []
      ) {
        const isWhole = (needed & ~args.reduce((all, { variables }) => all | variables, 0)) === 0;
        if (isWhole && sum(args.map(({ weight }) => weight)) - first.weight < room) {
          visit(operator, args);
        }
      }
    }
  }

  /** Tries one operator on top of each of the `firsts`. */
  #combine(firsts: Iterable<Part>, seconds: Part[], few: Part[]): void {
    const { domain } = this;
    const operators = distinctOperators(domain).filter(({ gives }) => gives === this.#sort);
    const visit = (operator: NamedOperator, args: Part[]) => {
      for (let row = 0; row < PROBES; row++) {
        if (domain.differ(this.#expected[row], this.#applied(operator, args, row), this.#sort)) {
          return;
        }
      }
      this.#consider([operator.name, ...args.map(({ term }) => term)]);
    };
    const lightest = Math.min(...seconds.map(({ weight }) => weight));
    const withVariables = seconds.filter(({ variables }) => variables !== 0);
    for (const first of firsts) {
      if (this.#work > this.allowance) return;
      occasionalCheckpoint();
      this.#work++;
      const fitting = first.weight + lightest >= this.#bound
        ? []
        : (this.#needed & ~first.variables) === 0
        ? seconds
        : withVariables;
      this.#each(operators, first, fitting, few, this.#needed, visit);
    }
  }

  /** One operator on the term's parts, with the lightest parts first. Of those that behave alike, one is given. */
  *#applications(parts: Part[], seconds: Part[], few: Part[]): Generator<Part> {
    const { domain } = this;
    const seen = new Set(
      parts.map((part) => fingerprintKey(hashedFingerprint(part.values, part.sort))),
    );
    for (const first of sortedBy(parts, ({ weight }) => weight)) {
      const made: Part[] = [];
      this.#each(distinctOperators(domain), first, seconds, few, 0, (operator, args) => {
        const weight = this.costs.weightOfOperator(operator.name) +
          sum(args.map(({ weight }) => weight));
        const variables = args.reduce((all, arg) => all | arg.variables, 0);
        // What lacks a variable needs another operator and another leaf, at the least.
        const least = (this.#needed & ~variables) === 0 ? 0 : this.costs.variable;
        if (weight + least + this.costs.cheapestOperator >= this.#bound) return;
        made.push({
          term: [operator.name, ...args.map(({ term }) => term)],
          sort: operator.gives,
          weight,
          variables,
          values: [],
          made: { operator, args },
        });
      });
      for (const part of made) {
        for (let row = 0; row < PROBES; row++) this.#valueAt(part, row);
        // Ten truth values are too few to tell terms apart by.
        const key = fingerprintKey(hashedFingerprint(part.values, part.sort));
        if (seen.has(key) && part.sort !== domain.truthSort) continue;
        seen.add(key);
        yield part;
      }
    }
  }

  /** Puts a part of a subterm, or a constant, in its place; and then also changes one literal or one operator above. */
  #cut(): void {
    const { domain, term } = this;
    const limit = this.#work + this.allowance / 2;
    for (const path of positionsOf(term)) {
      const old = subtermAt(term, path);
      const sort = domain.sortOf(old);
      const constants = this.#pool[0].map(({ atom }) => atom);
      const inner = distinctBy([
        ...argumentsOf(old).flatMap(operandsWithin),
        ...typeof old === "string" ? [] : constants,
      ], showTerm);
      for (const part of inner.filter((part) => domain.sortOf(part) === sort)) {
        const shorter = replacedAt(term, path, part);
        this.#consider(shorter);
        if (
          this.#work > limit || isLiteral(domain, part) ||
          this.costs.weight(domain, shorter) >= this.#bound
        ) continue;
        this.#changeOperator(shorter, path);
        this.#changeLiteral(shorter);
      }
    }
  }

  #changeOperator(term: Term, cut: number[]): void {
    for (const path of [cut, cut.slice(0, -1), cut.slice(0, -2)]) {
      const part = subtermAt(term, path);
      if (typeof part === "string") continue;
      const { takes, gives } = this.domain.rootOperator(part);
      for (const other of usualAlphabet(this.domain).operators) {
        const isAlike = other.gives === gives && other.arity === takes.length &&
          other.takes.every((sort, i) => sort === takes[i]);
        if (isAlike) this.#consider(replacedAt(term, path, part.with(0, other.name)));
      }
    }
  }

  #changeLiteral(term: Term): void {
    const { domain } = this;
    const size = measure("lists", term);
    for (
      const path of positionsOf(term).filter((path) => isLiteral(domain, subtermAt(term, path)))
    ) {
      const sort = domain.sortOf(subtermAt(term, path));
      const hole = domain.atom("?#hole", sort);
      const evaluate = domain.evaluator(replacedAt(term, path, hole), [...this.#variables, hole]);
      const probes = this.#inputs.slice(0, PROBES).map((input) => [...input, undefined]);
      for (
        const literal of this.#pool.flat().slice(0, MOST_CHANGES).filter((literal) =>
          literal.sort === sort
        )
      ) {
        const agrees = probes.every((input, row) => {
          input[input.length - 1] = literal.value;
          this.#work += size;
          return !domain.differ(this.#expected[row], evaluate(input), this.#sort);
        });
        if (agrees) this.#consider(replacedAt(term, path, literal.atom));
      }
    }
  }
}
